"""An instance and its runs in the terminal: each front as a table, a lone schedule as a chart."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..model.front import Front
from ..model.schedule import Schedule
from ..model.words.phrases import counted, listing
from ..records.runs import Group, Run
from .batches import mean_fill
from .bill import unavoidable_note
from .gantt import gantt_lines
from .plan import Listing, Plan
from .plan_tables import bill_table, change_table, job_table, left_out_table, roster_table, time_column
from .plant import Plant
from .roster import NOBODY, call_ins, has_call_ins
from .savings import NO_PEAK_CHARGE, Rivals, TradeOff, peak_change, plan_point, proof_phrase, telling, trade_offs
from .strips import price_lines
from .summary import estimate_note, outcome, past_note, progress, totals
from .table import Column, table_lines, table_width
from .terminal import BOLD, DIM, Terminal
from .wording import money_format, percent, rounded, run_name, with_currency

# A short bar has no room for its name, so a plan of named jobs is listed too, unless that would bury the chart.
_MOST_LISTED_JOBS = 40
# A longer front is given by this many of its points, which fit on a screen.
_MOST_POINTS, _TELLING_POINTS = 25, 20


class Wishes(NamedTuple):
    """`table` is "fronts", "jobs", "roster" or "instances"; None shows each run in the way that suits it."""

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
        if wishes.table == "roster":
            for schedule in front.schedules:
                plan = Plan(schedule, plant)
                yield from ("", *terminal.wrap(run_name(run.algorithm, run.seed), *outcome(plan)))
                yield from list(roster_table(plan, terminal)) or terminal.wrap(NOBODY)
        elif wishes.table == "jobs" or (wishes.table is None and terminal.markup and lone_schedule(run)):
            for schedule in front.schedules or run.partials:
                yield from _listed_plan(Plan(schedule, plant), run, terminal, wishes)
        elif wishes.table is None and (lone := lone_schedule(run)):
            yield from _charted_plan(Plan(lone, plant), group, front, terminal, wishes)
        else:
            yield from ("", *terminal.wrap(*_front_phrases(front, run)))
            if front.points:
                yield from _front_table(front, group, plant, terminal, wishes.shows_all)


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


def _listed_plan(plan: Plan, run: Run, terminal: Terminal, wishes: Wishes) -> Iterator[str]:
    yield from ("", *terminal.wrap(run_name(run.algorithm, run.seed), *outcome(plan)))
    yield from _plan_facts(plan, terminal)
    yield from job_table(plan, terminal, wishes.by or "start")
    yield from left_out_table(plan, terminal)
    yield from change_table(plan, terminal)
    yield from roster_table(plan, terminal)
    yield from bill_table(plan, terminal)


def _charted_plan(plan: Plan, group: Group, front: Front, terminal: Terminal, wishes: Wishes) -> Iterator[str]:
    name, rivals = run_name(front.algorithm, front.seed), Rivals(plan.plant, group, front)
    yield from ("", *terminal.wrap(name, *outcome(plan), proof_phrase(plan, plan.schedule.bound)))
    yield from _plan_facts(plan, terminal)
    for offer in trade_offs(front, rivals.plan):
        for sentence in rivals.sentences(offer, plan):
            yield from terminal.wrap(sentence)
    yield from gantt_lines(plan, terminal, wishes.by == "order", wishes.shows_all)
    yield from bill_table(plan, terminal)
    yield from left_out_table(plan, terminal)
    yield from roster_table(plan, terminal)
    yield from change_table(plan, terminal)
    if wishes.shows_all or wishes.by or (plan.instance.jobs and len(plan.plant.jobs) <= _MOST_LISTED_JOBS):
        yield from ("", *job_table(plan, terminal, wishes.by or "start"))
    elif plan.plant.jobs:
        listed = "each load with its jobs" if plan.batches else "the jobs"
        hints = [f"--all lists {listed}", "--by order lists the orders" if plan.plant.orders else ""]
        yield from terminal.wrap(*hints, style=DIM)


def _front_table(front: Front, group: Group, plant: Plant | None, terminal: Terminal, shows_all: bool) -> Iterator[str]:
    is_cut = len(front.points) > _MOST_POINTS and not shows_all
    kept = telling(front.points, _TELLING_POINTS) if is_cut else range(len(front.points))
    every_offer = trade_offs(front, plan_point(group, front))
    offers = [every_offer[index] for index in kept]
    columns = _offer_columns(offers, plant, bool(front.proven))
    notes = ["'on plan' is the saving against your plan"] if offers[0].against_plan is not None else []
    if plant and plant.instance.drop_costs and front.schedules:
        columns.append(Column("left out", [str(len(front.schedules[index].left_out)) for index in kept]))
    if plant and plant.has_batches and front.schedules:
        schedules = [front.schedules[index] for index in kept]
        columns.append(Column("loads", [str(len(schedule.loads)) for schedule in schedules]))
        columns.append(Column("full", [mean_fill(plant, schedule) for schedule in schedules]))
    if plant and plant.has_peak and front.schedules:
        plans = [Plan(front.schedules[index], plant) for index in kept]
        if has_call_ins(plant.instance):
            columns.append(Column("shifts", [str(len(call_ins(plan))) for plan in plans]))
        peak_columns, peak_notes = _peaks(plans, Rivals(plant, group, front))
        # When the peak falls is not worth splitting the table for.
        fits = table_width(columns + peak_columns) <= terminal.columns
        columns += peak_columns if fits else peak_columns[:-1]
        notes += peak_notes
    if plant and plant.past:
        notes.append(past_note(plant))
    if plant and (note := unavoidable_note(plant)):
        notes.append(f"% is of the whole bill; {note}")
    if len(offers) < len(front.points):
        notes.append(f"{len(offers)} of {len(front.points):,} points, --all gives every one")
    yield from table_lines(columns, terminal)
    for note in notes:
        yield from terminal.wrap(note, style=DIM)


def _offer_columns(offers: Sequence[TradeOff], plant: Plant | None, is_proven: bool) -> list[Column]:
    instance = plant.instance if plant else None
    amount = plant.money.bare if plant and plant.instance.currency else money_format(offer.cost for offer in offers)
    columns = [Column("makespan", [str(offer.makespan) for offer in offers])]
    if plant and plant.times.clock:
        columns.append(time_column("finish", [plant.times.deadline(offer.makespan) for offer in offers]))
    title = with_currency("to come" if plant and plant.past else "cost", instance)
    columns += [
        Column(title, [amount(offer.cost) for offer in offers]),
        Column("saving", [amount(offer.saving) for offer in offers]),
        Column("%", [percent(offer.share) for offer in offers]),
    ]
    if offers[0].against_plan is not None:
        columns.append(Column("on plan", [amount(offer.against_plan or 0) for offer in offers]))
    if not is_proven and any(offer.bound is not None for offer in offers):
        columns.append(Column("lower bound", ["-" if offer.bound is None else amount(offer.bound) for offer in offers]))
    return columns


def _peaks(plans: Sequence[Plan], rivals: Rivals) -> tuple[list[Column], list[str]]:
    """The columns of the plans' peaks, with their times last, and the notes on them."""
    plant, peaks = plans[0].plant, [plan.peak for plan in plans if plan.peak]
    if not peaks:
        return [], []
    changes = [peak_change(plan, rivals.fastest_peak) or 0 for plan in plans]
    cells = [rounded(peak.load) for peak in peaks]
    notes = []
    if any(changes):
        signed = [f" ({'+' if change > 0 else ''}{rounded(change)})" if change else "" for change in changes]
        longest = max(map(len, signed))
        cells = [cell + change.ljust(longest) for cell, change in zip(cells, signed, strict=True)]
        notes.append("in brackets is how the peak changes against the fastest plan")
    if rivals.plan_peak is not None:
        notes.append(f"your plan's peak is {plant.power(rivals.plan_peak)}")
        changes += [peak_change(plan, rivals.plan_peak) or 0 for plan in plans]
    if max(changes) > 0 and not plant.instance.peak_charges:
        notes.append(NO_PEAK_CHARGE)
    columns = [
        Column("peak (kW)" if plant.price_unit else "peak", cells),
        time_column("at", [plant.times.brief(peak.slot) for peak in peaks]),
    ]
    return columns, notes
