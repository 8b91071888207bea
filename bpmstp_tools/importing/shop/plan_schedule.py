"""Reads a Schedule as a plan, for an instance that may have gained or lost jobs since it was made."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from ...model.bare import slot_hours
from ...model.constraints.batches import size_of
from ...model.costs.activities import activities
from ...model.costs.shares import shared_by
from ...model.costs.switches import Switch
from ...model.errors import InputError
from ...model.instance import Instance
from ...model.schedule import UNPLACED, Schedule
from ...model.words.phrases import shown
from ...replanning.facts import Occupation, Place, ReportedPlan, ReportedStatus, Status, UnknownJob
from ...replanning.identities import REMOVED, Identity
from ..cells.moments import Calendar
from .entries import Names
from .plan_evidence import Listed
from .plan_roll import ReadPlan, Roll, roll_call


class _Row(NamedTuple):
    """A job of the schedule or of its past. One that does not run has `held` no machine."""

    listed: Listed
    held: Occupation | None
    status: Status | None
    energy: float | None = None
    late_cost: float | None = None


def read_schedule(schedule: Schedule, instance: Instance, now: Fraction) -> ReadPlan:
    """Machines are matched by their names. The history of the schedule's own instance is part of the plan."""
    old, past = schedule.instance, schedule.instance.history or {}
    hosts, shift = _machine_numbers(old, instance), _shift(old, instance)
    as_of = Fraction(past["now"] + shift) if past else None
    known = {it.name for it in Roll.of(instance).gone}
    rows = [row for row in _rows(schedule, hosts, shift, now) if row.listed.identity.name not in known]
    machines = {at: row.held.machine for at, row in enumerate(rows) if row.held}
    roll, job_of = roll_call(instance, [row.listed for row in rows], machines, plans_again=True)
    reports: dict[int, ReportedStatus] = {}
    unknown_jobs, cancelled, left_out = list[UnknownJob](), set[int](), set[int]()
    for (listed, held, status, energy, late_cost), job in zip(rows, job_of, strict=True):
        if job is None and held:
            unknown_jobs.append(UnknownJob(listed.source, listed.identity.name, held, energy, status, late_cost))
        elif job is not None and held:
            place, written = Place(held.machine, held.start), None if status is Status.DONE else as_of
            reports[job] = ReportedStatus(listed.source, place, status, end=Fraction(held.end), as_of=written)
        elif job is not None and listed.identity.fingerprint != REMOVED:
            (cancelled if listed.is_cancelled else left_out).add(job)
    switches: dict[int, list[Switch]] = defaultdict(list)
    for by_machine in past.get("switches") or (), schedule.switches or ():
        for machine, own in enumerate(by_machine):
            switches[hosts[machine]] += [(slot + shift, target) for slot, target in own or ()]
    plan = ReportedPlan(
        "plan", reports, cancelled, dict(switches), unknown_jobs, left_out=left_out, cancelled_earlier=cancelled
    )
    return ReadPlan(roll, plan)


def _rows(schedule: Schedule, hosts: list[int], shift: int, now: Fraction) -> Iterator[_Row]:
    roll, past = Roll.of(schedule.instance), schedule.instance.history or {}
    ended = past.get("jobs", ())

    def row(identity: Identity, machine: int, start: int, end: int, status: Status | None) -> _Row:
        source = f"plan: job {shown(identity.name)}"
        if machine == UNPLACED:
            is_cancelled = status is Status.CANCELLED
            return _Row(Listed(source, identity, is_cancelled, is_cancelled, is_cancelled), None, status)
        held = Occupation(hosts[machine], start + shift, end + shift)
        return _Row(Listed(source, identity, held.start < now, held.end <= now), held, status)

    for identity, job in zip(roll.gone, ended, strict=False):
        done = row(identity, job["machine"], job["start"], job["end"], Status.DONE)
        yield done._replace(energy=job.get("energy"), late_cost=job.get("late_cost"))
    places = zip(schedule.machine.tolist(), schedule.start.tolist(), schedule.end.tolist(), strict=True)
    figures = _figures(schedule)
    for number, (identity, (machine, start, end)) in enumerate(zip(roll.jobs, places, strict=True)):
        own = row(identity, machine, start, end, Status.RUNNING if 0 <= start < past.get("now", 0) else None)
        yield own._replace(**figures.get(number, {}))
    # The history of release 3 has only the names of the cancelled jobs.
    former = {name: Identity(name) for name in past.get("cancelled", ())}
    for identity in (former | {it.name: it for it in roll.gone[len(ended) :]}).values():
        yield row(identity, UNPLACED, 0, 0, Status.CANCELLED if identity.name in former else None)


def _figures(schedule: Schedule) -> dict[int, dict[str, Any]]:
    """Each job's energy and late cost, which stay in the week's bill if it leaves the job table."""
    instance, found = schedule.instance, {}
    hours = slot_hours(instance)
    for activity in activities(instance, schedule.stretches()):
        if jobs := activity.worked_on:
            energies = shared_by([size_of(instance, own.job) for own in jobs], activity.rate_slots * hours)
            for own, energy in zip(jobs, energies, strict=True):
                found[own.job] = {"energy": energy, "late_cost": instance.scaled.true_units.money(own.late_cost)}
    return found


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
