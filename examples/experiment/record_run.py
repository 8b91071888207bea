"""Run one method on one instance, check its schedules, and write the run's front.

usage: record_run.py NAME SEED INSTANCE_FILE COMMAND

COMMAND gets the instance on stdin. Bare {"machine": [...], "start": [...]} lines are enough as its output.
"""

import subprocess
import sys
import time
from dataclasses import replace
from tempfile import TemporaryFile

try:
    from bpmstp_tools import Front, InputError, Instance, Schedule, non_dominated, read_records, write_records
except ModuleNotFoundError:
    sys.exit(f"{sys.executable} lacks bpmstp_tools; name a Python that has it, with make python=PATH")


def record_run(name: str, seed: int, path: str, command: str) -> None:
    instances = [record for record in read_records(path) if isinstance(record, Instance)]
    if len(instances) != 1:
        raise InputError(f"the file holds {len(instances)} instances; a run takes one")
    # Files, not pipes: checking the schedules while the method runs would slow it down.
    with TemporaryFile() as given, TemporaryFile() as output:
        write_records(instances, given)
        given.seek(0)
        began = time.perf_counter()
        status = subprocess.call(["bash", "-o", "pipefail", "-c", command], stdin=given, stdout=output)
        seconds = round(time.perf_counter() - began, 4)
        given.seek(0)
        output.seek(0)
        points, partials, closing = [], [], None
        for record in read_records(given, output):
            if isinstance(record, Instance) and record != instances[0]:
                raise InputError("its output holds another instance than the one that it was given")
            if isinstance(record, Front):
                closing = record
            elif isinstance(record, Schedule) and record.status == "partial":
                partials.append(record.relabel(algorithm=name, seed=seed))
            elif isinstance(record, Schedule):
                points.append(record.point)
    # Exit code 1 with an empty front is a solver's "found nothing". That is a result; a crash is not.
    if status and not (status == 1 and closing and not closing.points):
        raise InputError(f"the command failed with exit code {status}: {command}")
    if not (points or partials or closing):
        raise InputError(f"the command wrote no schedule and no front: {command}")
    front = closing or Front(())
    if front.proven is False:
        print(f"{name} on {path}: stopped before its front was proven", file=sys.stderr)
    front = replace(
        front,
        points=non_dominated(points) or front.points,
        instance=instances[0].name,
        algorithm=name,
        seed=seed,
        seconds=seconds if front.seconds is None else front.seconds,
    )
    write_records([instances[0], *partials, front], sys.stdout.buffer)


if __name__ == "__main__":
    if len(sys.argv) != 5 or not sys.argv[2].isdecimal():
        sys.exit(__doc__)
    try:
        record_run(sys.argv[1], int(sys.argv[2]), sys.argv[3], sys.argv[4])
    except (InputError, OSError) as error:
        sys.exit(f"{sys.argv[1]} on {sys.argv[3]}: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
