"""The one interface of all the searches that the dispatcher shares the threads among."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..runtime._deadline import Deadline
from .bounds import FrontBounds
from .statistics import Method

# Arrays by horizon.
Reals = NDArray[np.float64]
Flags = NDArray[np.bool_]
# A narrower gap is no less urgent than the first, and a horizon with no schedule is as urgent as the second.
NARROWEST_GAP, WIDEST_GAP = 1e-5, 10.0
# A visit to a horizon also counts for those within so many slots, as warm starts carry a schedule that far.
_NEAR = 8
# Efforts stay finite, however long a run is.
_MOST_EFFORT = 1e100


class Attempt(NamedTuple):
    """`run` reads and updates the bounds that it is given, and returns the work that it did.

    Work is counted and not timed, so that a run can be repeated.
    """

    method: Method
    run: Callable[[FrontBounds, Deadline], int]

    @classmethod
    def sharing(cls, method: Method, run: Callable[[Deadline], int]) -> "Attempt":
        """One that works on the run's own bounds and multipliers, so that only the free-running loop can drive it."""
        return cls(method, lambda _, deadline: run(deadline))


class Strategy(ABC):
    """A source of attempts. The dispatcher calls it from one thread at a time."""

    # Whether it can close a horizon. With no time limit, a run ends once no such strategy has anything left to try.
    can_prove = False
    # Its first attempt waits until the other strategies have done so much work.
    first_wait = 0.0
    # However little it has gained of late, it gets this share of the work of the strategy that gains most.
    least_share = 0.02

    @abstractmethod
    def urgency(self, gaps: Reals, is_open: Flags) -> Reals:
        """How much it wants each horizon; 0 where it has nothing to do."""

    @abstractmethod
    def attempt(self, horizon: int) -> Attempt | None:
        """None if nothing is left to try there."""


class Efforts:
    """For each horizon, a factor on a strategy's work there. It grows by `growth` with each visit there or nearby."""

    def __init__(self, bounds: FrontBounds, growth: float) -> None:
        self.by_horizon: Reals = np.ones(bounds.last + 1)
        self._growth = growth

    def visit(self, horizon: int) -> float:
        """Return the effort of this visit."""
        effort, near = float(self.by_horizon[horizon]), self.by_horizon[max(horizon - _NEAR, 0) : horizon + _NEAR + 1]
        np.minimum(near * self._growth, _MOST_EFFORT, out=near)
        return effort


def scheduled(bounds: FrontBounds, is_open: Flags) -> Flags:
    """The open horizons of the shard that have a schedule."""
    is_open = is_open.copy()
    is_open[: bounds.first_scheduled] = False
    return is_open
