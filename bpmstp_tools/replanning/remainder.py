"""The week's jobs as they stand now: those that have begun are fixed, and the others wait their turn."""

from collections.abc import Iterator, Set

import numpy as np

from ..model.constraints.batches import takes_batches
from ..model.constraints.modes import job_rate
from ..model.constraints.steps import Link
from ..model.constraints.time_windows import TimeWindow
from ..model.feasibility.capacity import hosts
from ..model.fields.series import entries_of
from ..model.fields.spans import covered, spans_of
from ..model.instance import Instance
from ..model.words.terms import Terms
from .edits import EditableKeys, Lifted
from .facts import Place
from .progress import Progress
from .runs import Run, duration_on


def keys_by_now(instance: Instance, progress: Progress, lifted: Lifted) -> EditableKeys:
    """The keys still have the jobs that have ended or are cancelled, but no other job follows those any more."""
    keys, begun = EditableKeys(instance), progress.by_job()
    _bridge_cancelled(keys, progress.cancelled)
    from_before = [run for run in progress.runs if not run.has_ended] if progress.now == 0 else []
    for job in range(instance.job_count):
        if job not in begun and job not in progress.cancelled:
            _wait(keys, job, begun, 1 if _could_join(instance, job, from_before) else progress.now, lifted)
        elif job in begun and not begun[job].has_ended:
            _go_on(keys, job, begun[job], begun, lifted)
        if job in begun and begun[job].start < 0:
            _cut_needs(keys, job, -begun[job].start)
    return keys


def _could_join(instance: Instance, job: int, from_before: list[Run]) -> bool:
    """A batch that began before slot 0 is fixed at that slot, so a job that started then would be in it."""
    return any(
        takes_batches(instance, run.machine)
        and instance.entry("families", job) == instance.entry("families", run.job or 0)
        and run.machine in hosts(instance, job)
        for run in from_before
    )


def _bridge_cancelled(keys: EditableKeys, cancelled: Set[int]) -> None:
    """The steps after a cancelled one follow those before it.

    Its release passes to the steps after it, its due time to those before it, and its drop cost to the nearest.
    """
    links = list(keys["follows"])

    def predecessors(job: int) -> Iterator[int]:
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
            heir = next((before for before in predecessors(job) if before not in cancelled), None)
            if heir is not None and keys["drop_costs"][heir] is not None:
                keys["drop_costs"][heir] += keys["drop_costs"][job] or 0
            for before in predecessors(job):
                if keys["due"][before] is None and keys["due"][job] is not None:
                    for key in "due", "late_costs", "late_fees":
                        keys[key][before] = keys[key][job]
        elif own and any(link.job in cancelled for link in own):
            skipped = [before for before in predecessors(job) if before in cancelled]
            keys["release"][job] = max(keys["release"][it] or 0 for it in (job, *skipped))
            bridged = (
                link._replace(job=before)
                for link in own
                for before in (predecessors(link.job) if link.job in cancelled else [link.job])
            )
            keys["follows"][job] = [link for link in bridged if link.job not in cancelled] or None


def _wait(keys: EditableKeys, job: int, begun: dict[int, Run], now: int, lifted: Lifted) -> None:
    """A link to a job that has ended becomes a release and a latest start. With a longest wait, the job must run."""
    release, latest = max(keys["release"][job] or 0, now), keys["latest_start"][job]
    left: list[Link] = []
    for link in keys["follows"][job] or ():
        if link.job not in begun or not begun[link.job].has_ended:
            left.append(link)
            continue
        end = begun[link.job].end
        release = max(release, end + (link.min_wait or 0))
        if link.max_wait is not None:
            keys["drop_costs"][job] = None
            latest = max(min(end + link.max_wait, keys.instance.slot_count if latest is None else latest), -1)
    if latest is not None and latest < release:
        lifted.add(lifted_wait(keys.instance, job))
        latest = None
    keys["release"][job], keys["latest_start"][job], keys["follows"][job] = release or None, latest, left or None


def lifted_wait(instance: Instance, job: int) -> str:
    return f"{Terms(instance).jobs(job)} can no longer start within its longest wait, so that is lifted"


def _go_on(keys: EditableKeys, job: int, run: Run, begun: dict[int, Run], lifted: Lifted) -> None:
    """A running job is fixed as it runs, and each limit that this breaks is lifted just so far."""
    instance, terms, machine = keys.instance, Terms(keys.instance), run.machine
    start, name = max(run.start, 0), terms.jobs(job)
    if (modes := keys["modes"][job]) is not None and all(mode.machine != machine for mode in modes):
        lifted.add(f"{name} is running on {terms.machines(machine)}, which is not among its machines")
    if (keys["release"][job] or 0) > start:
        lifted.add(f"{name} has started before its release")
    keys.fix(job, Place(machine, start))
    duration = len(run.worked) + max(run.end - instance.slot_count, 0)
    if duration != duration_on(instance, job, machine):
        keys["modes"][job] = [keys["modes"][job][0]._replace(duration=duration)]
        keys["durations"][job] = duration
    if (most := keys["max_durations"][job]) is not None:
        left = most + min(run.start, 0)
        if left < duration:
            lifted.add(f"{name} runs for longer than its max duration, {terms.length(most)}, which is lifted")
        keys["max_durations"][job] = max(left, duration)
    if run.start < 0:
        _cut_to_period(keys, job, run)
    for link in keys["follows"][job] or ():
        if link.job not in begun or not begun[link.job].has_ended:
            lifted.add(f"{name} is running before {terms.jobs(link.job)} has ended, so it no longer follows it")
    keys["follows"][job] = None
    if (due := keys["due"][job]) is not None and due < run.end and not TimeWindow.of(instance, job).is_soft:
        lifted.add(f"{name} runs past its due time, {terms.time(due)}, which is lifted")
        keys["late_costs"][job] = keys["late_costs"][job] or 0
    _stay_on_for(keys, name, run, lifted)
    for key, slots in ("closed", run.worked), ("unattended", [start]):
        is_barred = covered(keys[key][machine] or (), instance.slot_count)
        if is_barred[slots].any():
            when = terms.time(slots[int(np.argmax(is_barred[slots]))])
            lifted.add(f"{name} runs at {when}, when {terms.machines(machine)} is {key}; that is lifted for it")
            is_barred[slots] = False
            keys[key][machine] = spans_of(is_barred) or None


def _stay_on_for(keys: EditableKeys, name: str, run: Run, lifted: Lifted) -> None:
    """A machine is on while a job holds it, so a breakdown within a running job only closes it."""
    instance, machine = keys.instance, run.machine
    is_down = covered(keys["down"][machine], instance.slot_count)
    is_held = covered([(max(run.start, 0), run.end)], instance.slot_count)
    if (is_down & is_held).any():
        lifted.add(f"{name} holds {Terms(instance).machines(machine)} while that is down, so it is taken to stay on")
        keys["closed"][machine] = [*(keys["closed"][machine] or ()), *spans_of(is_down & is_held)]
        keys["down"][machine] = spans_of(is_down & ~is_held) or None


def _cut_to_period(keys: EditableKeys, job: int, run: Run) -> None:
    """For a job that began before slot 0, drop the part of its profile that lies before then."""
    rates = entries_of(job_rate(keys.instance, job, run.machine))
    if len(rates) > 1:
        keys["modes"][job] = [keys["modes"][job][0]._replace(rate=rates[-run.start :] or rates[-1])]


def _cut_needs(keys: EditableKeys, job: int, worked: int) -> None:
    """The same for what it needs at its start, if it has `worked` so many slots by then."""
    needs = keys["needs"][job] or ()
    keys["needs"][job] = [
        it if it.at else it._replace(slots=it.slots and max(it.slots - worked, 0)) for it in needs
    ] or None
