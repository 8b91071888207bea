"""bpm-check: validate a stream of records.

Every schedule is checked against its instance, and its makespan and cost are worked out again. A claim is a fault if
the stream refutes it: an optimal schedule that costs more than its own bound, or a bound, an optimal schedule or a
proven front that another schedule beats.

Valid records pass through. From the first faulty one on, nothing more is written, each fault gets a line on stderr,
and the exit code is 1. Input that is not JSON records at all gives 2. With --keep-going, each faulty record gives way
to an error record, all the others pass through, and the exit code is 2.
"""

from argparse import Namespace
from collections.abc import Iterator

from ...model.errors import InputError, NoScheduleError, log
from ..runner import Item, Tool, records


def run(options: Namespace) -> Iterator[Item]:
    faults: list[InputError] = []

    def report(fault: InputError) -> None:
        if faults:
            log.error("%s", faults.pop())
        faults.append(fault)

    try:
        for record in records(options, report, bursts="all"):
            if not faults:
                yield record
    except (InputError, OSError, KeyboardInterrupt):
        for fault in faults:
            log.error("%s", fault)
        raise
    if faults:
        # Raised, not yielded, so that an output file is left as it was.
        raise NoScheduleError(faults[0])


main = Tool(
    __doc__,
    lambda parser: None,
    run,
    examples=(("check a solver's schedules", "bpm-gen --jobs 20 | bpm-sgs | bpm-check > checked.jsonl"),),
)
