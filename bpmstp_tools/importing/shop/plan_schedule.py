"""Reads a Schedule as a plan, for an instance that may have gained or lost jobs since it was made."""

from collections import defaultdict
from fractions import Fraction

from ...model.costs.switches import Switch
from ...model.errors import InputError
from ...model.instance import Instance
from ...model.schedule import UNPLACED, Schedule
from ...model.words.phrases import shown
from ...replanning.facts import Occupation, Place, ReportedPlan, ReportedStatus, Status, UnknownJob
from ..cells.moments import Calendar
from .entries import Names


def read_schedule(schedule: Schedule, instance: Instance) -> ReportedPlan:
    """Jobs and machines are matched by their names. The history of the schedule's own instance is part of the plan."""
    old, past = schedule.instance, schedule.instance.history or {}
    numbers = {name: job for job, name in enumerate(Names(instance.jobs, instance.job_count).all)}
    hosts, shift = _machine_numbers(old, instance), _shift(old, instance)
    as_of = Fraction(past["now"] + shift) if past else None
    known_past = {job["name"] for job in (instance.history or {}).get("jobs", ())}
    reports: dict[int, ReportedStatus] = {}
    unknown_jobs: list[UnknownJob] = []

    def add(name: str, machine: int, start: int, end: int, status: Status | None, energy: float | None = None) -> None:
        source, held = f"plan: job {shown(name)}", Occupation(hosts[machine], start + shift, end + shift)
        if (job := numbers.get(name)) is not None:
            place = Place(held.machine, held.start)
            reports[job] = ReportedStatus(source, place, status, end=Fraction(held.end), as_of=as_of)
        elif name not in known_past:
            unknown_jobs.append(UnknownJob(source, name, held if status else None, energy))

    for job in past.get("jobs", ()):
        add(job["name"], job["machine"], job["start"], job["end"], Status.DONE, job.get("energy"))
    places = zip(schedule.machine.tolist(), schedule.start.tolist(), schedule.end.tolist(), strict=True)
    for name, (machine, start, end) in zip(Names(old.jobs, old.job_count).all, places, strict=True):
        if machine != UNPLACED:
            add(name, machine, start, end, Status.RUNNING if start < past.get("now", 0) else None)
    cancelled = {numbers[name] for name in past.get("cancelled", ()) if name in numbers}
    switches: dict[int, list[Switch]] = defaultdict(list)
    for by_machine in past.get("switches") or (), schedule.switches or ():
        for machine, own in enumerate(by_machine):
            switches[hosts[machine]] += [(slot + shift, target) for slot, target in own or ()]
    return ReportedPlan("plan", reports, cancelled, dict(switches), unknown_jobs)


def _machine_numbers(old: Instance, instance: Instance) -> list[int]:
    names = Names(instance.machines, instance.machine_count).all
    old_names = Names(old.machines, old.machine_count).all
    if lost := [name for name in old_names if name not in names]:
        raise InputError(f"the plan's machine {shown(lost[0])} is not in the instance; keep it, and close it")
    return list(map(names.index, old_names))


def _shift(old: Instance, instance: Instance) -> int:
    """The slot of `instance` at which the old one begins."""
    before, calendar = Calendar.of(old), Calendar.of(instance)
    shift = calendar.slot_at(before.origin) if before and calendar else Fraction(0)
    if old.slot_minutes != instance.slot_minutes or shift.denominator > 1:
        raise InputError("the plan's slots are not those of the instance; import both with the same slot_minutes")
    return int(shift)
