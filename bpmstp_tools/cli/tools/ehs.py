"""bpm-ehs: a schedule for every horizon, each built from the last.

EHS re-places the jobs that no longer fit, then saves what it can by Exchange Search, the reinsertion of single jobs
and the re-timing of each machine. Its fronts are the best of the heuristics.
"""

from argparse import Namespace
from collections.abc import Iterator

from ...heuristics.sweep import ehs_sweep
from ...model.schedule import Schedule
from ..options import add_solver_options
from ..runner import Item, Tool
from ..solving import solve_each
from ..tasks import Task


def solve(task: Task, options: Namespace) -> Iterator[Schedule]:
    return ehs_sweep(task.instance, options.horizon, seed=options.seed, threads=options.threads)


def run(options: Namespace) -> Iterator[Item]:
    return solve_each(options, "ehs", solve)


main = Tool(
    __doc__,
    add_solver_options,
    run,
    examples=(
        ("the schedule at the knee of the front", "bpm-gen | bpm-ehs | bpm-front --knee | bpm-show"),
        ("EHS beside SGS-ES", "bpm-gen | bpm-sgs | bpm-es | bpm-ehs --keep | bpm-metrics | bpm-show"),
    ),
    solves=True,
)
