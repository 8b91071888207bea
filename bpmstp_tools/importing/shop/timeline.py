"""The slots of the prices, onto which the shop's times are rounded to the safe side."""

import math
import re
from fractions import Fraction

import numpy as np

from ...model.errors import log
from ...model.fields.scalars import LARGEST_INDEX
from ...model.fields.spans import Span, spans_of
from ...model.words.phrases import counted, shown
from ..cells.moments import Calendar
from ..cells.numbers import BadCell, is_missing
from ..cells.weekly import WeeklyHours
from ..prices.tariff import Tariff
from ..settings import ImportSettings
from ..tables.table import Column, Table
from .amounts import Length

_NO_CLOCK = "is a clock time, but the prices have no dates; give their first day with --from"


class Timeline:
    """It gathers what was rounded, for one notice."""

    def __init__(self, tariff: Tariff, settings: ImportSettings) -> None:
        self.slot_minutes, self.slots, self._settings = tariff.slot_minutes, len(tariff.prices), settings
        self.calendar = None
        if tariff.start and tariff.slot_minutes:
            self.calendar = Calendar.starting(tariff.start, tariff.start.tzinfo, tariff.slot_minutes, self.slots)
        self._rounded: list[tuple[str, str]] = []

    def times(self, table: Table, column: Column, what: str, day_end: bool, rounds_up: bool) -> list[int | None]:
        """Each cell's slot, which may lie outside the period. A date alone is its start, or with `day_end` its end."""
        cells = filter(None, column.cells)
        day_first = self.calendar.day_order(cells, self._settings.day_first) if self.calendar else None
        counts_slots = self.calendar is None or "slot" in column.header.lower()

        def read(cell: str, row: int) -> int | None:
            if is_missing(cell):
                return None
            if counts_slots and re.fullmatch("[0-9]{1,9}", cell):
                return int(cell)
            if self.calendar is None:
                raise BadCell(_NO_CLOCK)
            readings = self.calendar.read(cell, day_end, day_first)
            slot = self._whole(max(readings) if rounds_up else min(readings), rounds_up, table.place(row), cell)
            return min(slot, LARGEST_INDEX)

        return table.read(column, what, read)

    def length(self, length: Length, place: str, cell: str) -> int:
        """Rounded up."""
        if length.unit is None and length.value and self.slot_minutes not in (None, 60):
            raise BadCell("has no unit; add one to it or to the header, such as min or h")
        return min(self._whole(length.slots(self.slot_minutes), True, place, cell), LARGEST_INDEX)

    def outside(self, hours: WeeklyHours, place: str, cell: str) -> list[Span]:
        """The slots that do not lie wholly within those hours."""
        if (calendar := self.calendar) is None:
            raise BadCell(_NO_CLOCK)
        is_outside = np.ones(self.slots, bool)
        end = calendar.origin + int(self.slots * calendar.slot_seconds)
        for first, last in hours.shifts(calendar.origin, end, calendar.zone):
            inside = (self._whole(calendar.slot_at(at), at == first, place, cell) for at in (first, last))
            is_outside[slice(*inside)] = False
        return spans_of(is_outside)

    def notice(self) -> None:
        if rounded := list(dict.fromkeys(self._rounded)):
            more = f" (as do {counted(len(rounded) - 1, 'more cell')})" if len(rounded) > 1 else ""
            log.warning(
                "%s: %s falls inside a slot of %d min%s, and is rounded to the safe side; see --slot-minutes",
                *(rounded[0][0], shown(rounded[0][1]), self.slot_minutes, more),
            )

    def _whole(self, slots: Fraction, rounds_up: bool, place: str, cell: str) -> int:
        if slots.denominator > 1 and 0 < slots < self.slots:
            self._rounded.append((place, cell))
        return math.ceil(slots) if rounds_up else math.floor(slots)
