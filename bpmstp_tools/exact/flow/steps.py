"""The order of the attempts on each horizon: the cheap ones first, then all again with more effort."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import count

import numpy as np

from ...runtime._deadline import Deadline
from ..statistics import Method
from .attempts import Attempts
from .bound.multipliers import Multipliers
from .bound.network import Network, Reals
from .bound.reduction import Reduction
from .context import Context
from .dispatch import Attempt

# The work of setting a relaxation up in Python, and of certifying an arc.
_SET_UP_WORK, _ARC_WORK = 300_000, 2


class Steps:
    """One thread at a time may ask for an attempt. Any number may run them."""

    def __init__(self, context: Context) -> None:
        self._context, self._bounds = context, context.bounds
        self.network = Network(self._bounds.instance, self._bounds.last, context.deadline)
        self.multipliers = Multipliers(self.network, context.params)
        self.is_relaxed = np.zeros(self._bounds.last + 1, bool)
        self._enumerations = self._failed_enumerations = 0
        self._sequences: dict[int, Iterator[Attempt]] = {}
        self._relaxations: Counter[int] = Counter()
        self._serial = count()

    def next_attempt(self, horizon: int) -> Attempt | None:
        """A relaxation, until one has been solved. None once nothing is left to try."""
        if sequence := self._sequences.get(horizon):
            return next(sequence, None)
        return Attempt(Method.COLUMN_GENERATION, partial(self.relax, horizon)) if self.multipliers.has_master else None

    def estimate(self, horizon: int) -> None:
        """A first bound, from one pass over the network."""
        self._certify(horizon, self.network.first_multipliers(horizon, self._context.deadline))

    def ascend(self, horizons: Sequence[int], deadline: Deadline) -> int:
        # One horizon's closing is no reason to stop for the others.
        deadline = self._context.deadline
        found, work = self.multipliers.ascend(horizons, self._bounds.cutoffs[list(horizons)] + 1, deadline)
        for horizon, multipliers in zip(horizons, found, strict=True):
            self._certify(horizon, multipliers)
        return work + len(horizons) * self._certifying_work

    def relax(self, horizon: int, deadline: Deadline) -> int:
        work = self._context.params.relaxation.first_work << min(self._relaxations[horizon], 30)
        self._relaxations[horizon] += 1
        found = self.multipliers.generate(horizon, int(self._bounds.cutoffs[horizon]), work, deadline)
        reduction = self._certify(horizon, found.multipliers, found.is_lasting)
        if found.is_final:
            self._sequences.setdefault(horizon, self._sequence(self._attempts(reduction)))
            self.is_relaxed[horizon] = True
        return found.work + self._certifying_work

    def start_lns(self, horizon: int, rounds: int, deadline: Deadline) -> int:
        """The Lagrangian heuristic. Where column generation is all that finds multipliers, it goes first."""
        needs_multipliers = not self.is_relaxed[horizon] and not self.multipliers.has_volume
        work = self.relax(horizon, deadline) if needs_multipliers else 0
        reduction = self._certify(horizon, self.multipliers.best(horizon, deadline))
        return work + self._certifying_work + self._attempts(reduction).start_lns(rounds, deadline)

    @property
    def _certifying_work(self) -> int:
        return _SET_UP_WORK + _ARC_WORK * self.network.arcs.size

    def _certify(self, horizon: int, multipliers: Reals, is_lasting: bool = True) -> Reduction:
        reduction = Reduction(self.network, horizon, multipliers, self._context.deadline)
        duals = reduction.certify(math.ceil(self._context.params.relaxation.beyond * horizon))
        self._bounds.raise_bounds(duals)
        if is_lasting:
            self.multipliers.keep(multipliers, duals)
        return reduction

    def _attempts(self, reduction: Reduction) -> Attempts:
        return Attempts(self._context, reduction, next(self._serial))

    def _sequence(self, attempts: Attempts) -> Iterator[Attempt]:
        return (attempt for attempt in self._every_attempt(attempts) if self._context.uses(attempt.method))

    def _every_attempt(self, attempts: Attempts) -> Iterator[Attempt]:
        params = self._context.params.search
        for growths in range(params.most_growths + 1):
            effort = params.effort_growth**growths
            if len(self.network.jobs) <= params.most_enumerated_jobs:
                yield from self._enumerate(attempts, effort)
            yield from self._pursue(attempts, effort)
            if attempts.is_out_of_room:
                return
            yield from self._loosen(attempts, effort)

    def _enumerate(self, attempts: Attempts, effort: int) -> Iterator[Attempt]:
        """List all that could beat the best schedule. A failure gains nothing, so each lessens the effort."""
        win_rate = 1 - self._failed_enumerations / (self._enumerations + 1)
        self._enumerations += 1
        yield attempts.search(Method.ENUMERATION, attempts.cutoff(), effort * win_rate)
        self._failed_enumerations += 1

    def _pursue(self, attempts: Attempts, effort: int) -> Iterator[Attempt]:
        """Try to meet the target and to rule it out, for as long as that moves it."""
        params = self._context.params.search
        while True:
            target = attempts.target()
            searches = [(Method.ANNEALING, target, effort)]
            if effort == 1:
                searches.append((Method.ANNEALING, max(target, attempts.within_gap()), params.second_effort))
            if effort >= params.least_milp_effort:
                searches.insert(0, (Method.BRANCH_AND_CUT, target, effort))
            for search in *searches, (Method.BRANCH_AND_PRICE, target, effort):
                yield attempts.search(*search)
                if attempts.target() != target:
                    break
            else:
                return

    def _loosen(self, attempts: Attempts, effort: int) -> Iterator[Attempt]:
        """Aim at costs between the target and the best known, for as long as that finds any."""
        for share in self._context.params.search.looser_shares:
            cutoff, target = attempts.cutoff(), attempts.target()
            if cutoff > target:
                yield attempts.search(Method.ANNEALING, target + math.ceil(share * (cutoff - target)), effort)
            if attempts.cutoff() == cutoff:
                return
