"""What each column of a table of jobs or machines holds: a name, the amount, a quantity or a unit."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ...model.errors import InputError, log
from ...model.phrases import listing
from ...model.values import shown
from ..cells import words
from ..cells.words import Words
from ..tables.layout import is_value, sample
from ..tables.table import Column, Table

_NO_NAME = (9, False)


@dataclass(frozen=True)
class Kind:
    """How to read a table of `thing`s, each with an `amount`.

    `unmodelled` has the headers that promise a constraint, by what they promise. `unless_amount` are those among them
    that may also be part of the amount's own header, as in "machine time".
    """

    thing: str
    amount: str
    most: int
    thing_words: Words
    is_amount_header: Callable[[str], bool]
    unmodelled: dict[str, Words]
    unless_amount: dict[str, Words]


class Roles(NamedTuple):
    amount: Column
    name: Column | None
    quantity: Column | None
    unit: Column | None


def find_roles(table: Table, kind: Kind) -> Roles:
    columns = [column for column in table.columns if sample(column.cells) or kind.is_amount_header(column.header)]
    for column in columns:
        _refuse_unmodelled(table, column, kind)
    unit = next((column for column in columns if words.UNIT.within(column.header) and _is_text(column)), None)
    rest = [column for column in columns if column is not unit]
    amounts = [column for column in rest if kind.is_amount_header(column.header)]
    if len(amounts) > 1:
        amounts = [column for column in amounts if sample(column.cells) and not _is_text(column)] or amounts
    rest = [column for column in rest if column not in amounts]
    quantities = [column for column in rest if words.QUANTITY.within(column.header)]
    rest = [column for column in rest if column not in quantities]
    amounts = amounts or _unlabelled_amount(table, rest, kind)
    if len(amounts) == 2 and not amounts[0].header and _has_units(amounts[0]) and not _has_units(amounts[1]):
        quantities = [amounts.pop()]
        rest.remove(quantities[0])
        log.warning("%s: %s is read as the quantity", table.label, quantities[0].name)
    if not quantities and (quantities := [column for column in rest if _could_be_quantity(column, amounts[0])]):
        rest = [column for column in rest if column not in quantities]
        first = shown(quantities[0].name)
        log.warning("%s: %s is read as the quantity; if it is not, add --ignore-column %s", table.label, first, first)
    if quantities and words.TOTAL.within(amounts[0].header):
        raise InputError(
            f"{table.label}: {shown(amounts[0].name)} is not the {kind.amount} of each of the quantity; "
            f"for one {kind.thing} a row, add --ignore-column {shown(quantities[0].name)}"
        )
    for found, what in (amounts, kind.amount), (quantities, "quantity"):
        if len(found) > 1:
            raise InputError(
                f"{table.label}: several columns could be the {what}: {listing(column.name for column in found)}; "
                "head them name, " + f"{kind.amount} and quantity, or drop the others with --ignore-column"
            )
    rest = [column for column in rest if column not in amounts]
    name = min(rest, key=lambda column: _name_rank(column, kind), default=None)
    if name and _name_rank(name, kind) == _NO_NAME:
        name = None
    if unused := [column.name for column in rest if column is not name]:
        log.warning("%s: not used: %s", table.label, listing(unused))
    return Roles(amounts[0], name, quantities[0] if quantities else None, unit)


def _is_text(column: Column) -> bool:
    cells = sample(column.cells)
    return 2 * sum(map(is_value, cells)) < len(cells)


def _could_be_quantity(column: Column, amount: Column) -> bool:
    is_small = all(re.fullmatch("1?[0-9]", cell) for cell in sample(column.cells))
    is_numbering = len(column.cells) > 2 and column.counts_rows
    return (
        words.PERHAPS_QUANTITY.are(column.header)
        and column.position > amount.position
        and is_small
        and not is_numbering
    )


def _has_units(column: Column) -> bool:
    return not any(re.fullmatch(r"[\d.,]+", cell) for cell in sample(column.cells))


def _refuse_unmodelled(table: Table, column: Column, kind: Kind) -> None:
    is_own = kind.is_amount_header(column.header)
    is_name = _is_text(column) and len(table.columns) == 2
    if is_name and column.position == 1:
        return
    for what, some in (kind.unmodelled | ({} if is_own or is_name else kind.unless_amount)).items():
        if some.within(column.header):
            raise InputError(
                f"{table.label}: the column {shown(column.name)} gives {what}, which we do not model; "
                f"to go on without it, add --ignore-column {shown(column.name)}"
            )


def _unlabelled_amount(table: Table, columns: list[Column], kind: Kind) -> list[Column]:
    labels = words.NAME, words.CODE, words.PRICE, words.DURATION, words.YEAR, kind.thing_words
    found = [column for column in columns if not _is_text(column)]
    if len(table.columns) > 1 or any(column.counts_rows for column in found):
        found = [column for column in found if not any(some.within(column.header) for some in labels)]
    if len(found) > 1:
        found = [column for column in found if not column.counts_rows] or found
    if not found:
        names = listing(column.name for column in table.columns)
        raise InputError(f"{table.label}: no column holds the {kind.amount}; the columns are {names}")
    if len(found) == 1 and found[0].header:
        log.warning("%s: the column %s is read as the %s", table.label, shown(found[0].header), kind.amount)
    return found


def _name_rank(column: Column, kind: Kind) -> tuple[int, bool]:
    header, is_text = column.header, _is_text(column)
    is_thing, is_name = kind.thing_words.within(header), words.NAME.within(header)
    is_best, leads = words.NAME.are(header) or (is_thing and is_name), column.position == 1 and bool(header)
    tests = is_best, is_thing, is_name, words.CODE.within(header), is_text, leads
    # Where two columns rank alike, the one that tells the rows apart is the name.
    repeats = len(set(column.cells)) < len(column.cells)
    return (tests.index(True), repeats or not is_text) if any(tests) else _NO_NAME
