"""A solver's run with advice on what would give a plan, if it ends with none."""

from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator

from ..heuristics.advice.adviser import Adviser
from ..model.front import Front
from ..model.schedule import Schedule
from .solving import Poll, Solve
from .tasks import Task


def with_advice(solve: Callable[[Task, Namespace, Adviser], Iterable[Schedule | Front | Poll]]) -> Solve:
    def advised(task: Task, options: Namespace) -> Iterator[Schedule | Front | Poll]:
        adviser = Adviser(task.instance, options.horizon, options.time_limit, options.seed)
        with adviser.advising():
            yield from solve(task, options, adviser)

    return advised
