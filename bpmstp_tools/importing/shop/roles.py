"""What each column of a table of jobs or machines holds. A column gets a role only on evidence for it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from ...model.errors import log
from ...model.words.phrases import listing, shown
from ..cells import words
from ..cells.words import Words
from ..faults import Faults
from ..tables.layout import is_value, sample
from ..tables.table import Column, Table

_NO_NAME = (9, False)
Test = Callable[[Column], bool]


@dataclass(frozen=True)
class Kind:
    """How to read a table of `thing`s, each with an `amount`.

    `evidence` says how surely a column is the amount, from 0 for not at all; of several, the surest is. `constraints`
    are the other roles, in the order in which they are tried. `unread` are headers that promise what we do not read
    here, each with what it gives and what to do.
    """

    thing: str
    amount: str
    most: int
    thing_words: Words
    evidence: Callable[[Column], int]
    constraints: Mapping[str, Test]
    unread: Mapping[Words, str]


@dataclass(frozen=True)
class Roles:
    """The `table`'s columns by role: "amount", "name", "quantity", "unit", and the constraints of its kind."""

    table: Table
    columns: dict[str, Column]

    def get(self, role: str) -> Column | None:
        return self.columns.get(role)

    def keep(self, rows: list[int]) -> "Roles":
        table = self.table.keep(rows)
        return replace(self, table=table, columns={role: table.same(it) for role, it in self.columns.items()})


def find_roles(table: Table, kind: Kind, chosen: str | None, known: Mapping[str, Column]) -> Roles:
    """`chosen` is the flag's value for the amount's column. With roles `known` beforehand, that may be missing."""
    faults, found = Faults(), dict(known)
    if chosen:
        found["amount"] = table.pick(chosen, f"--{kind.amount}-column")
    rest = [it for it in table.columns if it not in found.values() and (sample(it.cells) or kind.evidence(it))]

    def take(role: str, columns: list[Column], label: str = "") -> None:
        if len(columns) > 1:
            flag = (
                f"name it with --{kind.amount}-column" if role == "amount" else "drop the others with --ignore-column"
            )
            names = listing(column.name for column in columns)
            faults.add(f"{table.label}: several columns could be the {label or role}: {names}; {flag}")
        if columns:
            found[role] = columns[0]
            rest[:] = [column for column in rest if column not in columns]

    # In a table of two columns, the first names the things, whatever it is headed.
    open_to_roles = (
        rest[1:] if len(table.columns) == 2 and rest and is_text(rest[0]) and rest[0].position == 1 else rest[:]
    )
    for role, test in kind.constraints.items():
        take(role, [column for column in open_to_roles if column in rest and test(column)])
    for column in filter(rest.__contains__, open_to_roles):
        if promise := next((what for some, what in kind.unread.items() if some.within(column.header)), None):
            ignore = f"to go on without it, add --ignore-column {shown(column.name)}"
            faults.add(f"{table.label}: the column {shown(column.name)} {promise}; {ignore}")
    take("unit", [column for column in rest if words.UNIT.within(column.header) and is_text(column)][:1])
    if "amount" not in found:
        amounts = _amounts(table, rest, kind)
        if len(amounts) == 2 and not amounts[0].header and _has_units(amounts[0]) and not _has_units(amounts[1]):
            take("quantity", [amounts.pop()])
            log.warning("%s: %s is read as the quantity", table.label, found["quantity"].name)
        take("amount", amounts, kind.amount)
    if "amount" not in found and not any(role.startswith("on ") for role in known):
        names = listing(column.name for column in table.columns)
        flag = f'head one "{kind.amount}", or name it with --{kind.amount}-column'
        faults.add(f"{table.label}: no column holds the {kind.amount}; the columns are {names}; {flag}")
    take("quantity", _quantities(table, rest, found.get("amount")))
    if "quantity" in found and "amount" in found and words.TOTAL.within(found["amount"].header):
        faults.add(
            f"{table.label}: {shown(found['amount'].name)} is not the {kind.amount} of each of the quantity; "
            f"for one {kind.thing} a row, add --ignore-column {shown(found['quantity'].name)}"
        )
    faults.check()
    name = min(rest, key=lambda column: _name_rank(column, kind), default=None)
    take("name", [name] if name and _name_rank(name, kind) != _NO_NAME else [])
    _notice_unused(table, rest)
    return Roles(table, found)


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
        log.warning("%s: the column %s is read as the %s", table.label, shown(found[0].header), kind.amount)
        return found
    found = [column for column in found if not column.header]
    return [column for column in found if not column.counts_rows] or found


def _quantities(table: Table, columns: list[Column], amount: Column | None) -> list[Column]:
    if found := [column for column in columns if words.QUANTITY.within(column.header)]:
        return found
    if found := [column for column in columns if amount and _could_be_quantity(column, amount)]:
        first = shown(found[0].name)
        log.warning("%s: %s is read as the quantity; if it is not, add --ignore-column %s", table.label, first, first)
    return found


def _notice_unused(table: Table, columns: list[Column]) -> None:
    statuses = [column for column in columns if words.STATUS.within(column.header)]
    for column in statuses:
        values = list(dict.fromkeys(filter(None, column.cells)))
        log.warning(
            "%s: all rows are read, whatever %s says (%s); to keep only some, add --where %s",
            *(table.label, shown(column.name), listing(values, 6), shown(f"{column.name}={values[0]}")),
        )
    if unused := [column.name for column in columns if column not in statuses]:
        log.warning("%s: not used: %s", table.label, listing(unused))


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
