"""A schedule as people read it: named jobs on named machines, each with its energy and cost."""

from datetime import datetime
from typing import NamedTuple

from ..model.costs.activities import Activity, activities
from ..model.costs.walk import Kind, Stretch
from ..model.fields.scalars import Amount, number, of_type
from ..model.fields.spans import Span, covered, spans_of
from ..model.instance import Instance
from ..model.schedule import UNPLACED, Schedule
from ..model.traits import Trait
from ..model.words.clock import Clock
from ..model.words.phrases import counted
from .wording import money, price_unit, rounded


class Job(NamedTuple):
    """A job or, by its `kind`, something else that a machine does. A changeover has the name of the next job.

    `energy` is rate times hours: kWh, for rates in kW. A slot of unknown length counts as an hour.
    """

    name: str
    machine: int
    start: int
    end: int
    energy: Amount
    cost: Amount
    energy_cost: Amount
    late_cost: Amount
    kind: Kind
    activity: Activity


class PlanRow(NamedTuple):
    """A row of a plan.

    activity: "job", "changeover", "switch on", "switch off", "idle" or "off".
    job, machine: their names. A changeover has the job that follows it, and the other pauses have "".
    start, end: clock times, or slots if the instance has no start and slot_minutes.
    energy: rate times hours, which is kWh for rates in kW.
    energy_cost, late_cost: in the instance's money.
    cost: their sum.
    """

    activity: str
    job: str
    machine: str
    start: datetime | int
    end: datetime | int
    energy: Amount
    energy_cost: Amount
    late_cost: Amount
    cost: Amount


def plan_rows(schedule: Schedule, activities: bool = False) -> list[PlanRow]:
    """A row for each job of `schedule`, by start. With `activities`, also for all that happens between the jobs.

    The costs of all those rows add up to the schedule's.
    """
    instance = of_type(schedule, Schedule, "schedule").instance
    when = clock.at if (clock := Clock.of(instance)) else int
    return [
        PlanRow(
            *(row.kind, row.name, machine_name(instance, row.machine), when(row.start), when(row.end)),
            *(row.energy, row.energy_cost, row.late_cost, row.cost),
        )
        for row in (all_rows if activities else placed_jobs)(schedule)
    ]


def job_name(instance: Instance, job: int) -> str:
    return instance.jobs[job] if instance.jobs else str(job)


def machine_name(instance: Instance, machine: int) -> str:
    return instance.machines[machine] if instance.machines else str(machine)


def all_rows(schedule: Schedule) -> list[Job]:
    return rows_of(schedule.instance, schedule.stretches())


def rows_of(instance: Instance, walk: list[Stretch]) -> list[Job]:
    """By start, then by machine. A machine that is off and draws nothing has no row."""
    rows = [_row(instance, part) for part in activities(instance, walk) if part.kind != "off" or part.rate_slots]
    return sorted(rows, key=lambda row: (row.start, row.machine))


def _row(instance: Instance, part: Activity) -> Job:
    in_money = instance.scaled.true_units.money
    hours = (instance.slot_minutes or 60) / 60
    return Job(
        name="" if part.job is None else job_name(instance, part.job),
        machine=part.machine,
        start=part.start,
        end=part.end,
        energy=_energy(part.rate_slots * hours),
        cost=in_money(part.energy_cost + part.late_cost),
        energy_cost=in_money(part.energy_cost),
        late_cost=in_money(part.late_cost),
        kind=part.kind,
        activity=part,
    )


def placed_jobs(schedule: Schedule) -> list[Job]:
    return [row for row in all_rows(schedule) if row.kind == "job"]


def _energy(value: float) -> Amount:
    return number(float(f"{value:.15g}"), "energy")


def row_label(row: Job) -> str:
    """What the operator reads."""
    return (
        row.name if row.kind == "job" else f"changeover to {row.name}" if row.kind == "changeover" else f"({row.kind})"
    )


def idle_spans(instance: Instance, machine: int) -> tuple[list[Span], list[Span]]:
    """When it is closed, and when it is open but unattended."""
    if Trait.CALENDARS not in instance.traits:
        return [], []
    closed, unattended = (
        covered(instance.entry(key, machine), instance.slot_count) for key in ("closed", "unattended")
    )
    return spans_of(closed), spans_of(unattended & ~closed)


def needs_totals(instance: Instance) -> bool:
    """Whether a reader cannot tell the totals from the machines' rates and the time that each is taken."""
    has_more_than_energy = Trait.TIME_WINDOWS
    has_other_rates = Trait.JOB_MODES | Trait.STANDBY
    holds_without_work = Trait.CALENDARS | Trait.CHANGEOVERS
    return bool(instance.traits & (has_more_than_energy | has_other_rates | holds_without_work))


def totals(schedule: Schedule, rows: list[Job]) -> list[str]:
    """The energy and the two parts of the cost of all its `rows`, in phrases."""
    instance = schedule.instance
    energy_cost, late_cost = (sum(getattr(row.activity, key) for row in rows) for key in ("energy_cost", "late_cost"))
    phrases = [f"energy {rounded(sum(row.energy for row in rows))}{' kWh' * bool(price_unit(instance))}"]
    if instance.late_costs:
        in_money = instance.scaled.true_units.money
        late = sum(row.activity.late_slots > 0 for row in rows)
        phrases.append(f"energy cost {money(in_money(energy_cost), instance)}")
        paid = money(in_money(late_cost), instance)
        phrases.append(f"late cost {paid} for {counted(late, 'job')}" if late else "no job is late")
    return phrases


def unplaced_names(schedule: Schedule) -> list[str]:
    machines = schedule.machine.tolist()
    return [job_name(schedule.instance, job) for job, machine in enumerate(machines) if machine == UNPLACED]


def charted_slots(schedule: Schedule) -> int:
    """A chart shows the whole period, unless that would squeeze the jobs into a corner."""
    slots = schedule.instance.slot_count
    return slots if 3 * schedule.makespan >= 2 * slots or not schedule.makespan else schedule.makespan


def outcome(schedule: Schedule) -> list[str]:
    """When it ends and what it costs, in phrases."""
    clock = Clock.of(schedule.instance)
    phrases = [
        f"ends {clock.label(schedule.makespan)}" if clock else f"makespan {schedule.makespan}",
        f"cost {money(schedule.cost, schedule.instance)}",
    ]
    return phrases + ([f"{counted(schedule.unplaced, 'job')} not placed"] if schedule.unplaced else [])
