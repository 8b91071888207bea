"""The order of the attempts on each horizon: the cheap ones first, then all again with four times the effort."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache, partial

import numpy as np

from ...heuristics.lns.improver import Improver
from ...model.schedule import Schedule
from ...runtime._deadline import Deadline
from ..bounds import FrontBounds
from .attempts import Attempts
from .bound.multipliers import Multipliers
from .bound.network import Network
from .bound.reduction import Reduction
from .dispatch import Attempt
from .scoreboard import Scoreboard
from .search.few_jobs import FewJobs
from .search.methods import anneal, branch, solve_milp

_EFFORTS = [4**power for power in range(14)]
# HiGHS takes a tenth of a second to load, which an easy instance never needs to pay.
_LEAST_MILP_EFFORT = 16
# The enumeration counts a path's jobs in one integer, at up to two bits each.
_MOST_ENUMERATED_JOBS = 32
# The work of a horizon's first relaxation, in which a week's is solved. It doubles with each that is cut short.
_RELAXING_WORK = 150_000_000
# What it takes to set a relaxation up in Python, and to certify an arc.
_SET_UP_WORK, _ARC_WORK = 300_000, 2
# Multipliers give good bounds for horizons that are longer by up to this share.
_BEYOND = 0.1
# Between the target and the best cost known, these shares of the way are tried in turn.
_LOOSER_SHARES = 0.5, 0.25, 0.1


class Steps:
    """One thread at a time may ask for an attempt. Any number may run them."""

    def __init__(
        self,
        bounds: FrontBounds,
        seed: int,
        deadline: Deadline,
        improver: Improver | None = None,
        is_part: bool = False,
    ) -> None:
        self._bounds, self._seed, self._deadline = bounds, seed, deadline
        self.network = Network(bounds.instance, bounds.last)
        self._multipliers, self._scores = Multipliers(self.network), Scoreboard()
        self._improver = cache(lambda: improver or Improver(bounds.instance))
        self._few_jobs = None if is_part else FewJobs(bounds)
        self.is_relaxed = np.zeros(bounds.last + 1, bool)
        self._sequences: dict[int, Iterator[Attempt]] = {}
        self._attempts: dict[int, Attempts] = {}
        self._relaxations: Counter[int] = Counter()

    def next_attempt(self, horizon: int) -> Attempt | None:
        """A relaxation, until one has been solved. None once nothing is left to try."""
        sequence = self._sequences.get(horizon)
        return next(sequence, None) if sequence else partial(self.relax, horizon)

    def guide(self, horizon: int, effort: float, deadline: Deadline) -> int:
        work = 0 if self.is_relaxed[horizon] else self.relax(horizon, deadline)
        return work + (0 if self._multipliers.is_too_large else self._attempts[horizon].guide(effort, deadline))

    def estimate(self, horizon: int) -> None:
        """A quick bound, for where column generation is slow."""
        network = self.network
        reduction = Reduction(network, horizon, network.first_multipliers(horizon), self._deadline)
        self._bounds.raise_bounds(reduction.certify())

    def relax(self, horizon: int, deadline: Deadline) -> int:
        bounds, network = self._bounds, self.network
        work = _RELAXING_WORK << min(self._relaxations[horizon], 30)
        seed = self._seed + self._relaxations[horizon]
        self._relaxations[horizon] += 1
        found = self._multipliers.solve(horizon, int(bounds.cutoffs[horizon]), work, deadline)
        reduction = Reduction(network, horizon, found.multipliers, self._deadline)
        bounds.raise_bounds(reduction.certify(math.ceil(_BEYOND * horizon)))
        attempts = self._attempts[horizon] = Attempts(bounds, reduction, self._scores, self._improver, seed)
        if found.is_final:
            self._sequences.setdefault(horizon, _sequence(attempts, self._few_jobs, self._multipliers.is_too_large))
            self.is_relaxed[horizon] = True
        return found.work + _SET_UP_WORK + _ARC_WORK * network.arcs.size


def _sequence(attempts: Attempts, few_jobs: FewJobs | None, is_too_large: bool) -> Iterator[Attempt]:
    if few_jobs and few_jobs.applies:
        yield partial(attempts.search, anneal, attempts.target(), 1)
        yield partial(few_jobs.close, attempts.reduction)
    if is_too_large:
        yield attempts.borrow
        return
    are_few = few_jobs and len(attempts.reduction.network.jobs) <= _MOST_ENUMERATED_JOBS
    for effort in _EFFORTS:
        if are_few:
            yield partial(attempts.settle, effort)
        yield from _pursue(attempts, effort)
        if effort == 1:
            yield attempts.borrow
        yield partial(attempts.solve_subproblems, _solve_subproblem, effort)
        if attempts.is_out_of_room:
            return
        yield from _loosen(attempts, effort)
        if effort >= _LEAST_MILP_EFFORT:
            yield partial(attempts.search, solve_milp, attempts.target(), effort)


def _pursue(attempts: Attempts, effort: int) -> Iterator[Attempt]:
    """Try to meet the target and to rule it out, for as long as that moves it."""
    search: Callable[..., int] = attempts.search if effort == 1 else attempts.compete
    while True:
        target = attempts.target()
        yield partial(search, anneal, target, effort)
        if attempts.target() == target and effort == 1:
            yield partial(search, anneal, max(target, attempts.within_gap()), 3)
        if attempts.target() == target:
            yield partial(search, branch, target, effort)
        if attempts.target() == target:
            return


def _loosen(attempts: Attempts, effort: int) -> Iterator[Attempt]:
    """Settle for costs between the target and the best known, for as long as that finds any."""
    for share in _LOOSER_SHARES:
        cutoff, target = attempts.cutoff(), attempts.target()
        if cutoff > target:
            yield partial(attempts.search, anneal, target + math.ceil(share * (cutoff - target)), effort)
        if attempts.cutoff() == cutoff:
            return


def _solve_subproblem(start: Schedule, horizon: int, seed: int, deadline: Deadline) -> tuple[Schedule | None, int]:
    """It gets its relaxation and one annealing."""
    bounds, work = FrontBounds(start.instance, range(horizon, horizon + 1)), 0
    bounds.offer(start)
    steps = Steps(bounds, seed, deadline, is_part=True)
    for _ in range(2):
        if bounds.is_worth_searching(horizon) and (attempt := steps.next_attempt(horizon)):
            work += attempt(deadline)
    return bounds.best(horizon), work
