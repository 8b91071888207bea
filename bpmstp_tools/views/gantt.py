"""A plan in the terminal: a lane for each machine or order, under the prices and the load."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..model.fields.spans import Span
from ..model.words.phrases import counted
from .batches import batch_fill, headings, job_names
from .plan import Plan, ResourceUse
from .plant import Floats
from .rows import Row, batch_name
from .strips import (
    Grid,
    axis,
    fill_strip,
    load_labels,
    load_strip,
    note_lines,
    price_labels,
    price_strip,
    resource_strip,
)
from .terminal import DIM, Terminal
from .text import distinct, pad, width

_MOST_RESOURCES = 6
# Neighbouring jobs differ in lightness, not in hue alone.
_JOB_STYLES = ("38;5;231;48;5;25", "38;5;16;48;5;117")
_ALONE_STYLES = ("38;5;231;48;5;94", "38;5;16;48;5;187")
_LATE_STYLE, _DONE_STYLE = "38;5;231;48;5;160", "38;5;16;48;5;248"
_ORDER_STYLES = tuple(f"38;5;16;48;5;{colour}" for colour in (110, 222, 72, 218, 148, 146, 215, 117, 139, 194))
# What a cell with no job can show, in UTF-8 and in ASCII, from the least telling to the most.
_MARKS = {
    "unattended": "˙'",
    "closed": "░:",
    "idle": "~~",
    "waiting": "╌-",
    "paused": "╌-",
    "now": "│|",
    "switch off": "▽v",
    "switch on": "▲^",
    "changeover": "×x",
}
# What a job's bar begins with.
_STATES = {"done": "✓*", "running": "►>", "moved": "»@"}


class _Lane(NamedTuple):
    """Its `jobs` by start, each with the names that its bar may have, the best first. `spans` are by mark.

    On a machine's lane, a batch is one of the `jobs`.
    """

    name: str
    jobs: list[tuple[Row, tuple[str, ...]]]
    spans: dict[str, list[Span]]


def gantt_lines(plan: Plan, terminal: Terminal, by_order: bool = False, shows_all: bool = False) -> Iterator[str]:
    plant, slots = plan.plant, plan.charted_slots
    if not slots:
        return
    lanes = _order_lanes(plan) if by_order and plant.orders else _machine_lanes(plan)
    resources = plan.resources if shows_all else _busiest(plan.resources)
    names = [terminal.text(it.name) for it in lanes] + [terminal.text(f"{it.name}: {it.summary}") for it in resources]
    grid = Grid.fitted(terminal, slots, names + price_labels(plant, slots) + load_labels(plan))
    names = distinct(names, grid.margin, terminal.glyphs("…", "~"))
    yield from price_strip(plant, grid)
    yield from load_strip(plan, grid)
    if plant.past:
        yield grid.pointer(grid.cell(plant.now), "now")
    used = set()
    for lane, name in zip(lanes, names, strict=False):
        marks = _background(plan, lane, grid)
        used.update(marks)
        yield grid.line(name, _row(plan, lane, marks, grid))
        if not np.isnan(fills := _fills(plan, lane, grid)).all():
            yield fill_strip(fills, grid)
    for use, name in zip(resources, names[len(lanes) :], strict=True):
        yield resource_strip(use, name, grid)
    yield from axis(plant, grid)
    jobs = [job for lane in lanes for job, _ in lane.jobs]
    yield from note_lines(grid, list(_legend(plan, jobs, used, len(resources), terminal)))


def _machine_lanes(plan: Plan) -> list[_Lane]:
    plant, lanes = plan.plant, []
    for machine, name in enumerate(plant.machine_titles):
        closed, unattended = plant.idle_spans(machine)
        lanes.append(_Lane(name, [], {"closed": closed, "unattended": unattended}))
    for row in plan.blocks:
        lane = lanes[row.machine]
        lane.spans.setdefault(row.kind, []).append((row.start, row.end))
        lane.spans.setdefault("paused", []).extend(row.pauses)
        if row.kind == "job":
            lane.jobs.append((row, _names(plan, row)))
    return lanes


def _names(plan: Plan, row: Row) -> tuple[str, ...]:
    if row.members:
        return _batch_names(plan, row)
    order = plan.plant.order_of.get(row.job)
    return (*job_names(plan.plant, row), order.mark) if order else (row.name,)


def _batch_names(plan: Plan, batch: Row) -> tuple[str, ...]:
    """The strip under the lane shows how full it is, so that gives way before its jobs do."""
    longest, *shorter = headings(plan.plant, batch)
    long_names, short_names = zip(*(job_names(plan.plant, row) for row in batch.members), strict=True)
    names, marks = ", ".join(long_names), ",".join(short_names)
    briefest = f"{batch.batch}:{marks}" if batch.batch else marks
    return f"{longest}: {names}", f"{longest}: {marks}", briefest, longest, *shorter


def _order_lanes(plan: Plan) -> list[_Lane]:
    """Steps that run side by side get further lanes. A bar has its machine's name, if that fits."""
    plant = plan.plant
    lanes: dict[int, list[_Lane]] = {order.number: [] for order in plant.orders}
    for row in plan.jobs:
        if order := plant.order_of.get(row.job):
            own = lanes[order.number]
            lane = next((lane for lane in own if lane.jobs[-1][0].end <= row.start), None)
            if lane is None:
                lane = _Lane(order.title, [], {"waiting": [], "paused": []})
                own.append(lane)
            names = plant.machines[row.machine], plant.step_marks[row.job]
            lane.jobs.append((row, (f"{names[0]}, {batch_name(row.batch)}", *names) if row.batch else names))
            lane.spans["waiting"] += [(wait.before.end, row.start) for wait in plan.waits.get(row.job, ())]
            lane.spans["paused"] += row.pauses
    return [lane for own in lanes.values() for lane in own]


def _busiest(resources: Sequence[ResourceUse]) -> list[ResourceUse]:
    def busy_slots(index: int) -> int:
        return sum(level.end - level.first for level in resources[index].levels if level.amount)

    kept = sorted(range(len(resources)), key=busy_slots, reverse=True)[:_MOST_RESOURCES]
    return [resources[index] for index in sorted(kept)]


def _legend(plan: Plan, jobs: Sequence[Row], marks: set[str], resources: int, terminal: Terminal) -> Iterator[str]:
    yield from (f"{terminal.glyphs(*glyphs)} {mark}" for mark, glyphs in _MARKS.items() if mark in marks)
    states = set(map(_state, jobs))
    yield from (f"{terminal.glyphs(*glyphs)} {state}" for state, glyphs in _STATES.items() if state in states)
    if any(row.late_slots for row in jobs):
        yield "! late"
    if any(row.members for row in jobs):
        yield "a load's bar has its number, and its jobs if they fit"
    if plan.plant.orders:
        yield "A2 is step 2 of order A"
    if resources:
        yield f"a resource: {terminal.glyphs('█', '#')} all in use, {terminal.glyphs('░', ':')} none there"
    if resources < len(plan.resources):
        yield f"--all draws {counted(len(plan.resources) - resources, 'more resource')}"


def _background(plan: Plan, lane: _Lane, grid: Grid) -> list[str]:
    """Each cell's key of _MARKS, or "" for none."""
    spans = lane.spans | {"now": [(plan.plant.now, plan.plant.now)] if plan.plant.past else []}
    marks = [""] * grid.cells
    for mark in _MARKS:
        for first, end in spans.get(mark, ()):
            begin, until = grid.cell(first), grid.cell(end)
            # What the operator must do shows in a cell at least.
            if begin == until and mark in ("switch on", "changeover"):
                begin -= 1
            elif begin == until and mark in ("switch off", "now"):
                until += 1
            for cell in range(max(begin, 0), min(until, grid.cells)):
                marks[cell] = mark
    return marks


def _row(plan: Plan, lane: _Lane, marks: Sequence[str], grid: Grid) -> str:
    terminal = grid.terminal
    between = "".join(terminal.glyphs(*_MARKS.get(mark, "·.")) for mark in marks)
    parts, drawn, bars = [], 0, 0
    for job, names, first, last, is_end in _placed(lane, grid):
        bar = terminal.paint(_bar(job, names, last - first, terminal), _style(plan, job, bars))
        parts += [terminal.paint(between[drawn:first], DIM), bar]
        drawn, bars = last, bars + is_end
    return "".join(parts) + terminal.paint(between[drawn:], DIM)


def _placed(lane: _Lane, grid: Grid) -> Iterator[tuple[Row, tuple[str, ...], int, int, bool]]:
    """Each bar's job and names, its first cell and the one after its last, and whether the job ends with it."""
    drawn = 0
    for job, names in lane.jobs:
        for start, end in job.drawing:
            first = max(min(grid.cell(start), grid.cells - 1), drawn)
            # A job too short for a cell still marks one, unless an earlier job has it.
            last = min(max(grid.cell(end), grid.cell(start) + 1), grid.cells)
            if last > first:
                yield job, names, first, last, end == job.end
                drawn = last


def _fills(plan: Plan, lane: _Lane, grid: Grid) -> Floats:
    fills = np.full(grid.cells, np.nan)
    for job, _, first, last, _ in _placed(lane, grid):
        if job.members and (fill := batch_fill(plan.plant, job)):
            fills[first:last] = fill.share
    return fills


def _state(job: Row) -> str:
    return job.status if job.status in ("done", "running") else "moved" if job.moved_from else ""


def _style(plan: Plan, job: Row, count: int) -> str:
    if job.late_slots:
        return _LATE_STYLE
    if job.status == "done":
        return _DONE_STYLE
    if job.members:
        return _JOB_STYLES[count % 2]
    if order := plan.plant.order_of.get(job.job):
        return _ORDER_STYLES[order.number % len(_ORDER_STYLES)]
    return (_ALONE_STYLES if plan.plant.orders or plan.batches else _JOB_STYLES)[count % 2]


def _bar(job: Row, names: Sequence[str], cells: int, terminal: Terminal) -> str:
    late = "!" if job.late_slots else ""
    state = terminal.glyphs(*_STATES[_state(job)]) if _state(job) else ""
    if cells == 1 and (late or state):
        return late or state
    if terminal.colour:
        room = cells - len(late) - len(state)
        return state + pad(_label(names, room, terminal), room) + late
    rule = terminal.glyphs("─", "=")
    label = _label(names, cells - 2, terminal)
    # An order's mark tells more than a closing bracket does.
    if not label and not late and len(names) > 1 and (mark := _label(names, cells - 1, terminal)):
        return (state or "[") + mark.ljust(cells - 1, rule)
    if cells == 1:
        return terminal.glyphs("■", "#")
    return f"{state or '['}{label}{rule * (cells - 2 - width(label))}{late or ']'}"


def _label(names: Sequence[str], cells: int, terminal: Terminal) -> str:
    """The first that fits. A stump of a name would mislead."""
    for name in map(terminal.text, names):
        if width(name) <= cells:
            return name
    return terminal.fit(names[0], cells) if cells >= 5 else ""
