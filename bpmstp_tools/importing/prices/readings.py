"""A series in time that may have gaps, as a meter's has, and what it gives for the slots of a plan."""

from dataclasses import dataclass
from datetime import timezone, tzinfo
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.errors import InputError, log
from ...model.fields.lists import Integers
from ..cells.clock import Clock, read_clock
from ..cells.moments import Calendar
from ..cells.stamps import wall_text
from ..cells.zones import DAY, instants_of, offsets_at, parse_zone, standard_time
from ..settings import ImportSettings
from ..tables.headings import zone_of
from ..tables.table import Table
from .assembly import in_order
from .intervals import PricedRows, in_time_order
from .reading import Located
from .row_times import RowTimes
from .time_reading import read_times

Floats = NDArray[np.float64]
_WEEK, _YEAR_DAYS = 7 * DAY, 365.2425
# A typical day of a season is the mean of so many.
_NEAREST_DAYS = 7


@dataclass(frozen=True)
class Readings:
    """Value i holds from the instant `starts[i]` to `ends[i]`. With no `zone`, those are wall times.

    Those that are not `dated` are of one day, which stands for every day. `filling` is advice on the gaps.
    """

    starts: Integers
    ends: Integers
    values: Floats
    zone: tzinfo | None
    dated: bool = True
    filling: str = ""

    def text(self, instant: int) -> str:
        return Clock(self.starts, self.zone).text(instant)

    def slot_starts(self, calendar: Calendar) -> Integers:
        """A plan with no zone is on the clock of the readings."""
        starts = calendar.edges()[:-1]
        return starts if calendar.zone else instants_of(self.zone, starts)

    def means(self, begins: Integers, length: int) -> Floats:
        """Over that many seconds from each of the instants. NaN where a reading is missing."""
        lengths = self.ends - self.starts

        def total(weights: Floats, until: Integers) -> Floats:
            before = np.concatenate(([0], np.cumsum(weights * lengths)))
            at = (np.searchsorted(self.starts, until, "right") - 1).clip(min=0)
            return np.asarray(before[at] + weights[at] * (until - self.starts[at]).clip(0, lengths[at]))

        area, covered = (total(it, begins + length) - total(it, begins) for it in (self.values, np.ones(len(lengths))))
        return np.where(covered == length, area / length, np.nan)

    def of_slots(self, calendar: Calendar) -> Floats:
        length = int(calendar.slot_seconds)
        if self.dated:
            return self.means(self.slot_starts(calendar), length)
        days = DAY * np.arange(-1, length // DAY + 3)[:, None]
        repeated = Readings(
            (self.starts + days).ravel(), (self.ends + days).ravel(), np.tile(self.values, len(days)), None
        )
        starts = calendar.edges()[:-1]
        return repeated.means((starts + offsets_at(calendar.zone, starts)) % DAY, length)

    def typical_week(self, calendar: Calendar) -> Floats:
        """For each slot, the mean of the same weekday and time on the clock."""
        starts = self.slot_starts(calendar)
        times, time_of = np.unique((starts + offsets_at(self.zone, starts)) % _WEEK, return_inverse=True)
        weeks = _WEEK * np.unique(np.concatenate((self.starts - DAY, self.starts + DAY)) // _WEEK)
        begins = instants_of(self.zone, (times + weeks[:, None]).ravel(), repeats=False)
        means = self.means(begins, int(calendar.slot_seconds)).reshape(len(weeks), -1)
        return _mean_of_known(means, ~np.isnan(means))[time_of]

    def typical_season(self, calendar: Calendar) -> tuple[Floats, int]:
        """For each slot, the mean of the same time in the nearest days of the year. Also the farthest of those."""
        starts, days = self.slot_starts(calendar), np.unique(self.starts // DAY)
        found, farthest = np.empty(len(starts)), 0
        for day in np.unique(starts // DAY).tolist():
            distances = np.abs((days - day + _YEAR_DAYS / 2) % _YEAR_DAYS - _YEAR_DAYS / 2)
            nearest = np.argsort(distances, kind="stable")[: 4 * _NEAREST_DAYS]
            is_today = starts // DAY == day
            means = self.means(starts[is_today] % DAY + DAY * days[nearest, None], int(calendar.slot_seconds))
            is_known = ~np.isnan(means)
            found[is_today] = _mean_of_known(means, is_known & (is_known.cumsum(axis=0) <= _NEAREST_DAYS))
            farthest = max(farthest, round(distances[nearest[0]]))
        return found, farthest


def _mean_of_known(values: Floats, is_known: NDArray[np.bool_]) -> Floats:
    counts = is_known.sum(axis=0)
    return np.where(counts > 0, np.where(is_known, values, 0).sum(axis=0) / counts.clip(min=1), np.nan)


class Valued(NamedTuple):
    """The rows of a series, oldest first, each with its value and its time."""

    table: Table
    values: list[Decimal | None]
    times: RowTimes


def with_times(located: Located, values: list[Decimal | None], settings: ImportSettings) -> Valued | None:
    """None if the rows have no times."""
    if not located.main or (times := read_times(located.table, located.main, located.timed, settings)) is None:
        return None
    return Valued(*in_order(located.table, values, times))


def read_readings(
    located: Located, valued: Valued, calendar: Calendar, settings: ImportSettings, is_whole: bool
) -> Readings:
    """Unless it `is_whole`, only the plan's period matters."""
    table, values, times = valued
    clock = _clock(located, times, np.flatnonzero([value is not None for value in values]), calendar, settings)
    edges = calendar.edges()
    period = (None, None) if is_whole or not times.dated else (int(edges[0]) - DAY, int(edges[-1]) + DAY)
    rows = PricedRows(table, table.same(located.prices), values, times, clock, "reading")
    kept, ends, _ = in_time_order(rows, period, int(calendar.slot_seconds))
    starts = clock.instants[kept]
    for at in np.flatnonzero(ends[:-1] > starts[1:])[:1] if times.stated is not None else ():
        raise InputError(
            f"{table.place(kept[at + 1])}: starts at {rows.when(starts[at + 1])}, before the row before it ends"
        )
    ends[:-1] = np.minimum(ends[:-1], starts[1:])
    if not times.dated and ends[-1] - starts[0] > DAY:
        raise InputError(
            f"{table.label}: has more than one day, from {wall_text(starts[0])[11:]}, and no dates; add them"
        )
    numbers = np.array([values[row] for row in kept.tolist()], np.float64)
    return Readings(starts, ends, numbers, clock.zone, times.dated)


def _clock(located: Located, times: RowTimes, valued: Integers, calendar: Calendar, settings: ImportSettings) -> Clock:
    """Times that name no zone are the plan's. Many meters keep to its standard time all year."""
    table, titled = located.table, zone_of(located.table, [])
    zone = parse_zone(settings.timezone) if settings.timezone else calendar.zone
    is_utc = not times.offsets.any() or str(times.zone or titled) == "UTC"
    if times.dated and zone is None and is_utc and times.local_offsets is None:
        raise InputError(f"{table.label}: its times are in UTC, but the prices have no time zone; give --timezone")
    clock = read_clock(times, valued, zone, titled, table.label)
    has_skipped_hour = len(np.unique(clock.instants[valued])) < len(np.unique((times.walls + times.shift)[valued]))
    if zone and has_skipped_hour and not (settings.timezone or isinstance(zone, timezone)):
        standard = standard_time(zone, int(clock.instants[0]))
        log.warning(
            "%s: has the hour that the clocks skip, so all its times are read as %s; --timezone %sZONE names another",
            *(table.label, standard, table.scope),
        )
        return Clock(read_clock(times, valued, standard, None, table.label).instants, zone)
    return Clock(clock.instants, calendar.zone or clock.zone) if times.dated else clock
