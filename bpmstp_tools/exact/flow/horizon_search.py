"""The order of the attempts on each horizon: the cheap ones first, then all again with more effort."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import count

from ...dispatch.statistics import Method
from ...dispatch.strategy import Attempt
from ...runtime._deadline import Deadline
from .attempts import Attempts
from .bound.reduction import Reduction
from .context import Context
from .relaxations import Relaxations


class HorizonSearch:
    """One thread at a time may ask for an attempt. Any number may run them."""

    def __init__(self, context: Context) -> None:
        self._context, self._bounds = context, context.bounds
        self.relaxations = Relaxations(context)
        self.network, self.multipliers = self.relaxations.network, self.relaxations.multipliers
        self._enumerations = self._failed_enumerations = 0
        self._sequences: dict[int, Iterator[Attempt]] = {}
        self._relaxations: Counter[int] = Counter()
        self._serial = count()

    def next_attempt(self, horizon: int) -> Attempt | None:
        """A relaxation, until one has been solved. None once nothing is left to try."""
        if sequence := self._sequences.get(horizon):
            return next(sequence, None)
        return (
            Attempt.sharing(Method.COLUMN_GENERATION, partial(self.relax, horizon))
            if self.multipliers.has_master
            else None
        )

    def relax(self, horizon: int, deadline: Deadline) -> int:
        work = self._context.params.relaxation.first_work << min(self._relaxations[horizon], 30)
        self._relaxations[horizon] += 1
        found = self.multipliers.generate(horizon, int(self._bounds.cutoffs[horizon]), work, deadline)
        reduction = self.relaxations.certify(horizon, found.multipliers, found.is_lasting)
        if found.is_final:
            self._sequences.setdefault(horizon, self._sequence(self._attempts(reduction)))
            self.relaxations.is_solved[horizon] = True
        return found.work + self.relaxations.certifying_work

    def sample_flow(self, horizon: int, deadline: Deadline) -> int:
        """The Lagrangian heuristic. Where only column generation finds multipliers, that goes first."""
        has_multipliers = self.multipliers.has_volume or self.relaxations.is_solved[horizon]
        work = 0 if has_multipliers else self.relax(horizon, deadline)
        reduction = self.relaxations.best(horizon)
        return work + self.relaxations.certifying_work + self._attempts(reduction).sample_flow(deadline)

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
        """Enumerate the paths that could beat the best schedule. A failure gains nothing, so each lowers the effort.

        On the thesis's problem the relaxation is often tight, so a quicker annealing comes first.
        """
        if effort == 1 and self.network.is_plain:
            yield attempts.search(Method.ANNEALING, attempts.target(), effort)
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
