"""Run one method on one instance, check its schedules, and write the run's front.

usage: record_run.py NAME SEED INSTANCE_FILE COMMAND

COMMAND gets the instance on stdin. Bare {"machine": [...], "start": [...]} lines are enough as its output.
If they have the key "seconds", the time at which each was found, they also give the run's progress records.
"""

import subprocess
import sys
import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from tempfile import TemporaryFile
from typing import Any

try:
    from bpmstp_tools import Front, InputError, Instance, Schedule, non_dominated, read_records, write_records
except ModuleNotFoundError:
    sys.exit(f"{sys.executable} lacks bpmstp_tools; name a Python that has it, with make python=PATH")


# Of a long run's progress records, only one is kept while the time grows by this factor.
THINNING = 1.03


def seconds_in(keys: Mapping[str, Any]) -> float:
    if type(keys.get("seconds")) not in (int, float):
        raise InputError(f"seconds is {keys.get('seconds')!r}, not a number")
    return keys["seconds"]


def progress_of(timed: list[tuple[float, Schedule]]) -> Iterator[dict[str, Any]]:
    """A progress record for each schedule that improved the front."""
    points: tuple[Any, ...] = ()
    for seconds, schedule in sorted(timed, key=lambda pair: pair[0]):
        if (better := non_dominated([*points, schedule.point])) != points:
            points = better
            yield {"type": "progress", "seconds": seconds, "points": points}


def thinned(progress: Iterable[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    """Of each cluster of records that are close in time, the last."""
    last, since = None, -1.0
    for record in progress:
        if record["seconds"] > THINNING * since:
            yield from [last] if last else []
            since = record["seconds"]
        last = record
    yield from [last] if last else []


def record_run(name: str, seed: int, path: str, command: str) -> None:
    instances = [record for record in read_records(path) if isinstance(record, Instance)]
    if len(instances) != 1:
        raise InputError(f"the file holds {len(instances)} instances; a run takes one")
    # Files, not pipes: checking the schedules while the method runs would slow it down.
    with TemporaryFile() as given, TemporaryFile() as output:
        output.raw.name = "its output"
        write_records(instances, given)
        given.seek(0)
        began = time.perf_counter()
        status = subprocess.call(["bash", "-o", "pipefail", "-c", command], stdin=given, stdout=output)
        seconds = round(time.perf_counter() - began, 4)
        given.seek(0)
        output.seek(0)
        points, partials, progress, timed, closing = [], [], [], [], None
        for record in read_records(given, output):
            if isinstance(record, Instance) and record != instances[0]:
                raise InputError("its output holds another instance than the one that it was given")
            if isinstance(record, Front):
                closing = record
            elif isinstance(record, Schedule) and record.status == "partial":
                partials.append(record.relabel(algorithm=name, seed=seed))
            elif isinstance(record, Schedule) and not record.extra.get("provisional"):
                points.append(record.point)
                if "seconds" in record.extra:
                    timed.append((seconds_in(record.extra), record))
            elif isinstance(record, dict) and record["type"] == "progress":
                progress.append(record | {"seconds": seconds_in(record)})
    # Exit code 1 with an empty front is a solver's "found nothing". That is a result; a crash is not.
    if status and not (status == 1 and closing and not closing.points):
        raise InputError(f"the command failed with exit code {status}: {command}")
    if not (points or partials or closing):
        raise InputError(f"the command wrote no schedule and no front: {command}")
    front = closing or Front(())
    if front.proven is False and instances[0].format == 1:
        print(f"{name} on {path}: stopped before its front was proven", file=sys.stderr)
    front = replace(
        front,
        points=non_dominated(points) or front.points,
        instance=instances[0].name,
        algorithm=name,
        seed=seed,
        seconds=seconds if front.seconds is None else front.seconds,
    )
    labels = {"instance": front.instance, "algorithm": name, "seed": seed}
    progress = [record | labels for record in thinned(progress or progress_of(timed))]
    write_records([instances[0], *progress, *partials, front], sys.stdout.buffer)


if __name__ == "__main__":
    if len(sys.argv) != 5 or not sys.argv[2].isdecimal():
        sys.exit(__doc__)
    try:
        record_run(sys.argv[1], int(sys.argv[2]), sys.argv[3], sys.argv[4])
    except (InputError, OSError) as error:
        sys.exit(f"{sys.argv[1]} on {sys.argv[3]}: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
