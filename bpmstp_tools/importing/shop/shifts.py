"""When machines are open and staffed, from the columns of their table and perhaps a row for each shift."""

import re
from copy import copy
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError, log
from ...model.fields.spans import Span
from ...model.words.phrases import shown
from ..cells import words
from ..cells.headers import Qualifier, days_in, parse_header
from ..cells.measures import time_unit
from ..cells.numbers import is_missing, is_number
from ..cells.stamps import clock_in, wall_text
from ..cells.weekly import WeeklyHours
from ..cells.weekly_text import is_hours, names_days
from ..cells.zones import DAY
from ..settings import ImportSettings
from ..tables.calendars import joined, read_calendar
from ..tables.layout import sample
from ..tables.roles import Role, Roles, Test, holds_clocks
from ..tables.table import Column, Table
from .amounts import Lengths
from .entries import loose_name
from .kinds import is_length
from .timeline import Timeline
from .validity import VALIDITY_ROLES, read_validity

Calendars = dict[str, list[WeeklyHours | None]]
_UNSTAFFED = words.Words("lights_out mannlos* geisterschicht*")
_WITH_OR_WITHOUT = words.Words("incl* excl* with without no not inkl* exkl* mit ohne")
_BESIDE_EDGES = words.OPEN | words.CLOSED | words.STAFFED | words.ON | words.OFF | words.Words("switch* duty")
_SHIFT = words.Words("shift schicht*")
# These head hours only over cells that are some.
_AT_WORK = words.Words("works working work runs running duty present when arbeitet anwesen* dienst")
_WEEKLY = Qualifier.DAYS | Qualifier.ENDING | Qualifier.PER_TIME


def holds_hours(column: Column) -> bool:
    return any(is_hours(cell) and (len(cell) > 2 or cell.istitle()) for cell in sample(column.cells, 20))


def is_open(column: Column) -> bool:
    """A column of numbers headed "hours" counts those that a machine has run."""
    cells, header = sample(column.cells), column.header
    if _AT_WORK.within(header) and holds_hours(column) and not parse_header(header, _AT_WORK).left_over:
        return not holds_clocks(column)
    if days_in(header) and (holds_hours(column) or all(map(words.is_yes_or_no, cells))):
        return True
    is_count = all(is_number(cell) and not is_hours(cell) for cell in cells) and time_unit(header, False) == 3600
    return words.OPEN.within(header) and not is_count and not words.SETUP.within(header)


def _is_staffed(column: Column) -> bool:
    """A column headed "operator" may name people, and a yes or a no gives no hours."""
    if all(map(words.is_yes_or_no, sample(column.cells))) and not days_in(column.header):
        return False
    return words.STAFFED.within(column.header) and ("operator" not in column.header.lower() or holds_hours(column))


def _is_days(column: Column) -> bool:
    cells = sample(column.cells, 20)
    return (
        words.CALENDAR.within(column.header)
        and any(map(names_days, cells))
        and not re.search(r"\d[:-]", "".join(cells))
    )


def _is_closed(column: Column) -> bool:
    """Under "maintenance" alone, a day may be meant once or every week."""
    header = column.header
    is_headed = words.CLOSED.within(header) and (words.OPEN.within(header) or not words.DOWNTIME.are(header))
    return is_headed and holds_hours(column) and not _WITH_OR_WITHOUT.within(header)


def _weekly(name: str, some: words.Words, fits: Test, opposite: str = "") -> Role:
    return Role(name, some, fits, opposite, _WEEKLY, unless=words.CLOSED | words.Words("after"), takes_many=True)


def _edge(name: str, some: words.Words) -> Role:
    def fits(column: Column) -> bool:
        is_clocks = all(clock_in(cell) is not None for cell in sample(column.cells))
        return some.within(column.header) and (is_clocks or holds_clocks(column))

    return Role(name, some | _BESIDE_EDGES, fits, name, Qualifier.DAYS, takes_many=True)


UNREAD_CLOCKS = 'gives times; write weekly ones, like Mon-Fri 06:00-14:00, under "hours"', "from", "to"
SHIFT_ROLES = (
    *VALIDITY_ROLES,
    _edge("from", words.START | words.Words("opens opening *beginn *anfang")),
    _edge("to", words.END | words.Words("closes closing *ende")),
    _weekly("unstaffed", _UNSTAFFED, lambda it: _UNSTAFFED.within(it.header) and holds_hours(it)),
    _weekly("staffed", words.STAFFED, _is_staffed, "unstaffed"),
    _weekly("closed", words.CLOSED, _is_closed),
    Role("days", words.CALENDAR, _is_days, "closed", Qualifier.DAYS),
    _weekly("hours", words.OPEN | _AT_WORK, is_open, "closed"),
    Role("shift length", words.DURATION | words.OPEN, lambda _: False),
)


_STAYS_ON = words.Words(
    "stays_on stay_on stays_hot stay_hot kept_on keep_on kept_hot keep_hot always_on bleibt_an bleibt_ein bleibt_warm"
)
STAYS_ON = _weekly("stays on", _STAYS_ON, lambda it: _STAYS_ON.within(it.header) and "kw" not in it.header.lower())


def find_on_and_off(roles: Roles) -> None:
    """Those of a break run the other way, and are left to the user."""
    roles.find_pair(
        words.ON, words.OFF, lambda it: holds_clocks(it) and not words.CLOSED.within(words.OFF.rest(it.header))
    )


def find_shift_length(roles: Roles) -> None:
    roles.take("shift length", [column for column in roles.rest if _is_shift_length(roles, column)])


def _is_shift_length(roles: Roles, column: Column) -> bool:
    return bool(roles.get("from")) and not roles.get("to") and is_length(column, words.DURATION | _SHIFT)


def hours_test(roles: Roles) -> Test:
    """Beside a calendar, a column "shift" without one only names the shifts."""
    has_calendar = any(holds_hours(column) or holds_clocks(column) for column in roles.rest)

    def is_label(column: Column) -> bool:
        return _SHIFT.within(column.header) and not holds_hours(column) and ":" not in "".join(column.cells)

    def is_span(column: Column) -> bool:
        return holds_clocks(column) and _is_shift_length(roles, column)

    return lambda column: is_open(column) and not (has_calendar and is_label(column)) and not is_span(column)


class Period(NamedTuple):
    """The `slots` in which the same rows of a machine hold, and the `hours` of those rows, by role."""

    slots: Span
    hours: dict[str, WeeklyHours | None]


class Shifts:
    """Each machine's hours. Rows that are the shifts of one machine become one row of the `roles`."""

    def __init__(self, roles: Roles, settings: ImportSettings) -> None:
        self._roles, self._calendars = copy(roles), read_calendars(roles, settings)
        self._rows = _rows_of_machines(roles, self._calendars)
        roles.keep(rows[0] for rows in self._rows)

    @property
    def roles_with_hours(self) -> list[str]:
        return [role for role, own in self._calendars.items() if any(own)]

    def periods(self, timeline: Timeline) -> list[list[Period]]:
        """Each machine's. Slots in which none of its rows holds are in no period."""
        valid, found = read_validity(self._roles, timeline, self._rows), []
        for rows in self._rows:
            periods = []
            for first, end in pairwise(sorted({edge for row in rows for edge in valid[row]})):
                if held := [row for row in rows if valid[row][0] <= first < valid[row][1]]:
                    hours = {role: joined([own[row] for row in held]) for role, own in self._calendars.items()}
                    periods.append(Period((first, end), hours))
            found.append(periods)
        return found


def read_calendars(roles: Roles, settings: ImportSettings) -> Calendars:
    """Each row's hours under each role."""
    starts, ends = roles.all("from"), roles.all("to")
    if len(starts) == 1 and (length := roles.get("shift length")):
        ends = [replace(starts[0], cells=_ends(starts[0], length, roles.table, settings))]
    if [roles.header(it).days for it in starts] != [roles.header(it).days for it in ends]:
        lone = (starts + ends)[-1]
        advice = f'give each "from" its "to" or, to go on without it, {roles.table.ignoring(lone)}'
        raise InputError(f"{roles.table.label}: {shown(lone.name)} is one end of a shift; {advice}")
    columns = {role: roles.all(role) for role in ("hours", "closed", "staffed", "unstaffed")}
    columns["stays on"] = [_with_yes_as_always(column) for column in roles.all("stays on")]
    for start, end in zip(starts, ends, strict=True):
        cells = ["" if all(map(is_missing, it)) else "-".join(it) for it in zip(start.cells, end.cells, strict=True)]
        pair = ("staffed", "unstaffed") if words.STAFFED.within(start.header) else ("hours", "closed")
        is_closing = words.CLOSED.within(start.header) or words.OFF.are(start.header)
        is_turned = parse_header(start.header, words.STAFFED | words.OPEN).is_negated != is_closing
        columns[pair[is_turned]].append(replace(start, cells=cells))
    days = {"hours" if columns["hours"] or not columns["staffed"] else "staffed": roles.get("days")}
    return {role: read_calendar(roles, some, days.get(role)) for role, some in columns.items()}


def _with_yes_as_always(column: Column) -> Column:
    return replace(column, cells=["24/7" if words.is_yes(cell) else cell for cell in column.cells])


def _ends(starts: Column, column: Column, table: Table, settings: ImportSettings) -> list[str]:
    lengths = Lengths(table, column, settings, _SHIFT.rest(column.header))

    def end(cell: str, row: int) -> str:
        if (start := clock_in(starts.cells[row])) is None:
            return ""
        return wall_text(start + int(60 * lengths.read(cell, least=1).stated(1)))[11:]

    return table.read(column, "shift length", end)


def _rows_of_machines(roles: Roles, calendars: Calendars) -> list[list[int]]:
    """Rows of one name are machines of a kind if they work at the same times and dates, and else the shifts of one."""
    table, name = roles.table, roles.get("name")
    fixed = [it for role in ("power", "quantity", "speed", "idle power", "warm-up") if (it := roles.get(role))]
    dates = [column for role in VALIDITY_ROLES for column in roles.all(role.name)]
    machines: list[list[int]] = []
    firsts: dict[str, list[int]] = {}
    keys = [loose_name(cell) for cell in name.cells] if name else [""] * len(table.lines)
    for row, key in enumerate(keys):
        rows = firsts.get(key) if key else None
        is_for_other_dates = rows and any(it.cells[row] != it.cells[rows[0]] for it in dates)
        if rows and (is_for_other_dates or any(_are_apart(own[rows[-1]], own[row]) for own in calendars.values())):
            if other := next(
                (it for it in fixed if loose_name(it.cells[row]) not in ("", loose_name(it.cells[rows[0]]))), None
            ):
                problem = "differs from that of its other shift; make them equal, or give two machines two names"
                raise table.fault(other, row, shown(other.name), problem)
            log.warning(
                "%s: is read as another shift of the machine on line %d", table.place(row), table.lines[rows[0]]
            )
            rows.append(row)
            continue
        if rows and any(own[rows[0]] != own[row] for own in calendars.values()):
            log.warning("%s: its hours overlap those of its namesake, so it is another machine", table.place(row))
        machines.append([row])
        firsts[key] = machines[-1]
    return machines


def _are_apart(one: WeeklyHours | None, other: WeeklyHours | None) -> bool:
    """Shifts may overlap for a handover, but for less than half of the shorter."""
    if not one or not other or one == other:
        return False
    year = (np.array(it.shifts(0, 365 * DAY, None)) for it in (one, other, joined([one, other])) if it)
    first, second, either = (int(np.diff(stretches).sum()) for stretches in year)
    return 2 * (first + second - either) <= min(first, second)
