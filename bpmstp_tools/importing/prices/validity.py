"""The days on which the rows of a price sheet hold: a season of any year, or dates of validity."""

import re
from dataclasses import replace
from itertools import pairwise

from ...model.errors import InputError
from ...model.words.phrases import shown
from ..cells import words
from ..cells.numbers import is_missing, is_number
from ..cells.stamps import BadDate, clock_in, day_numbers, parse_span, wall_text
from ..cells.weekly_text import is_hours, parse_hours
from ..cells.words import Words
from ..cells.zones import DAY
from ..settings import ImportSettings
from ..tables.table import Column, Table, quoted

_IN_FIGURES = re.compile(r"(\d\d?([./-])\d\d?)\.?")
_LEAP_YEAR = 2024
_VALID = Words("valid* effective gultig* geldig* vigen* giltig* gyldig* applies applicable")
_EXPIRES = Words("expir* ablauf* until till")
_DATE = re.compile(r"\d{1,4}[-./]\d\d?[-./]\d{2,4}|\d\d? [^\W\d]{3,10} \d{4}")
_NEVER = 10**6
_ALWAYS = "1971-01-01", "2199-12-31"
# With more rows, a date on each makes a series.
_MOST_ROWS = 22


def with_joined_seasons(table: Table, settings: ImportSettings) -> Table:
    """Neighbouring cells such as "1 Nov" and "31 Mar", or "01/11" and "31/03", become one cell "1 Nov - 31 Mar"."""
    for first, last in pairwise(table.columns):
        pairs = [pair for pair in zip(first.cells, last.cells, strict=True) if not all(map(is_missing, pair))]
        cells = [cell for pair in pairs for cell in pair]
        if not cells:
            continue
        names = dict(zip(cells, cells, strict=True))
        if words.START.within(first.header) and all(map(_IN_FIGURES.fullmatch, cells)) and None in map(clock_in, cells):
            names = _dotted(cells, table, settings)
        seasons = {pair: f"{names[pair[0]]} - {names[pair[1]]}" for pair in pairs}
        if all(map(_is_season, seasons.values())):
            joined = [seasons.get(pair, "") for pair in zip(first.cells, last.cells, strict=True)]
            column = Column("season", first.position, joined)
            given = {at: role for at, role in table.given.items() if at not in (first.position, last.position)}
            return replace(
                table, columns=[column if it is first else it for it in table.without([last]).columns], given=given
            )
    return table


def _is_season(text: str) -> bool:
    return is_hours(text) and all(it.seasons and not (it.days or it.times) for it in parse_hours(text).clauses)


def _dotted(cells: list[str], table: Table, settings: ImportSettings) -> dict[str, str]:
    """Each cell as a day and then a month, as in "31.03."."""
    dates = {cell: _IN_FIGURES.sub(rf"\1\g<2>{_LEAP_YEAR}", cell) for cell in cells}
    try:
        days = day_numbers(dates.values(), settings.day_first, False)
    except BadDate as problem:
        raise InputError(f"{table.label}: the season's day {shown(problem.text[:-5])} {problem}") from None
    texts = {cell: wall_text(DAY * days[date]) for cell, date in dates.items()}
    return {cell: f"{text[8:10]}.{text[5:7]}." for cell, text in texts.items()}


def with_validity(table: Table, settings: ImportSettings) -> tuple[Table, list[Column]]:
    """With its dates of validity as two columns, of each row's first and last day. Also those, if it has any.

    A row with no last day holds until a later one that has the same words, and likewise for one with no first day.
    """
    free = [it for it in table.columns if it.position not in table.given and len(table.lines) <= _MOST_ROWS]
    dated = [column for column in free if any(map(_DATE.search, column.cells))]
    sides = [[it for it in dated if some.within(it.header)] for some in (words.START, words.UNTIL | _EXPIRES)]
    paired = sides[0] + sides[1] if all(sides) else []
    found = {column: edges for column in free if (edges := _edges_in(column, column in paired))}
    if not found or not found.keys() >= set(paired):
        return table, []
    rows, rest = range(len(table.lines)), table.without(list(found))
    stated = [
        Column("", 0, [next(filter(None, (edges[row][side] for edges in found.values())), "") for row in rows])
        for side in (0, 1)
    ]
    spans = [own or range(0, _NEVER) for own in valid_days(table, stated, settings)]
    names = [[it.cells[row] for it in rest.columns if not is_number(it.cells[row])] for row in rows]
    firsts, lasts = [], []
    for own, name in zip(spans, names, strict=True):
        alike = [other for other, other_name in zip(spans, names, strict=True) if other_name == name]
        start = own.start or max((it.stop for it in alike if it.stop < own.stop), default=0)
        stop = own.stop if own.stop < _NEVER else min((it.start for it in alike if it.start > start), default=_NEVER)
        is_limited = start > 0 or stop < _NEVER
        firsts.append((wall_text(DAY * start)[:10] if start else _ALWAYS[0]) * is_limited)
        lasts.append((wall_text(DAY * (stop - 1))[:10] if stop < _NEVER else _ALWAYS[1]) * is_limited)
    origins = [column.name for column in found]
    dates = [Column("from date", -1, firsts, origins[0]), Column("to date", -2, lasts, origins[-1])]
    return replace(rest, columns=[*rest.columns, *dates]), dates


def has_both_ends(days: range) -> bool:
    """Whether the table has given a first and a last of these `valid_days`."""
    return (
        days.stop < _NEVER and _ALWAYS[0] < wall_text(DAY * days[0])[:10] <= wall_text(DAY * days[-1])[:10] < _ALWAYS[1]
    )


def expiry_advice(table: Table, dates: list[Column]) -> str:
    """The end of a message about a day that no row is valid on."""
    flags = dict.fromkeys(f"--ignore-column {quoted(table.scope + it.origin)}" for it in dates if it.origin)
    return f"; to read the rows whatever their dates, add {' '.join(flags)}" if flags else ""


def _edges_in(column: Column, is_paired: bool) -> list[tuple[str, str]] | None:
    """Each row's first and last date, or "", if the column gives dates of validity.

    Plain headers such as "from" and "to" count only if it `is_paired` with the other.
    """
    header, cells = column.header, ["" if is_missing(cell) else cell for cell in column.cells]
    if not any(cells):
        return None
    if (words.YEAR | _VALID).within(header) and all(re.fullmatch(r"(20\d\d)?", cell) for cell in cells):
        return [(f"{cell}-01-01", f"{cell}-12-31") if cell else ("", "") for cell in cells]
    edges = []
    for cell in cells:
        dates, beside = _DATE.findall(cell), _DATE.sub(" ", cell).replace("00:00:00", "")
        is_end = (words.UNTIL | _EXPIRES).within(f"{header} {beside}") and not words.START.within(beside)
        is_edge = (words.START | words.UNTIL).within(f"{header} {beside}") or Words("effective").within(header)
        is_validity = is_paired or _EXPIRES.within(header) or (is_edge and (_VALID.within(header) or beside.strip()))
        if cell and (re.search(r"\d", beside) or not all(map(parse_span, dates)) or len(dates) not in (1, 2)):
            return None
        if len(dates) == 1 and not is_validity:
            return None
        first, last = [*dates, "", ""][:2]
        edges.append(("", first) if is_end and not last else (first, last))
    return edges


def valid_days(table: Table, dates: list[Column], settings: ImportSettings) -> list[range | None]:
    """From each row's first date to its last, both included."""
    if not dates:
        return [None] * len(table.lines)
    texts = [[span[0].date if (span := parse_span(cell)) else None for cell in column.cells] for column in dates]
    try:
        numbers = day_numbers([text for some in texts for text in some if text], settings.day_first, False)
    except BadDate as problem:
        raise InputError(f"{table.label}: the date {shown(problem.text)} {problem}") from None
    pairs = zip(*texts, strict=True)
    return [
        range(numbers[first] if first else 0, numbers[last] + 1 if last else _NEVER) if first or last else None
        for first, last in pairs
    ]
