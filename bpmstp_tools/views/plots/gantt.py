"""A plan as bars on machines, under the prices and the load, and over the resources and the changes."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import attrgetter

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize

from ...model.schedule import Schedule
from ..batches import job_names
from ..bill import bill_lines, unavoidable_note
from ..carbon import carbon_cells
from ..changes import LIFTED_TITLE, changes, lifted_limits
from ..left_out import left_out
from ..orders import ALONE_COLOUR
from ..plan import Plan
from ..rivals import Rivals
from ..roster import roster_cells
from ..rows import Row
from ..summary import estimate_note, outcome, progress, totals
from ..text import distinct, printable, width
from ..wording import titled
from .batches import batch_notes, draw_batches, name_batches
from .canvas import Canvas, Entry
from .curves import draw_load, draw_prices, draw_resources, resource_inches
from .labels import LETTER, LETTER_WIDTH, Bar, name_bars
from .marks import BAR_HEIGHT, draw_marks

_PRICE_INCHES, _LOAD_INCHES, _LINE_INCHES = 1.1, 1.3, 0.17
_TITLE_INCHES, _GAP_INCHES, _LEGEND_ROW_INCHES = 0.9, 0.16, 0.22
_NOTE_LETTERS_AN_INCH = 12.5
_MOST_LISTED = 60


def draw_gantt(canvas: Canvas, schedule: Schedule, rivals: Rivals | None = None) -> None:
    plan = Plan(schedule)
    slots, figure = plan.charted_slots, canvas.figure
    parts = list(_parts(plan, slots))
    bars = [bar for _, bar in parts]
    across = figure.get_figwidth() if canvas.is_sized else 11 if len(bars) < 150 and slots < 300 else 14
    notes = list(_note_lines(canvas, _notes(plan, rivals), int(_NOTE_LETTERS_AN_INCH * across)))
    inches = {
        "prices": _PRICE_INCHES,
        "load": _LOAD_INCHES if plan.peak else 0,
        "machines": _rows_inches(plan, bars, 0.85 * across / slots),
        "resources": resource_inches(len(plan.resources)),
        "notes": _LINE_INCHES * len(notes),
    }
    figure.set_figwidth(across)
    if canvas.is_sized:
        inches = _squeezed(inches, figure.get_figheight() - 2 * _TITLE_INCHES)
    panels = _panels(canvas, {name: height for name, height in inches.items() if height}, slots)
    entries = draw_prices(canvas, panels["prices"], plan.plant, slots)
    if plan.peak:
        entries += draw_load(canvas, panels["load"], plan, slots)
    are_light = _draw_bars(canvas, panels["machines"], plan, parts, inches["machines"])
    entries += draw_batches(panels["machines"], plan)
    entries += draw_marks(panels["machines"], plan)
    if plan.resources:
        entries += draw_resources(canvas, panels["resources"], plan.resources, slots)
    if notes:
        _write_notes(panels.pop("notes"), notes, inches["notes"])
    entries += _mark_times(list(panels.values()), plan)
    _name_machines(canvas, panels["machines"], plan, inches["machines"])
    canvas.time_axis(list(panels.values())[-1], plan.plant.times, "slot", "time", share=0.9)
    legend_rows = canvas.legend(entries) if entries else 0
    if not canvas.is_sized:
        margins = _TITLE_INCHES + _GAP_INCHES * len(panels) + _LEGEND_ROW_INCHES * legend_rows
        figure.set_figheight(sum(inches.values()) + margins)
    canvas.title(titled(f"Plan: {', '.join(outcome(plan))}", schedule.instance.name))
    name_bars(canvas, panels["machines"], bars, are_light)
    name_batches(canvas, panels["machines"], plan)


def _parts(plan: Plan, slots: int) -> Iterator[tuple[Row, Bar]]:
    """A job that pauses has a bar for each of its parts. An ended job may lie outside the chart.

    Batches are drawn apart.
    """
    for row in (row for row in plan.blocks if row.kind == "job" and not row.members):
        name, mark = job_names(plan.plant, row)[0], plan.plant.step_marks.get(row.job, "")
        for first, end in row.drawing:
            bar = Bar(row.machine, max(first, 0), min(end, slots), name, mark)
            if bar.start < bar.end:
                yield row, bar


def _squeezed(inches: dict[str, float], room: float) -> dict[str, float]:
    """The panels' heights in so much room. Text cannot shrink, so the notes keep theirs, up to half of it."""
    room = max(room, 1)
    notes = min(inches["notes"], room / 2)
    scale = (room - notes) / (sum(inches.values()) - inches["notes"])
    return {name: notes if name == "notes" else height * scale for name, height in inches.items()}


def _panels(canvas: Canvas, inches: dict[str, float], slots: int) -> dict[str, Axes]:
    """From the top down. All but the notes share the time axis, which the last of them shows."""
    grid = canvas.figure.add_gridspec(len(inches), height_ratios=list(inches.values()))
    panels = {name: canvas.figure.add_subplot(grid[row], label=name) for row, name in enumerate(inches)}
    *upper, lowest = (axes for name, axes in panels.items() if name != "notes")
    lowest.set_xlim(0, slots)
    for axes in upper:
        axes.sharex(lowest)
        axes.tick_params(labelbottom=False)
    if "notes" in panels:
        panels["notes"].set_axis_off()
    return panels


def _mark_times(panels: Sequence[Axes], plan: Plan) -> list[Entry]:
    """The plan's end, and now."""
    entries: list[Entry] = []
    for axes in panels:
        if plan.finish < plan.charted_slots:
            axes.axvline(plan.finish, color="black", linestyle=":", linewidth=1)
        if plan.plant.past:
            entries = [(axes.axvline(plan.plant.now, color="black", linewidth=1.6, zorder=2.8), "now")]
    return entries


def _draw_bars(canvas: Canvas, axes: Axes, plan: Plan, parts: Sequence[tuple[Row, Bar]], inches: float) -> list[bool]:
    """Each has its order's colour or, with no orders, the shade of the mean price that it pays. Tells which are light.

    The scale of prices reads the same without colour vision.
    """
    if plan.batches and not parts:
        return []
    slots = plan.charted_slots
    machine, start, end = np.array([bar[:3] for _, bar in parts], dtype=np.int64).reshape(-1, 3).T
    low, high = machine - BAR_HEIGHT / 2, machine + BAR_HEIGHT / 2
    corners = np.array([(start, low), (end, low), (end, high), (start, high)]).transpose(2, 0, 1)
    # An edge must not hide a thin bar.
    edges = np.clip((end - start) * canvas.figure.get_figwidth() / slots * 72 / 6, 0, 0.9)
    bars = PolyCollection(corners, edgecolors="white", linewidths=edges)  # type: ignore[arg-type]
    axes.add_collection(bars, autolim=False)
    if orders := plan.plant.order_of:
        bars.set_facecolor([orders[row.job].colour if row.job in orders else ALONE_COLOUR for row, _ in parts])
        return [True] * len(parts)
    prices = np.array(plan.instance.prices[:slots], dtype=np.float64)
    paid = np.append(0, np.cumsum(prices))
    means = (paid[end] - paid[start]) / (end - start)
    bars.set(cmap="viridis", norm=Normalize(prices.min(), prices.max()), array=means)
    canvas.figure.colorbar(bars, ax=axes, label="mean price paid", pad=0.012, aspect=max(6, 5 * inches), fraction=0.03)
    lightness = np.reshape(bars.to_rgba(means), (-1, 4)) @ (0.3, 0.59, 0.11, 0)
    return [value > 0.45 or row.status == "done" for value, (row, _) in zip(lightness.tolist(), parts, strict=True)]


def _name_machines(canvas: Canvas, axes: Axes, plan: Plan, inches: float) -> None:
    instance, plant = plan.instance, plan.plant
    count = instance.machine_count
    named = range(0, count, math.ceil(count / max(8.5 * inches, 1)) if count > 8 else 1)
    names = distinct(list(map(printable, plant.machines)), 24)
    labels = [canvas.text(names[machine], 24) for machine in named]
    if plant.price_unit and count <= 8 and not instance.job_rates:
        labels = [f"{label}\n{plant.power(rate)}" for label, rate in zip(labels, instance.rates, strict=True)]
    axes.set_yticks(named, labels, fontsize=canvas.scale * (9 if count <= 20 else 7.5))
    axes.set(ylim=(count - 0.5, -0.62 if plan.batches else -0.5), ylabel="" if instance.machines else "machine")
    axes.grid(False, axis="y")


def _rows_inches(plan: Plan, bars: Sequence[Bar], slot_inches: float) -> float:
    """Rows are tall where that lets names stand upright in bars too short for them, or on a batch's layers."""
    machines = plan.instance.machine_count
    if plan.batches:
        return min(1.15 * machines, 10)
    cramped = any(
        (bar.end - bar.start) * slot_inches * 72 < min(width(bar.name), 12) * LETTER_WIDTH * LETTER for bar in bars
    )
    if cramped and machines <= 12 and any(width(bar.mark or bar.name) > 3 for bar in bars):
        return min(1.15 * machines, 10)
    if any(bar.mark for bar in bars):
        return min(max(0.4 * machines, 0.9), 10)
    return min(max(0.42 * min(machines, 8) + 0.14 * max(machines - 8, 0), 0.9), 10)


def _write_notes(axes: Axes, lines: Sequence[str], inches: float) -> None:
    if (room := round(inches / _LINE_INCHES)) < len(lines):
        lines = [*lines[: max(room - 1, 0)], "… a larger --size has room for the rest"]
    axes.text(0, 1, "\n".join(lines), fontsize=8.5, va="top", linespacing=1.35, in_layout=False)


def _note_lines(canvas: Canvas, notes: Iterable[str], letters: int) -> Iterator[str]:
    for note in filter(None, notes):
        yield from textwrap.wrap(canvas.text(note, 20_000), letters, subsequent_indent="    ", break_on_hyphens=False)


def _notes(plan: Plan, rivals: Rivals | None) -> Iterator[str]:
    plant = plan.plant
    yield ", ".join(progress(plan))
    if plant.has_peak:
        yield ", ".join(totals(plan))
    if rivals and rivals.reference:
        yield "; ".join(rivals.sentences(plan))
    if lines := bill_lines(plan):
        yield "bill: " + ", ".join(f"{line.label} {plant.money(line.amount)}" for line in lines)
    shifts = (f"{people} {who} from {start} to {end}" for who, start, end, people, *_ in roster_cells(plan))
    yield _listed("called in", list(shifts))
    yield _listed("left out", [f"{plant.jobs[job]} ({plant.money(cost)})" for job, cost in left_out(plan)])
    yield unavoidable_note(plant)
    yield estimate_note(plant)
    if plan.instance.jobs:
        yield _listed("orders", [order.title for order in plant.orders])
    yield _listed("carbon (t)", [" ".join(cells) for cells in carbon_cells(plan)])
    yield _listed("loads", list(batch_notes(plan)))
    for kind, own in groupby(changes(plan), attrgetter("kind")):
        yield _listed(kind, [change.phrase for change in own])
    yield _listed(LIFTED_TITLE, lifted_limits(plant))


def _listed(title: str, items: Sequence[str]) -> str:
    rest = f"; and {len(items) - _MOST_LISTED:,} more, which bpm-show lists" if len(items) > _MOST_LISTED else ""
    return f"{title}: {'; '.join(items[:_MOST_LISTED])}{rest}" if items else ""
