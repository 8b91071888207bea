"""The table of --resources: how many of each are there in each slot, and what they cost."""

from collections.abc import Callable, Sequence
from datetime import tzinfo
from decimal import Decimal
from itertools import groupby
from logging import INFO
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.constraints.resources import Resource
from ...model.errors import InputError, log
from ...model.fields.lists import Integers
from ...model.fields.series import Series, shortest
from ...model.fields.spans import Span
from ...model.words.phrases import shown
from ..cells import words
from ..cells.headers import Qualifier
from ..cells.moments import DAY_NAMES, Calendar, weekday
from ..cells.money import names_money, rounded_cost
from ..cells.numbers import BadCell, is_missing, is_number, parse_number
from ..cells.stamps import wall_text
from ..cells.weekly import WeeklyHours
from ..cells.words import Words
from ..cells.zones import DAY
from ..settings import ImportSettings
from ..tables.calendars import with_named_days
from ..tables.headings import zone_of
from ..tables.layout import sample
from ..tables.roles import Role, Roles, holds_clocks
from ..tables.table import Column, Table
from .binding import names_machines, refuse_binding
from .call_ins import Counts, Shift, charges_of
from .costs import Costs
from .downtime import holds_times
from .entries import Names
from .kinds import is_text
from .shifts import (
    SHIFT_ROLES,
    UNREAD_CLOCKS,
    find_on_and_off,
    find_shift_length,
    holds_hours,
    hours_test,
    read_calendars,
)
from .timeline import Timeline
from .validity import read_validity, tells_periods_apart

_HEADS = Words("capacity kapazitat headcount heads fte kopfe personen size available verfugbar *starke")
_COUNT = words.QUANTITY | words.PERHAPS_QUANTITY | _HEADS
_NAME = words.NAME | words.CREW | words.TOOL | Words("role rolle what")
_WAGE = Words("wage* hourly_rate hourly_pay pay_rate premium *lohn *zuschlag salaire salario")
_CALL_IN = Words("call_in callin call_out callout abruf* *pauschale")
_FOR_EACH = Words("per_person per_head per_shift per_call pro_person pro_schicht")
RESOURCE_ROLES = (
    Role("call-in", _CALL_IN | _FOR_EACH, lambda it: _CALL_IN.within(it.header) and _holds_money(it)),
    Role(
        "wage",
        _WAGE,
        lambda it: _WAGE.within(it.header) and _holds_money(it),
        honours=Qualifier.PER_HOUR | Qualifier.PER_TIME,
    ),
    Role("name", _NAME, is_label=True),
    Role("count", _COUNT | words.CREW, lambda it: (_COUNT | words.CREW).within(it.header) and _holds_counts(it)),
    *SHIFT_ROLES,
)


def _holds_counts(column: Column) -> bool:
    return all(map(is_number, sample(column.cells))) and not any(
        ":" in cell or "-" in cell[1:] for cell in column.cells
    )


def _holds_money(column: Column) -> bool:
    """Under "call-in", a cell may be a yes or some hours."""
    return names_money(column.header) or not (is_text(column) or holds_clocks(column))


class Crew(NamedTuple):
    """One row: so many of a `resource`. Its `hours` are by role, and its `wage` is for a slot."""

    resource: int
    headcount: float
    hours: dict[str, WeeklyHours | None]
    wage: float | None
    call_in: float | None
    valid: Span


class Rota:
    """Each row has so many of one resource, in its hours."""

    def __init__(self, table: Table, settings: ImportSettings) -> None:
        self._roles, self._settings = _find_roles(table), settings
        self._table, self._calendars = self._roles.table, read_calendars(self._roles, settings)

    def refuse_naming(self, machines: Names) -> None:
        """The columns that tie a resource to some machines."""
        refuse_binding(self._roles, names_machines(self._roles, machines))
        self._roles.faults.check()

    def read_names(self, number_of: Callable[[str], int]) -> list[int]:
        return self._table.read(self._roles.all("name")[0], "name", lambda cell, _: number_of(cell))

    @property
    def zone(self) -> tzinfo | None:
        return zone_of(self._table, self._table.columns)

    def crews(self, of_rows: list[int], timeline: Timeline, costs: Costs) -> list[Crew]:
        """`of_rows` has each row's resource."""
        table, counts = self._table, _counts(self._roles, self._settings)
        wages = call_ins = list[float | None]([None] * len(of_rows))
        if column := self._roles.get("wage"):
            wages = costs.for_a_slot(table, column, "wage", is_hourly=True)
        if column := self._roles.get("call-in"):
            call_ins = costs.once(table, column, "call-in")
        hours = ({role: own[row] for role, own in self._calendars.items() if own[row]} for row in range(len(of_rows)))
        return list(map(Crew, of_rows, counts, hours, wages, call_ins, read_validity(self._roles, timeline)))

    def resources(self, names: Sequence[str], of_rows: list[int], timeline: Timeline, costs: Costs) -> list[Resource]:
        """The rows of a resource add up, and a slot has the fewest that there are at any time."""
        table, crews, grid = self._table, self.crews(of_rows, timeline, costs), self._grid(timeline)
        wages, call_ins = [crew.wage for crew in crews], [crew.call_in for crew in crews]
        found = []
        for resource in range(max(of_rows, default=-1) + 1):
            there = {
                row: np.where(grid.is_there(row), float(crews[row].headcount), 0.0)
                for row, own in enumerate(of_rows)
                if own == resource
            }
            capacity = grid.fewest(list(there.values()))
            if timeline.calendar and np.ptp(capacity) and log.isEnabledFor(INFO):
                log.info("%s: %s", shown(names[resource]), _rota(capacity.tolist(), timeline.calendar))
            shifts = [
                Shift(table.place(row), price, span, grid.fewest([there[row]]))
                for row in there
                if (price := call_ins[row])
                for span in grid.occurrences(row)
            ]
            free = grid.fewest([own for row, own in there.items() if not call_ins[row]])
            prices, charges = self._prices(there, wages, grid), charges_of(shifts, free, capacity) or None
            found.append(Resource(names[resource], shortest(capacity.tolist()), prices, charges))
        return found

    def _grid(self, timeline: Timeline) -> "_Grid":
        table, calendar = self._table, timeline.slot_calendar
        edges = calendar.edges()
        if any(hours for own in self._calendars.values() for hours in own):
            calendar = timeline.clock(table, self.zone)
        stretches = {
            (role, row): np.ravel(hours.shifts(int(edges[0]), int(edges[-1]), calendar.zone))
            for role, own in self._calendars.items()
            for row, hours in enumerate(own)
            if hours
        }
        for (_, row), own in stretches.items():
            for edge in np.setdiff1d(own, edges)[:1].tolist():
                timeline.whole(calendar.slot_at(edge), True, table.place(row), what="a shift")
        return _Grid(edges, stretches, read_validity(self._roles, timeline))

    def _prices(self, there: dict[int, Counts], wages: Sequence[float | None], grid: "_Grid") -> Series | None:
        """A slot in which the wage changes has the mean."""
        if not any(wages[row] for row in there):
            return None
        paid, payers = np.zeros(len(grid.times)), np.full(len(grid.times), -1)
        for row, own in there.items():
            wage = wages[row] or 0
            for other in payers[(own > 0) & (payers >= 0) & (paid != wage)][:1].tolist():
                overlap = f"its hours overlap those of line {self._table.lines[other]}, which has another wage"
                raise InputError(f"{self._table.place(row)}: {overlap}; give both one wage, or give them two names")
            paid[own > 0], payers[own > 0] = wage, row
        prices: Series = shortest([rounded_cost(Decimal(price)) for price in grid.mean(paid).tolist()])
        return prices


class _Grid:
    """The period, cut at the `edges` of the slots and of all hours. Each piece begins at one of the `times`.

    `stretches` has, by role and row, the instants at which those hours begin and end. Each row holds in its
    `valid` slots.
    """

    def __init__(self, edges: Integers, stretches: dict[tuple[str, int], Integers], valid: list[Span]) -> None:
        self._edges, self._stretches, self._valid = edges, stretches, valid
        self.times = np.unique(np.concatenate([edges, *stretches.values()]))[:-1]
        self._firsts = np.searchsorted(self.times, edges[:-1])

    def is_there(self, row: int) -> NDArray[np.bool_]:
        begin, end = self._edges[list(self._valid[row])]
        is_there: NDArray[np.bool_] = (begin <= self.times) & (self.times < end)
        for role in "hours", "staffed", "closed", "unstaffed":
            if (role, row) in self._stretches:
                is_within = np.searchsorted(self._stretches[role, row], self.times, "right") % 2 == 1
                is_there &= is_within if role in ("hours", "staffed") else ~is_within
        return is_there

    def occurrences(self, row: int) -> list[Span]:
        """The slots that the row's hours touch, each time that they come round. A break does not part them."""
        hours = self._stretches.get(("hours", row), self._stretches.get(("staffed", row), self._edges[[0, -1]]))
        firsts, ends = np.searchsorted(self._edges, hours[::2], "right") - 1, np.searchsorted(self._edges, hours[1::2])
        spans = np.clip([firsts, ends], *self._valid[row]).T.tolist()
        return [(first, end) for first, end in spans if first < end]

    def fewest(self, rows: Sequence[Counts]) -> Counts:
        """For each slot, the least that these add up to."""
        return np.minimum.reduceat(sum(rows, np.zeros(len(self.times))), self._firsts).round(6)

    def mean(self, values: Counts) -> Counts:
        seconds = np.diff(self.times, append=self._edges[-1])
        means: Counts = np.add.reduceat(values * seconds, self._firsts) / np.diff(self._edges)
        return means


def _rota(counts: Sequence[float], calendar: Calendar) -> str:
    """As in "Mon-Fri 06:00-14:00 (2), 14:00-22:00 (1); Sat 06:00-14:00 (1)"."""
    days: dict[int, list[str]] = {day: [] for day in calendar.days()}
    for (day, count), run in groupby(range(len(counts)), lambda slot: (calendar.wall(slot) // DAY, counts[slot])):
        slots = list(run)
        begin, end = (wall_text(calendar.wall(slot))[11:] for slot in (slots[0], slots[-1] + 1))
        days[day] += [f"{begin}-{end.replace('00:00', '24:00')} ({count:g})"] if count else []
    parts = []
    for hours, alike in groupby(days, days.__getitem__):
        first, *others = (DAY_NAMES[weekday(day)] for day in alike)
        parts += [f"{'-'.join([first, *others[-1:]])} {', '.join(hours)}"] if hours else []
    return "; ".join(parts)


def read_amount(text: str | None, mark: str | None) -> float | None:
    value = parse_number(text, mark).value if text else Decimal(1)
    if value < 0:
        raise BadCell("is negative")
    return None if value == 1 else float(value)


def _counts(roles: Roles, settings: ImportSettings) -> list[float]:
    if (column := roles.get("count")) is None:
        return [1] * len(roles.table.lines)
    mark = roles.table.decimal_mark(column, settings)
    amounts = roles.table.read(column, "count", lambda cell, _: None if is_missing(cell) else read_amount(cell, mark))
    return [1 if amount is None else amount for amount in amounts]


def _find_roles(table: Table) -> Roles:
    roles = Roles(with_named_days(table.without_total()), RESOURCE_ROLES)
    roles.find(["valid from", "valid to", "call-in", "wage", "count"])
    find_on_and_off(roles)
    if not roles.get("count"):
        # The header is enough, so that a faulty cell is named.
        roles.find(["count"], {"count": lambda it: words.QUANTITY.are(it.header)})
    texts = [it for it in roles.rest if is_text(it) and not (holds_hours(it) and not _NAME.within(it.header))]
    named = [it for it in texts if words.NAME.are(it.header)] or [it for it in texts if _NAME.within(it.header)]
    roles.take("name", (named or texts or [it for it in roles.rest if _NAME.within(it.header)])[:1])
    roles.find((role.name for role in SHIFT_ROLES), {"hours": hours_test(roles)})
    find_shift_length(roles)
    roles.take("hours", [it for it in roles.rest if not it.header and holds_hours(it) and not _holds_counts(it)])
    if not roles.get("count"):
        roles.take("count", [it for it in roles.rest if not it.header and sample(it.cells) and _holds_counts(it)])
    roles.require("name")
    roles.refuse(
        {
            holds_clocks: UNREAD_CLOCKS,
            lambda it: holds_hours(it) and not _holds_counts(it): (UNREAD_CLOCKS[0], "hours"),
            lambda it: holds_times(it) or holds_hours(it): UNREAD_CLOCKS[0],
            lambda it: not (roles.get("count") or is_text(it) or words.CODE.within(it.header)): (
                "has numbers",
                "count",
            ),
        }
    )
    refuse_binding(roles, tells_periods_apart(roles))
    roles.close()
    return roles
