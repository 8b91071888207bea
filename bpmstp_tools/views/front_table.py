"""A front as a table: each finish time with its cost, its saving and its peak."""

from collections.abc import Callable, Iterator, Sequence

from ..model.fields.scalars import Amount
from ..model.front import Front
from .batches import mean_fill
from .bill import unavoidable_note
from .carbon import plan_tonnes, tonnes_text
from .offers import TradeOff, telling, trade_offs
from .periodic import how_often
from .plan import Plan
from .plan_tables import time_column
from .plant import Plant
from .rivals import FASTEST, NO_PEAK_CHARGE, ONLY_FINISH_TIMES, Rival, Rivals
from .roster import call_ins, has_call_ins
from .summary import past_note
from .table import Column, table_lines, table_width
from .terminal import DIM, Terminal
from .wording import money_format, percent, rounded, with_currency

# A longer front is given by this many of its points, which fit on a screen.
_MOST_POINTS, _TELLING_POINTS = 25, 20

Words = Callable[[Amount], str]


def front_table(
    front: Front, rivals: Rivals, plant: Plant | None, terminal: Terminal, shows_all: bool
) -> Iterator[str]:
    """A front with no points has none."""
    if (rival := rivals.main) is None or not front.points:
        return
    is_cut = len(front.points) > _MOST_POINTS and not shows_all
    kept = telling(front.points, _TELLING_POINTS) if is_cut else range(len(front.points))
    every_offer = trade_offs(front)
    offers = [every_offer[index] for index in kept]
    is_plant = bool(plant and plant.has_peak and front.schedules)
    plans = [Plan(front.schedules[index], plant) for index in kept] if is_plant else []
    costs = [rival.point[1], *(offer.cost for offer in offers)]
    amount = plant.money.bare if plant and plant.instance.currency else money_format(costs)
    columns, notes = _offer_columns(offers, rival, plant, amount), []
    if rival.key != FASTEST:
        notes.append(f"the saving is against {rival.title}")
    elif plant and plant.has_peak:
        notes.append(f"the saving is against {rival.title}, so {ONLY_FINISH_TIMES}")
    for column, note in _periodic_columns(plans, rival, amount):
        columns.append(column)
        notes.append(note)
    if not front.proven and any(offer.bound is not None for offer in offers):
        columns.append(Column("lower bound", ["-" if offer.bound is None else amount(offer.bound) for offer in offers]))
    if plans:
        columns += _plan_columns(plans)
        peak_columns, peak_notes = _peaks(plans, rival)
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


def _offer_columns(offers: Sequence[TradeOff], rival: Rival, plant: Plant | None, amount: Words) -> list[Column]:
    columns = [Column("makespan", [str(offer.makespan) for offer in offers])]
    if plant and plant.times.clock:
        columns.append(time_column("finish", [plant.times.deadline(offer.makespan) for offer in offers]))
    title = with_currency("to come" if plant and plant.past else "cost", plant.instance if plant else None)
    return [
        *columns,
        Column(title, [amount(offer.cost) for offer in offers]),
        Column("saving", [amount(rival.saving(offer.cost)) for offer in offers]),
        Column("%", [percent(rival.share(offer.cost)) for offer in offers]),
    ]


def _periodic_columns(plans: Sequence[Plan], rival: Rival, amount: Words) -> Iterator[tuple[Column, str]]:
    """One for each kind of peak charge in which some plan saves or loses, with its note."""
    for parts in zip(*map(rival.peak_savings, plans), strict=True):
        if any(part.saving for part in parts):
            title = f"once a {parts[0].period}" if parts[0].period and not parts[0].is_share else "in peak"
            note = f"'{title}' is the part of the saving in a peak charge {how_often(parts[0])}"
            yield Column(title, [amount(part.saving) for part in parts]), note


def _plan_columns(plans: Sequence[Plan]) -> Iterator[Column]:
    plant = plans[0].plant
    if plant.instance.drop_costs:
        yield Column("left out", [str(len(plan.schedule.left_out)) for plan in plans])
    if plant.has_batches:
        yield Column("loads", [str(len(plan.schedule.loads)) for plan in plans])
        yield Column("full", [mean_fill(plant, plan.schedule) for plan in plans])
    if has_call_ins(plant.instance):
        yield Column("shifts", [str(len(call_ins(plan))) for plan in plans])
    if plant.has_carbon:
        yield Column("carbon (t)", [tonnes_text(plan_tonnes(plan) or 0) for plan in plans])


def _peaks(plans: Sequence[Plan], rival: Rival) -> tuple[list[Column], list[str]]:
    """The columns of the plans' peaks, with their times last, and the notes on them."""
    plant, peaks = plans[0].plant, [plan.peak for plan in plans if plan.peak]
    if not peaks:
        return [], []
    changes = [rival.peak_change(plan) or 0 for plan in plans]
    cells = [rounded(peak.load) for peak in peaks]
    notes = []
    if any(changes):
        signed = [f" ({'+' if change > 0 else ''}{rounded(change)})" if change else "" for change in changes]
        longest = max(map(len, signed))
        cells = [cell + change.ljust(longest) for cell, change in zip(cells, signed, strict=True)]
        notes.append(f"in brackets is how the peak changes against {rival.title}")
    if max(changes) > 0 and not plant.instance.peak_charges:
        notes.append(NO_PEAK_CHARGE)
    columns = [
        Column("peak (kW)" if plant.price_unit else "peak", cells),
        time_column("at", [plant.times.brief(peak.slot) for peak in peaks]),
    ]
    return columns, notes
