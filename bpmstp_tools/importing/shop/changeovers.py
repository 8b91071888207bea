"""A table of changeover times between families: a matrix, or rows of from, to, time and perhaps machine."""

import re
from dataclasses import replace
from itertools import product

from ...model.constraints.initial import Initial
from ...model.errors import InputError, log
from ...model.fields.limits import MAX_VALUES
from ...model.words.phrases import counted, listing, shown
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
from .downtime import MACHINE, find_machine_column, holds_times, named_machines
from .entries import Names
from .kinds import duration_evidence, is_text
from .timeline import Timeline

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
_NONE = Words("none keine aucun")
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


def matrix_as_rows(grid: Grid) -> Grid:
    """The grid itself, unless it has the same families along its top and its side. Its corner may give the unit."""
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
        if _NONE.are(cell):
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


def _find_roles(table: Table, machines: Names) -> Roles:
    """A side that has no column is any family, unless a column that is left could be that side."""
    roles = Roles(table, CHANGEOVER_ROLES)
    roles.find_pair(words.OFF, words.ON, lambda it: not _is_time(it))
    roles.find(("from", "to", "time"))
    find_machine_column(roles, machines)
    unread, left = _UNREAD, [column for column in roles.rest if any(column.cells)]
    if not roles.get("from") and not (roles.get("time") and all(map(is_text, left))):
        roles.faults.add(f"{table.label}: is no list of changeovers, nor a matrix with the same families on both sides")
        for role in "from", "to":
            roles.require(role)
    elif not (roles.get("from") and roles.get("to")):
        sides = ("from", "to") if len(left) > 1 else ("to", "from")
        unread = unread | {lambda _: True: ("may name families", *sides)}
    roles.require("time")
    roles.refuse(unread)
    roles.close()
    return roles


def read_changeovers(
    table: Table,
    of_jobs: list[str] | None,
    of_machines: list[str],
    machines: Names,
    timeline: Timeline,
    settings: ImportSettings,
) -> dict[str, list[object]]:
    """The families of the jobs and the machines as numbers, and each machine's matrix. The most exact row counts."""
    roles = _find_roles(table, machines)
    if of_jobs is None:
        raise InputError(f'{table.label}: the jobs have no column "family" that names these families')
    names = [*of_jobs, *filter(None, of_machines)]
    numbers = {name: at for at, name in enumerate(dict.fromkeys(map(folded, names)))}
    if len(numbers) ** 2 * len(machines.all) > MAX_VALUES // 2:
        raise InputError(
            f"{table.label}: {len(numbers):,} families on {len(machines.all):,} machines are too many; merge some"
        )
    sides = (column.cells if (column := roles.get(role)) else [""] * len(table.lines) for role in ("from", "to"))
    pairs = list(zip(*(map(folded, cells) for cells in sides), strict=True))
    slots, hosts = _read_slots(roles, pairs, timeline, settings), named_machines(roles, machines)
    given: list[dict[tuple[int, int], int]] = [{} for _ in machines.all]
    seen: dict[object, int] = {}
    for row in sorted(range(len(pairs)), key=lambda row: (-len(hosts[row]), sum(it not in _ANY for it in pairs[row]))):
        if (length := slots[row]) is None:
            continue
        if seen.setdefault((pairs[row], *hosts[row]), length) != length:
            raise InputError(f"{table.place(row)}: gives a second time for this changeover; keep one")
        befores, afters = ([at for name, at in numbers.items() if it in _ANY or it == name] for it in pairs[row])
        is_named = not set(pairs[row]) & set(_ANY)
        for machine in hosts[row]:
            given[machine] |= {(one, other): length for one in befores for other in afters if is_named or one != other}
    _notice_gaps(table, names, numbers, given, {name for pair in pairs for name in pair})
    every = range(len(numbers))
    matrices: list[object] = [
        [[own.get((one, other), 0) for other in every] for one in every] if own else None for own in given
    ]
    return {
        "families": [numbers[folded(name)] for name in of_jobs],
        "changeovers": matrices,
        "initial": [Initial(family=numbers[folded(name)]) if name else None for name in of_machines],
    }


def _notice_gaps(
    table: Table, in_use: list[str], numbers: dict[str, int], given: list[dict[tuple[int, int], int]], known: set[str]
) -> None:
    names = {numbers[folded(name)]: name for name in in_use if folded(name)}
    pairs = [(one, other) for one in names for other in names if one != other]
    missing = [pair for pair in pairs if any(own and pair not in own for own in given) or not any(given)]
    covered = {family for own in given for pair in own for family in pair}
    if unknown := [name for at, name in names.items() if folded(name) not in known and at not in covered and pairs]:
        raise InputError(
            f"{table.label}: has no changeover for the family {listing(unknown)}; add it, or mend the name"
        )
    if missing:
        more = f" (and {counted(len(missing) - 1, 'more pair')})" if len(missing) > 1 else ""
        before, after = (shown(names[at]) for at in missing[0])
        log.warning("%s: has no time from %s to %s%s, so that takes none; fill it in", table.label, before, after, more)
