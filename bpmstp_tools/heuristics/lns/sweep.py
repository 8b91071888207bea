"""The LNS along a stretch of the front. A good schedule for one horizon is a few rounds from one for the next."""

import random
from collections.abc import Iterable
from dataclasses import dataclass

from ...model.schedule import Schedule
from ...runtime._deadline import Deadline
from .improver import Improver, Placement
from .incumbents import NONE, Incumbents

# First temperatures, in mean job costs, are drawn from these ranges: no one value suits all instances.
_HEAD_HEATS, _NEIGHBOUR_HEATS = (1e-3, 2e-2), (2e-4, 2e-3)
_POLISHING_HEATS = 3e-4, 3e-3
# Rounds for each job, in which to find room for those that wait.
_PATIENCE = 10


@dataclass
class Sweep:
    """Offers all that it finds to `incumbents`."""

    improver: Improver
    incumbents: Incumbents
    draw: random.Random
    deadline: Deadline

    def deepen(self, horizon: int, rounds: int) -> Schedule | None:
        """One long annealing, from the best schedule there, or else the nearest that is longer, or from nothing."""
        known = self.incumbents.best(horizon) or self.incumbents.next_longer(horizon)
        start = (known.machine, known.start) if known else self.improver.dispatch(horizon, self.deadline)
        patience = rounds + _PATIENCE * self.incumbents.instance.job_count
        return self._anneal(start, horizon, rounds, _HEAD_HEATS, patience)

    def polish(self, schedule: Schedule, horizon: int, rounds: int) -> None:
        self._anneal((schedule.machine, schedule.start), horizon, rounds, _POLISHING_HEATS)

    def bring(self, schedule: Schedule, horizon: int, rounds: int) -> Schedule | None:
        """A short annealing of another horizon's schedule."""
        is_first = self.incumbents.primal[horizon] == NONE
        patience = rounds + _PATIENCE * self.incumbents.instance.job_count * is_first
        if not schedule.instance.constraints:
            schedule = self.improver.refit(schedule, horizon, self.draw.getrandbits(63), self.deadline)
            if not rounds and schedule.makespan <= horizon:
                self.incumbents.offer(schedule)
                return schedule
        return self._anneal((schedule.machine, schedule.start), horizon, rounds, _NEIGHBOUR_HEATS, patience)

    def carry(self, schedule: Schedule, horizons: Iterable[int], rounds: int) -> None:
        """Take the schedule from horizon to horizon, going on from a horizon's own wherever that is the better."""
        for horizon in horizons:
            if self.deadline.expired:
                return
            own = self.incumbents.best(horizon)
            if own and not self.incumbents.is_worth_searching(horizon):
                schedule = own
                continue
            found = None if schedule is own else self.bring(schedule, horizon, rounds // 2)
            if not (better := self.incumbents.best(horizon) or found):
                return
            rest = rounds - rounds // 2 * (schedule is not own)
            schedule = self._anneal((better.machine, better.start), horizon, rest, _NEIGHBOUR_HEATS) or better

    def _anneal(
        self, start: Placement, horizon: int, rounds: int, heats: tuple[float, float], patience: int = 0
    ) -> Schedule | None:
        heat = heats[0] * (heats[1] / heats[0]) ** self.draw.random()
        found = self.improver.anneal(start, horizon, rounds, heat, self.draw.getrandbits(64), self.deadline, patience)
        self.incumbents.offer(found)
        return found
