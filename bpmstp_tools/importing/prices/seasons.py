"""A season that a table of bands gives in two columns, as a first and a last day of any year."""

import re
from dataclasses import replace
from itertools import pairwise

from ...model.errors import InputError
from ...model.words.phrases import shown
from ..cells import words
from ..cells.numbers import is_missing
from ..cells.stamps import BadDate, clock_in, day_numbers, wall_text
from ..cells.weekly_text import is_hours, parse_hours
from ..cells.zones import DAY
from ..settings import ImportSettings
from ..tables.table import Column, Table

_IN_FIGURES = re.compile(r"(\d\d?([./-])\d\d?)\.?")
_LEAP_YEAR = 2024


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
