"""Curves over time in the terminal: the prices, the site's load and each resource's use, and the axis under them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..model.fields.series import spread
from .plan import Plan, ResourceUse, by_slot
from .plant import Floats, Plant
from .terminal import BOLD, DIM, Terminal
from .text import pad, width
from .wording import price_text, rounded

_PRICE_ROWS, _LOAD_ROWS = 3, 4
_MOST_CELLS_A_SLOT = 10
_PRICE_STYLE, _LOAD_STYLE, _SOLAR_STYLE = "38;5;172", "38;5;32", "38;5;35"
_FILL_STYLE = "38;5;244"


@dataclass(frozen=True)
class Grid:
    """`slots` drawn over `cells`, to the right of a `margin` for labels and one space."""

    terminal: Terminal
    slots: int
    margin: int
    cells: int

    @classmethod
    def fitted(cls, terminal: Terminal, slots: int, labels: Sequence[str]) -> "Grid":
        margin = min(max(map(width, labels)), max(terminal.columns // 4, 9))
        room = terminal.columns - margin - 1
        each = min(room // slots, _MOST_CELLS_A_SLOT)
        # Slots of equal width, where that gives up little room.
        return cls(terminal, slots, margin, each * slots if each >= 3 or 5 * each * slots >= 4 * room else room)

    def cell(self, slot: float) -> int:
        return int(slot * self.cells / self.slots + 0.5)

    def line(self, label: str, body: str) -> str:
        return f"{pad(self.terminal.fit(label, self.margin), self.margin, right=True)} {body}".rstrip()

    def by_cell(self, values: Floats, combine: np.ufunc) -> Floats:
        """A cell over several slots combines their values."""
        values = values[: self.slots]
        if self.cells >= self.slots:
            return np.repeat(values, np.diff([self.cell(slot) for slot in range(self.slots + 1)]))
        edges = np.linspace(0, self.slots, self.cells + 1).round().astype(int)
        return combine.reduceat(values, edges[:-1])

    def pointer(self, cell: int, text: str) -> str:
        """A line that points down at a cell, with the text on the side that has more room for it."""
        terminal, cell = self.terminal, min(cell, self.cells - 1)
        arrow, after = terminal.glyphs("▼", "v"), terminal.columns - self.margin - cell - 3
        if after >= min(width(text), cell - 1):
            body = f"{' ' * cell}{arrow} {terminal.fit(text, after)}"
        else:
            body = pad(f"{terminal.fit(text, cell - 1)} {arrow}", cell + 1, right=True)
        return self.line("", terminal.paint(body.rstrip(), BOLD))


def price_lines(plant: Plant, terminal: Terminal) -> Iterator[str]:
    if slots := plant.instance.slot_count:
        grid = Grid.fitted(terminal, slots, price_labels(plant, slots))
        yield from price_strip(plant, grid)
        yield from axis(plant, grid)


def price_labels(plant: Plant, slots: int) -> list[str]:
    prices = plant.instance.prices[:slots]
    low, high = min(prices), max(prices)
    return [f"price {low:.4g}"] if low == high else [price_text(high), "price", price_text(low)]


def price_strip(plant: Plant, grid: Grid) -> Iterator[str]:
    """Bars from the least price to the greatest. A cell over several slots shows their mean."""
    prices = np.array(plant.instance.prices[: grid.slots], dtype=np.float64)
    labels = price_labels(plant, grid.slots)
    shares = (prices - prices.min()) / (np.ptp(prices) or 1)
    means = grid.by_cell(shares, np.add) / grid.by_cell(np.ones(grid.slots), np.add)
    known = grid.cells
    if plant.estimated_from is not None and plant.estimated_from < grid.slots:
        known = grid.cell(plant.estimated_from)
        yield grid.pointer(known, "estimated from here on")
    paint = grid.terminal.paint
    for label, bars in zip(labels, _bars(grid, means, _PRICE_ROWS)[-len(labels) :], strict=True):
        yield grid.line(label, paint(bars[:known], _PRICE_STYLE) + paint(bars[known:].rstrip(), DIM))


def load_labels(plan: Plan) -> list[str]:
    """Those that load_strip needs room for."""
    word = plan.plant.load_word
    return [f"base {word}" if plan.plant.base_load.any() else f"{word} (kW)"] if plan.peak else []


def load_strip(plan: Plan, grid: Grid) -> Iterator[str]:
    """What the site takes from the grid, under the cap. A cell over several slots shows their highest."""
    if not plan.peak:
        return
    plant, terminal = plan.plant, grid.terminal
    load = grid.by_cell(plan.net_load, np.fmax)
    caps = np.full(grid.cells, np.nan) if plant.cap is None else grid.by_cell(plant.cap, np.fmax)
    # A cap far above the peak would flatten the load.
    near_caps = caps[caps <= 2 * plan.peak.load]
    top = max(plan.peak.load, near_caps.max(initial=0)) or 1
    at_peak = grid.by_cell((np.arange(grid.slots) == plan.peak.slot).astype(np.float64), np.maximum)
    yield grid.pointer(int(at_peak.argmax()), f"peak {plant.power(plan.peak.load)}")
    labels = rounded(top), plant.load_title, "", "0"
    cap_rows = np.ceil(np.clip(caps / top, 1e-9, 2) * _LOAD_ROWS)
    rule = terminal.glyphs("╌", "-")
    for row, bars in enumerate(_bars(grid, np.where(load > 0, load / top, np.nan), _LOAD_ROWS)):
        cells = (
            rule if bar == " " and cap == _LOAD_ROWS - row else bar for bar, cap in zip(bars, cap_rows, strict=True)
        )
        yield grid.line(labels[row], terminal.paint("".join(cells).rstrip(), _LOAD_STYLE))
    notes = [] if np.isnan(caps).all() else [f"{rule + ' ' if len(near_caps) else ''}cap {_range(plant, caps)}"]
    fed_in = np.nan_to_num(-plan.net_load)
    for label, values, style in (
        (f"base {plant.load_word}", plant.base_load, DIM),
        ("solar", plant.solar, _SOLAR_STYLE),
        ("fed in", fed_in, _SOLAR_STYLE),
    ):
        cells_of_own = grid.by_cell(values, np.maximum)
        if (most := cells_of_own.max()) > 0:
            (bars,) = _bars(grid, np.where(cells_of_own > 0, cells_of_own / most, np.nan), 1)
            yield grid.line(label, terminal.paint(bars.rstrip(), style))
            notes.append(f"{label} up to {plant.power(most)}")
    yield from note_lines(grid, notes)


def resource_strip(use: ResourceUse, name: str, grid: Grid) -> str:
    """Its use as a share of its capacity. A cell over several slots shows their highest."""
    terminal = grid.terminal
    capacity = np.array(spread(use.capacity, grid.slots), np.float64)
    taken = by_slot(use.levels)[: grid.slots]
    shares = grid.by_cell(np.divide(taken, capacity, out=np.full(grid.slots, np.nan), where=capacity > 0), np.fmax)
    (bars,) = _bars(grid, np.where(shares > 0, shares, np.nan), 1)
    none, free = terminal.glyphs("░", ":"), terminal.glyphs("·", ".")
    cells = (none if np.isnan(share) else bar if share else free for bar, share in zip(bars, shares, strict=True))
    return grid.line(name, terminal.paint("".join(cells), _LOAD_STYLE))


def fill_strip(fills: Floats, grid: Grid) -> str:
    """Under a machine's lane: for each cell, how full its batch is, or not a number where it has none."""
    (bars,) = _bars(grid, fills, 1)
    return grid.line("how full", grid.terminal.paint(bars.rstrip(), _FILL_STYLE))


def axis(plant: Plant, grid: Grid) -> Iterator[str]:
    has_clock = plant.times.clock is not None
    rule, mark = grid.terminal.glyphs("─", "-"), grid.terminal.glyphs("┬", "+")
    marks, labels = [rule] * grid.cells, ""
    for slot, label in plant.times.ticks(0, grid.slots, grid.cells // (11 if has_clock else 8)):
        cell = grid.cell(slot)
        fits = grid.margin + 1 + cell + len(label) <= grid.terminal.columns
        if cell < grid.cells and fits and (cell > len(labels) or not labels):
            marks[cell] = mark
            labels = labels.ljust(cell) + label
    yield grid.line("", grid.terminal.paint("".join(marks), DIM))
    yield grid.line("time" if has_clock else "slot", labels)


def note_lines(grid: Grid, notes: Sequence[str]) -> Iterator[str]:
    """Notes under a chart, two spaces apart."""
    line, room = "", grid.terminal.columns - grid.margin - 1
    for note in (grid.terminal.fit(note, room) for note in notes):
        if line and width(f"{line}  {note}") > room:
            yield grid.line("", line)
            line = ""
        line = f"{line}  {note}" if line else note
    if line:
        yield grid.line("", line)


def _bars(grid: Grid, shares: Floats, rows: int) -> list[str]:
    """From the top row down. A share of 0 has the lowest bar, and one that is not a number has none."""
    blocks = grid.terminal.glyphs(" ▁▂▃▄▅▆▇█", " _=#")
    steps = len(blocks) - 1
    heights = np.nan_to_num(1 + np.rint(shares * (rows * steps - 1))).astype(int)
    return ["".join(blocks[part] for part in np.clip(heights - row * steps, 0, steps)) for row in range(rows)[::-1]]


def _range(plant: Plant, values: Floats) -> str:
    low, high = np.nanmin(values), np.nanmax(values)
    return plant.power(high) if low == high else f"{rounded(low)} to {plant.power(high)}"
