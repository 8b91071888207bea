"""The primal and the dual bound of each horizon, as scaled integers.

The optimum never rises with the horizon, so a schedule serves all longer horizons and a dual bound all shorter ones.
"""

import math
import threading
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ..heuristics.lns.incumbents import NONE, Incumbents
from ..model.feasibility.horizons import least_makespan
from ..model.fields.lists import Integers
from ..model.fields.scalars import Amount
from ..model.instance import Instance

__all__ = ["NONE", "FrontBounds"]

# Progress is measured on this power of the gap, so that going from 1 % to 0.1 % counts about as much as the 10 % to 3 %
# before it. A gap counts up to the first limit, and from the second.
_POWER, _WIDEST_GAP, _OPEN_GAP = 0.25, 0.5, 1e-4
# Closing a horizon counts so many times the second more: with a time limit, and with none, when only that ends the run.
_CLOSING_IN_TIME, _CLOSING_AT_LAST = 0.2, 30


class FrontBounds(Incumbents):
    """A horizon is *closed* once its bounds are within the fraction `gap`, or within `abs_gap` of money."""

    def __init__(
        self, instance: Instance, horizons: range, gap: float = 0, abs_gap: Amount = 0, is_timed: bool = False
    ) -> None:
        super().__init__(instance, horizons)
        floor, self.ceiling = _cost_range(instance)
        self._gap = gap / (1 + gap)
        self._abs_gap = min(math.floor(Fraction(repr(abs_gap)) / instance.scaled.unit), self.ceiling - floor)
        self.dual: Integers = np.full(self.last + 1, floor, np.int64)
        self.dual[: least_makespan(instance)] = NONE
        # For each horizon, the highest cost that is still worth finding. It is closed once its dual bound is higher.
        self.cutoffs: Integers = np.full(self.last + 1, self.ceiling, np.int64)
        self._cut_below_shard()
        self._progress, self._closing = threading.local(), _CLOSING_IN_TIME if is_timed else _CLOSING_AT_LAST

    def raise_bound(self, horizon: int, bound: int) -> None:
        """A MILP's bound can pass its own solution's cost by rounding. Any more is a fault, and proves nothing."""
        best = int(self.primal[horizon])
        if best != NONE and bound > best + 1 + abs(best) // 10**11:
            return
        bound = min(bound, best)
        if bound > self.dual[horizon]:
            self.raise_bounds(np.full(horizon + 1, bound, np.int64))

    def raise_bounds(self, duals: Integers) -> None:
        """Take a dual bound for each horizon from 0 on."""
        duals = np.maximum.accumulate(np.where(duals > self.ceiling, NONE, duals)[::-1])[::-1]
        with self.changed:
            raised = (duals > self.dual[: len(duals)]).nonzero()[0]
            if len(raised):
                horizons = slice(raised[0], raised[-1] + 1)
                before = self._openness(horizons)
                np.maximum(self.dual[horizons], duals[horizons], out=self.dual[horizons])
                self._note_change(horizons, before)
                self.changed.notify_all()

    def is_open(self) -> NDArray[np.bool_]:
        with self.changed:
            return self.dual <= self.cutoffs

    def is_worth_searching(self, horizon: int) -> bool:
        return bool(self.dual[horizon] <= self.cutoffs[horizon])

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

    def take_progress(self) -> float:
        """By how much this thread has narrowed the gaps since it last asked, as a share of what is left of them."""
        progress: float = vars(self._progress).pop("total", 0.0)
        return progress and progress / (progress + self._openness(slice(0, None)))

    def _lower_primal(self, horizons: slice, cost: int) -> None:
        before = self._openness(horizons)
        self.primal[horizons] = cost
        self.cutoffs[horizons] = cost - 1 - max(int(self._gap * abs(cost)), self._abs_gap)
        self._note_change(horizons, before)

    def _note_change(self, horizons: slice, before: float) -> None:
        self._cut_below_shard()
        self._progress.total = getattr(self._progress, "total", 0.0) + max(before - self._openness(horizons), 0)

    def _cut_below_shard(self) -> None:
        """There, all that matters is whether the shard's first schedule could end sooner at the same cost."""
        first, cost = self.first, self.primal[self.first]
        is_settled = cost == self.dual[first] != NONE and not self._gap and not self._abs_gap
        self.cutoffs[:first] = np.minimum(self.primal[:first] - 1, cost) if is_settled else -NONE

    def _openness(self, horizons: slice) -> float:
        horizons = slice(max(horizons.start, self.first), horizons.stop)
        primal, dual = self.primal[horizons], self.dual[horizons]
        gaps = np.minimum((primal - dual) / (np.abs(primal) + 1.0), _WIDEST_GAP) + _OPEN_GAP
        return float((gaps**_POWER - (1 - self._closing) * _OPEN_GAP**_POWER) @ (dual <= self.cutoffs[horizons]))


def _cost_range(instance: Instance) -> tuple[int, int]:
    """No schedule costs less than the first or more than the second."""
    return instance.scaled.least_cost, instance.scaled.most_cost
