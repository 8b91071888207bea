"""bpm-es: improve schedules by Exchange Search.

It takes any valid schedule, and swaps a job with an equally long stretch of shorter jobs and idle slots for as long as
that saves money. Neither the cost nor the makespan ever rises. A run named sgs becomes sgs-es, and keeps its seed
unless --seed is given. --horizon picks the schedules that were made for those makespan limits.
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from ...heuristics.exchange import exchange_search, improved_name
from ...model.schedule import Schedule
from ...runtime._deadline import Deadline
from ..improving import improve_each
from ..options import add_solver_options
from ..runner import Item, Tool


def configure(parser: ArgumentParser) -> None:
    add_solver_options(parser)
    parser.set_defaults(seed=None)
    for action in parser._actions:
        if action.dest == "seed":
            action.help = "seed of random choices (default: each schedule's own, or else 1)"


def run(options: Namespace) -> Iterator[Item]:
    def improve(schedule: Schedule, deadline: Deadline) -> Schedule:
        return exchange_search(schedule, seed=options.seed, deadline=deadline)

    return improve_each(options, improved_name, improve)


main = Tool(
    __doc__,
    configure,
    run,
    examples=(
        ("SGS-ES, and the measures of its front", "bpm-gen | bpm-sgs | bpm-es | bpm-metrics"),
        ("before and after, in one table", "bpm-gen | bpm-sgs | bpm-es --keep | bpm-metrics | bpm-show"),
    ),
    solves=True,
)
