"""bpm-sgh: one greedy schedule for each instance.

The Split-Greedy Heuristic places the jobs, longest first, each in the cheapest free slots within the makespan limit.
The limit is the last slot, unless --horizon gives another. Of a shard A:B it takes B.
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from ...heuristics.sweep import sgs_sweep
from ...model.feasibility.horizons import horizon_range
from ...model.schedule import Schedule
from ..options import add_solver_options
from ..runner import Item, Tool
from ..solving import solve_each
from ..tasks import Task


def configure(parser: ArgumentParser) -> None:
    add_solver_options(parser, threads=False)


def solve(task: Task, options: Namespace) -> Iterator[Schedule]:
    return sgs_sweep(task.instance, horizon_range(task.instance, options.horizon)[-1], seed=options.seed, threads=1)


def run(options: Namespace) -> Iterator[Item]:
    return solve_each(options, "sgh", solve)


main = Tool(
    __doc__,
    configure,
    run,
    examples=(
        ("a cheap schedule that ends by slot 90", "bpm-gen | bpm-sgh --horizon 90 | bpm-show"),
        ("the same, improved by Exchange Search", "bpm-gen | bpm-sgh --horizon 90 | bpm-es | bpm-show"),
    ),
    solves=True,
)
