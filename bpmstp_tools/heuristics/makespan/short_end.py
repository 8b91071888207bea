"""The short end of a front: what the tabu search finds goes through the LNS to the incumbents."""

import random

from ...dispatch.incumbents import Incumbents
from ...runtime._deadline import Deadline
from ..found import own_schedule
from ..lns.improver import Improver, Placement
from .parameters import MakespanParams
from .search import MakespanSearch, supports


class ShortEnd:
    """For an instance with steps, and one thread at a time.

    `is_tight` once a whole run has fallen short of the shortest scheduled horizon.
    """

    def __init__(self, improver: Improver, incumbents: Incumbents, seed: int, params: MakespanParams) -> None:
        self._improver, self._incumbents, self._params = improver, incumbents, params
        self._draw = random.Random(seed)
        self._search = MakespanSearch(incumbents.instance, incumbents.first, self._draw.getrandbits(64), params)
        self._is_supported = supports(incumbents.instance)
        self._run_work = float(params.first_work * incumbents.instance.job_count)
        self.is_tight = False

    def open(self, deadline: Deadline) -> None:
        """One run, and more for as long as no horizon has a schedule, within reason."""
        params, incumbents = self._params, self._incumbents
        most = min(params.opening_work * incumbents.instance.job_count**2, params.most_opening_work)
        spent = self.advance(deadline)
        while self._is_supported and incumbents.shortest_scheduled > incumbents.last:
            if spent >= most or deadline.expired:
                return
            spent += self.advance(deadline)

    def advance(self, deadline: Deadline) -> int:
        """One run, longer than the last. Returns its work."""
        began, incumbents = self._search.work + self._improver.work, self._incumbents
        known = incumbents.best(min(incumbents.shortest_scheduled, incumbents.last))
        if known and known.makespan < self._search.shortest:
            self._search.adopt(known.machine, known.start)
        self._run_work = min(self._run_work, self._params.most_work)
        if placement := self._search.run(int(self._run_work), deadline):
            self._offer(placement, max(self._search.shortest, incumbents.first), deadline)
        self.is_tight |= not placement or self._search.shortest > incumbents.first_scheduled
        self._run_work *= self._params.growth
        return self._search.work + self._improver.work - began

    def _offer(self, placement: Placement, horizon: int, deadline: Deadline) -> None:
        """The LNS makes it cheaper within its makespan. One that may break a rule is repaired, with more room."""
        incumbents, lns = self._incumbents, self._improver.params
        if horizon > min(incumbents.shortest_scheduled, incumbents.last):
            return
        if self._is_supported:
            incumbents.offer(own_schedule(incumbents.instance, *placement))
        else:
            horizon = self._draw.randint(horizon, max(horizon, incumbents.shortest_scheduled - 1))
        jobs, seed = incumbents.instance.job_count, self._draw.getrandbits(64)
        rounds, heat = self._params.rounds * jobs, lns.warm_heats[1]
        incumbents.offer(self._improver.anneal(placement, horizon, rounds, heat, seed, deadline, lns.patience * jobs))
