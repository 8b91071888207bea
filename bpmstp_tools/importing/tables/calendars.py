"""Weekly hours that a table spreads over columns: days beside hours, a start and an end, or a column for each day."""

import re
from dataclasses import replace

from ...model.errors import InputError, log
from ...model.words.phrases import shown
from ..cells import words
from ..cells.headers import Qualifier
from ..cells.moments import DAY_NAMES
from ..cells.numbers import BadCell, is_missing
from ..cells.weekly import WEEK, Clause, WeeklyHours
from ..cells.weekly_text import names_days, parse_hours
from .roles import Roles
from .table import Column, Table

_NUMBERS = re.compile(r"\d\d?(?: ?[-,;/ ] ?\d\d?)*")
_MONTH_NAMES = "Jan", "Feb", "March", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"


def with_named_days(table: Table) -> Table:
    """Lists and ranges of numbers under "days" or "months" become names."""
    return replace(table, columns=[_named(column, table.label) for column in table.columns])


def _named(column: Column, label: str) -> Column:
    if not words.CALENDAR.within(column.header) or words.TIME_OF_DAY.within(column.header):
        return column
    lists = [cell.replace(" ", "") for cell in column.cells if _NUMBERS.fullmatch(cell)]
    numbers = {int(number) for cell in column.cells if _NUMBERS.fullmatch(cell) for number in re.findall(r"\d+", cell)}
    if all(map(str.isdecimal, lists)):
        return column
    names = dict(enumerate(_MONTH_NAMES, 1))
    if not words.MONTHS.within(column.header):
        # The numbering is the one in which the working days, or the weekend, are a row.
        monday = 2 if {"2-6", "2,3,4,5,6", "1,7"} & set(lists) else 0 if {"0-4", "0,1,2,3,4"} & set(lists) else 1
        names = {number: DAY_NAMES[(number - monday) % 7] for number in range(8)}
    if not numbers <= names.keys():
        raise InputError(f"{label}: {shown(column.name)} has numbers that are no days or months; write their names")
    log.warning("%s: in %s, 1 is read as %s; if it is not, write names", label, shown(column.name), names[1])
    cells = [
        re.sub(r"\d+", lambda number: names[int(number[0])], cell) if _NUMBERS.fullmatch(cell) else cell
        for cell in column.cells
    ]
    return replace(column, cells=cells)


def read_calendar(roles: Roles, columns: list[Column], days: Column | None = None) -> list[WeeklyHours | None]:
    """Each row's hours in any of the `columns`, on its `days` and on those of the header. None if it has none.

    Columns of ticks, one for each day, are days too.
    """
    table = roles.table
    ticks = [it for it in columns if roles.header(it).days and all(map(words.is_yes_or_no, filter(None, it.cells)))]
    ticked = [[roles.header(it).days for it in ticks if words.is_yes(it.cells[row])] for row in range(len(table.lines))]
    limits = _read(roles, days) if days else [parse_hours(", ".join(some)) if some else None for some in ticked]
    parts = [_read(roles, column, limits) for column in columns if column not in ticks]
    return [joined([part[row] for part in parts]) or limit for row, limit in enumerate(limits)]


def joined(parts: list[WeeklyHours | None]) -> WeeklyHours | None:
    if not (given := [part for part in parts if part]):
        return None
    return WeeklyHours(sum((part.clauses for part in given), ()), any(part.names_holidays for part in given))


def _read(roles: Roles, column: Column, limits: list[WeeklyHours | None] | None = None) -> list[WeeklyHours | None]:
    header = roles.header(column)

    def read(cell: str, row: int) -> WeeklyHours | None:
        if is_missing(cell):
            return None
        if Qualifier.ENDING in header.qualifiers:
            cell = _from_hours_ending(cell)
        hours = parse_hours("closed" if words.NO.are(cell) else cell, column.cells)
        if header.days and not (words.CALENDAR.are(header.days) and names_days(cell)):
            return _within(hours, parse_hours(header.days, [it.header for it in roles.table.columns]))
        return _within(hours, limit) if limits and (limit := limits[row]) else hours

    return roles.table.read(column, "hours", read)


def _from_hours_ending(cell: str) -> str:
    """The hours ending 8 to 23 begin at 07:00."""

    def span(found: re.Match[str]) -> str:
        return f"{(int(found[1]) - 1) % 24:02}:00-{int(found[2] or found[1]):02}:00"

    return re.sub(r"(\d\d?)(?::?00)?(?: ?(?:-|–|to|through) ?(\d\d?)(?::?00)?)?", span, re.sub(r"(?i)\bHE ?", "", cell))


def _within(hours: WeeklyHours, limit: WeeklyHours) -> WeeklyHours:
    clauses = []
    for own in hours.clauses:
        for other in limit.clauses:
            days = (own.days or WEEK) & (other.days or WEEK)
            if not days or (own.times and other.times) or (own.seasons and other.seasons):
                raise BadCell("does not go with the days that its header or its row gives; write them in one place")
            clauses.append(Clause(days, own.seasons or other.seasons, own.times or other.times))
    return WeeklyHours(tuple(clauses), hours.names_holidays or limit.names_holidays)
