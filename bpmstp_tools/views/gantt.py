"""A schedule in the terminal: a row for each machine, under a strip of prices."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..model.instance import Instance
from ..model.schedule import Schedule
from ..model.words.clock import Clock
from .plan import Job, all_rows, charted_slots, idle_spans, machine_name
from .terminal import DIM, Terminal
from .text import pad, width
from .wording import round_ticks

_STRIP_ROWS = 3
_MOST_CELLS_A_SLOT = 10
# Neighbouring jobs differ in lightness, not in hue alone.
_JOB_STYLES = ("38;5;231;48;5;25", "38;5;16;48;5;117")
_LATE_STYLE = "38;5;231;48;5;160"
# What a cell with no job can show, in UTF-8 and in ASCII, from the least telling to the most.
_MARKS = {
    "unattended": "˙'",
    "closed": "░:",
    "idle": "~~",
    "paused": "╌-",
    "switch off": "▽v",
    "switch on": "▲^",
    "changeover": "×x",
}
_PRICE_STYLE = "38;5;172"


@dataclass(frozen=True)
class _Grid:
    """`slots` drawn over `cells`, to the right of a `margin` for labels and one space."""

    terminal: Terminal
    slots: int
    margin: int
    cells: int

    @classmethod
    def fitted(cls, terminal: Terminal, slots: int, labels: Sequence[str]) -> "_Grid":
        margin = min(max(map(width, labels)), max(terminal.columns // 4, 9))
        room = terminal.columns - margin - 1
        each = min(room // slots, _MOST_CELLS_A_SLOT)
        # Slots of equal width, where that gives up little room.
        return cls(terminal, slots, margin, each * slots if each >= 3 or 5 * each * slots >= 4 * room else room)

    def cell(self, slot: float) -> int:
        return int(slot * self.cells / self.slots + 0.5)

    def line(self, label: str, body: str) -> str:
        return f"{pad(self.terminal.fit(label, self.margin), self.margin, right=True)} {body}".rstrip()


def gantt_lines(schedule: Schedule, terminal: Terminal) -> Iterator[str]:
    instance, slots = schedule.instance, charted_slots(schedule)
    if not slots:
        return
    names = [
        terminal.text(machine_name(instance, machine)) if instance.machines else f"machine {machine}"
        for machine in range(instance.machine_count)
    ]
    grid = _Grid.fitted(terminal, slots, names + _price_labels(instance, slots))
    rows: list[list[Job]] = [[] for _ in names]
    for row in all_rows(schedule):
        rows[row.machine].append(row)
    yield from _strip(instance, grid)
    used = set()
    for machine, (name, own) in enumerate(zip(names, rows, strict=True)):
        marks = _background(instance, machine, own, grid)
        used.update(marks)
        yield grid.line(name, _row([row for row in own if row.kind == "job"], marks, grid))
    yield from _axis(instance, grid)
    legend = [f"{terminal.glyphs(*glyphs)} {mark}" for mark, glyphs in _MARKS.items() if mark in used]
    if any(row.activity.late_slots for own in rows for row in own):
        legend.append(f"{terminal.paint('!', _LATE_STYLE)} late")
    if legend:
        yield from (grid.line("", "  ".join(legend[at : at + 4])) for at in range(0, len(legend), 4))


def price_lines(instance: Instance, terminal: Terminal) -> Iterator[str]:
    if instance.slot_count:
        grid = _Grid.fitted(terminal, instance.slot_count, _price_labels(instance, instance.slot_count))
        yield from _strip(instance, grid)
        yield from _axis(instance, grid)


def _price_labels(instance: Instance, slots: int) -> list[str]:
    low, high = min(instance.prices[:slots]), max(instance.prices[:slots])
    return [f"price {low:.4g}"] if low == high else [f"{high:.5g}", "price", f"{low:.5g}"]


def _strip(instance: Instance, grid: _Grid) -> Iterator[str]:
    """Bars from the least price to the greatest. A cell over several slots shows their mean."""
    prices = np.array(instance.prices[: grid.slots], dtype=np.float64)
    labels = _price_labels(instance, grid.slots)
    shares = (prices - prices.min()) / (np.ptp(prices) or 1)
    if grid.cells >= grid.slots:
        shares = np.repeat(shares, np.diff([grid.cell(slot) for slot in range(grid.slots + 1)]))
    else:
        edges = np.linspace(0, grid.slots, grid.cells + 1).round().astype(int)
        shares = np.add.reduceat(shares, edges[:-1]) / np.diff(edges)
    blocks = grid.terminal.glyphs(" ▁▂▃▄▅▆▇█", " _=#")
    steps = len(blocks) - 1
    heights = 1 + np.rint(shares * (_STRIP_ROWS * steps - 1)).astype(int)
    for row, label in enumerate(labels):
        filled = np.clip(heights - (len(labels) - 1 - row) * steps, 0, steps)
        yield grid.line(label, grid.terminal.paint("".join(blocks[part] for part in filled).rstrip(), _PRICE_STYLE))


def _background(instance: Instance, machine: int, rows: Sequence[Job], grid: _Grid) -> list[str]:
    """Each cell's key of _MARKS, or "" for none."""
    closed, unattended = idle_spans(instance, machine)
    spans = {"closed": closed, "unattended": unattended}
    for row in rows:
        spans.setdefault(row.kind, []).append((row.start, row.end))
        spans.setdefault("paused", []).extend(row.activity.pauses)
    marks = [""] * grid.cells
    for mark in _MARKS:
        for first, end in spans.get(mark, ()):
            # What the operator must do shows in a cell at least.
            begin = grid.cell(first) - (mark in ("switch on", "changeover") and grid.cell(first) == grid.cell(end))
            for cell in range(max(begin, 0), min(max(grid.cell(end), begin + (mark == "switch off")), grid.cells)):
                marks[cell] = mark
    return marks


def _row(jobs: Sequence[Job], marks: Sequence[str], grid: _Grid) -> str:
    terminal = grid.terminal
    between = "".join(terminal.glyphs(*_MARKS.get(mark, "·.")) for mark in marks)
    parts, drawn, bars = [], 0, 0
    for job in jobs:
        for start, end in job.activity.drawing:
            first = max(min(grid.cell(start), grid.cells - 1), drawn)
            # A job too short for a cell still marks one, unless an earlier job has it.
            last = max(grid.cell(end), min(grid.cell(start) + 1, grid.cells))
            if last > first:
                parts += [terminal.paint(between[drawn:first], DIM), _bar(job, last - first, bars, terminal)]
                drawn, bars = last, bars + (end == job.end)
    return "".join(parts) + terminal.paint(between[drawn:], DIM)


def _bar(job: Job, cells: int, count: int, terminal: Terminal) -> str:
    late = "!" * bool(job.activity.late_slots)
    if terminal.colour:
        room = cells - len(late)
        return terminal.paint(
            pad(_label(job.name, room, terminal), room) + late, _LATE_STYLE if late else _JOB_STYLES[count % 2]
        )
    if cells == 1:
        return late or terminal.glyphs("■", "#")
    label = _label(job.name, cells - 2, terminal)
    return f"[{label}{terminal.glyphs('─', '=') * (cells - 2 - width(label))}{late or ']'}"


def _label(name: str, cells: int, terminal: Terminal) -> str:
    """A stump of a name would mislead."""
    return terminal.fit(name, cells) if cells >= 5 or width(terminal.text(name)) <= cells else ""


def _axis(instance: Instance, grid: _Grid) -> Iterator[str]:
    clock = Clock.of(instance)
    ticks = clock.ticks(grid.slots, grid.cells // 11) if clock else round_ticks(grid.slots, grid.cells // 8)
    rule, mark = grid.terminal.glyphs("─", "-"), grid.terminal.glyphs("┬", "+")
    marks, labels = [rule] * grid.cells, ""
    for slot, label in ticks:
        cell = grid.cell(slot)
        fits = grid.margin + 1 + cell + len(label) <= grid.terminal.columns
        if cell < grid.cells and fits and (cell > len(labels) or not labels):
            marks[cell] = mark
            labels = labels.ljust(cell) + label
    yield grid.line("", grid.terminal.paint("".join(marks), DIM))
    yield grid.line("time" if clock else "slot", labels)
