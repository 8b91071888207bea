"""Slots as the times that a planner reads. An end at midnight is 24:00 of the day that it closes."""

import math
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from ..model.errors import InputError
from ..model.instance import Instance
from ..model.words.clock import Clock
from ..model.words.terms import Terms
from .wording import round_numbers

Tick = tuple[float, str]


class Reading(NamedTuple):
    """What a clock shows. Only a time that it shows twice has a `zone`."""

    day: date
    time: str
    zone: str


class ClockSetting(NamedTuple):
    """At the start of `slot` the clock shows the time `wall`, in ISO 8601. It then runs evenly until the next setting.

    Only the times that it shows twice have a `zone`.
    """

    slot: int
    wall: str
    zone: str


class Times:
    """Those of one instance. With no clock, they are slots."""

    def __init__(self, instance: Instance) -> None:
        self.clock = Clock.of(instance)
        self.length = Terms(instance).length
        self._slots = instance.slot_count
        # Many jobs start and end in one slot.
        self._readings: dict[tuple[int, bool], Reading | None] = {}
        self._stamps: dict[int, str] = {}

    def reading(self, slot: int, is_end: bool) -> Reading | None:
        if (slot, is_end) not in self._readings:
            self._readings[slot, is_end] = self._reading(slot, is_end)
        return self._readings[slot, is_end]

    def stamp(self, slot: int) -> str | int:
        """For a file."""
        if self.clock and slot not in self._stamps and self._at(slot):
            self._stamps[slot] = self.clock.stamp(slot)
        return self._stamps.get(slot, slot)

    def moment(self, slot: int, is_end: bool = False) -> str:
        """Fri 7 Nov 24:00"""
        reading = self.reading(slot, is_end)
        return f"{day_name(reading.day)} {reading.time} {reading.zone}".rstrip() if reading else f"slot {slot}"

    def brief(self, slot: int, is_end: bool = False) -> str:
        """For a column: Fri 24:00, where the weekday is enough."""
        if not (reading := self.reading(slot, is_end)):
            return str(slot)
        first, last = self.reading(0, False), self.reading(self._slots, True)
        is_plain = first and last and first.day <= reading.day <= last.day and (last.day - first.day).days < 7
        day = f"{reading.day:%a}" if is_plain else f"{reading.day:%a %d %b}"
        return f"{day} {reading.time} {reading.zone}".rstrip()

    def deadline(self, slot: int) -> str:
        """An end as bpm-front --deadline takes it: Fri 2025-11-07 24:00."""
        if not self.clock or not (reading := self.reading(slot, True)):
            return str(slot)
        return self.clock.label(slot) if reading.zone else f"{reading.day:%a} {reading.day} {reading.time}"

    def ticks(self, first: float, end: float, most: int) -> list[Tick]:
        """Round times, about `most` at most."""
        if not self.clock:
            return [(slot, f"{slot:.0f}") for slot in round_numbers(first, end, most, least_step=1)]
        clock = self.clock
        return [(slot, f"{text} {_zone(clock.at(slot))}".rstrip()) for slot, text in clock.ticks(end, most, first)]

    def dated_ticks(self, first: float, end: float, most: int) -> list[Tick]:
        """The same, and the first names its day even if it is not at midnight."""
        ticks = self.ticks(first, end, most)
        if self.clock and ticks and (moment := self.clock.at(ticks[0][0])).time() != time():
            ticks[0] = ticks[0][0], f"{day_name(moment.date())} {ticks[0][1]}"
        return ticks

    def settings(self, first: int, end: int) -> list[ClockSetting]:
        """All that a program with no table of time zones needs to tell the time of each of those slots."""
        found, before = [], None
        for slot in range(first, end + 1):
            if (moment := self._at(slot)) and (state := (moment.utcoffset(), _zone(moment))) != before:
                found.append(ClockSetting(slot, moment.replace(tzinfo=None).isoformat(), state[1]))
                before = state
        return found

    def days(self, first: int, end: int) -> list[tuple[float, str]]:
        """When each day of those slots begins, and its name with the year. The first begins with them."""
        if not self.clock:
            return []
        days = math.ceil((end - first) * self.clock.slot_minutes / (24 * 60))
        starts: dict[date, float] = {self.clock.at(first).date(): first}
        # Ticks a few hours apart fall on every day, even one whose midnight the clocks skip.
        for slot, _ in self.clock.ticks(end, 8 * days, first):
            starts.setdefault(self.clock.at(slot).date(), slot)
        return [(slot, f"{day_name(day)} {day.year}") for day, slot in starts.items()]

    def _reading(self, slot: int, is_end: bool) -> Reading | None:
        if not (moment := self._at(slot)):
            return None
        if is_end and moment.time() == time() and moment.date() > date.min:
            return Reading(moment.date() - timedelta(days=1), "24:00", _zone(moment))
        return Reading(moment.date(), moment.time().isoformat("seconds" if moment.second else "minutes"), _zone(moment))

    def _at(self, slot: int) -> datetime | None:
        """A due time may lie past the end of the calendar."""
        try:
            return self.clock.at(slot) if self.clock else None
        except InputError:
            if 0 <= slot <= self._slots:
                raise
            return None


def day_name(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b}"


def _zone(moment: datetime) -> str:
    is_repeated = moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset()
    return (moment.tzname() or "") if is_repeated else ""
