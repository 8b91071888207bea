"""A table of machines: names, powers in kW, speeds, hours and standby."""

from datetime import tzinfo
from fractions import Fraction
from typing import Any

import numpy as np

from ...model.constraints import OffState, Standby
from ...model.errors import log
from ...model.fields.limits import MAX_MACHINES
from ...model.fields.spans import Span, spans_of
from ...model.words.phrases import and_more, shown
from ..cells import words
from ..cells.headers import Qualifier, days_in
from ..cells.measures import has_other_kind, power_unit, time_unit
from ..cells.money import names_money
from ..cells.numbers import BadCell, is_missing, parse_number
from ..cells.weekly_text import is_hours, names_days
from ..cells.words import Words
from ..faults import Faults
from ..settings import ImportSettings
from ..tables.calendars import with_named_days
from ..tables.headings import notice_zone, zone_of
from ..tables.layout import sample
from ..tables.roles import Role, Roles, headed, holds_clocks
from ..tables.table import Column, Table
from .amounts import Lengths, read_powers
from .batches import CAPACITY, Capacities, find_batch_roles
from .binding import is_telling, label_columns, names_other_rows, refuse_binding, rows_by_cell
from .entries import Names, copies, loose_name
from .kinds import Kind, cell_units, duration_evidence, find_basics, find_constraints, find_name, is_text
from .resources import CHANGE, Resources
from .shifts import SHIFT_ROLES, STAYS_ON, UNREAD_CLOCKS, Period, Shifts, find_on_and_off, find_shift_length, hours_test
from .summaries import drop_summaries
from .timeline import Timeline
from .validity import limits_the_period, tells_periods_apart

_RATIO = Words("factor *faktor cos %")
# With no unit of power, these head a cost or a capacity as often as a power.
_VAGUE_POWER = Words("rate rates load energy")
_OTHER_RATE = Words("hourly hour labour labor cost max* capacity")
_SPEED_UNIT = Words("/ per pro rpm")
POWER = Role("power", words.POWER, honours=Qualifier.PER_HOUR)
_SETTER = Words("setter* einrichter* ruster* regleur* by durch")
_SET_UP = Words("set_up_for setup_for set_for tooled_for gerustet* eingerichtet* mounted fitted eingebaut* rustzustand")
_AT_FIRST = Words("current* initial* present starting now aktuell* derzeit* anfangs*")
_KIND = words.FAMILY | words.TOOL | words.SETUP | Words("colour color material farbe product")
_GROUP = words.GROUP | words.WORK_CENTRE
_DAYS_A_WEEK = Words("days_per_week days_/_week working_days workdays arbeitstage tage_pro_woche")
# A larger number is more likely a percentage, or a speed in some unit.
_FASTEST = 10


def power_evidence(column: Column) -> int:
    header = column.header
    if names_money(header) or _RATIO.within(header) or has_other_kind(header):
        return 0
    if power_unit(header, whole=False) is not None or any(map(power_unit, cell_units(column))):
        return 2
    is_other = _VAGUE_POWER.within(header) and _OTHER_RATE.within(header) and "kwh" not in header.lower()
    return int(words.POWER.within(header) and not is_other)


def _is_warm_up(column: Column) -> bool:
    return words.WARM_UP.within(column.header) and not has_other_kind(column.header)


def _is_idle_power(column: Column) -> bool:
    return words.IDLE.within(column.header) and time_unit(column.header, False) is None


def _is_calendar(column: Column) -> bool:
    cells = [cell for cell in sample(column.cells, 20) if column.position > 1 and len(cell) > 4 and is_hours(cell)]
    is_headed = _DAYS_A_WEEK.within(column.header) or days_in(column.header) == column.header != ""
    return is_headed or any(":" in cell or ("-" in cell and names_days(cell)) for cell in cells)


def _is_changeover_need(column: Column) -> bool:
    is_of_changeover = words.CHANGEOVER.within(column.header) or _SETTER.begin(column.header)
    is_need = (words.NEEDS | words.CREW | _SETTER).within(column.header)
    return is_of_changeover and is_need and not duration_evidence(column) and not words.OPEN.within(column.header)


def _is_first_family(column: Column) -> bool:
    is_headed = _SET_UP.within(column.header) or (_AT_FIRST.within(column.header) and _KIND.within(column.header))
    return is_headed and not duration_evidence(column)


MACHINES = Kind(
    thing="machine",
    amount=POWER,
    most=MAX_MACHINES,
    usual_copies=20,
    thing_words=words.MACHINE,
    evidence=power_evidence,
    constraints=(
        Role("changeover needs", words.CHANGEOVER | words.NEEDS | words.CREW | _SETTER, _is_changeover_need),
        STAYS_ON,
        Role("set up for", _SET_UP | _AT_FIRST | _KIND, _is_first_family),
        Role(
            "warm-up power",
            words.WARM_UP | words.POWER,
            lambda it: _is_warm_up(it) and power_evidence(it) > 0,
            honours=POWER.honours,
        ),
        Role("warm-up", words.WARM_UP | words.DURATION, _is_warm_up),
        Role("idle power", words.IDLE | words.POWER, _is_idle_power, honours=POWER.honours),
        Role("speed", words.SPEED | _RATIO, headed(words.SPEED)),
        *SHIFT_ROLES,
        CAPACITY,
        Role("group", _GROUP, lambda _: False, takes_many=True, is_label=True),
    ),
    unread={
        headed(words.DOWNTIME): "gives times when a machine is off, which go in a table for --downtime",
        headed(words.SETUP): "gives set-up times, which go in a table for --changeovers",
        headed(words.IDLE): "gives a time at rest, which we do not model",
        _is_calendar: (
            'gives a calendar; write it like Mon-Fri 06:00-22:00, under "hours", "closed" or "staffed"',
            "hours",
        ),
    },
)


def _find_roles(table: Table, resources: Resources, has_batches: bool) -> Roles:
    roles = Roles(with_named_days(table), MACHINES.roles)
    if has_batches:
        find_batch_roles(roles, CAPACITY)
        roles.require(CAPACITY.name)
    find_on_and_off(roles)
    is_hours_column = hours_test(roles)
    find_constraints(roles, MACHINES, {"hours": lambda it: is_hours_column(it) and not power_evidence(it)})
    # A column of nothing but "none" looks empty.
    roles.take("set up for", [it for it in roles.rest if _is_first_family(it) and any(map(words.NONE.are, it.cells))])
    find_shift_length(roles)
    has_one_end = bool(roles.get("from")) != bool(roles.get("to") or roles.get("shift length"))
    clocks = list(filter(holds_clocks, roles.rest))
    if has_one_end or (len(clocks) > 1 and any(words.OFF.begin(it.header.rpartition(" ")[2]) for it in clocks)):
        roles.refuse({holds_clocks: UNREAD_CLOCKS})
    find_basics(roles, MACHINES)
    find_name(roles, MACHINES)
    roles.find(["group"], {"group": headed(_GROUP)})
    resources.find_needs(roles, "changeover needs", headed(CHANGE))
    labels = list(filter(is_text, label_columns(roles)))
    unmodelled = "names other machines, and a machine that depends on another is not modelled"
    refuse_binding(roles, tells_periods_apart(roles), names_other_rows(labels, lambda _: unmodelled))
    roles.close()
    drop_summaries(roles, roles.get("power"))
    return roles


def _labels(roles: Roles) -> list[Column]:
    """The columns by which other tables may name machines: an ID beside the name, or a group."""
    headers = words.CODE | words.MACHINE
    others = [it for it in roles.unused if is_text(it) or headers.within(it.header)]
    return roles.all("group") + [it for it in others if not words.REMARK.within(it.header)]


class Machines:
    """Lists have an entry for each machine, copies included."""

    def __init__(self, table: Table, resources: Resources, settings: ImportSettings) -> None:
        self._roles = roles = _find_roles(table, resources, settings.loads)
        self._shifts = Shifts(roles, settings)
        self._settings, table, faults = settings, roles.table, Faults()
        with faults.gathered():
            self._rows, self.names = copies(roles, MACHINES, settings)
        with faults.gathered():
            powers = read_powers(table, roles.all("power")[0], "power", settings, roles.get("unit"), is_needed=True)
        with faults.gathered():
            speeds = self._speeds()
        faults.check()
        self.rates = [powers[row] or 0 for row in self._rows]
        self.speeds = [speeds[row] for row in self._rows]
        self.capacities = Capacities(roles, self._rows, settings)
        self.finder = Names(
            self.names, len(self.rates), [[it.cells[row] for row in self._rows] for it in _labels(roles)]
        )
        for column in reversed([it for it in roles.unused if len(rows_by_cell(it.cells)) == len(it.cells)]):
            hint = f"; if {shown(column.name)} names them, {table.giving('name', column)}"
            self.finder.hints |= dict.fromkeys(map(loose_name, column.cells), hint)

    def refuse_naming(self, jobs: Names) -> None:
        """The columns that tie a machine to some jobs."""

        def sign(column: Column) -> str | None:
            cells = sample(column.cells)
            is_named = (
                is_text(column)
                and is_telling(column)
                and all(map(jobs.listed, cells))
                and not any(map(self.finder.find, cells))
            )
            return (
                'names jobs; list the machines of each job in its table, under "machines"'
                if is_named and not words.CODE.are(column.header)
                else None
            )

        refuse_binding(self._roles, sign)
        self._roles.faults.check()

    def first_families(self) -> list[str]:
        """What each is set up for at the start, or ""."""
        cells = column.cells if (column := self._roles.get("set up for")) else [""] * len(self._roles.table.lines)
        return ["" if is_missing(cells[row]) and not words.NONE.are(cells[row]) else cells[row] for row in self._rows]

    def periods(self, timeline: Timeline) -> list[list[Period]]:
        by_row = self._shifts.periods(timeline)
        return [by_row[row] for row in self._rows]

    def zones(self) -> dict[str, tzinfo | None]:
        """By role, such as "hours": the zone that the table names."""
        return {role: self._zone(role) for role in self._shifts.roles_with_hours}

    def _zone(self, role: str) -> tzinfo | None:
        roles = self._roles
        edges = [] if role == STAYS_ON.name else roles.all("from") + roles.all("to")
        return zone_of(roles.table, roles.all(role) + edges)

    def constraints(self, timeline: Timeline, resources: Resources) -> dict[str, list[Any]]:
        for role in self._shifts.roles_with_hours:
            notice_zone(self._roles.table, self._zone(role), timeline.calendar)
        faults = self._roles.faults
        refuse_binding(self._roles, limits_the_period(self._roles, timeline, is_of_machines=True))
        found: dict[str, list[Any]] = {}
        periods = self._shifts.periods(timeline)
        with faults.gathered():
            if column := self._roles.get("changeover needs"):
                found["changeover_needs"] = [own or None for own in resources.needs(self._roles.table, column, None)]
        for key, role, opposite in ("closed", "hours", "closed"), ("unattended", "staffed", "unstaffed"):
            with faults.gathered():
                found[key] = self._outside(role, opposite, periods, timeline)
        with faults.gathered():
            found["standby"] = self._standby(periods, timeline)
            found["hot"] = self._hot(periods, timeline, found["standby"])
        faults.check()
        return {key: [entries[row] for row in self._rows] for key, entries in found.items()}

    def _speeds(self) -> list[Fraction]:
        table, column = self._roles.table, self._roles.get("speed")
        if column is None:
            return [Fraction(1)] * len(table.lines)
        mark, has_unit = table.decimal_mark(column, self._settings), _SPEED_UNIT.within(column.header)

        def speed(cell: str, _: int) -> Fraction:
            if is_missing(cell):
                return Fraction(1)
            value, unit = parse_number(cell.strip("x×% "), mark)
            is_share = "%" in cell or ("%" in column.header and value > 2)
            if unit or has_unit or (value > _FASTEST and not is_share):
                raise BadCell("is not a factor such as 1.5, nor a percentage such as 80%; or " + table.ignoring(column))
            if value <= 0:
                raise BadCell("is not above 0")
            return Fraction(value) / (100 if is_share else 1)

        return table.read(column, "speed", speed)

    def _outside(
        self, role: str, opposite: str, periods: list[list[Period]], timeline: Timeline
    ) -> list[list[Span] | None]:
        """The slots that are not wholly within the hours of `role`, or that touch those of its `opposite`."""
        roles, table = self._roles, self._roles.table
        names = role, opposite, "from", "to", "days", "valid from", "valid to"
        if not (columns := [column for name in names for column in roles.all(name)]):
            return [None] * len(table.lines)

        def spans(cell: str, row: int) -> list[Span] | None:
            # While none of its rows holds, a machine is closed.
            is_outside = np.full(timeline.slots, role == "hours")
            for period in periods[row]:
                slots = slice(*period.slots)
                is_outside[slots] = False
                for name in role, opposite:
                    if hours := period.hours[name]:
                        if hours.names_holidays:
                            log.warning("%s: holidays are not known; give them with --downtime", table.place(row))
                        is_covered = timeline.covered(hours, self._zone(name), name == role, table.place(row), cell)
                        is_outside[slots] |= ~is_covered[slots] if name == role else is_covered[slots]
            return spans_of(is_outside) or None

        return table.read(columns[0], role, spans)

    def _hot(
        self, periods: list[list[Period]], timeline: Timeline, standby: list[Standby | None]
    ) -> list[list[Span] | None]:
        """The slots that the hours of "stays on" touch."""
        table, columns = self._roles.table, self._roles.all("stays on")

        def spans(cell: str, row: int) -> list[Span] | None:
            is_hot = np.zeros(timeline.slots, bool)
            for (first, end), by_role in periods[row]:
                if hours := by_role["stays on"]:
                    is_hot[first:end] = timeline.covered(hours, self._zone("stays on"), False, table.place(row), cell)[
                        first:end
                    ]
            found = spans_of(is_hot)
            if found and not standby[row]:
                log.warning("%s: staying on costs nothing, as it has no idle power", table.place(row))
            return found if found and standby[row] else None

        return table.read(columns[0], "hours", spans) if columns else [None] * len(table.lines)

    def _standby(self, periods: list[list[Period]], timeline: Timeline) -> list[Standby | None]:
        """One off state, which draws nothing and is reached at once."""
        table, settings = self._roles.table, self._settings
        idle, warming, own = (
            read_powers(table, column, role, settings, self._roles.get("unit") if role == "power" else None)
            if (column := self._roles.get(role))
            else [None] * len(table.lines)
            for role in ("idle power", "warm-up power", "power")
        )
        slots: list[int | None] = [None] * len(table.lines)
        if column := self._roles.get("warm-up"):
            lengths = Lengths(table, column, settings, role="warm-up")
            slots = table.read(
                column,
                "warm-up",
                lambda cell, row: (
                    None if is_missing(cell) else timeline.length(lengths.read(cell), table.place(row), cell)
                ),
            )
        for given, assumed in (idle, "idles for nothing; give its idle power"), (warming, "warms up at its full power"):
            for row in [row for row, length in enumerate(slots) if length and given[row] is None][:1]:
                log.warning("%s: a machine with a warm-up and no such figure %s", table.place(row), assumed)
        stay_on = [any(period.hours["stays on"] for period in own) for own in periods]
        if rows := [row for row, rest in enumerate(idle) if rest and slots[row] is None and not stay_on[row]]:
            notice = 'with no warm-up it goes off between jobs, and does not idle; give its "warm-up" or "stays on"'
            log.warning("%s: %s%s", table.place(rows[0]), notice, and_more(rows))
        return [
            Standby(rest or 0, (OffState(0, 0, 0, length or 0, (full if up is None else up) or 0),))
            if rest or length
            else None
            for rest, length, up, full in zip(idle, slots, warming, own, strict=True)
        ]
