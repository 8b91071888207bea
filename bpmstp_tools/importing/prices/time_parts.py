"""Times that a table spreads over columns of plain numbers, joined into cells that can be read alone."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from ..cells import words
from ..cells.numbers import is_number
from ..cells.words import Words
from ..tables.layout import sample
from ..tables.table import Column, Table

_HOUR_SPAN = re.compile(r"([0-9]{1,2}) ?- ?([0-9]{1,2})")
_HOUR_AND_QUARTER = re.compile(r"H?([0-9]{1,2}) ?Q([1-4])", re.IGNORECASE)


def with_joined_times(table: Table) -> Table:
    table = _with_date_headers(table)
    table = _joined(table, "date", (words.YEAR, words.MONTH, words.DAY), lambda *parts: "-".join(map(str, parts)))
    table = _joined(table, "time", (words.HOUR, words.MINUTE), lambda hour, minute: f"{hour}:{minute:02}")
    if (hours := _whole_numbers(table, words.START)) and all(int(n) <= 24 for n in sample(hours.cells) if _is_whole(n)):
        table = _joined(table, "hours", (words.START, words.END), lambda start, end: f"{start}-{end}")
    table = replace(table, columns=[_with_numbered_hours(_with_numbered_quarters(it)) for it in table.columns])
    hours, quarters = _whole_numbers(table, words.HOUR), _whole_numbers(table, words.QUARTER)
    if hours and quarters and {"1", "4"} <= set(quarters.cells) <= {"1", "2", "3", "4", ""}:
        first = 0 if {"0", "00"} & set(hours.cells) else 1
        table = _joined(table, "period", (words.HOUR, words.QUARTER), lambda hour, n: str(4 * (hour - first) + n))
    return table


def _with_date_headers(table: Table) -> Table:
    """Heads a year, a month, a day and a period that lead a table with no header."""
    names = {"year": range(2000, 2100), "month": range(1, 13), "day": range(1, 32), "period": range(301)}
    if len(table.columns) <= len(names) or any(column.header for column in table.columns):
        return table
    for column, allowed in zip(table.columns, names.values(), strict=False):
        cells = [cell for cell in sample(column.cells) if is_number(cell)]
        if not cells or not all(_is_whole(cell) and int(cell) in allowed for cell in cells):
            return table
    headed = [replace(column, header=name) for column, name in zip(table.columns, names, strict=False)]
    return replace(table, columns=headed + table.columns[len(names) :])


def _with_numbered_quarters(column: Column) -> Column:
    """H1Q1 to H24Q4, or 00Q1 to 23Q4, become periods 1 to 96."""
    if not _HOUR_AND_QUARTER.fullmatch(column.cells[0]):
        return column
    found = list(map(_HOUR_AND_QUARTER.fullmatch, column.cells))
    first = min(1, *(int(match[1]) for match in found if match))
    cells = [
        str(4 * (int(match[1]) - first) + int(match[2])) if match else cell
        for match, cell in zip(found, column.cells, strict=True)
    ]
    return replace(column, header="period", cells=cells) if len(set(cells)) > 4 else column


def _with_numbered_hours(column: Column) -> Column:
    """Hours written 00-01 that end a day on 24-25 or 22-23 count the hours that have passed, and are no clock times."""
    if len(column.cells) < 23 or not _HOUR_SPAN.fullmatch(column.cells[0]):
        return column
    found = [match for match in map(_HOUR_SPAN.fullmatch, column.cells) if match]
    ends = [int(match[1]) + 1 for match in found]
    has_odd_day = any(end in (23, 25) and after == 1 for end, after in pairwise([*ends, 1]))
    if (
        len(found) < len(column.cells)
        or not has_odd_day
        or any(int(it[2]) % 24 != (int(it[1]) + 1) % 24 for it in found)
    ):
        return column
    return replace(column, header="hour ending", cells=list(map(str, ends)))


def _is_whole(cell: str) -> bool:
    return cell.isdecimal() and len(cell) <= 4


def _whole_numbers(table: Table, header: Words) -> Column | None:
    for column in table.columns:
        cells = sample(column.cells) if header.within(column.header) and not words.PRICE.within(column.header) else []
        # The last cell may be a note below the table.
        if cells and all(map(_is_whole, cells[:-1] or cells)):
            return column
    return None


def _joined(table: Table, name: str, headers: tuple[Words, ...], join: Callable[..., str]) -> Table:
    parts = [column for header in headers if (column := _whole_numbers(table, header))]
    if len(set(parts)) < len(headers):
        return table
    rows = zip(*(column.cells for column in parts), strict=True)
    cells = [join(*map(int, row)) if all(map(_is_whole, row)) else " ".join(row).strip() for row in rows]
    return replace(table, columns=[Column(name, parts[0].position, cells), *table.without(parts).columns])
