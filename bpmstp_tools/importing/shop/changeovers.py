"""A table of changeovers between families: a matrix of times, or rows of from, to, time, cost and machine."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from ...model.errors import InputError, log
from ...model.fields.scalars import Amount
from ...model.words.phrases import listing, shown
from ..cells import words
from ..cells.measures import time_unit
from ..cells.money import names_money
from ..cells.numbers import BadCell, is_missing, tidy
from ..cells.words import Words, folded
from ..settings import ImportSettings
from ..tables.grid import Grid
from ..tables.layout import is_value
from ..tables.roles import Promise, Role, Roles, Test, headed
from ..tables.table import Column, Table
from .amounts import Lengths
from .binding import names_machines, refuse_binding
from .costs import Costs
from .downtime import MACHINE, find_machine_column, holds_times, named_machines
from .entries import Names
from .kinds import duration_evidence, is_text
from .timeline import Timeline
from .validity import limits_the_period, reserve_validity

_ANY = "", "any", "all", "other", "others", "alle"
_TITLE_ROWS = 10
# Columns such as a number or a machine may stand before a matrix.
_MOST_LEADING = 2
# In seconds.
_UNITS = {"s": 1, "min": 60, "h": 3600, "days": 86400, "slots": 0}
# A changeover of so many hours is more likely in minutes.
_MANY_SLOTS = 8
_BEFORE = words.START | Words("before previous prev preceding predecessor old current vorganger* vorher* alt de da")
_AFTER = words.UNTIL | Words("after next following successor new nach nachfolger* nachher neu auf zu vers naar")
_CHANGED = words.FAMILY | words.TOOL | words.ON | words.OFF | Words("colour color material farbe form")
_COST = Words("cost costs *kosten cout coste costo")
_SIDE, _TOP = Words("row* down zeile*"), Words("column* across spalte*")
_BOTH_WAYS = Words("both_ways both_directions symmetr* bidirection* direction richtung* reverse")


def _is_time(column: Column) -> bool:
    is_headed = words.CHANGEOVER.within(column.header) and not names_money(column.header) and not is_text(column)
    return (
        (is_headed and not words.PRICE.within(column.header)) or duration_evidence(column) > 0 or column.header == "h"
    )


CHANGEOVER_ROLES = (
    Role(
        "from",
        _BEFORE | _CHANGED,
        lambda it: _BEFORE.begin(it.header) or (_BEFORE.within(it.header) and not _AFTER.within(it.header)),
        is_label=True,
    ),
    Role(
        "to",
        _AFTER | _CHANGED,
        lambda it: _AFTER.within(it.header) and (_AFTER.begin(it.header) or not _is_time(it)),
        is_label=True,
    ),
    Role("time", words.DURATION | words.CHANGEOVER | Words("change"), _is_time),
    Role("cost", _COST | words.CHANGEOVER, lambda it: _COST.within(it.header) and not is_text(it)),
    MACHINE,
)
_UNREAD: dict[Test, Promise] = {
    headed(_BOTH_WAYS): "gives a direction; write a row for each",
    headed(
        words.STATUS | Words("allowed forbidden possible erlaubt verboten")
    ): "may rule a row out, which we do not model",
    holds_times: "gives more times, which we do not model",
}


def _is_mark(cell: str) -> bool:
    return is_missing(cell) or cell in "xX"


def _heads_a_list(row: list[str]) -> bool:
    """Under such a header, rows of families that are numbers could pass for a matrix."""
    has_sides = any(map(_BEFORE.are, row)) and any(map(_AFTER.are, row))
    return has_sides and any(map((words.DURATION | _COST).within, row))


def matrix_as_rows(grid: Grid) -> Grid:
    """The grid itself, unless it has the same families along its top and its side. Its corner may give the unit."""
    if _heads_a_list(grid.rows[0] if grid.rows else []):
        return grid
    for side, (at, whole_header) in product(range(_MOST_LEADING + 1), enumerate(grid.rows[:_TITLE_ROWS])):
        header, body = whole_header[side:], [row[side:] or [""] for row in grid.rows[at + 1 :]]
        across = [cell for cell in header[1:] if cell]
        down = {folded(row[0]) for row in body}
        seconds = [cell for row in body for cell in row[1:2] if not _is_mark(cell)]
        is_list = 2 * sum(not is_value(cell) for cell in seconds) > len(body)
        if 2 * sum(folded(cell) in down for cell in across) > len(across) and not is_list:
            break
    else:
        return grid
    # A column of remarks is no family.
    families = [
        (column, name)
        for column, name in enumerate(header[1:], 1)
        if name and (folded(name) in down or any(is_value(row[column]) for row in body if column < len(row)))
    ]
    if remarks := [name for name in across if name not in dict(families).values()]:
        log.warning("%s: not used: %s", grid.label, listing(remarks))
    rows = [
        [row[0], name, row[column] if column < len(row) else "", *whole[:side]]
        for row, whole in zip(body, grid.rows[at + 1 :], strict=True)
        for column, name in families
    ]
    titles = [" ".join(row) for row in grid.rows[:at]]
    size = next((it for text in (header[0], *titles) if (it := time_unit(text, whole=False)) is not None), None)
    unit = next((f" ({name})" for name in _UNITS if _UNITS[name] == size), "")
    sides = ["to", "from"] if _runs_from_the_top(header[0], grid.rows[:at]) else ["from", "to"]
    lines = [line for line in grid.lines[at + 1 :] for _ in families]
    return replace(grid, rows=rows, lines=lines, header=[*sides, f"time{unit}", *whole_header[:side]], notes=[])


def _runs_from_the_top(corner: str, titles: list[list[str]]) -> bool:
    """A corner names the side first, as in "to \\ from", unless arrows or words say which is which."""
    for text in corner, *(" ".join(row) for row in titles):
        said = folded(re.sub("[→>]", " column ", text.replace("↓", " row ")) if "↓" in text else text).split()
        ways = [_BEFORE.are(word) for word in said if _BEFORE.are(word) or _AFTER.are(word)]
        sides = [_TOP.are(word) for word in said if _TOP.are(word) or _SIDE.are(word)]
        if ways and (sides or (text is corner and (len(set(ways)) > 1 or (_BEFORE | _AFTER).begin(corner)))):
            return ways[0] == (sides[0] if sides else False)
    return any(_BEFORE.are(cell) for row in titles if not row[0] for cell in row)


def _read_slots(
    roles: Roles, pairs: list[tuple[str, str]], timeline: Timeline, settings: ImportSettings
) -> list[int | None]:
    """None for a hole. Only from a family to itself is a mark a zero."""
    table, column = roles.table, roles.all("time")[0]
    lengths = Lengths(table, column, settings)
    bare: list[int] = []

    def read(cell: str, row: int) -> int | None:
        if _is_mark(cell) and pairs[row][0] == pairs[row][1] and pairs[row][0] not in _ANY:
            return 0
        if words.NONE.are(cell):
            return 0
        if not tidy(cell).strip("-"):
            return None
        if _is_mark(cell):
            raise BadCell("is no time; write 0 for none, or a time longer than the period to rule the change out")
        length = lengths.read(cell)
        if length.unit is None and length.value >= _MANY_SLOTS and timeline.slot_minutes:
            bare.append(row)
        return timeline.length(length, table.place(row), cell)

    slots = table.read(column, "changeover", read)
    for row in bare[:1]:
        log.warning(
            '%s: %s has no unit, so it counts slots of %d min; for minutes, put "min" in the header or the corner',
            *(table.place(row), shown(column.cells[row]), timeline.slot_minutes),
        )
    return slots


def _find_roles(table: Table, machines: Names, timeline: Timeline) -> Roles:
    """A side that has no column is any family, unless a column that is left could be that side."""
    roles = Roles(table, CHANGEOVER_ROLES)
    reserve_validity(roles)
    roles.find_pair(words.OFF, words.ON, lambda it: not _is_time(it))
    roles.find(("cost", "from", "to", "time"))
    find_machine_column(roles, machines)
    unread, left = _UNREAD, [column for column in roles.rest if any(column.cells)]
    if not roles.get("from") and not ((roles.get("time") or roles.get("cost")) and all(map(is_text, left))):
        roles.faults.add(f"{table.label}: is no list of changeovers, nor a matrix with the same families on both sides")
        for role in "from", "to":
            roles.require(role)
    elif not (roles.get("from") and roles.get("to")):
        sides = ("from", "to") if len(left) > 1 else ("to", "from")
        unread = unread | {lambda _: True: ("may name families", *sides)}
    if not roles.get("cost"):
        roles.require("time")
    roles.refuse(unread)
    refuse_binding(roles, names_machines(roles, machines, "machine"), limits_the_period(roles, timeline))
    roles.close()
    return roles


class Changeover(NamedTuple):
    """One row, with the families as they were typed."""

    before: str
    after: str
    machines: list[int]
    slots: Amount | None
    cost: Amount | None


class Changeovers:
    """The table's rows. Where several cover a pair of families, the most exact counts."""

    def __init__(self, table: Table, machines: Names, timeline: Timeline, costs: Costs) -> None:
        table = table.without_total()
        roles = _find_roles(table, machines, timeline)
        self.label, self._table, self.machine_count = table.label, table, len(machines.all)
        self._sides = [it.cells if (it := roles.get(role)) else [""] * len(table.lines) for role in ("from", "to")]
        self._pairs = list(zip(*(map(folded, cells) for cells in self._sides), strict=True))
        self._hosts = named_machines(roles, machines)
        self._values: dict[str, Sequence[Amount | None]] = {}
        if roles.get("time"):
            self._values["time"] = _read_slots(roles, self._pairs, timeline, costs.settings)
        if column := roles.get("cost"):
            self._values["cost"] = costs.once(table, column, "cost")

    @property
    def named_families(self) -> set[str]:
        return {name for pair in self._pairs for name in pair}

    def listed(self) -> list[Changeover]:
        values = (self._values.get(what, [None] * len(self._pairs)) for what in ("time", "cost"))
        return list(map(Changeover, *self._sides, self._hosts, *values))

    def has(self, what: str) -> bool:
        return what in self._values

    def given(self, what: str, families: Sequence[str]) -> list[dict[tuple[str, str], Amount]]:
        """For each machine, the "time" or the "cost" of each pair of these folded `families` that a row covers."""
        given: list[dict[tuple[str, str], Amount]] = [{} for _ in range(self.machine_count)]
        for hosts, pair, value in self._rows(what):
            befores, afters = ([name for name in families if it in _ANY or it == name] for it in pair)
            is_named = not set(pair) & set(_ANY)
            for machine in hosts:
                given[machine] |= {(old, new): value for old in befores for new in afters if is_named or old != new}
        return given

    def from_none(self, what: str, machine: int, family: str) -> Amount:
        """For a machine that is set up for nothing: its own row's, or else the most of any change to that family."""
        rows = [
            (old, value) for hosts, (old, new), value in self._rows(what) if machine in hosts and new in (family, *_ANY)
        ]
        own = [value for old, value in rows if words.NONE.are(old)]
        return own[-1] if own else max((value for _, value in rows), default=0)

    def _rows(self, what: str) -> Iterator[tuple[list[int], tuple[str, str], Amount]]:
        """The machines, the pair and the value of each row that has one. The most exact come last."""
        pairs, hosts, seen = self._pairs, self._hosts, dict[object, Amount]()
        for row in sorted(
            range(len(pairs)), key=lambda row: (-len(hosts[row]), sum(it not in _ANY for it in pairs[row]))
        ):
            if what in self._values and (value := self._values[what][row]) is not None:
                if seen.setdefault((pairs[row], *hosts[row]), value) != value:
                    raise InputError(f"{self._table.place(row)}: gives a second {what} for this changeover; keep one")
                yield hosts[row], pairs[row], value
