"""The columns that tables of jobs and of machines have in common: a name, an amount and a quantity."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from ...model.errors import log
from ...model.words.phrases import shown
from ..cells import words
from ..cells.headers import parse_header
from ..cells.measures import has_other_kind, is_compound_time, time_unit
from ..cells.money import names_money
from ..cells.numbers import BadCell, parse_number
from ..cells.words import Words
from ..tables.layout import is_value, sample
from ..tables.roles import Promise, Role, Roles, Test, holds_clocks
from ..tables.table import Column, Table

_NO_NAME = (9, False)
_METRES = Words("length_m length_mm length_cm")
# Beside one of these, another column of times is something else, such as the cooling.
_PLAIN_DURATION = Words("duration* *dauer duree* duracion durata duracao *duur runtime run_time processing")
_COMMON = (
    Role("name", words.NAME, is_label=True),
    Role("quantity", words.QUANTITY | words.PERHAPS_QUANTITY),
    Role("unit", words.UNIT, is_label=True),
)


@dataclass(frozen=True)
class Kind:
    """How to read a table of `thing`s, each with an `amount`.

    `evidence` says how surely a column is the amount, from 0 for not at all; of several, the surest is. `constraints`
    are the other roles, in the order in which they are tried. `unread` is for `Roles.refuse`. A quantity above
    `usual_copies` gets a notice.
    """

    thing: str
    amount: Role
    most: int
    usual_copies: int
    thing_words: Words
    evidence: Callable[[Column], int]
    constraints: tuple[Role, ...]
    unread: Mapping[Test, Promise]

    @property
    def roles(self) -> tuple[Role, ...]:
        return self.amount, *_COMMON, *self.constraints


def find_constraints(roles: Roles, kind: Kind, tests: Mapping[str, Test]) -> None:
    # In a table of two columns, the first names the things, whatever it is headed.
    first = roles.table.columns[0] if len(roles.table.columns) == 2 else None
    name = first if first and first.position == 1 and is_text(first) else None
    roles.find((role.name for role in kind.constraints), tests, but=name)
    roles.refuse(kind.unread, but=name)


def find_basics(roles: Roles, kind: Kind, needs_amount: bool = True) -> None:
    """The amount, its unit and the quantity, among the columns that no constraint has taken."""
    table, amount = roles.table, kind.amount.name
    rest = partial(_free_columns, roles, kind)

    if not roles.get("unit"):
        roles.take("unit", [column for column in rest() if words.UNIT.within(column.header) and is_text(column)][:1])
    if not roles.get(amount):
        amounts = _amounts(table, rest(), kind)
        if len(amounts) == 2 and not amounts[0].header and _has_units(amounts[0]) and not _has_units(amounts[1]):
            log.warning("%s: %s is read as the quantity", table.label, amounts[1].name)
            roles.take("quantity", [amounts.pop()])
        roles.take(amount, amounts)
    if needs_amount:
        roles.require(amount)
    each = roles.get(amount)
    roles.take("quantity", [] if roles.get("cycle time") or roles.get("lot size") else _quantities(table, rest(), each))
    if each and (quantity := roles.get("quantity")) and words.TOTAL.within(each.header):
        roles.faults.add(
            f"{table.label}: {shown(each.name)} is not the {amount} of each of the quantity; "
            f"for one {kind.thing} a row, {table.ignoring(quantity)}"
        )


def _free_columns(roles: Roles, kind: Kind) -> list[Column]:
    return [column for column in roles.rest if sample(column.cells) or kind.evidence(column)]


def find_name(roles: Roles, kind: Kind, also: Sequence[Column] = ()) -> Column | None:
    """Among the free columns, or `also` some that have a role, which they keep."""
    columns = sorted([*_free_columns(roles, kind), *also], key=lambda column: column.position)
    name = min(columns, key=lambda column: _name_rank(column, kind), default=None)
    name = name if name and _name_rank(name, kind) != _NO_NAME else None
    roles.take("name", [name] if name and name not in also else [])
    return roles.get("name") or name


def cell_units(column: Column) -> Iterator[str]:
    for cell in sample(column.cells, 20):
        with suppress(BadCell):
            if unit := parse_number(cell, ".").unit:
                yield unit


def duration_evidence(column: Column) -> int:
    header = column.header
    if _METRES.within(header) or words.PERHAPS_QUANTITY.are(header) or has_other_kind(header) or names_money(header):
        return 0
    unit = time_unit(header, whole=False)
    # A lone letter or "day" is a unit only beside other words.
    if words.DURATION.within(header) or (unit is not None and (unit in (60, 3600) or "(" in header)):
        return 2 + _PLAIN_DURATION.within(header)
    return int(any(map(time_unit, cell_units(column))) or any(map(is_compound_time, sample(column.cells, 20))))


def is_length(column: Column, own: Words) -> bool:
    """Of a span that has a start. 18:00 may as well be its end, unless the header says no more than the `own` words."""
    header = column.header
    # In "hora final", the hour is no unit.
    has_unit = time_unit(header, whole=False) and not words.TIME_OF_DAY.begin(header)
    is_said = _PLAIN_DURATION.within(header) or has_unit or not parse_header(header, own).left_over
    may_be_clocks = holds_clocks(column) and any(":" in cell for cell in sample(column.cells))
    return duration_evidence(column) > 0 and bool(is_said or not may_be_clocks)


def is_text(column: Column) -> bool:
    cells = sample(column.cells)
    return 2 * sum(map(is_value, cells)) < len(cells)


def _amounts(table: Table, columns: list[Column], kind: Kind) -> list[Column]:
    """With no evidence at all, only a table with no header, or with one column, can tell."""
    evidence = {column: kind.evidence(column) for column in columns}
    found = [column for column in columns if evidence[column]]
    found = [column for column in found if sample(column.cells) and not is_text(column)] or found
    if found and any(column.header for column in found):
        return [column for column in found if evidence[column] == max(map(evidence.__getitem__, found))]
    found = [column for column in columns if not is_text(column)]
    if len(table.columns) == 1 and found and found[0].header and not found[0].counts_rows:
        log.warning("%s: the column %s is read as the %s", table.label, shown(found[0].header), kind.amount.name)
        return found
    found = [column for column in found if not column.header]
    return [column for column in found if not column.counts_rows] or found


def _quantities(table: Table, columns: list[Column], amount: Column | None) -> list[Column]:
    if found := [column for column in columns if words.QUANTITY.within(column.header)]:
        return found
    if found := [column for column in columns if amount and _could_be_quantity(column, amount)]:
        name, advice = shown(found[0].name), table.ignoring(found[0])
        log.warning("%s: %s is read as the quantity; if it is not, %s", table.label, name, advice)
    return found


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


def _name_rank(column: Column, kind: Kind) -> tuple[int, bool]:
    header, is_worded = column.header, is_text(column)
    is_thing, is_name = kind.thing_words.within(header), words.NAME.within(header)
    is_best, leads = words.NAME.are(header) or (is_thing and is_name), column.position == 1 and bool(header)
    tests = is_best, is_thing, is_name, words.CODE.within(header), is_worded, leads
    # Where two columns rank alike, the one that tells the rows apart is the name.
    repeats = len(set(column.cells)) < len(column.cells)
    return (tests.index(True), repeats or not is_worded) if any(tests) else _NO_NAME
