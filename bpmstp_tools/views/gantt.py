"""A schedule in the terminal: a row for each machine, under a strip of prices."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..model.clock import Clock
from ..model.instance import Instance
from ..model.schedule import Schedule
from .plan import Job, charted_slots, machine_name, placed_jobs
from .terminal import DIM, Terminal
from .text import pad, width
from .wording import round_ticks

_STRIP_ROWS = 3
_MOST_CELLS_A_SLOT = 10
# Neighbouring jobs differ in lightness, not in hue alone.
_JOB_STYLES = ("38;5;231;48;5;25", "38;5;16;48;5;117")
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
    for job in placed_jobs(schedule):
        rows[job.machine].append(job)
    yield from _strip(instance, grid)
    yield from (grid.line(name, _row(jobs, grid)) for name, jobs in zip(names, rows, strict=True))
    yield from _axis(instance, grid)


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


def _row(jobs: Sequence[Job], grid: _Grid) -> str:
    terminal = grid.terminal
    idle = terminal.glyphs("·", ".")
    parts, drawn, bars = [], 0, 0
    for job in jobs:
        first = max(min(grid.cell(job.start), grid.cells - 1), drawn)
        # A job too short for a cell still marks one, unless an earlier job has it.
        last = max(grid.cell(job.end), min(grid.cell(job.start) + 1, grid.cells))
        if last > first:
            parts += [terminal.paint(idle * (first - drawn), DIM), _bar(job.name, last - first, bars, terminal)]
            drawn, bars = last, bars + 1
    return "".join(parts) + terminal.paint(idle * (grid.cells - drawn), DIM)


def _bar(name: str, cells: int, count: int, terminal: Terminal) -> str:
    if terminal.colour:
        return terminal.paint(pad(_label(name, cells, terminal), cells), _JOB_STYLES[count % 2])
    if cells == 1:
        return terminal.glyphs("■", "#")
    label = _label(name, cells - 2, terminal)
    return f"[{label}{terminal.glyphs('─', '=') * (cells - 2 - width(label))}]"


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
