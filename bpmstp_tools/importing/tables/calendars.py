"""Weekly hours that a table spreads over columns: days beside hours, a start and an end, or a column for each day."""

import re
from dataclasses import replace

from ...model.errors import InputError
from ...model.words.phrases import shown
from ..cells import words
from ..cells.headers import Qualifier, days_in
from ..cells.moments import DAY_NAMES, weekday_of
from ..cells.numbers import BadCell, is_missing
from ..cells.weekly import WEEK, Clause, WeeklyHours
from ..cells.weekly_text import parse_hours
from .roles import Roles
from .table import Column, Table

_NUMBERS = re.compile(r"\d\d?(?: ?[-,;/ ] ?\d\d?)*")
_MONTH_NAMES = "Jan", "Feb", "March", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"


def with_named_days(table: Table) -> Table:
    """Lists and ranges of numbers under "days" or "months" become names."""
    return replace(table, columns=[_named(column, table) for column in table.columns])


def _named(column: Column, table: Table) -> Column:
    header = column.header
    if not words.CALENDAR.within(header) or words.OPEN.within(header) or weekday_of(header) is not None:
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
        if days_in(header):
            return column
        raise InputError(
            f"{table.label}: {shown(column.name)} has numbers that are no days or months; write their names"
        )
    table.notice_once(f"in {shown(column.name)}, 1 is read as {names[1]}; if it is not, write names")
    cells = [
        re.sub(r"\d+", lambda number: names[int(number[0])], cell) if _NUMBERS.fullmatch(cell) else cell
        for cell in column.cells
    ]
    return replace(column, cells=cells)


def read_calendar(roles: Roles, columns: list[Column], days: Column | None = None) -> list[WeeklyHours | None]:
    """Each row's hours in any of the `columns`, on its `days` and on those of the header. None if it has none.

    Columns of ticks, one for each day, are days too. Beside a column for Saturday, a plain one ends on Friday.
    """
    by_day = {column: own for column in columns if (own := roles.header(column).days)}
    ticks = [column for column in by_day if all(map(words.is_yes_or_no, filter(None, column.cells)))]
    first = min(
        (min(it.days or WEEK) for own in by_day.values() for it in parse_hours(own, by_day.values()).clauses), default=0
    )

    def days_of(row: int) -> WeeklyHours | None:
        ticked = [by_day[column] for column in ticks if words.is_yes(column.cells[row])]
        is_stated = any(column.cells[row] for column in ticks) or any(
            it.cells[row] for it in columns if it not in by_day
        )
        named = [*DAY_NAMES[:first], *ticked] if is_stated else []
        return parse_hours(", ".join(named)) if named else None

    limits = _read(roles, days) if days else list(map(days_of, range(len(roles.table.lines))))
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
        # Under "working days", a cell that names its own days may have Saturday too.
        if header.days and not (words.CALENDAR.within(header.days) and any(it.days for it in hours.clauses)):
            limit = parse_hours(header.days, [it.header for it in roles.table.columns])
            if not all(
                set(own.days or ()) <= set().union(*(it.days or WEEK for it in limit.clauses)) for own in hours.clauses
            ):
                raise BadCell("has days that its header leaves out; write them in one place")
            return _within(hours, limit)
        return _within(hours, days) if limits and (days := limits[row]) else hours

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
