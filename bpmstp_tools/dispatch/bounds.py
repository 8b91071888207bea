"""The primal and the dual bound of each horizon, as scaled integers.

The optimum never rises with the horizon, so a schedule serves all longer horizons and a dual bound all shorter ones.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ..model.errors import InternalError
from ..model.feasibility.horizons import least_makespan
from ..model.fields.lists import Integers
from ..model.fields.scalars import Amount
from ..model.instance import Instance
from .incumbents import NONE, Incumbents

_ALL = slice(None)


class Change(NamedTuple):
    """An update of some horizons: by a schedule, or else by a dual bound. `is_open` is how they were before it."""

    horizons: slice
    is_schedule: bool
    is_open: NDArray[np.bool_]


class FrontBounds(Incumbents):
    """A horizon is *closed* once its bounds are within the fraction `gap`, or within `abs_gap` of money.

    A dual bound above a known schedule raises InternalError, whichever of the two comes last.
    `on_change` is called after each update, under the lock, on the thread that made it.
    """

    def __init__(self, instance: Instance, horizons: range, gap: float = 0, abs_gap: Amount = 0) -> None:
        super().__init__(instance, horizons)
        floor, self.ceiling = instance.scaled.least_cost, instance.scaled.most_cost
        self._gap = gap / (1 + gap)
        self._abs_gap = min(math.floor(Fraction(repr(abs_gap)) / instance.scaled.unit), self.ceiling - floor)
        self.dual: Integers = np.full(self.last + 1, floor, np.int64)
        self.dual[: least_makespan(instance)] = NONE
        # For each horizon, the highest cost that is still worth finding. It is closed once its dual bound is higher.
        self.cutoffs: Integers = np.full(self.last + 1, self.ceiling, np.int64)
        self._cut_below_shard()
        self.on_change: Callable[[Change], None] = lambda change: None

    def snapshot(self) -> Self:
        with self.changed:
            twin = super().snapshot()
            twin.dual, twin.cutoffs = self.dual.copy(), self.cutoffs.copy()
        twin.on_change = lambda change: None
        return twin

    def raise_bound(self, horizon: int, bound: int) -> None:
        if bound > self.dual[horizon]:
            self.raise_bounds(np.full(horizon + 1, min(bound, NONE), np.int64))

    def raise_bounds(self, duals: Integers) -> None:
        """Take a dual bound for each horizon from 0 on."""
        duals = np.maximum.accumulate(np.where(duals > self.ceiling, NONE, duals)[::-1])[::-1]
        with self.changed:
            raised = (duals > self.dual[: len(duals)]).nonzero()[0]
            if len(raised):
                horizons = slice(raised[0], raised[-1] + 1)
                change = Change(horizons, is_schedule=False, is_open=self.is_open(horizons))
                np.maximum(self.dual[horizons], duals[horizons], out=self.dual[horizons])
                self._after_change(change)
                self.changed.notify_all()

    def is_open(self, horizons: slice = _ALL) -> NDArray[np.bool_]:
        with self.changed:
            return self.dual[horizons] <= self.cutoffs[horizons]

    def is_worth_searching(self, horizon: int) -> bool:
        return bool(self.is_open(slice(horizon, horizon + 1))[0])

    def slack(self, horizon: int) -> int:
        """A schedule that costs no more than this above the dual bound closes the horizon."""
        relative = int(self._gap / (1 + self._gap) * abs(int(self.dual[horizon])))
        return max(relative, self._abs_gap) if horizon >= self.first else 0

    def gaps(self) -> NDArray[np.float64]:
        """How much dearer than the optimum each horizon's schedule can be; infinite where there may be one, unknown.

        It is a share of the cost, or of the front's mean cost if that is larger: a cost can pass through zero.
        """
        with self.changed:
            sizes = np.abs(self.primal)
            known = sizes[max(self.first, int((self.primal < NONE).argmax())) :]
            usual = max(known.sum(dtype=float) / len(known), 1)
            gaps: NDArray[np.float64] = (self.primal - self.dual) / np.maximum(sizes, usual)
            gaps[(self.primal == NONE) & (self.dual != NONE)] = np.inf
            return gaps

    def _lower_primal(self, horizons: slice, cost: int) -> None:
        change = Change(horizons, is_schedule=True, is_open=self.is_open(horizons))
        self.primal[horizons] = cost
        self.cutoffs[horizons] = cost - 1 - max(int(self._gap * abs(cost)), self._abs_gap)
        self._after_change(change)

    def _after_change(self, change: Change) -> None:
        is_crossed = self.dual[change.horizons] > self.primal[change.horizons]
        if is_crossed.any():
            horizon = change.horizons.start + int(is_crossed.argmax())
            raise InternalError(f"the lower bound at horizon {horizon} is above the cost of a known schedule")
        self._cut_below_shard()
        self.on_change(change)

    def _cut_below_shard(self) -> None:
        """There, all that matters is whether the shard's first schedule could end sooner at the same cost."""
        first, cost = self.first, self.primal[self.first]
        is_exact = cost == self.dual[first] != NONE and not self._gap and not self._abs_gap
        self.cutoffs[:first] = np.minimum(self.primal[:first] - 1, cost) if is_exact else -NONE
