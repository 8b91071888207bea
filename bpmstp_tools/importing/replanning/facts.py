"""Which jobs have begun or ended by now. What a row says has happened outranks what it had planned."""

import math
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.constraints.steps import waits_before
from ...model.errors import InputError, log
from ...model.fields.spans import covered
from ...model.instance import Instance
from ...model.words.phrases import and_more, shown
from ...model.words.terms import Terms
from ..shop.plan_table import OTHER_END, Rows, Said, Stranger
from ..shop.progress import State


class Run(NamedTuple):
    """A job that has begun, and the slots from 0 on in which it works. Unless it `is_fact`, only the plan says so.

    One that is no longer among the jobs has no `job`, and may know the `rate` that it drew.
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


@dataclass
class Progress:
    """`runs` are in the order of their starts. Nothing new begins before the slot `now`."""

    now: int
    runs: list[Run]
    cancelled: set[int]

    @property
    def ended(self) -> list[Run]:
        return [run for run in self.runs if run.has_ended]

    def by_job(self) -> dict[int, Run]:
        return {run.job: run for run in self.runs if run.job is not None}


def duration_on(instance: Instance, job: int, machine: int) -> int:
    """Its usual one, on a machine that was not meant to run it."""
    usual = int(instance.durations[job])
    return next((it.duration_for(usual) for it in instance.entry("modes", job) or () if it.machine == machine), usual)


def progress_of(instance: Instance, rows: Rows, time: Fraction) -> Progress:
    """`instance` has names for its jobs. What the rows get wrong is added to their faults."""
    for said in rows.said.values():
        if said.as_of is not None and said.as_of > math.ceil(time):
            when = Terms(instance).time(math.ceil(said.as_of))
            raise InputError(f"{said.place}: this plan was made at {when}, which is after --now; give a later --now")
    reader = _Reader(instance, rows, time)
    runs = [run for job, said in rows.said.items() if (run := reader.run_of(job, said))]
    runs += filter(None, map(reader.run_of_stranger, rows.strangers))
    runs = reader.possible(sorted(runs, key=lambda run: (run.start, run.end)))
    reader.notice()
    return Progress(math.ceil(time), runs, rows.cancelled)


def _is_kept_up(rows: Rows, time: Fraction) -> bool:
    """Whether someone has changed most of the statuses that were written earlier, and that time has overtaken."""
    is_changed = []
    for job, said in rows.said.items():
        if said.as_of is not None and said.as_of <= int(rows.start[job]) < time:
            is_changed.append(said.state in (State.RUNNING, State.DONE))
        elif said.as_of is not None and said.end is not None and said.as_of < said.end <= time:
            is_changed.append(said.state is State.DONE)
    return sum(is_changed) > max(len(is_changed) / 2, 1)


class _Reader:
    """It gathers its notices by their text, so that many rows get one."""

    def __init__(self, instance: Instance, rows: Rows, time: Fraction) -> None:
        self._instance, self._rows, self._time, self._now = instance, rows, time, math.ceil(time)
        self._notices: dict[str, list[str]] = defaultdict(list)
        self._closed = cache(lambda machine: covered(instance.entry("closed", machine) or (), instance.slot_count))
        self._is_kept_up = _is_kept_up(rows, time)

    def notice(self) -> None:
        for text, places in self._notices.items():
            log.warning("%s: %s%s", places[0], text, and_more(places))

    def run_of(self, job: int, said: Said) -> Run | None:
        machine, start, state = int(self._rows.machine[job]), int(self._rows.start[job]), self._state_now(job, said)
        if said.actual_start is not None and said.actual_start > self._time:
            self._rows.faults.append(f"{said.place}: its actual start is after --now; mend one of them")
            return None
        has_actual_times = said.actual_start is not None or said.actual_end is not None
        is_fact = has_actual_times or said.state in (State.RUNNING, State.DONE)
        if not is_fact and (start >= self._now or state is State.WAITING):
            if start < self._now:
                self._notices["its status is that it has not started, so it is planned anew"].append(said.place)
            elif said.is_other_end:
                self._notices[OTHER_END].append(said.place)
            return None
        is_done = state is State.DONE or (said.actual_end is not None and said.actual_end <= self._time)
        if start >= self._now and said.actual_start is None:
            self._notices[
                'has begun before its start, and is taken to have done so just now; give its "actual start"'
            ].append(said.place)
            start = self._now - (duration_on(self._instance, job, machine) if is_done else 1)
            said = said._replace(end=None)
        start = min(start, self._now - 1)
        end = self._end(job, machine, start, said, is_done)
        is_fact |= end > self._own_end(job, machine, start)
        if is_done:
            end = min(end, self._now)
            start = min(start, end - 1)
        elif state is State.RUNNING and end <= self._time:
            self._notices['is still running, and is taken to end with the next slot; give its "end"'].append(said.place)
            end = math.floor(self._time) + 1
        name, worked = self._instance.entry("jobs", job), self._worked(job, machine, start, end)
        return Run(job, name, machine, start, end, worked, is_done or end <= self._time, is_fact)

    def _state_now(self, job: int, said: Said) -> State | None:
        """A status that is still as it was written at an earlier time says nothing of what has happened since."""
        start = int(self._rows.start[job])
        if said.as_of is None or said.as_of >= self._time or self._is_kept_up:
            return said.state
        if said.state is State.WAITING and start >= said.as_of:
            if start < self._now and said.actual_start is None and said.actual_end is None:
                when = Terms(self._instance).time(math.ceil(said.as_of))
                self._notices[
                    f'was "not started" as of {when}, and is taken to have kept to the plan since; if it has not, '
                    "clear its start"
                ].append(said.place)
            return None
        return None if said.state is State.RUNNING and start < said.as_of else said.state

    def _end(self, job: int, machine: int, start: int, said: Said, is_done: bool) -> int:
        """An earlier end may be left over from another start, so it needs a status to count."""
        own = self._own_end(job, machine, start)
        if said.actual_end is not None:
            if said.actual_end <= (start if said.actual_start is None else said.actual_start):
                self._rows.faults.append(
                    f'{said.place}: its actual end is not after its start; give its "actual start"'
                )
            return max(math.ceil(said.actual_end), start + 1)
        if said.end is None:
            return own
        # A job that began before the prices is shown from their start.
        is_cut = said.state is State.RUNNING and start == 0
        if said.end > own and not is_done:
            self._notices['its "end" is later than its duration gives, so it is taken to overrun'].append(said.place)
        if said.end > own or ((is_done or is_cut) and said.end > start):
            return math.ceil(said.end)
        if own - said.end >= 1:
            self._notices[f'{OTHER_END}; if it has ended, give its "actual end"'].append(said.place)
        return own

    def _pauses(self, job: int | None, machine: int, start: int, end: int) -> NDArray[np.bool_]:
        """For each slot from `start` to `end`. A job that starts in closed hours works through them."""
        pauses = np.zeros(end - start, bool)
        if job is not None and self._instance.entry("pausable", job):
            closed = self._closed(machine)[max(start, 0) : max(end, 0)]
            pauses[max(-start, 0) :][: len(closed)] = closed
            pauses &= ~np.logical_and.accumulate(pauses)
        return pauses

    def _own_end(self, job: int, machine: int, start: int) -> int:
        duration = duration_on(self._instance, job, machine)
        if not self._instance.entry("pausable", job) or start + duration <= 0:
            return start + duration
        pauses = self._pauses(job, machine, start, max(self._instance.slot_count, start) + duration)
        return start + int(np.flatnonzero(~pauses)[duration - 1]) + 1

    def _worked(self, job: int | None, machine: int, start: int, end: int) -> list[int]:
        """A job that ends in closed hours has worked through them."""
        first, last = max(start, -1), min(max(end, 0), self._instance.slot_count)
        pauses = self._pauses(job, machine, first, max(first, last))
        pauses &= ~np.logical_and.accumulate(pauses[::-1])[::-1]
        return [slot for slot in (first + np.flatnonzero(~pauses)).tolist() if slot >= 0]

    def run_of_stranger(self, stranger: Stranger) -> Run | None:
        """Order lists drop what is finished, but the week's past keeps it."""
        if stranger.run is None or stranger.run[2] > self._now:
            self._notices[f"{shown(self._first_stranger)} is not among the jobs, and is left out"].append(
                stranger.place
            )
            return None
        machine, start, end = stranger.run
        hours = (end - start) * (self._instance.slot_minutes or 60) / 60
        rate = stranger.energy / hours if stranger.energy is not None and hours else None
        return Run(None, stranger.name, machine, start, end, self._worked(None, machine, start, end), True, True, rate)

    @property
    def _first_stranger(self) -> str:
        return next(it.name for it in self._rows.strangers if it.run is None or it.run[2] > self._now)

    def possible(self, runs: list[Run]) -> list[Run]:
        """Without those that only the plan has begun, where the facts or a breakdown have not let them."""
        facts: dict[int, list[Run]] = defaultdict(list)
        for run in runs:
            facts[run.machine] += [run] if run.is_fact else []
        kept = {run.job: run for run in runs if run.job is not None}
        for run in runs:
            if run.job is not None and not run.is_fact and (cause := self._hindrance(run, facts[run.machine], kept)):
                place, advice = self._rows.said[run.job].place, 'if it has, give its "actual start"'
                log.warning("%s: cannot have started, as %s, so it is planned anew; %s", place, cause, advice)
                del kept[run.job]
        interrupted = (run for run in kept.values() if not run.is_fact and self._closed(run.machine)[run.worked].any())
        self._rows.faults += map(self._interrupted, interrupted)
        return [run for run in runs if run.job is None or run.job in kept]

    def _hindrance(self, run: Run, facts: list[Run], begun: dict[int, Run]) -> str | None:
        assert run.job is not None
        terms = Terms(self._instance)
        if run.start >= 0 and self._closed(run.machine)[run.start]:
            return f"{terms.machines(run.machine)} was closed"
        if other := next((it for it in facts if it.start < run.end and run.start < it.end), None):
            return f"job {shown(other.name)} held {terms.machines(run.machine)}"
        for job, waits in waits_before(self._instance, run.job).items():
            before = begun.get(job)
            is_pending = before is None and job not in self._rows.cancelled
            if is_pending or (before and before.is_fact and before.end + waits.shortest > run.start):
                return f"it follows {terms.jobs(job)}"
        return None

    def _interrupted(self, run: Run) -> str:
        assert run.job is not None
        terms = Terms(self._instance)
        closes = terms.time(next(slot for slot in run.worked if self._closed(run.machine)[slot]))
        return (
            f"{self._rows.said[run.job].place}: {terms.jobs(run.job)} has begun and is not pausable, but "
            f'{terms.machines(run.machine)} closes at {closes}; if it goes on, set its status to "running" or "done", '
            "and to run it anew, clear its start"
        )
