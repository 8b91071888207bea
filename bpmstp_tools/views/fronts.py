"""An instance and its runs in the terminal: each front as a table, a lone schedule as a chart."""

from collections.abc import Iterator
from typing import NamedTuple

from ..model.front import Front
from ..model.schedule import Schedule
from ..model.words.phrases import counted, listing
from ..records.runs import Group, Run
from .front_table import front_table
from .gantt import gantt_lines
from .offers import proof_phrase
from .plan import Listing, Plan
from .plan_tables import bill_table, carbon_table, change_table, job_table, left_out_table, load_table, roster_table
from .plant import Plant
from .rivals import Rivals
from .roster import NOBODY
from .strips import price_lines
from .summary import estimate_note, outcome, peak_phrase, progress, totals
from .terminal import BOLD, DIM, Terminal
from .wording import run_name

# The tables that can be asked for by name, and what is said where a plan has no rows for one.
_PLAN_TABLES = {
    "roster": (roster_table, NOBODY),
    "carbon": (carbon_table, "its instance has no carbon; see bpm-import --carbon"),
    "load": (load_table, "no slot is left"),
}
# A short bar has no room for its name, so a plan of named jobs is listed too, unless that would bury the chart.
_MOST_LISTED_JOBS = 40


class Wishes(NamedTuple):
    """`table` is a value of bpm-show --table. With None, each run is shown in the way that suits it."""

    table: str | None = None
    shows_all: bool = False
    by: Listing | None = None


def lone_schedule(run: Run) -> Schedule | None:
    """The run's schedule, if it has just one worth showing."""
    schedules = list(run.schedules) or run.partials
    return schedules[0] if len(schedules) == 1 else None


def group_lines(group: Group, terminal: Terminal, wishes: Wishes) -> Iterator[str]:
    plant = Plant(group.instance) if group.instance else None
    yield from terminal.wrap(*_instance_phrases(group, plant), style=BOLD)
    if plant and (note := estimate_note(plant)):
        yield from terminal.wrap(note)
    if plant and not terminal.markup and (wishes.table == "instances" or not group.runs):
        yield from price_lines(plant, terminal)
    for run in () if wishes.table == "instances" else group.runs.values():
        front = group.front(run)
        if front.ignored:
            yield from terminal.wrap(f"{run_name(run.algorithm, run.seed)} did not keep to {listing(front.ignored)}")
        yield from _run_lines(run, front, group, plant, terminal, wishes)


def _run_lines(
    run: Run, front: Front, group: Group, plant: Plant | None, terminal: Terminal, wishes: Wishes
) -> Iterator[str]:
    lone, rivals = None if wishes.table else lone_schedule(run), Rivals(plant, group, front)
    if wishes.table in _PLAN_TABLES:
        table, lack = _PLAN_TABLES[wishes.table]
        for plan in (Plan(schedule, plant) for schedule in front.schedules):
            yield from _heading(plan, front, terminal)
            yield from list(table(plan, terminal)) or terminal.wrap(lack)
    elif lone and run.is_baseline and run not in group.candidates() and not wishes.shows_all:
        # Beside other runs it is only there to be compared with.
        plan = Plan(lone, plant)
        yield from ("", *terminal.wrap("the baseline, which ignores the tariff", *outcome(plan), peak_phrase(plan)))
    elif wishes.table == "jobs" or (lone and terminal.markup):
        for schedule in front.schedules or run.partials:
            yield from _listed_plan(Plan(schedule, plant), front, rivals, terminal, wishes)
    elif lone:
        yield from _charted_plan(Plan(lone, plant), front, rivals, terminal, wishes)
    else:
        yield from ("", *terminal.wrap(*_front_phrases(front, run)))
        yield from front_table(front, rivals, plant, terminal, wishes.shows_all)


def _instance_phrases(group: Group, plant: Plant | None) -> Iterator[str]:
    yield f"instance {group.name}" if group.name else "unnamed instance"
    if plant:
        instance = plant.instance
        yield counted(len(plant.jobs), "job")
        if plant.orders:
            yield counted(len(plant.orders), "order")
        yield counted(instance.machine_count, "machine")
        length = f" of {instance.slot_minutes:g} min" if instance.slot_minutes else ""
        yield counted(instance.slot_count, "slot") + length
        if clock := plant.times.clock:
            yield f"from {clock.label(0)}"
            yield str(clock.zone or "")


def _front_phrases(front: Front, run: Run) -> Iterator[str]:
    yield f"{run_name(run.algorithm, run.seed)}: {counted(len(front.points), 'point')}"
    if front.horizon:
        yield "horizons {} to {}".format(*front.horizon)
    if front.status == "optimal":
        yield "proven optimal"
    if front.reason or front.status == "infeasible":
        yield front.reason.message if front.reason else "no schedule exists"
    if run.partials:
        yield counted(len(run.partials), "partial schedule")
    if front.seconds is not None:
        yield f"{front.seconds:.2f} s"


def _plan_facts(plan: Plan, terminal: Terminal) -> Iterator[str]:
    if phrases := progress(plan):
        yield from terminal.wrap(*phrases)
    if plan.plant.has_peak:
        yield from terminal.wrap(*totals(plan))


def _savings(plan: Plan, rivals: Rivals, terminal: Terminal) -> Iterator[str]:
    for sentence in rivals.sentences(plan):
        yield from terminal.wrap(sentence)


def _heading(plan: Plan, front: Front, terminal: Terminal) -> Iterator[str]:
    yield from ("", *terminal.wrap(run_name(front.algorithm, front.seed), *outcome(plan)))


def _listed_plan(plan: Plan, front: Front, rivals: Rivals, terminal: Terminal, wishes: Wishes) -> Iterator[str]:
    yield from _heading(plan, front, terminal)
    yield from _plan_facts(plan, terminal)
    yield from _savings(plan, rivals, terminal)
    yield from job_table(plan, terminal, wishes.by or "start")
    yield from left_out_table(plan, terminal)
    yield from change_table(plan, terminal)
    yield from roster_table(plan, terminal)
    yield from bill_table(plan, terminal)
    yield from carbon_table(plan, terminal)


def _charted_plan(plan: Plan, front: Front, rivals: Rivals, terminal: Terminal, wishes: Wishes) -> Iterator[str]:
    name = run_name(front.algorithm, front.seed)
    yield from ("", *terminal.wrap(name, *outcome(plan), proof_phrase(plan, plan.schedule.bound)))
    yield from _plan_facts(plan, terminal)
    yield from _savings(plan, rivals, terminal)
    yield from gantt_lines(plan, terminal, wishes.by == "order", wishes.shows_all)
    yield from bill_table(plan, terminal)
    yield from left_out_table(plan, terminal)
    yield from roster_table(plan, terminal)
    yield from change_table(plan, terminal)
    if wishes.shows_all or wishes.by or (plan.instance.jobs and len(plan.plant.jobs) <= _MOST_LISTED_JOBS):
        yield from carbon_table(plan, terminal)
        yield from ("", *job_table(plan, terminal, wishes.by or "start"))
    elif plan.plant.jobs:
        listed = "each load with its jobs" if plan.batches else "the jobs"
        hints = [f"--all lists {listed}", "--by order lists the orders" if plan.plant.orders else ""]
        hints.append("--table carbon gives their tonnes" if plan.plant.has_carbon else "")
        yield from terminal.wrap(*hints, style=DIM)
