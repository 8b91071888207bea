"""The Lagrangian relaxations of one network: each set of multipliers is certified, and passed on to other horizons."""

import math
from collections.abc import Sequence

import numpy as np

from ...runtime._deadline import Deadline
from .bound.multipliers import Multipliers
from .bound.network import Network, Reals
from .bound.reduction import Reduction
from .context import Context

# The work of setting a relaxation up in Python, and of certifying an arc and an item of a knapsack.
_SET_UP_WORK, _ARC_WORK, _ITEM_WORK = 300_000, 2, 22
# The seconds that a step of work takes on a slow machine.
_LONGEST_STEP = 2e-9


class Relaxations:
    """Safe to use from any thread. `is_solved` marks the horizons whose linear optimum is known."""

    def __init__(self, context: Context, of_routes: bool = False) -> None:
        self._context, self._bounds = context, context.bounds
        self.network = Network(self._bounds.instance, self._bounds.last, context.deadline, of_routes)
        self.multipliers = Multipliers(self.network, context.params)
        self.is_solved = np.zeros(self._bounds.last + 1, bool)
        arc_work = _ARC_WORK * (3 if self.network.is_tied else 1)
        knapsack_work = _ITEM_WORK * self.network.knapsacks.item_count
        self.certifying_work = _SET_UP_WORK + arc_work * self.network.arcs.size + knapsack_work

    def estimate(self, horizon: int, deadline: Deadline) -> int:
        """A first bound, from one pass over the network. Return the work."""
        self.certify(horizon, self.network.first_multipliers(horizon, deadline))
        return self.certifying_work

    def ascend(self, horizons: Sequence[int], _: Deadline) -> int:
        """It keeps to the run's deadline alone: one horizon's closing is no reason to stop for the others.

        It stops in time to certify what it has found.
        """
        deadline, certifying_work = self._context.deadline, len(horizons) * self.certifying_work
        sooner = Deadline(max(deadline.remaining - certifying_work * _LONGEST_STEP, 0), parent=deadline)
        targets = self._bounds.cutoffs[list(horizons)] + 1
        found, work = self.multipliers.ascend(horizons, targets, sooner)
        for horizon, multipliers in zip(horizons, found, strict=True):
            self.certify(horizon, multipliers)
        return work + certifying_work

    def best(self, horizon: int) -> Reduction:
        """Under the best multipliers known."""
        return self.certify(horizon, self.multipliers.best(horizon, self._context.deadline))

    def certify(self, horizon: int, multipliers: Reals, is_lasting: bool = True) -> Reduction:
        reduction = Reduction(self.network, horizon, multipliers, self._context.deadline)
        duals = reduction.certify(math.ceil(self._context.params.relaxation.beyond * horizon))
        self._bounds.raise_bounds(duals)
        if is_lasting:
            self.multipliers.keep(multipliers, duals)
        return reduction
