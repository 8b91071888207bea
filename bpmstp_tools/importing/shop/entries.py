"""The rows of a table of jobs or machines as named things: totals are dropped, and quantities become copies."""

import re
import unicodedata
from collections import Counter
from fractions import Fraction

from ...model.errors import InputError, log
from ...model.phrases import and_more
from ...model.values import shown
from ..cells import words
from ..cells.numbers import BadCell, is_missing, parse_number
from ..settings import ImportSettings
from ..tables.table import Column, Table
from .roles import Kind, Roles

# A larger quantity is more often the pieces in one order.
_MANY_COPIES = 20


def without_totals(table: Table, roles: Roles) -> tuple[Table, Roles]:
    """Drop rows such as "Total"."""
    labels = [column.cells for column in table.columns if column not in (roles.amount, roles.quantity, roles.unit)]
    last = len(table.lines) - 1
    kept = []
    for row in range(last + 1):
        name = roles.name.cells[row] if roles.name else ""
        label = name or next((cells[row] for cells in labels if cells[row]), "")
        could_be_sum = row == last > 1 and (words.TOTAL.begin(label) or (not label and roles.name is not None))
        if words.TOTAL.are(label) or (could_be_sum and _sums_the_rest(roles)):
            log.warning("%s: skipped as a total", table.place(row))
        else:
            kept.append(row)
    if not kept:
        raise InputError(f"{table.label}: no rows of data")
    table = table.keep(kept)
    name_column, quantity, unit = (column and table.same(column) for column in roles[1:])
    return table, Roles(table.same(roles.amount), name_column, quantity, unit)


def _sums_the_rest(roles: Roles) -> bool:
    for mark in ".,":
        try:
            *amounts, total = (parse_number(cell, mark).value for cell in roles.amount.cells)
            counts = [parse_number(cell or "1", mark).value for cell in roles.quantity.cells] if roles.quantity else []
        except BadCell:
            return False
        weighted = sum(amount * count for amount, count in zip(amounts, counts, strict=False))
        if any(abs(total - value) * 1000 <= total for value in (sum(amounts), weighted)):
            return True
    return False


def copies(table: Table, roles: Roles, kind: Kind, settings: ImportSettings) -> tuple[list[int], list[str] | None]:
    """The row of each thing, and its name if the table has names. Things that share a name are numbered."""
    counts = _quantities(table, roles.quantity, settings) if roles.quantity else [1] * len(table.lines)
    if not 0 < sum(counts) <= kind.most:
        advice = f"; if {shown(roles.quantity.name)} does not count them, use --ignore-column" if roles.quantity else ""
        raise InputError(f"{table.label}: {sum(counts):,} {kind.thing}s; there must be 1 to {kind.most:,}{advice}")
    rows = [row for row, count in enumerate(counts) for _ in range(count)]
    if roles.name is None:
        return rows, None
    # A colour code is not part of a name. An accent is one character, however the system stored it.
    cleaned = (unicodedata.normalize("NFC", re.sub(r"\x1b\[[0-9;]*m", "", cell)) for cell in roles.name.cells)
    row_names = [name or f"{kind.thing} on line {line}" for name, line in zip(cleaned, table.lines, strict=True)]
    if sum(len(row_names[row]) for row in rows) > 200 * kind.most:
        raise InputError(f"{table.label}: the names are over the limit of {200 * kind.most:,} characters in all")
    return rows, _numbered([row_names[row] for row in rows])


def _quantities(table: Table, column: Column, settings: ImportSettings) -> list[int]:
    mark = table.decimal_mark(column, settings)
    counts = []
    with table.reading(column, "quantity") as cells:
        for cell in cells:
            value, unit = parse_number(cell.lstrip("x×"), mark) if cell else (Fraction(1), "")
            if value < 0 or value != int(value) or not (unit in ("", "x") or words.QUANTITY.are(unit)):
                raise BadCell("is not a count")
            counts.append(int(value))
    for rows, notice in (
        ([row for row, cell in enumerate(column.cells) if is_missing(cell)], "no quantity, so 1"),
        ([row for row, count in enumerate(counts) if not count], "a quantity of 0, so left out"),
        (
            [row for row, count in enumerate(counts) if count > _MANY_COPIES],
            f"each of the quantity is scheduled apart; if not meant, add --ignore-column {shown(column.name)}",
        ),
    ):
        if rows:
            log.warning("%s: %s%s", table.place(rows[0]), notice, and_more(rows))
    return counts


def _numbered(names: list[str]) -> list[str]:
    totals = Counter(names)
    latest: Counter[str] = Counter()
    unique = []
    for name in names:
        numbered = name
        while totals[name] > 1 and numbered in totals:
            latest[name] += 1
            numbered = f"{name} #{latest[name]}"
        unique.append(numbered)
    return unique
