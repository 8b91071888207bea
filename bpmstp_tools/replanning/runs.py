"""The slots in which a job really worked. Unlike a planned job, it may have overrun, or worked through closed hours."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.constraints.calendars import Calendar
from ..model.fields.spans import covered
from ..model.instance import Instance
from .facts import Place
from .placements import in_batches


class Run(NamedTuple):
    """A job that has begun, and the slots from 0 on in which it works.

    It `is_fact` if someone has reported that it began. Otherwise it is only taken to have kept to the plan. A job that
    the instance lacks has no number, and has a `rate` and a `late_cost`, in money, if the plan gives them.
    """

    job: int | None
    name: str
    machine: int
    start: int
    end: int
    worked: list[int]
    has_ended: bool
    is_fact: bool
    rate: float | None = None
    late_cost: float | None = None


def batches_of(instance: Instance, runs: Sequence[Run]) -> list[list[Run]]:
    """The runs that are one batch, or a job alone. The first stands for all, and has a number if any of them has."""
    places = {index: Place(run.machine, run.start) for index, run in enumerate(runs)}
    batches = ([runs[index] for index in batch] for batch in in_batches(instance, places))
    return [sorted(batch, key=lambda run: (run.job is None, -run.end)) for batch in batches]


def duration_on(instance: Instance, job: int, machine: int) -> int:
    """On a machine that was not meant to run it, a job takes its usual duration."""
    usual = int(instance.durations[job])
    return next((it.duration_for(usual) for it in instance.entry("modes", job) or () if it.machine == machine), usual)


class WorkingHours:
    """When jobs work and pause. A pausable job that starts or ends in closed hours has worked through them.

    `jobs` are one job or those of one batch. There are none for a job that the instance lacks.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.closed = cache(lambda machine: covered(Calendar.of(instance, machine).closed, instance.slot_count))

    def duration(self, jobs: Sequence[int], machine: int) -> int:
        return max(duration_on(self._instance, job, machine) for job in jobs)

    def expected_end(self, jobs: Sequence[int], machine: int, start: int) -> int:
        """When they end if they take their duration."""
        duration = self.duration(jobs, machine)
        if not self._may_pause(jobs) or start + duration <= 0:
            return start + duration
        pauses = self._pauses(jobs, machine, start, max(self._instance.slot_count, start) + duration)
        return start + int(np.flatnonzero(~pauses)[duration - 1]) + 1

    def worked(self, jobs: Sequence[int], machine: int, start: int, end: int) -> list[int]:
        """The slots of the period in which they work."""
        first, last = max(start, -1), min(max(end, 0), self._instance.slot_count)
        pauses = self._pauses(jobs, machine, first, max(first, last))
        pauses &= ~np.logical_and.accumulate(pauses[::-1])[::-1]
        return [slot for slot in (first + np.flatnonzero(~pauses)).tolist() if slot >= 0]

    def _may_pause(self, jobs: Sequence[int]) -> bool:
        return bool(jobs) and all(self._instance.entry("pausable", job) for job in jobs)

    def _pauses(self, jobs: Sequence[int], machine: int, start: int, end: int) -> NDArray[np.bool_]:
        """For each slot from `start` to `end`, whether they pause in it."""
        pauses = np.zeros(end - start, bool)
        if self._may_pause(jobs):
            closed = self.closed(machine)[max(start, 0) : max(end, 0)]
            pauses[max(-start, 0) :][: len(closed)] = closed
            pauses &= ~np.logical_and.accumulate(pauses)
        return pauses
