"""Times as a planner writes them, such as `28.10. 14:00` or `Tue 06:00`, placed in the period of the prices."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta, tzinfo
from fractions import Fraction
from functools import cached_property
from zoneinfo import ZoneInfo

import numpy as np

from ...model.errors import InputError
from ...model.fields.lists import Integers
from ...model.instance import Instance
from ...model.words.phrases import shown
from .calendar_words import WEEKDAYS
from .numbers import LONGEST_VALUE, BadCell, tidy
from .stamps import BadDate, Stamp, day_numbers, parse_span, wall_text, west_of_utc
from .words import folded
from .zones import DAY, EPOCH

DAY_NAMES = "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"
_WORDED_CLOCKS = {"noon": "12:00", "midday": "12:00", "eod": "", "end of day": ""}
_LEADING_WORD = re.compile(r"([^\W\d_]+)\.?,? ?(?:at |um )?(.*)")
_NO_YEAR = re.compile(
    r"(?:(?P<dotted>\d\d?\.\d\d?\.)|(?P<slashed>\d\d?/\d\d?)|(?P<worded>\d\d?(?:st|nd|rd|th|\.)?[- ]?[^\W\d_]{3,10}\.?"
    r"|[^\W\d_]{3,10}\.? \d\d?(?:st|nd|rd|th)?))(?P<rest>,? .*)?"
)
# A spreadsheet shows a date that has lost its format as the days since 1899-12-30. These are 1982 to 2118.
SERIAL = re.compile(r"[3-7][0-9]{4}(?:[.,][0-9]+)?")
_SERIAL_OF_1970 = 25569
# Of 03/11 and 11/03, a date this near the period is meant. Swapping day and month moves a date by 27 days or more.
_NEAR = 10 * DAY


def weekday_of(word: str) -> int | None:
    return WEEKDAYS.get(folded(word))


@dataclass(frozen=True)
class Calendar:
    """`slots` slots of `slot_seconds` from the instant `origin`. With no `zone`, instants are wall times.

    The dates that it reads were written for a period that lies `moved_days` earlier, and move with it.
    That is None if the period is not known.
    """

    origin: int
    slot_seconds: Fraction
    slots: int
    zone: tzinfo | None
    moved_days: int | None = 0

    @classmethod
    def of(cls, instance: Instance) -> "Calendar | None":
        """None for an instance without clock times."""
        if instance.start is None or instance.slot_minutes is None:
            return None
        start = datetime.fromisoformat(instance.start)
        zone = ZoneInfo(instance.timezone) if instance.timezone else start.tzinfo
        return cls.starting(start, zone, instance.slot_minutes, instance.slot_count)

    @classmethod
    def starting(cls, start: datetime, zone: tzinfo | None, slot_minutes: float, slots: int) -> "Calendar":
        offset = start.replace(tzinfo=start.tzinfo or zone).utcoffset() or timedelta()
        origin = (start.replace(tzinfo=None) - EPOCH - offset) // timedelta(seconds=1)
        return cls(origin, 60 * Fraction(str(slot_minutes)), slots, zone)

    def in_zone(self, zone: tzinfo | None) -> "Calendar":
        """The same slots, on the clocks of a zone that a table names."""
        if zone and self.zone is None:
            raise BadCell(f"is in {zone}, but the prices have no time zone; give --timezone")
        return replace(self, zone=zone) if zone else self

    def before(self, days: int) -> "Calendar":
        """The slots between the same times of the clock, so many days earlier."""
        first, end = (self.slots_at_wall(self.wall(slot) - days * DAY)[0] for slot in (0, self.slots))
        return Calendar(self._instant(first), self.slot_seconds, max(math.ceil(end - first), 1), self.zone)

    def edges(self) -> Integers:
        """The instant at which each slot begins, and that at which the last ends."""
        return self.origin + int(self.slot_seconds) * np.arange(self.slots + 1)

    def slot_at(self, instant: int) -> Fraction:
        return (instant - self.origin) / self.slot_seconds

    def wall(self, slot: int | Fraction) -> int:
        """What the clocks show as a slot begins."""
        instant = self._instant(slot)
        if self.zone is None:
            return instant
        local = self.zone.fromutc((EPOCH + timedelta(seconds=instant)).replace(tzinfo=self.zone))
        return (local.replace(tzinfo=None) - EPOCH) // timedelta(seconds=1)

    def slots_at_wall(self, wall: int) -> list[Fraction]:
        """One time, or the earliest and the latest that a wall time can mean as the clocks change."""
        moment = EPOCH + timedelta(seconds=wall)
        offsets = {moment.replace(tzinfo=self.zone, fold=fold).utcoffset() or timedelta() for fold in (0, 1)}
        return sorted(self.slot_at(wall - offset // timedelta(seconds=1)) for offset in offsets)

    def days(self) -> range:
        """The days since 1970 that the period touches."""
        return range(self.wall(0) // DAY, self.wall(self.slots) // DAY + 1)

    def text(self, slot: int) -> str:
        wall = self.wall(slot)
        return f"{DAY_NAMES[weekday(wall // DAY)]} {wall_text(wall)}"

    def period(self) -> str:
        return f"{self.text(0)} to {self.text(self.slots)}"

    def first_in_other_zone(self, cells: Iterable[str]) -> str | None:
        """The first time whose own offset from UTC these clocks do not have."""
        own = self._offsets()
        stamps = ((cell, self._stamp(cell)) for cell in dict.fromkeys(cells) if own)
        return next((cell for cell, stamp in stamps if stamp and stamp.offset not in {None, *own}), None)

    def day_order(self, cells: Iterable[str], day_first: bool | None) -> bool | None:
        """Whether the day comes first in these dates: as only one order fits them, as asked, or as the period shows."""
        stamps = (self._stamp(cell) for cell in set(cells))
        dates = [stamp.date for stamp in stamps if stamp and stamp.date and not _is_weekday(stamp.date)]
        orders: dict[bool, set[int]] = {True: set(), False: set()}
        for date in dates:
            readings = {order: _day(date, order, strictly=True) for order in orders}
            if None in readings.values() and len(set(readings.values())) > 1:
                return readings[True] is not None
            for order, day in readings.items():
                if day is not None and readings[True] != readings[False]:
                    orders[order].add(day)
        low, high = self._written.wall(0) - _NEAR, self._written.wall(self._written.slots) + _NEAR
        near = [order for order, days in orders.items() if any(low <= day * DAY <= high for day in days)]
        return near[0] if day_first is None and len(near) == 1 else day_first

    def read(self, cell: str, day_end: bool, day_first: bool | None) -> list[Fraction]:
        """The time in slots from the start, as `slots_at_wall` gives it. A day alone is its start, or its `day_end`."""
        if SERIAL.fullmatch(cell):
            days = Fraction(cell.replace(",", ".")) - _SERIAL_OF_1970
            wall = 60 * round(days * DAY / 60) + DAY * (day_end and days.denominator == 1)
            return self.slots_at_wall(wall + DAY * self._move_of(cell))
        stamp = self._stamp(cell)
        if stamp is None:
            raise BadCell('is not a time such as 2025-10-28, "2025-10-28 14:00" or "Tue 14:00"')
        clock = DAY * day_end if stamp.clock is None else stamp.clock
        if stamp.date is None or _is_weekday(stamp.date):
            day, move = self._only_day(stamp, day_end), 0
        else:
            try:
                day = day_numbers([stamp.date], day_first, several_a_day=False)[stamp.date]
            except BadDate as problem:
                raise BadCell(str(problem)) from None
            move = self._move_of(cell)
        if stamp.offset is None:
            return self.slots_at_wall((day + move) * DAY + clock)
        if self.zone is None:
            raise BadCell("has an offset from UTC, but the prices have no time zone; leave it out, or give --timezone")
        slot = self.slot_at(day * DAY + clock - stamp.offset)
        return self.slots_at_wall(self.wall(slot) + move * DAY) if move else [slot]

    @cached_property
    def _written(self) -> "Calendar":
        """The period that the dates were written for."""
        return self.before(self.moved_days) if self.moved_days else self

    def _move_of(self, cell: str) -> int:
        if self.moved_days is None:
            raise InputError(
                f"the tables have dates, such as {shown(cell)}, so --each-week needs to know their week; "
                "give it with --from and --to"
            )
        return self.moved_days

    def _instant(self, slot: int | Fraction) -> int:
        return self.origin + round(slot * self.slot_seconds)

    def _stamp(self, cell: str) -> Stamp | None:
        """The parts of a time. Its `date` may be a weekday alone."""
        text = " ".join(tidy(cell[:LONGEST_VALUE]).lower().split())
        serial, _, time = text.partition(" ")
        if time and serial.isdecimal() and SERIAL.fullmatch(serial):
            text = f"{wall_text((int(serial) - _SERIAL_OF_1970) * DAY)[:10]} {time}"
        for word, clock in _WORDED_CLOCKS.items():
            text = re.sub(rf" {word}$", f" {clock}", text).strip()
        led = _LEADING_WORD.fullmatch(text)
        if led and _is_weekday(led[1]):
            rest = self._dated(led[2]) if led[2] else Stamp(None, None)
            # "Mar 3" is not a Tuesday.
            if rest:
                return rest._replace(date=rest.date or led[1])
        return self._dated(text)

    def _dated(self, text: str) -> Stamp | None:
        """A date with no year gets the one that puts it nearest to the period."""
        if (span := parse_span(text)) and span[1] is None:
            return span[0]
        if span and (stamp := west_of_utc(span)) and stamp.offset in self._offsets():
            return stamp
        if not (short := _NO_YEAR.fullmatch(text)):
            return None
        today = self._written.wall(0) // DAY
        year = (EPOCH + timedelta(today)).year
        date = short["dotted"] or (f"{short['slashed']}/" if short["slashed"] else f"{short['worded']} ")
        found = []
        for near in year, year + 1, year - 1:
            if (span := parse_span(f"{date}{near}{short['rest'] or ''}")) and span[1] is None and span[0].date:
                days = [day for order in (True, False) if (day := _day(span[0].date, order)) is not None]
                found += [(abs(day - today), near, span[0]) for day in days]
        return min(found, key=lambda one: one[:2])[2] if found else None

    def _offsets(self) -> set[int]:
        """Those of its clocks from UTC, at both ends of the period."""
        own = self._written
        return {own.wall(slot) - own._instant(slot) for slot in (0, own.slots)} if self.zone else set()

    def _only_day(self, stamp: Stamp, day_end: bool) -> int:
        """The day of a weekday, or of a time of day."""
        begin, end = self.wall(0), self.wall(self.slots)
        days = [day for day in self.days() if stamp.date is None or weekday(day) == weekday_of(stamp.date)]
        if len(days) > 1 and stamp.clock is None:
            days = [day for day in days if day * DAY < end]
        elif len(days) > 1 and stamp.clock is not None:
            walls = {day: day * DAY + stamp.clock for day in days}
            days = [day for day, wall in walls.items() if begin <= wall <= end]
            days = [day for day in days if walls[day] != (begin if day_end else end)] or days
        if len(days) != 1:
            problem = "comes more than once" if days else "does not come"
            raise BadCell(f"{problem} from {self.period()}; give the date too")
        return days[0]


def weekday(day: int) -> int:
    """Of a count of days since 1970, which began on a Thursday. Monday is 0."""
    return (day + 3) % 7


def _is_weekday(text: str) -> bool:
    return weekday_of(text) is not None


def _day(date: str, day_first: bool, strictly: bool = False) -> int | None:
    """With `strictly`, None for a date that makes sense only in the other order."""
    parts = re.fullmatch(r"(\d\d?)[-/] ?(\d\d?)[-/] ?\d+", date)
    if strictly and parts and int(parts[2 if day_first else 1]) > 12:
        return None
    try:
        return day_numbers([date], day_first, several_a_day=False)[date]
    except BadDate:
        return None


def read_time(text: str, instance: Instance, *, day_end: bool, day_first: bool | None = None) -> Fraction:
    """A clock time as slots from the instance's start. It may lie outside the period, or within a slot.

    `text` is a date, a date and time, a weekday with or without a time, or a time of day that comes once. A day alone
    is its end with `day_end`, else its start. `day_first` settles 01/02/2025 where the period does not.
    Raises InputError, with a sentence that begins with the text, unless it names exactly one time.
    """
    calendar = Calendar.of(instance)
    try:
        if calendar is None:
            raise BadCell("is a clock time, but the instance has no start and slot length")
        return one_time(calendar, text, day_end, day_first)
    except BadCell as problem:
        raise InputError(f"{shown(text)} {problem}") from None
    except OverflowError:
        raise InputError(f"{shown(text)} is outside the calendar") from None


def one_time(calendar: Calendar, text: str, day_end: bool, day_first: bool | None) -> Fraction:
    """Raises BadCell for a time that a change of the clocks skips or repeats."""
    first, *others = calendar.read(text.strip(), day_end, calendar.day_order([text], day_first))
    if not others:
        return first
    if calendar.wall(int(first)) == calendar.wall(int(others[0])):
        raise BadCell("comes twice as the clocks go back; add its offset from UTC, as in 02:30+01:00")
    raise BadCell("is skipped as the clocks go forward; give a time before or after the change")
