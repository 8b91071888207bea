"""The LNS along a stretch of the front. A good schedule for one horizon is a few rounds from one for the next."""

import random
from collections.abc import Callable, Iterable

from ...dispatch.bounds import FrontBounds
from ...dispatch.incumbents import NONE
from ...dispatch.statistics import Method
from ...dispatch.strategy import Attempt
from ...model.schedule import Schedule
from ...model.scope import THESIS
from ...runtime._deadline import Deadline
from .improver import Improver, Placement


class FrontSearch:
    """For one thread. It offers all that it finds to `bounds`."""

    def __init__(self, improver: Improver, bounds: FrontBounds, draw: random.Random, deadline: Deadline) -> None:
        self.improver, self.bounds, self.draw, self.deadline = improver, bounds, draw, deadline
        self._params, self._began = improver.params, improver.work

    @property
    def work(self) -> int:
        """What the thread's LNS has done since this was made."""
        return self.improver.work - self._began

    def intensify(self, horizon: int, rounds: int) -> Schedule | None:
        """One long annealing, from the best schedule there, or else the nearest that is longer, or from nothing."""
        known = self.bounds.best(horizon) or self.bounds.next_longer(horizon)
        start = (known.machine, known.start) if known else self.improver.dispatch(horizon, self.deadline)
        patience = rounds + self._params.patience * self.bounds.instance.job_count
        if self.bounds.primal[horizon] == NONE:
            start = self._separated(start, horizon, patience if known else self._params.overlaps.patience * patience)
        return self._anneal(start, horizon, rounds, self._params.long_heats, patience)

    def shorten(self, longer: Schedule, horizon: int, rounds: int) -> Schedule | None:
        """A first schedule for the horizon, within so many rounds of each search."""
        start = self._separated((longer.machine, longer.start), horizon, rounds)
        return self._anneal(start, horizon, rounds // 2, self._params.long_heats, rounds // 2)

    def rework(self, schedule: Schedule, horizon: int, rounds: int, heats: tuple[float, float]) -> Schedule | None:
        """An annealing of any horizon's schedule, at a heat from that range."""
        return self._anneal((schedule.machine, schedule.start), horizon, rounds, heats, rounds)

    def rework_with_overlaps(self, schedule: Schedule, horizon: int, rounds: int) -> None:
        """The overlap search from any horizon's schedule, and a cool annealing of its result."""
        own = int(self._params.overlaps.share * rounds)
        start, seed = (schedule.machine, schedule.start), self.draw.getrandbits(64)
        self.polish(self.improver.separate(start, horizon, own, seed, self.deadline, own // 2), horizon, rounds - own)

    def polish(self, start: Placement, horizon: int, rounds: int) -> None:
        """A cool annealing from a relaxation's placement, in which jobs may overlap or be missing."""
        self._anneal(start, horizon, rounds, self._params.warm_heats)

    def bring(self, schedule: Schedule, horizon: int, rounds: int) -> Schedule | None:
        """A short annealing of another horizon's schedule."""
        # Where machines are tied, the jobs that make way for the horizon may overload the site for a while.
        is_patient = self.improver.is_tied or self.bounds.primal[horizon] == NONE
        patience = rounds + self._params.patience * self.bounds.instance.job_count * is_patient
        if THESIS.supports(schedule.instance):
            schedule = self.improver.refit(schedule, horizon, self.draw.getrandbits(63), self.deadline)
            if not rounds and schedule.makespan <= horizon:
                self.bounds.offer(schedule)
                return schedule
        return self._anneal((schedule.machine, schedule.start), horizon, rounds, self._params.warm_heats, patience)

    def carry(self, schedule: Schedule, horizons: Iterable[int], rounds: int) -> None:
        """Take the schedule from horizon to horizon, going on from a horizon's own wherever that is the better."""
        for horizon in horizons:
            if self.deadline.expired:
                return
            own = self.bounds.best(horizon)
            if own and not self.bounds.is_worth_searching(horizon):
                schedule = own
                continue
            found = None if schedule is own else self.bring(schedule, horizon, rounds // 2)
            if not (better := self.bounds.best(horizon) or found):
                return
            rest = rounds - rounds // 2 * (schedule is not own)
            schedule = self._anneal((better.machine, better.start), horizon, rest, self._params.warm_heats) or better

    def _separated(self, start: Placement, horizon: int, most_rounds: int) -> Placement:
        """With steps, the overlap search finds a first schedule far sooner than an annealing does."""
        if not self.improver.has_fixed_steps:
            return start
        return self.improver.separate(start, horizon, 0, self.draw.getrandbits(64), self.deadline, most_rounds)

    def _anneal(
        self, start: Placement, horizon: int, rounds: int, heats: tuple[float, float], patience: int = 0
    ) -> Schedule | None:
        heat = heats[0] * (heats[1] / heats[0]) ** self.draw.random()
        found = self.improver.anneal(start, horizon, rounds, heat, self.draw.getrandbits(64), self.deadline, patience)
        self.bounds.offer(found)
        return found


def lns_attempt(method: Method, improver: Improver, seed: int, run: Callable[[FrontSearch], object]) -> Attempt:
    """An attempt whose work is all the LNS's."""

    def attempt(bounds: FrontBounds, deadline: Deadline) -> int:
        search = FrontSearch(improver, bounds, random.Random(seed), deadline)
        run(search)
        return search.work

    return Attempt(method, attempt)
