"""Prices laid out with a column for each hour, or for each day, become one row a price."""

import re
from dataclasses import replace
from itertools import pairwise

from ..cells.money import names_money
from ..cells.stamps import parse_span
from ..tables.grid import Grid, check_extent

_HOUR_LABEL = re.compile(
    r"(?:h|he|hour|stunde|heure|hora|ora|period|p)? ?(?:[0-9]{1,2}|100)(?:[abh]| ?q[1-4])?", re.IGNORECASE
)
_LEAST_HOURS = 23


def _is_time_of_day(cell: str) -> bool:
    return bool(_HOUR_LABEL.fullmatch(cell)) or ((":" in cell or "-" in cell) and _date_in(cell) is False)


def _date_in(cell: str) -> bool | None:
    """True for a date alone, False for a time of day alone."""
    span = parse_span(cell)
    return None if span is None or (span[0].date and span[0].clock) else span[0].date is not None


def unfolded(grid: Grid) -> Grid:
    """The grid itself, unless it is such a matrix."""
    for at, row in enumerate(grid.rows[:20] if grid.header is None else ()):
        below = [other[0] for other in grid.rows[at + 1 : at + 200]]
        if _date_in(row[0]) is not None or not below:
            continue
        hours = [column for column, cell in enumerate(row[:400]) if column and _is_time_of_day(cell)]
        dates = [column for column, cell in enumerate(row[:400]) if column and _date_in(cell)]
        if len(hours) >= _LEAST_HOURS and _count_up([row[column] for column in hours]):
            return _melted(grid, at, hours, "hour")
        if dates and len(dates) == sum(map(bool, row[1:])) and sum(map(_is_time_of_day, below)) >= _LEAST_HOURS:
            return _melted(grid, at, dates, "date")
    return grid


def _count_up(labels: list[str]) -> bool:
    """Whole prices look like hours too, but do not rise by one."""
    if not all(map(str.isdecimal, labels)):
        return True
    return int(labels[0]) <= 1 and all(0 <= int(b) - int(a) <= 1 for a, b in pairwise(labels))


def _melted(grid: Grid, at: int, columns: list[int], across: str) -> Grid:
    """The cells to the left of `columns` name each row: its day, its hour or its series."""
    header, keys = grid.rows[at], columns[0]
    check_extent(grid.label, len(grid.rows) * len(columns), keys + 2)
    rows, lines = [], []
    for line, row in zip(grid.lines[at + 1 :], grid.rows[at + 1 :], strict=True):
        cells = row + [""] * (len(header) - len(row))
        for column in columns:
            # The spare column or row for the hour that comes twice is empty on all other days.
            label = header[column] if across == "hour" else row[0]
            if cells[column] or not re.search(r"(?:25|25 ?[qQ][1-4]|\d[bB]|9[7-9]|100)$", label):
                rows.append([*cells[:keys], header[column], cells[column]])
                lines.append(line)
    names = [name if name and not names_money(name) else "series" for name in header[:keys]]
    if across == "date" or _date_in(grid.rows[at + 1][0]):
        names[0] = "hour" if across == "date" else "date"
    if across == "hour" and len(columns) > 25 and ":" not in header[keys]:
        across = "period"
    notes = [cell for row in grid.rows[:at] for cell in (" ".join(row), *row) if cell] + header[:keys]
    return replace(grid, rows=rows, lines=lines, notes=notes, header=[*names, across, "price"])
