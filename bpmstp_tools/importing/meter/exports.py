"""Meter exports that are no plain table, as rows of a time and a reading."""

from dataclasses import replace

from ...model.errors import InputError
from ..cells.numbers import is_number
from ..cells.stamps import wall_text
from ..cells.zones import DAY
from ..prices.matrix import unfolded
from ..tables.grid import Grid, check_extent
from ..tables.layout import is_value

_TITLE_ROWS = 20
_NEM12_START = ["100", "NEM12"]


def readings_as_rows(grid: Grid) -> Grid:
    if grid.rows and grid.rows[0][:2] == _NEM12_START:
        return _of_nem12(grid)
    return unfolded(_first_series(_under_its_own_header(grid)), "reading")


def _of_nem12(grid: Grid) -> Grid:
    """Australia's format: a record 200 names a channel, and each 300 has a day. Those called E are of power taken.

    The quality N marks a day as having no data, or in a record 400 some intervals of the day above it.
    """
    rows: list[list[str]] = []
    lines, channel, day = [], [""] * 9, 0
    for line, row in zip(grid.lines, grid.rows, strict=True):
        if row[0] == "200":
            channel = row + [""] * 9
        elif row[0] == "300" and channel[4].startswith("E"):
            step = 60 * int(channel[8]) if channel[8] in ("1", "5", "10", "15", "30", "60") else 0
            if not step or len(row) < 2 + DAY // step:
                raise InputError(f"{grid.place(line)}: is no whole day of NEM12 readings; export the file again")
            day = len(rows)
            is_null = row[2 + DAY // step : 3 + DAY // step] == ["N"]
            for at, cell in enumerate([""] * (DAY // step) if is_null else row[2 : 2 + DAY // step]):
                rows.append([f"{channel[1]} {channel[4]}", f"{row[1]} {wall_text(at * step)[11:]}", cell, channel[7]])
                lines.append(line)
            check_extent(grid.label, len(rows), 4)
        elif row[0] == "400" and channel[4].startswith("E") and row[3:4] == ["N"]:
            if not (row[1].isdecimal() and row[2].isdecimal()):
                raise InputError(f"{grid.place(line)}: names no intervals of NEM12 readings; export the file again")
            for reading in rows[day + max(int(row[1]), 1) - 1 : day + int(row[2])]:
                reading[2] = ""
    return replace(grid, rows=rows, lines=lines, header=["channel", "start (AEST)", "consumption", "unit"])


def _first_series(grid: Grid) -> Grid:
    """Where each day has a block for each series, each under its own header, the blocks of the first."""
    after_gap = (at for at in range(1, len(grid.rows) - 2) if grid.lines[at] - grid.lines[at - 1] > 1)
    heads = [at for first in after_gap for at in (first, first + 1) if _heads_values(grid.rows[at], grid.rows[at + 1])]
    own = [at for at in heads if grid.rows[at] == grid.rows[heads[0]]]
    if not 1 < len(own) < len(heads):
        return grid
    ends = dict(zip(heads, [*heads[1:], len(grid.rows)], strict=True))
    kept = [row for at in own for row in range(at + 1, ends[at]) if any(map(is_number, grid.rows[row]))]
    rows, lines = [grid.rows[row] for row in kept], [grid.lines[row] for row in kept]
    return replace(grid, rows=rows, lines=lines, header=grid.rows[heads[0]])


def _under_its_own_header(grid: Grid) -> Grid:
    """A wider table about the meter may stand above the readings."""
    for at, row in enumerate(grid.rows[1:-1][:_TITLE_ROWS] if grid.header is None else (), 1):
        if _heads_values(row, grid.rows[at + 1]) and len(row) == len(grid.rows[-1]) < len(grid.rows[0]) / 2:
            titles = [" ".join(title) for title in grid.rows[:at]]
            return replace(grid, rows=grid.rows[at + 1 :], lines=grid.lines[at + 1 :], header=row, notes=titles)
    return grid


def _heads_values(row: list[str], below: list[str]) -> bool:
    return sum(map(bool, row)) > 1 and not any(map(is_value, row)) and sum(map(is_value, below)) > 1
