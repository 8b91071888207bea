"""The order of the attempts on each horizon: the cheap ones first, then all again with four times the effort."""

import math
from collections.abc import Iterator
from functools import partial

from ...model.schedule import Schedule
from ...runtime._deadline import Deadline
from ..bounds import Ledger
from .attempts import Attempts
from .bound.multipliers import Duals
from .bound.network import Network
from .bound.reduction import Reduction
from .dispatch import Attempt
from .scoreboard import Scoreboard
from .search.few_jobs import FewJobs
from .search.methods import anneal, branch, solve_milp

_EFFORTS = [4**power for power in range(14)]
_LEAST_MILP_EFFORT = 16
# A part gets its bound and one annealing.
_ATTEMPTS_A_PART = 2


class Plan:
    """One thread at a time may ask for an attempt. Any number may run them."""

    def __init__(self, ledger: Ledger, seed: int, deadline: Deadline, is_part: bool = False) -> None:
        self._ledger, self._seed, self._deadline = ledger, seed, deadline
        self._duals, self._scores = Duals(Network.of(ledger.instance)), Scoreboard()
        self._few_jobs = None if is_part else FewJobs(ledger)
        self._sequences: dict[int, Iterator[Attempt]] = {}

    def next_attempt(self, horizon: int) -> Attempt | None:
        sequence = self._sequences.get(horizon)
        return next(sequence, None) if sequence else partial(self._relax, horizon)

    def estimate(self, horizon: int) -> None:
        """A quick bound, for where column generation is slow."""
        network = self._duals.network
        self._ledger.raise_bounds(Reduction(network, horizon, network.slot_prices(horizon), self._deadline).certify())

    def _relax(self, horizon: int, deadline: Deadline) -> int:
        prices, work = self._duals.solve(horizon, self._ledger.cutoff(horizon), deadline)
        reduction = Reduction(self._duals.network, horizon, prices, self._deadline)
        self._ledger.raise_bounds(reduction.certify())
        attempts = Attempts(self._ledger, reduction, self._scores, self._seed)
        self._sequences.setdefault(horizon, _sequence(attempts, self._few_jobs, self._duals.is_too_large))
        return work


def _sequence(attempts: Attempts, few_jobs: FewJobs | None, is_too_large: bool) -> Iterator[Attempt]:
    if few_jobs and few_jobs.applies:
        yield partial(attempts.search, anneal, attempts.aim(), 1)
        yield partial(few_jobs.close, attempts.reduction)
    if is_too_large:
        yield attempts.borrow
        return
    for effort in _EFFORTS:
        yield from _pursue(attempts, effort)
        if effort == 1:
            yield attempts.borrow
        yield partial(attempts.regroup, _solve_part, effort)
        if attempts.is_out_of_room:
            return
        yield from _loosen(attempts, effort)
        if effort >= _LEAST_MILP_EFFORT:
            yield partial(attempts.search, solve_milp, attempts.aim(), effort)


def _pursue(attempts: Attempts, effort: int) -> Iterator[Attempt]:
    """Try to meet the aim and to rule it out, for as long as that moves it."""
    search = attempts.search if effort == 1 else attempts.compete
    while True:
        aim = attempts.aim()
        yield partial(search, anneal, aim, effort)
        if attempts.aim() == aim and effort == 1:
            yield partial(search, anneal, max(aim, attempts.within_gap()), 3)
        if attempts.aim() == aim:
            yield partial(search, branch, aim, effort)
        if attempts.aim() == aim:
            return


def _loosen(attempts: Attempts, effort: int) -> Iterator[Attempt]:
    """Settle for costs between the aim and the best known, for as long as that finds any."""
    for share in 0.5, 0.25, 0.1:
        cutoff, aim = attempts.cutoff(), attempts.aim()
        if cutoff > aim:
            yield partial(attempts.search, anneal, aim + math.ceil(share * (cutoff - aim)), effort)
        if attempts.cutoff() == cutoff:
            return


def _solve_part(start: Schedule, seed: int, deadline: Deadline) -> tuple[Schedule | None, int]:
    horizon = start.instance.slot_count
    ledger, work = Ledger(start.instance, range(horizon, horizon + 1), 0), 0
    ledger.offer(start)
    plan = Plan(ledger, seed, deadline, is_part=True)
    for _ in range(_ATTEMPTS_A_PART):
        if ledger.is_open()[horizon] and (attempt := plan.next_attempt(horizon)):
            work += attempt(deadline)
    return ledger.best(horizon), work
