"""The slots of the prices, onto which the shop's times are rounded to the safe side."""

import math
from copy import copy
from dataclasses import replace
from datetime import tzinfo
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ...model.bare import slot_length
from ...model.errors import InputError, log
from ...model.fields.scalars import LARGEST_INDEX
from ...model.words.phrases import counted, shown
from ..cells.moments import Calendar
from ..cells.numbers import BadCell
from ..cells.weekly import WeeklyHours
from ..prices.tariff import Tariff
from ..settings import ImportSettings
from ..tables.headings import notice_zone
from ..tables.roles import Roles
from ..tables.table import Table
from .amounts import Length
from .moment_columns import NO_CLOCK, Moments


class Timeline:
    """It gathers what was rounded, for one notice."""

    def __init__(self, tariff: Tariff, settings: ImportSettings) -> None:
        self.slot_minutes, self.slots, self._settings = tariff.slot_minutes, len(tariff.prices), settings
        self.calendar = None
        if tariff.start and tariff.slot_minutes:
            self.calendar = Calendar.starting(tariff.start, tariff.start.tzinfo, tariff.slot_minutes, self.slots)
        self._rounded: list[tuple[str, str]] = []

    @property
    def slot_calendar(self) -> Calendar:
        """Where the prices have no dates, one that only counts the slots."""
        return self.calendar or Calendar(0, Fraction(60 * slot_length(self.slot_minutes)), self.slots, None)

    def moved(self, days: int | None) -> "Timeline":
        """For tables whose dates move by so many days, as a Calendar's do. Both give one notice."""
        other = copy(self)
        other.calendar = self.calendar and replace(self.calendar, moved_days=days)
        return other

    def clock(self, table: Table, zone: tzinfo | None) -> Calendar:
        """For a table of clock times, in the `zone` that it names."""
        try:
            if self.calendar is None:
                raise BadCell(NO_CLOCK)
            notice_zone(table, zone, self.calendar)
            return self.calendar.in_zone(zone)
        except BadCell as problem:
            raise InputError(f"{table.place(0)}: the time {problem}") from None

    def times(self, roles: Roles, role: str, is_end: bool) -> list[int | None]:
        """Each row's slot, which may lie outside the period. An end is rounded down, and a start up."""
        moments = Moments(roles, role, self.calendar, self._settings, is_end)

        def read(cell: str, row: int) -> int | None:
            if not (readings := moments.read(row)):
                return None
            return self.whole(min(readings) if is_end else max(readings), not is_end, roles.table.place(row), cell)

        return roles.table.read(moments.column, f"{role} time", read)

    def length(self, length: Length, place: str, cell: str) -> int:
        """Rounded up."""
        return min(self.whole(length.stated(self.slot_minutes), True, place, cell), LARGEST_INDEX)

    def covered(
        self, hours: WeeklyHours, zone: tzinfo | None, is_wholly: bool, place: str, cell: str
    ) -> NDArray[np.bool_]:
        """The slots that those hours touch, or cover wholly. `zone` is one that the table names."""
        if (calendar := self.calendar) is None:
            raise BadCell(NO_CLOCK)
        is_covered = np.zeros(self.slots, bool)
        end = calendar.origin + int(self.slots * calendar.slot_seconds)
        for first, last in hours.shifts(calendar.origin, end, calendar.in_zone(zone).zone):
            edges = (self.whole(calendar.slot_at(at), (at == first) == is_wholly, place, cell) for at in (first, last))
            is_covered[slice(*edges)] = True
        return is_covered

    def notice(self) -> None:
        if rounded := list(dict.fromkeys(self._rounded)):
            more = f" (as do {counted(len(rounded) - 1, 'more cell')})" if len(rounded) > 1 else ""
            log.warning(
                "%s: %s falls inside a slot of %d min%s, and is rounded to the safe side; see --slot-minutes",
                *(rounded[0][0], rounded[0][1], self.slot_minutes, more),
            )

    def whole(self, slots: Fraction, rounds_up: bool, place: str, cell: str = "", what: str = "a time") -> int:
        """The notice quotes the `cell` or, if there is none, says `what` it is."""
        if slots.denominator > 1 and 0 < slots < self.slots:
            self._rounded.append((place, shown(cell) if cell else what))
        return math.ceil(slots) if rounds_up else math.floor(slots)
