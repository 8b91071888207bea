"""Prices laid out with a column for each hour, or for each day, become one row a price."""

import re
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from ..cells import words
from ..cells.moments import Calendar
from ..cells.money import names_money
from ..cells.numbers import BadCell
from ..cells.stamps import BadDate, day_numbers, parse_span, wall_text
from ..cells.words import folded
from ..cells.zones import DAY
from ..tables.grid import Grid, check_extent
from ..tables.headings import date_in_title
from ..tables.layout import ended

_HOUR_LABEL = re.compile(
    r"(?:h|hh|he|hour|stunde|heure|hora|ora|period|p|(?P<unit>kwh?))?[ _]?(?:[0-9]{1,2}|100)(?:[abh]| ?q[1-4])?",
    re.IGNORECASE,
)
_LEAST_HOURS = 23


def _is_time_of_day(cell: str) -> bool:
    return bool(_HOUR_LABEL.fullmatch(cell)) or ((":" in cell or "-" in cell) and _date_in(cell) is False)


def _date_in(cell: str) -> bool | None:
    """True for a date alone, False for a time of day alone."""
    span = parse_span(cell)
    return None if span is None or (span[0].date and span[0].clock) else span[0].date is not None


def unfolded(grid: Grid, what: str = "price") -> Grid:
    """The grid itself, unless it is such a matrix. Its cells then go under the header `what`."""
    for at, row in enumerate(grid.rows[:20] if grid.header is None else ()):
        below = [other[0] for other in grid.rows[at + 1 : at + 200]]
        if _date_in(row[0]) is not None or not below:
            continue
        hours = [column for column, cell in enumerate(row[:400]) if column and _is_time_of_day(cell)]
        if len(hours) >= _LEAST_HOURS and _count_up([row[column] for column in hours]):
            return _melted(grid, at, hours, "hour", what)
        row = _with_years(row, grid.rows[:at]) if parse_span(row[0]) is None else row
        dates = [column for column, cell in enumerate(row[:400]) if column and _date_in(cell)]
        is_dated = dates and len(dates) == sum(map(bool, row[dates[0] if len(dates) > 1 else 1 :]))
        # A time beside each reading is no heading.
        is_dated = is_dated and parse_span((grid.rows[at + 1] + [""] * len(row))[dates[0]]) is None
        if is_dated and _are_hours_of_a_day(below):
            return _melted(replace(grid, rows=[*grid.rows[:at], row, *grid.rows[at + 1 :]]), at, dates, "date", what)
    return grid


def _are_hours_of_a_day(cells: list[str]) -> bool:
    labels = list(dict.fromkeys(filter(_is_time_of_day, cells)))
    return len(labels) >= _LEAST_HOURS and _count_up(labels[:_LEAST_HOURS])


def _with_years(row: list[str], titles: list[list[str]]) -> list[str]:
    """Days such as "Tue 20/07" are those nearest to the date in the title, even if that is the day of publication."""
    lines = [" ".join(title) for title in titles]
    if not (date := date_in_title(lines) or date_in_title(" ".join(lines).split()[:200])):
        return row
    try:
        calendar = Calendar(DAY * day_numbers([date], None, False)[date], Fraction(DAY), 1, None)
        days = [cell for cell in row[1:400] if re.search(r"\d[./ ]|[^\W\d]{3} \d", cell) and _date_in(cell) is None]
        order = calendar.day_order(days, None)
        dates = {day: wall_text(calendar.wall(calendar.read(day, False, order)[0]))[:10] for day in days}
    except (BadDate, BadCell):
        return row
    return [dates.get(cell, cell) for cell in row]


def _body(grid: Grid, at: int) -> list[int]:
    """The rows under the header. It may come again over more days; over the same days, it heads another table."""
    header = list(map(folded, grid.rows[at]))
    body: list[int] = []
    for row in range(at + 1, len(grid.rows)):
        cells = grid.rows[row]
        if folded(cells[0]) != header[0] or sum(map(bool, cells)) < 2 or _date_in(cells[0]) is not None:
            body.append(row)
        elif list(map(folded, cells)) != header or any(
            grid.rows[it][0] == grid.rows[(row + 1) % len(grid.rows)][0] for it in body
        ):
            ended(grid, row)
            break
    return [
        row
        for row in body
        if sum(map(bool, grid.rows[row])) > 1
        or _date_in(grid.rows[row][0]) is not None
        or _is_time_of_day(grid.rows[row][0])
    ]


def _count_up(labels: list[str]) -> bool:
    """Whole prices look like hours too, but do not rise by one."""
    if not all(map(str.isdecimal, labels)):
        return True
    return int(labels[0]) <= 1 and all(0 <= int(b) - int(a) <= 1 for a, b in pairwise(labels))


def _melted(grid: Grid, at: int, columns: list[int], across: str, what: str) -> Grid:
    """The cells to the left of `columns` name each row: its day, its hour or its series."""
    header, keys = grid.rows[at], columns[0]
    check_extent(grid.label, len(grid.rows) * len(columns), keys + 2)
    # A day's mean or sum names nothing.
    naming = [it for it in range(keys) if not it or not (words.STATISTIC | words.TOTAL).within(header[it])]
    rows, lines = [], []
    for line, row in ((grid.lines[it], grid.rows[it]) for it in _body(grid, at)):
        cells = row + [""] * (len(header) - len(row))
        for column in columns:
            # The spare column or row for the hour that comes twice is empty on all other days.
            label = header[column] if across == "hour" else row[0]
            if cells[column] or not re.search(r"(?:25|25 ?[qQ][1-4]|\d[bB]|9[7-9]|100)$", label):
                rows.append([*(cells[it] for it in naming), header[column], cells[column]])
                lines.append(line)
    names = [name if name and not names_money(name) else "series" for name in (header[it] for it in naming)]
    if across == "date" or _date_in(grid.rows[at + 1][0]):
        names[0] = "hour" if across == "date" else "date"
    if across == "hour" and len(columns) > 25 and ":" not in header[keys]:
        across = "period"
    notes = [cell for row in grid.rows[:at] for cell in (" ".join(row), *row) if cell] + header[:keys]
    if (first := _HOUR_LABEL.fullmatch(header[keys])) and first["unit"]:
        what = f"{what} ({first['unit']})"
    return replace(grid, rows=rows, lines=lines, notes=notes, header=[*names, across, what])
