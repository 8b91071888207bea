"""The plan that a draw is built round.

It is plain list scheduling, and no solver. A solver's plans change from release to release, and the draws must not.
"""

from collections.abc import Sequence
from heapq import heapify, heappop, heappush, heapreplace

import numpy as np

from ..constraints.steps import waits_before
from ..fields.lists import Integers
from ..instance import Instance
from ..rules._placement import Measure
from ..schedule import UNPLACED, Schedule
from ..verdict import SiteVerdict

# An instance with no other keys can start a job as soon as its machine and its earlier steps allow.
_PLAIN_KEYS = {"follows", "families", "changeovers", "peak_charges"}


def list_schedule(instance: Instance, urgencies: Sequence[int | None] | None) -> Schedule | None:
    """Each job goes where it ends soonest, after all that its machine has so far. None if one finds no place.

    Of the jobs that could start when a machine falls free, that with the lowest of `urgencies` goes first.
    """
    jobs, plan = range(instance.job_count), _Plan(instance)
    followers: list[list[int]] = [[] for _ in jobs]
    awaited = [set(waits_before(instance, job)) for job in jobs]
    for job in jobs:
        for before in awaited[job]:
            followers[before].append(job)
    coming = sorted((plan.ready_time(job), job) for job in jobs if not awaited[job])
    ready: list[tuple[int, int]] = []
    while coming or ready:
        now = plan.free.min()
        while coming and (coming[0][0] <= now or not ready):
            job = heappop(coming)[1]
            heappush(ready, ((urgencies and urgencies[job]) or instance.slot_count, job))
        job = heappop(ready)[1]
        if not plan.place(job):
            return None
        for follower in followers[job]:
            awaited[follower].remove(job)
            if not awaited[follower]:
                heappush(coming, (plan.ready_time(follower), follower))
    return Schedule(instance, plan.machine, plan.start)


class _Plan:
    """The jobs that have a place so far. `free` is when each machine's last one ends."""

    def __init__(self, instance: Instance) -> None:
        self.machine, self.start, self._end = np.full((3, instance.job_count), UNPLACED, np.int32)
        self.free = np.zeros(instance.machine_count, np.int64)
        self._instance = instance
        self._is_plain = instance.constraints.keys() <= _PLAIN_KEYS
        # All the machines of a draw have one matrix. Its added last row is for a machine with no job yet.
        self._changeovers = np.pad(np.array(instance.entry("changeovers", 0) or [[0]]), ((0, 1), (0, 0)))
        self._last_family = np.full(instance.machine_count, -1)

    def ready_time(self, job: int) -> int:
        links = waits_before(self._instance, job).items()
        after_steps = (int(self._end[before]) + waits.shortest for before, waits in links)
        return max([self._instance.entry("release", job) or 0, *after_steps])

    def place(self, job: int) -> bool:
        family = self._instance.entry("families", job) or 0
        earliest = np.maximum(self.free + self._changeovers[self._last_family, family], self.ready_time(job))
        choices = self._choices(job, earliest)
        while choices and choices[0][0] <= self._instance.slot_count:
            least_end, machine, start = choices[0]
            self.machine[job], self.start[job] = machine, start
            if self._is_plain or self._holds():
                one = slice(job, job + 1)
                ends = self._instance.rules.runs(np.array([job], np.int32), self.machine[one], self.start[one])[1]
                self.free[machine] = self._end[job] = ends[0]
                self._last_family[machine] = family
                return True
            heapreplace(choices, (least_end + 1, machine, start + 1))
        return False

    def _choices(self, job: int, earliest: Integers) -> list[tuple[int, int, int]]:
        """A heap of the least end, the machine and the earliest start, for each machine that is worth a try."""
        duration = int(self._instance.durations[job])
        if modes := self._instance.entry("modes", job):
            durations = {mode.machine: mode.duration_for(duration) for mode in modes}
        else:
            durations = dict.fromkeys([int(earliest.argmin())] if self._is_plain else range(len(earliest)), duration)
        choices = [(int(earliest[at]) + own, at, int(earliest[at])) for at, own in durations.items()]
        heapify(choices)
        return choices

    def _holds(self) -> bool:
        measure = Measure(self._instance.rules, self.machine, self.start)
        return not measure.faults and SiteVerdict(self._instance, measure, None).is_surely_within
