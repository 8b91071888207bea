"""The cheapest schedule known for each horizon. Costs here are scaled integers."""

import copy
import threading
from collections.abc import Iterable
from typing import Self
from weakref import WeakSet

import numpy as np

from ..model.errors import InputError
from ..model.fields.lists import Integers
from ..model.instance import Instance
from ..model.schedule import Schedule

# As a primal bound: no schedule is known. As a dual bound: none exists.
NONE = 2**61


class Incumbents:
    """`primal` has their costs: a schedule serves every horizon from its makespan on.

    Safe to update from any thread. `changed` is notified of each update, and is the lock.
    """

    def __init__(self, instance: Instance, horizons: range) -> None:
        self.instance, self.first, self.last = instance, horizons[0], horizons[-1]
        self.changed = threading.Condition()
        self.primal: Integers = np.full(self.last + 1, NONE, np.int64)
        self._schedules: dict[int, Schedule] = {}
        self._finished: WeakSet[Schedule] = WeakSet()

    def snapshot(self) -> Self:
        """A copy that no later update changes."""
        with self.changed:
            twin = copy.copy(self)
            twin.primal, twin._schedules = self.primal.copy(), self._schedules.copy()
        return twin

    def offer(self, schedule: Schedule | None) -> None:
        """Keep it if it is cheaper than every other that ends by then."""
        if schedule is None or schedule.unplaced or schedule.makespan > self.last:
            return
        with self.changed:
            if schedule.scaled_cost < self.primal[schedule.makespan]:
                bettered = np.count_nonzero(self.primal[schedule.makespan :] >= schedule.scaled_cost)
                end = schedule.makespan + int(bettered)
                for makespan in self._schedules.keys() & range(schedule.makespan, end):
                    del self._schedules[makespan]
                self._schedules[schedule.makespan] = schedule
                self._lower_primal(slice(schedule.makespan, end), schedule.scaled_cost)
                self.changed.notify_all()

    def offer_starts(self, starts: Iterable[Schedule]) -> None:
        """A caller's schedules, which come back as they were unless they are bettered."""
        for start in starts:
            if not isinstance(start, Schedule) or start.instance != self.instance:
                raise InputError("a start must be a schedule of the same instance")
            self.offer(start)
            self._finished.add(start)

    def is_finished(self, schedule: Schedule) -> bool:
        """Whether it is to be written as it is."""
        return schedule in self._finished

    def finish(self, tidied: Schedule) -> None:
        """Take a schedule that is to be written as it is, in place of the one that it ties with or beats."""
        with self.changed:
            self._finished.add(tidied)
            if tidied.makespan in self._schedules and tidied.scaled_cost == self.primal[tidied.makespan]:
                self._schedules[tidied.makespan] = tidied
            self.offer(tidied)

    def _lower_primal(self, horizons: slice, cost: int) -> None:
        self.primal[horizons] = cost

    @property
    def shortest_scheduled(self) -> int:
        """The shortest horizon that has a schedule, or one past the last."""
        return int(np.count_nonzero(self.primal == NONE))

    @property
    def first_scheduled(self) -> int:
        """The same within the shard."""
        return max(self.first, self.shortest_scheduled)

    def best(self, horizon: int) -> Schedule | None:
        """The cheapest schedule that ends by `horizon`."""
        with self.changed:
            return self._schedules.get(int((self.primal == self.primal[horizon]).argmax()))

    def next_longer(self, horizon: int) -> Schedule | None:
        """The schedule that comes nearest to ending by `horizon`, and does not."""
        with self.changed:
            return self._schedules.get(int((self.primal < self.primal[horizon]).argmax()))

    def schedules(self) -> list[Schedule]:
        """Longest first. Of those that end by the first horizon, only the cheapest."""
        with self.changed:
            found = [self._schedules[makespan] for makespan in sorted(self._schedules, reverse=True)]
        return found[: sum(schedule.makespan > self.first for schedule in found) + 1]
