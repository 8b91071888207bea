"""Where in a grid the table is: below titles, under one or two rows of headers, and above what follows it."""

import re
from collections import Counter
from itertools import zip_longest
from typing import NamedTuple

from ...model.errors import log
from ..cells import words
from ..cells.measures import SIZE_UNITS, is_compound_time, power_unit, time_unit, without_fraction
from ..cells.money import is_unit_text
from ..cells.numbers import is_missing, is_number
from ..cells.stamps import parse_span
from .grid import Grid

_HEAD_ROWS = 60
_SAMPLE_ROWS = 200
_SUMMARY = words.Words("summary statistics legend key zusammenfassung auswertung statistik legende resume resumen")
# It heads a meter's register, and looks like a date.
_OBIS_CODE = re.compile(r"[12]\.(?:8|9|29)\.\d")
_AMOUNT_UNITS = words.QUANTITY | SIZE_UNITS


class Layout(NamedTuple):
    """The grid's first `titles` rows are above the table, and its data starts at row `first`."""

    header: list[str] | None
    titles: int
    first: int


def is_value(cell: str) -> bool:
    """Is it a number, a length of time or a date, and so not a word?"""
    return (
        is_number(without_fraction(cell))
        or is_compound_time(cell)
        or (parse_span(cell) is not None and not _OBIS_CODE.fullmatch(cell))
    )


def is_date(text: str) -> bool:
    span = parse_span(text)
    return span is not None and not span[0].clock and span[0].date is not None and not words.MADE_ON.within(text)


def sample(cells: list[str], size: int = _SAMPLE_ROWS) -> list[str]:
    """Some cells that are not missing, from all over a column."""
    filled = [cell for cell in cells if cell]
    some = [cell for cell in filled[:: max(len(filled) // size, 1)] if not is_missing(cell)]
    return some or [cell for cell in dict.fromkeys(filled) if not is_missing(cell)][:size]


def find_layout(grid: Grid) -> Layout:
    if grid.header is not None:
        return Layout(grid.header, 0, 0)
    if grid.rows[0] == ["", "0"]:
        # How pandas heads a series that has no name.
        return Layout(["", ""], 0, 1)
    rows = grid.rows[: _HEAD_ROWS + _SAMPLE_ROWS]
    values = [frozenset(at for at, cell in enumerate(row) if cell and is_value(cell)) for row in rows]
    shapes = Counter(shape for shape in reversed(values) if shape)
    if not shapes:
        # All is words, as in rows of "Press 2, Tue 06:00, Wed 14:00".
        at = next((at for at, row in enumerate(rows[:_HEAD_ROWS]) if sum(map(_is_header_word, row)) > 1), 0)
        return Layout(rows[at], at, at + 1)
    # The table starts by the first row of the commonest shape. A row such as "Week, 43" may stand above its header.
    usual = shapes.most_common(1)[0][0]
    body = [row for row, shape in zip(rows, values, strict=True) if shape == usual]
    width = Counter(sum(map(bool, row)) for row in body).most_common(1)[0][0]
    candidates: list[tuple[tuple[int, int], int]] = []
    data_rows = 0
    for at, row in enumerate(rows[:_HEAD_ROWS]):
        data_rows += values[at] == usual
        # Where each row begins with the report's name and version, so does the header.
        is_worded = at + 1 < len(rows) and (not values[at] or _shares_a_tag(row, rows[at + 1], values[at], usual))
        if is_worded and (score := _header_score(row, usual, width)):
            is_plainly_header = score[0] > 1 and data_rows <= 8 and not any(best[0] > 1 for best, _ in candidates)
            # A title parts the header from any rows of words above it.
            is_parted = candidates and any(_is_title(it, width) for it in rows[candidates[0][1] : at])
            if is_parted and not data_rows and score[0] > 1 and not _is_unit_row(row):
                candidates.clear()
            if not data_rows or is_plainly_header:
                candidates.append((score, at))
    if not candidates:
        first = next(at for at, row in enumerate(rows) if values[at] or not _is_title(row, width))
        return Layout(None, first, first)
    # In a bare column the header is the last line of words; in a table, the first of the best rows.
    at = max(candidates, key=lambda found: found[1] if width == 1 else (found[0], -found[1]))[1]
    if at and _is_unit_row(_new_cells(rows, at)) and not values[at - 1] and sum(map(bool, rows[at - 1])) >= width > 1:
        at -= 1
    header, first = [rows[at][0].removeprefix("# "), *rows[at][1:]], at + 1
    if at and sum(map(bool, rows[at - 1])) > 1 and not values[at - 1]:
        header = [cell or above for cell, above in zip(header, rows[at - 1] + [""] * len(header), strict=False)]
    while first + 1 < len(rows) and width > 1 and not values[first] and _is_unit_row(own := _new_cells(rows, first)):
        below = ["" if is_missing(cell) else cell for cell in own] + [""] * len(header)
        header = [
            f"{name} ({unit})" if name and unit else name or unit for name, unit in zip(header, below, strict=False)
        ]
        first += 1
    return Layout(header, at, first)


def find_end(grid: Grid, first: int, header: list[str] | None) -> int:
    """Where, after an empty line, a summary begins, or a table with another header."""
    rows = grid.rows
    for at in range(first + 1, len(rows) - 1):
        if grid.lines[at] - grid.lines[at - 1] > 1:
            # Titles may stand above the other table's header.
            below = next((row for row in rows[at : min(at + 4, len(rows) - 1)] if sum(map(bool, row)) > 1), [])
            is_header = sum(map(_is_header_word, below)) > 1 and not re.search(r"\d", "".join(below))
            is_other = list(map(words.folded, filter(None, below))) != list(
                map(words.folded, filter(None, header or []))
            )
            if (is_header and is_other) or (_SUMMARY.are(rows[at][0]) and not any(rows[at][1:])):
                return ended(grid, at)
    return len(rows)


def ended(grid: Grid, at: int) -> int:
    log.warning("%s: a summary or another table begins here, and is not read", grid.place(grid.lines[at]))
    return at


def _new_cells(rows: list[list[str]], at: int) -> list[str]:
    """The row without what repeats the row above, as a header that is merged over both does."""
    return ["" if cell == above else cell for cell, above in zip_longest(rows[at], rows[at - 1], fillvalue="")]


def _shares_a_tag(row: list[str], below: list[str], values: frozenset[int], usual: frozenset[int]) -> bool:
    at = min(values)
    return len(values) == 1 and len(usual) > 3 and at > 1 and row[1 : at + 1] == below[1 : at + 1]


def _is_title(row: list[str], width: int) -> bool:
    return row[0].startswith("#") and not row[0].endswith(("!", "?", "/A")) if width == 1 else sum(map(bool, row)) == 1


def _header_score(row: list[str], value_columns: frozenset[int], width: int) -> tuple[int, int] | None:
    """How many known words and how many cells a row has, or None if it cannot be the header."""
    over_values = [row[at] for at in value_columns if at < len(row) and not is_missing(row[at])]
    filled = [cell for cell in row if cell]
    known = sum(_is_header_word(cell.removeprefix("# ")) for cell in filled[:_SAMPLE_ROWS])
    if not over_values or (len(filled) == 1 < width and (row[0] or len(row) < width)):
        return None
    if row[0].startswith("# ") and len(filled) == 1 and (not known or ":" in row[0]):
        return None
    # "about 3" and "#VALUE!" are faulty data.
    is_faulty = any(
        re.fullmatch(r"#\S+[!?]|\D{0,12} -?\d[\d.,]{0,20}\D{0,6}|-?inf\w*", cell, re.I) for cell in over_values
    )
    # "Meter 1" is a header where it stands beside another, such as "time" over the times.
    is_faulty = is_faulty and not (
        len(over_values) > 1 and any(_is_header_word(it) for it in over_values if it.isalpha())
    )
    if is_faulty and (known < 2 if width > 1 else not known or filled[0].startswith("#")):
        return None
    return known, len(filled)


def _is_header_word(cell: str) -> bool:
    return any(some.within(cell) for some in words.ANY_HEADER) or _is_unit(cell)


def _is_unit(cell: str) -> bool:
    return is_unit_text(cell) or time_unit(cell) is not None or power_unit(cell) is not None


def _is_unit_row(row: list[str]) -> bool:
    cells = [cell for cell in row if not is_missing(cell)]
    # One letter in the first column is more likely a name.
    if len(row[0]) == 1 and row[0].isupper() and len(cells) == 1:
        return False
    return all(
        _is_unit(cell) or _AMOUNT_UNITS.are(cell) or cell[0] + cell[-1] in ("()", "[]") or _is_price_label(cell, row)
        for cell in cells
    )


def _is_price_label(cell: str, row: list[str]) -> bool:
    return not row[0] and "wh" in cell.lower()
