"""The base of the strategies that go over a front in passes, each of which is planned when its turn comes."""

from abc import abstractmethod
from collections import deque
from collections.abc import Iterator

import numpy as np

from ...dispatch.bounds import FrontBounds
from ...dispatch.strategy import Attempt, Flags, Reals, Strategy
from ...runtime._deadline import Deadline
from .parameters import DEFAULT_WORK

# The attempts of a pass, each with the horizon at which it begins.
Planned = list[tuple[int, Attempt]]


class Passes(Strategy):
    """With `most_rounds`, it ends after so many.

    If it `is_deterministic`, a pass waits until the last one has ended, so that the number of threads changes nothing.
    """

    def __init__(self, bounds: FrontBounds, most_rounds: int | None, is_deterministic: bool = True) -> None:
        self._bounds, self._is_deterministic = bounds, is_deterministic
        self._most_rounds, self._passes = most_rounds, self._plan_passes()
        # Of the pass under way: the attempts still to be handed out. `_planned` counts those of all passes.
        self._waiting: deque[tuple[int, Attempt]] = deque()
        self._planned = 0
        # The rounds and the work of each attempt that has ended. Any thread may append to it.
        self._ended: list[tuple[int, int]] = []

    @property
    def share_done(self) -> float:
        """Of its own limit."""
        return self._rounds / self._most_rounds if self._most_rounds else self._work / DEFAULT_WORK

    def urgency(self, gaps: Reals, is_open: Flags) -> Reals:
        urgency = np.zeros(len(is_open))
        if not is_open[self._bounds.first :].any():
            return urgency
        if not self._waiting and (len(self._ended) == self._planned or not self._is_deterministic):
            self._waiting += next(self._passes, ())
            self._planned += len(self._waiting)
        if self._waiting:
            urgency[self._waiting[0][0]] = 1
        return urgency

    def attempt(self, horizon: int) -> Attempt:
        return self._waiting.popleft()[1]

    def _drop_waiting(self) -> None:
        self._planned -= len(self._waiting)
        self._waiting.clear()

    @abstractmethod
    def _plan_passes(self) -> Iterator[Planned]:
        """Each attempt must be `_counted`."""

    @property
    def _rounds(self) -> int:
        return sum(rounds for rounds, _ in self._ended)

    @property
    def _work(self) -> int:
        return sum(work for _, work in self._ended)

    def _counted(self, attempt: Attempt, rounds: int) -> Attempt:
        def run(bounds: FrontBounds, deadline: Deadline) -> int:
            work = attempt.run(bounds, deadline)
            self._ended.append((rounds, work))
            return work

        return attempt._replace(run=run)
