"""A Schedule as the rows of a plan, for an instance that may have gained or lost jobs since."""

from fractions import Fraction

from ...model.errors import InputError
from ...model.instance import Instance
from ...model.schedule import UNPLACED, Schedule
from ...model.words.phrases import shown
from ..cells.moments import Calendar
from ..shop.entries import Names
from ..shop.plan_table import Rows, Said, Stranger
from ..shop.progress import State


def rows_of(schedule: Schedule, instance: Instance) -> Rows:
    """Jobs and machines go by their names. The past of the schedule's own instance is part of the plan."""
    old, rows = schedule.instance, Rows.empty(instance, "plan")
    numbers = {name: job for job, name in enumerate(Names(instance.jobs, instance.job_count).all)}
    hosts, shift = _machine_numbers(old, instance), _shift(old, instance)
    past = old.history or {}
    known_past = {job["name"] for job in (instance.history or {}).get("jobs", ())}

    def add(name: str, machine: int, start: int, end: int, state: State | None, energy: float | None = None) -> None:
        place, run = f"plan: job {shown(name)}", (hosts[machine], start + shift, end + shift)
        if (job := numbers.get(name)) is not None:
            rows.machine[job], rows.start[job] = run[:2]
            rows.said[job] = Said(place, state, Fraction(run[2]), as_of=Fraction(past["now"] + shift) if past else None)
        elif name not in known_past:
            rows.strangers.append(Stranger(place, name, run if state else None, energy))

    for job in past.get("jobs", ()):
        add(job["name"], job["machine"], job["start"], job["end"], State.DONE, job.get("energy"))
    places = zip(schedule.machine.tolist(), schedule.start.tolist(), schedule.end.tolist(), strict=True)
    for name, (machine, start, end) in zip(Names(old.jobs, old.job_count).all, places, strict=True):
        if machine != UNPLACED:
            add(name, machine, start, end, State.RUNNING if start < past.get("now", 0) else None)
    rows.cancelled.update(numbers[name] for name in past.get("cancelled", ()) if name in numbers)
    for switches in past.get("switches") or (), schedule.switches or ():
        for machine, own in enumerate(switches):
            rows.switches[hosts[machine]] += [(slot + shift, target) for slot, target in own or ()]
    return rows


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
