"""The week's jobs as they stand now: those that have begun are fixed, and the others wait their turn."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...model.constraints import Mode
from ...model.constraints.modes import job_rate
from ...model.constraints.steps import Link
from ...model.errors import log
from ...model.fields.series import entries_of
from ...model.fields.spans import covered, spans_of
from ...model.instance import Instance
from ...model.words.terms import Terms
from .facts import Progress, Run, duration_on

_JOB_KEYS = "release", "latest_start", "due", "late_costs", "modes", "follows", "needs"
_MACHINE_KEYS = "closed", "unattended"


class Keys:
    """Some keys of an instance, as lists that can be changed."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._lists = {key: list(getattr(instance, key) or [None] * instance.job_count) for key in _JOB_KEYS}
        self._lists |= {key: list(getattr(instance, key) or [None] * instance.machine_count) for key in _MACHINE_KEYS}

    def __getitem__(self, key: str) -> list[Any]:
        return self._lists[key]

    def fix(self, job: int, machine: int, start: int) -> None:
        modes = [mode for mode in self["modes"][job] or () if mode.machine == machine]
        self["modes"][job] = modes or [Mode(machine)]
        self["release"][job] = self["latest_start"][job] = start

    def applied(self, **more: Any) -> Instance:
        changed: dict[str, Any] = {key: entries_or_none(entries) for key, entries in self._lists.items()}
        return replace(self.instance, **changed | more)


def entries_or_none(entries: list[Any]) -> list[Any] | None:
    return entries if any(entry is not None for entry in entries) else None


def keys_by_now(instance: Instance, progress: Progress) -> Keys:
    """Still with the jobs that have ended or are cancelled, to which no other is linked any more."""
    keys, begun = Keys(instance), progress.by_job()
    _bridge_cancelled(keys, progress.cancelled)
    for job in range(instance.job_count):
        if job not in begun and job not in progress.cancelled:
            _wait(keys, job, begun, progress.now)
        elif job in begun and not begun[job].has_ended:
            _go_on(keys, job, begun[job], begun)
    return keys


def _bridge_cancelled(keys: Keys, cancelled: set[int]) -> None:
    """The steps after a cancelled one follow those before it. Its release goes on to them, and its due time back."""
    links = list(keys["follows"])

    def neighbours(job: int) -> Iterator[int]:
        """The jobs that it follows, through any that are cancelled."""
        seen, stack = {job}, [job]
        while stack:
            for link in links[stack.pop()] or ():
                if link.job not in seen:
                    seen.add(link.job)
                    stack += [link.job] if link.job in cancelled else []
                    yield link.job

    for job, own in enumerate(links):
        if job in cancelled:
            for before in neighbours(job):
                if keys["due"][before] is None and keys["due"][job] is not None:
                    keys["due"][before], keys["late_costs"][before] = keys["due"][job], keys["late_costs"][job]
        elif own and any(link.job in cancelled for link in own):
            keys["release"][job] = max(
                keys["release"][it] or 0 for it in (job, *cancelled.intersection(neighbours(job)))
            )
            bridged = (
                link._replace(job=before)
                for link in own
                for before in (neighbours(link.job) if link.job in cancelled else [link.job])
            )
            keys["follows"][job] = [link for link in bridged if link.job not in cancelled] or None


def _wait(keys: Keys, job: int, begun: dict[int, Run], now: int) -> None:
    """A link to a job that has ended becomes a release and a latest start."""
    release, latest = max(keys["release"][job] or 0, now), keys["latest_start"][job]
    left: list[Link] = []
    for link in keys["follows"][job] or ():
        if link.job not in begun or not begun[link.job].has_ended:
            left.append(link)
            continue
        end = begun[link.job].end
        release = max(release, end + (link.min_wait or 0))
        if link.max_wait is not None:
            latest = max(min(end + link.max_wait, keys.instance.slot_count if latest is None else latest), -1)
    if latest is not None and latest < release:
        notice_run_out(keys.instance, job)
        latest = None
    keys["release"][job], keys["latest_start"][job], keys["follows"][job] = release or None, latest, left or None


def notice_run_out(instance: Instance, job: int) -> None:
    log.warning("%s can no longer start within its longest wait, so that is lifted", Terms(instance).jobs(job))


def _go_on(keys: Keys, job: int, run: Run, begun: dict[int, Run]) -> None:
    """A running job is fixed as it runs, and each limit that this breaks is lifted just so far."""
    instance, terms, machine = keys.instance, Terms(keys.instance), run.machine
    start, name = max(run.start, 0), terms.jobs(job)
    if (modes := keys["modes"][job]) is not None and all(mode.machine != machine for mode in modes):
        log.warning("%s is running on %s, which is not among its machines", name, terms.machines(machine))
    if (keys["release"][job] or 0) > start:
        log.warning("%s has started before its release", name)
    keys.fix(job, machine, start)
    duration = len(run.worked) + max(run.end - instance.slot_count, 0)
    if duration != duration_on(instance, job, machine):
        keys["modes"][job] = [keys["modes"][job][0]._replace(duration=duration)]
    if run.start < 0:
        _cut_to_period(keys, job, run)
    for link in keys["follows"][job] or ():
        if link.job not in begun or not begun[link.job].has_ended:
            log.warning("%s is running before %s has ended, so it no longer follows it", name, terms.jobs(link.job))
    keys["follows"][job] = None
    if (due := keys["due"][job]) is not None and due < run.end and keys["late_costs"][job] is None:
        log.warning("%s runs past its due time, %s, which is lifted", name, terms.time(due))
        keys["late_costs"][job] = 0
    for key, slots in ("closed", run.worked), ("unattended", [start]):
        is_barred = covered(keys[key][machine] or (), instance.slot_count)
        if is_barred[slots].any():
            when = terms.time(slots[int(np.argmax(is_barred[slots]))])
            log.warning("%s runs at %s, when %s is %s; that is lifted for it", name, when, terms.machines(machine), key)
            is_barred[slots] = False
            keys[key][machine] = spans_of(is_barred) or None


def _cut_to_period(keys: Keys, job: int, run: Run) -> None:
    """Its profile and its needs go on from where they are as the prices begin."""
    rates = entries_of(job_rate(keys.instance, job, run.machine))
    if len(rates) > 1:
        keys["modes"][job] = [keys["modes"][job][0]._replace(rate=rates[-run.start :] or rates[-1])]
    needs = keys["needs"][job] or ()
    keys["needs"][job] = [it._replace(slots=it.slots and max(it.slots + run.start, 0)) for it in needs] or None
