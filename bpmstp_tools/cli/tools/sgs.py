"""bpm-sgs: run the greedy heuristic at each makespan limit.

The Split-Greedy Scheduler runs SGH at each makespan limit, from the last slot down to the counting bound. Dominated
schedules are written too, so that piping into bpm-es gives SGS-ES; bpm-front drops them.
"""

from argparse import Namespace
from collections.abc import Iterator

from ...heuristics.sweep import sgs_sweep
from ...model.schedule import Schedule
from ..options import add_solver_options
from ..runner import Item, Tool
from ..solving import solve_each
from ..tasks import Task


def solve(task: Task, options: Namespace) -> Iterator[Schedule]:
    return sgs_sweep(task.instance, options.horizon, seed=options.seed, threads=options.threads)


def run(options: Namespace) -> Iterator[Item]:
    return solve_each(options, "sgs", solve)


main = Tool(
    __doc__,
    add_solver_options,
    run,
    examples=(
        ("SGS-ES, and the measures of its front", "bpm-gen | bpm-sgs | bpm-es | bpm-metrics"),
        ("only the makespan limits 80 to 100", "bpm-gen | bpm-sgs --horizon 80:100 | bpm-front | bpm-show"),
    ),
    solves=True,
)
