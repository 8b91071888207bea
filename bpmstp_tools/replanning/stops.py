"""Jobs that have stopped part of the way. The part that ran becomes a job of its own, and the job keeps the rest."""

import math
from collections.abc import Container, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import count
from typing import Any, NamedTuple

from ..model.constraints import Mode
from ..model.errors import log
from ..model.fields.series import Series, entries_of
from ..model.instance import Instance
from ..model.words.terms import Terms
from .facts import ReportedPlan, ReportedStatus, Status
from .runs import WorkingHours, duration_on

# What binds the end of a job, or was paid for at its end, stays with the rest of it.
_NOT_OF_A_PART = "due", "late_costs", "late_fees", "drop_costs", "follows", "planned", "max_durations"


class Part(NamedTuple):
    """The `job` ran on the `machine`, and stopped with `rest` slots left there."""

    job: int
    name: str
    machine: int
    rest: int


def with_parts(instance: Instance, parts: Sequence[Part]) -> Instance:
    """The `parts` follow the instance's jobs, which must have names. Those of one job must come in their order."""
    if not parts:
        return instance
    jobs = [*range(instance.job_count), *(part.job for part in parts)]
    whole = instance.restricted(jobs, range(instance.machine_count))
    durations = whole.durations.tolist()
    modes, rates = (list(getattr(whole, key) or [None] * len(jobs)) for key in ("modes", "job_rates"))
    for own, (job, _, machine, rest) in enumerate(parts, instance.job_count):
        usual = durations[job]
        before = next((it.duration_for(usual) for it in modes[job] or () if it.machine == machine), usual)
        worked, share = max(before - rest, 0), Fraction(rest, before)
        mode = next((it for it in modes[job] or () if it.machine == machine), Mode(machine))
        durations[own], modes[own], rates[own] = max(worked, 1), [mode._replace(duration=None)], rates[job]
        durations[job], rates[job] = math.ceil(usual * share), _after(rates[job], worked)
        modes[job] = modes[job] and [
            Mode(it.machine, it.duration and math.ceil(it.duration * share), _after(it.rate, worked))
            for it in modes[job]
        ]
    changed: dict[str, Any] = {"durations": durations, "modes": modes, "job_rates": instance.job_rates and rates}
    for key in _NOT_OF_A_PART:
        changed[key] = (entries := getattr(instance, key)) and [*entries, *[None] * len(parts)]
    return replace(whole, jobs=(*(instance.jobs or ()), *(part.name for part in parts)), **changed)


def _after(rate: Series | None, worked: int) -> Series | None:
    """What is left of a load profile."""
    if rate is None:
        return None
    rates = entries_of(rate)
    return rates[worked:] if len(rates) > worked + 1 else rates[-1]


def with_stops(
    instance: Instance, plan: ReportedPlan, time: Fraction, names: Container[str]
) -> tuple[Instance, ReportedPlan, list[Part]]:
    """Settles each report of what is remaining: the job has stopped, or else it ends so long after `time`.

    Also returns the new parts, which have none of the `names`.
    """
    hours, now = WorkingHours(instance), math.ceil(time)
    reports, stopped, parts = dict(plan.jobs), dict(plan.stopped), list[Part]()
    for job, report in plan.jobs.items():
        if report.remaining is None:
            continue
        if (end := _stop(instance, hours, job, report, time)) is None:
            reports[job] = _going_on(instance, hours, job, report, time)
            continue
        name = instance.entry("jobs", job)
        name = next(it for number in count(1) if (it := f"{name} (part {number})") not in names)
        done = report._replace(status=Status.DONE, end=Fraction(end), has_other_end=True, remaining=None, as_of=None)
        reports[instance.job_count + len(parts)] = done._replace(planned=None, actual_end=None)
        parts.append(Part(job, name, report.place.machine, math.ceil(report.remaining)))
        stopped[job] = reports.pop(job).place
        terms = Terms(instance)
        log.warning(
            "%s: stopped at %s, with %s remaining, which is planned anew; what it ran stays in the week's bill",
            *(report.source, terms.time(min(end, now)), terms.length(parts[-1].rest)),
        )
    return with_parts(instance, parts), replace(plan, jobs=reports, stopped=stopped), parts


def _stop(instance: Instance, hours: WorkingHours, job: int, report: ReportedStatus, time: Fraction) -> int | None:
    """The slot at which it stopped, or None if it has not."""
    (machine, start), now = report.place, math.ceil(time)
    if start >= now or not report.remaining or report.status in (Status.NOT_STARTED, Status.DONE):
        return None
    is_closed = hours.closed(machine)
    closes = next((slot for slot in range(max(start + 1, 0), now + 1) if is_closed[slot]), None)
    closes = None if instance.entry("pausable", job) else closes
    has_resumed = report.status is Status.RUNNING and not report.is_as_written and not is_closed[now]
    if report.status is not Status.STOPPED and (closes is None or has_resumed):
        return None
    if report.actual_end is not None:
        return min(math.ceil(report.actual_end), now)
    if closes is not None and report.status is not Status.STOPPED:
        return closes
    worked = max(duration_on(instance, job, machine) - math.ceil(report.remaining), 1)
    slots = hours.worked([job], machine, start, now)[: worked + min(start, 0)]
    return min(slots[-1] + 1 if slots else start + worked, now if closes is None else closes)


def _going_on(
    instance: Instance, hours: WorkingHours, job: int, report: ReportedStatus, time: Fraction
) -> ReportedStatus:
    (machine, start), remaining = report.place, report.remaining or Fraction(0)
    has_begun = report.actual_start is not None or (report.status is Status.RUNNING and not report.is_as_written)
    if report.status is Status.DONE or not remaining:
        return report._replace(status=Status.DONE)
    if not has_begun and (start >= time or report.status is Status.NOT_STARTED) and report.status is not Status.RUNNING:
        if math.ceil(remaining) == duration_on(instance, job, machine):
            return report
        log.warning('%s: has not begun, so all of it is remaining; if it has, give its "actual start"', report.source)
        return report
    end = time + remaining
    if instance.entry("pausable", job):
        slots = [slot for slot in range(math.floor(time), instance.slot_count) if not hours.closed(machine)[slot]]
        count = math.ceil(end) - math.floor(time)
        end = Fraction(slots[count - 1] + 1 if count <= len(slots) else instance.slot_count + count - len(slots))
    return report._replace(status=Status.RUNNING, expected_end=end, has_other_end=False)
