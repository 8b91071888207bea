"""Moments and spans in a table: a date and a time may stand in two columns, and an end may be a length."""

import re
from dataclasses import replace
from fractions import Fraction

from ...model.errors import log
from ...model.words.phrases import shown
from ..cells import words
from ..cells.moments import SERIAL, Calendar
from ..cells.numbers import BadCell, is_missing, tidy
from ..cells.stamps import clock_in, parse_span
from ..cells.weekly_text import is_hours, parse_hours
from ..cells.words import Words
from ..cells.zones import DAY, HOUR
from ..settings import ImportSettings
from ..tables.headings import notice_zone, zone_of
from ..tables.layout import sample
from ..tables.roles import Role, Roles, headed, holds_clocks
from ..tables.table import Column
from .amounts import Lengths
from .kinds import is_length

_RANGE = re.compile(r"(.*?)(?<!\S)(\d\d?(?:[:.]\d\d)?(?: ?[ap]m)? ?(?:-|to|bis) ?\d\d?(?:[:.]\d\d)?[ a-z]*)", re.I)
_WEST_OF_UTC = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d-(?:0\d|1[01]):[03]0")
NO_CLOCK = "is a clock time, but the prices have no dates; give their first day with --from"
_FARTHEST = Fraction(2**30)
_END = words.END | Words("finish* back restart* resum*")
_OUT = (
    words.DOWNTIME
    | words.CLOSED
    | Words("not_available nicht_verfugbar out_of_service ausser_betrieb blocked gesperrt repair*")
    | words.OFF
)
_OTHER_LENGTH = Words("lead notice labo?r labor man vorlauf* aufwand")
_AT_ONCE = Words("now at_once immediate* asap in_stock sofort ab_sofort vorhanden auf_lager en_stock inmediat* subito")
_DATE = Words("*date day *datum tag wochentag weekday fecha data jour when wann")


def _is_length(column: Column) -> bool:
    return Words("days tage").are(column.header) or (
        is_length(column, words.DURATION | _OUT) and not _OTHER_LENGTH.within(column.header)
    )


def _has_offsets(column: Column) -> bool:
    """Under a start or an end, 2025-11-03 04:00-05:00 is a time west of UTC, and no range of hours."""
    is_one_edge = words.START.within(column.header) != _END.within(column.header)
    cells = [cell for cell in sample(column.cells) if _RANGE.fullmatch(tidy(cell))]
    # A zone has at most two offsets, where the ends of ranges differ from row to row.
    return is_one_edge and all(map(_WEST_OF_UTC.fullmatch, cells)) and len({cell[-5:] for cell in cells}) <= 2


def span_roles(start: str, end: str) -> tuple[Role, ...]:
    def is_range(column: Column) -> bool:
        is_timely = words.TIME.within(column.header) or _DATE.within(column.header)
        if _has_offsets(column):
            return False
        return is_timely and any(_RANGE.fullmatch(tidy(cell)) for cell in sample(column.cells))

    return (
        Role("hours", words.TIME | words.END | _DATE, is_range),
        Role(start, words.START | _OUT, headed(words.START), is_moment=True),
        Role(end, _END | _OUT | words.ON, headed(_END), is_moment=True),
        Role("date", _DATE | _OUT | words.ON),
        Role("duration", words.DURATION | _OUT, _is_length),
    )


def find_span(roles: Roles, start: str, end: str, but: Column | None = None) -> None:
    """Fills the `span_roles`."""
    roles.find(("hours", start, end), but=but)
    if (hours := roles.get("hours")) and (roles.get(start) or roles.get(end)):
        advice = f"write a row for each day, or {roles.table.ignoring(hours)}"
        roles.faults.add(f"{roles.table.label}: {shown(hours.name)} gives a row a second start and end; {advice}")
    # Beside a date, a weekday says nothing more.
    dates = [it for it in roles.rest if _DATE.within(it.header) and not words.MADE_ON.within(it.header)]
    dated = [column for column in dates if any(map(parse_span, sample(column.cells, 20)))]
    roles.take("date", dated or [column for column in dates if column is not but and any(column.cells)])
    for role in start, end:
        take_times_of_day(roles, role)
    if not roles.get(start):
        roles.take(start, [it for it in roles.rest if words.TIME_OF_DAY.are(it.header) and holds_clocks(it)])
    roles.find(["duration"], but=but)


def take_times_of_day(roles: Roles, role: str) -> None:
    """A column headed only "time" belongs to the dates on its left."""
    if len(dates := roles.all(role)) == 1 and not any(":" in it and "00:00:00" not in it for it in dates[0].cells):
        beside = [it for it in roles.rest if it.position == dates[0].position + 1 and holds_clocks(it)]
        roles.take(role, [column for column in beside if words.TIME_OF_DAY.are(column.header)])


class Moments:
    """Reads the moments of one role, in slots. With no `calendar`, they must be the numbers of slots.

    A start takes its day from a column "date". It is the first half of a column "hours", and an end the second.
    """

    def __init__(
        self, roles: Roles, role: str, calendar: Calendar | None, settings: ImportSettings, is_end: bool = False
    ) -> None:
        self.table, self._calendar, self._is_end = roles.table, calendar, is_end
        self._is_release = role == "release"
        own = sorted(roles.all(role), key=holds_clocks) or [_half(it, is_end) for it in roles.all("hours")]
        days = own[0] if len(own) == 2 else roles.get("date")
        self.column = own[-1] if own else days or Column(role, 0, [""] * len(self.table.lines))
        if days and own:
            self.column = replace(own[-1], cells=self._on_days(days, own[-1], is_shared=len(own) == 1))
        sharing = [it for other in ("date", "from", "to", "start", "end") for it in roles.all(other)]
        self._zone = zone_of(self.table, own + sharing) if any(self.column.cells) else None
        notice_zone(self.table, self._zone, calendar)
        if calendar and (cell := calendar.first_in_other_zone(self.column.cells)):
            self.table.notice_once(f"{shown(cell)} is read in the zone that it names, and shown in {calendar.zone}")
        if is_end and (rows := _whole_among_serial_times(self.column.cells)):
            advice = 'for its start, write the date with "00:00"'
            log.warning("%s: a whole serial number is the end of that day; %s", self.table.place(rows[0]), advice)
        self._day_first = calendar.day_order(filter(None, self.column.cells), settings.day_first) if calendar else None

    def _on_days(self, days: Column, times: Column, is_shared: bool) -> list[str]:
        """An end that shares its day with the start stays a time of day, as it may lie past midnight."""
        cells = []
        for day, time in zip(days.cells, times.cells, strict=True):
            day, clock = day.removesuffix(" 00:00:00"), clock_in(time)
            if is_missing(time) or words.WHOLE_DAY.are(time):
                cells.append(day)
            elif clock is None or is_missing(day) or (is_shared and self._is_end):
                cells.append(time if is_shared or is_missing(day) else f"{day} {time}")
            else:
                cells.append(f"{day} {time}:00" if time.isdecimal() else f"{day} {time}")
        return cells

    def read(self, row: int, after: Fraction | None = None) -> list[Fraction]:
        """None, one, or the two that it can mean as the clocks change. A time of day is the next one `after`."""
        cell, calendar = self.column.cells[row], self._calendar
        if is_missing(cell) or (self._is_end and words.NEVER.within(cell)) or (self._is_release and _AT_ONCE.are(cell)):
            return []
        if (calendar is None or "slot" in self.column.header.lower()) and re.fullmatch("[0-9]{1,9}", cell):
            return [Fraction(cell)]
        if calendar is None:
            raise BadCell(NO_CLOCK)
        calendar = calendar.in_zone(self._zone)
        if after is not None and (clock := clock_in(cell)) is not None:
            wall = calendar.wall(after)
            return calendar.slots_at_wall(wall + (clock - wall - 1) % DAY + 1)
        return [min(max(it, -_FARTHEST), _FARTHEST) for it in calendar.read(cell, self._is_end, self._day_first)]


def _whole_among_serial_times(cells: list[str]) -> list[int]:
    """A spreadsheet writes a day and its 00:00 as the same number."""
    rows = [row for row, cell in enumerate(cells) if SERIAL.fullmatch(cell)]
    whole = [row for row in rows if cells[row].isdecimal()]
    return whole if len(whole) < len(rows) else []


def _half(ranges: Column, is_end: bool) -> Column:
    def half(cell: str) -> str:
        found = _RANGE.fullmatch(tidy(cell))
        if not found or not is_hours(found[2]):
            return "" if words.WHOLE_DAY.are(cell) else cell
        clock = parse_hours(found[2]).clauses[0].times[0][is_end]
        return f"{'' if is_end else found[1]}{clock // HOUR:02}:{clock // 60 % 60:02}"

    return replace(ranges, cells=list(map(half, ranges.cells)))


def read_lengths(roles: Roles, slot_minutes: int | None, settings: ImportSettings) -> list[Fraction | None]:
    """Each row's "duration" in slots, not rounded."""
    if (column := roles.get("duration")) is None:
        return [None] * len(roles.table.lines)
    lengths = Lengths(roles.table, column, settings, role="duration")
    return roles.table.read(
        column, "duration", lambda cell, _: None if is_missing(cell) else lengths.read(cell).stated(slot_minutes)
    )
