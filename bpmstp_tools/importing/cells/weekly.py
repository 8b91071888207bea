"""Hours that come back each week, such as "Mon-Fri 06:00-22:00; Sat 06:00-14:00": shifts, or a tariff's band.

The two differ past midnight. The shift Mon-Fri 22:00-06:00 runs from Monday night to Saturday morning. The band covers
those hours of those days, from Monday 00:00 to Friday 24:00. weekly_text.py has the grammar.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta, tzinfo

import numpy as np

from .zones import DAY, EPOCH, offsets_at

WEEK = frozenset(range(7))
# A start and an end: in seconds since midnight, as wall times or as instants.
Stretch = tuple[int, int]
# A first and a last day of the year, each as a month and a day. It may run over New Year.
Season = tuple[tuple[int, int], tuple[int, int]]


@dataclass(frozen=True)
class Clause:
    """Some `times` of day, on some `days` of the week (Monday is 0), in some `seasons`. What is empty sets no limit.

    A stretch of `times` that does not end after its start passes midnight.
    """

    days: frozenset[int] = frozenset()
    seasons: tuple[Season, ...] = ()
    times: tuple[Stretch, ...] = ()

    def holds_on(self, day: int) -> bool:
        """`day` counts from 1970."""
        date = EPOCH + timedelta(days=day)
        at = date.month, date.day
        in_season = (first <= at <= last if first <= last else not last < at < first for first, last in self.seasons)
        return date.weekday() in (self.days or WEEK) and (not self.seasons or any(in_season))


@dataclass(frozen=True)
class WeeklyHours:
    """The times that any of the `clauses` covers. If the text `names_holidays`, those are still ordinary days here."""

    clauses: tuple[Clause, ...]
    names_holidays: bool = False

    def shifts(self, begin: int, end: int, zone: tzinfo | None) -> list[Stretch]:
        """The open stretches between two instants, in order and apart. With no zone, all times are wall times."""
        return self._between(begin, end, zone, runs_on=True)

    def band(self, begin: int, end: int, zone: tzinfo | None) -> list[Stretch]:
        """The same for a tariff's band, which stays within its days."""
        return self._between(begin, end, zone, runs_on=False)

    def _walls(self, days: range, runs_on: bool) -> Iterator[Stretch]:
        for clause in self.clauses:
            times = [(start, stop if stop > start else stop + DAY) for start, stop in clause.times or [(0, DAY)]]
            if not runs_on:
                times = [part for start, stop in times for part in ((start, min(stop, DAY)), (0, stop - DAY))]
            for day in filter(clause.holds_on, days):
                yield from ((day * DAY + start, day * DAY + stop) for start, stop in times if start < stop)

    def _between(self, begin: int, end: int, zone: tzinfo | None, runs_on: bool) -> list[Stretch]:
        """An instant is covered if the time that the clocks then show is, even in the hour that comes twice."""
        walls = np.array(_merged(sorted(self._walls(range(begin // DAY - 2, end // DAY + 2), runs_on)))).reshape(-1, 2)
        found: list[Stretch] = []
        for first, last, offset in _steady_stretches(begin, end, zone):
            found += [(start, stop) for start, stop in np.clip(walls - offset, first, last).tolist() if start < stop]
        return _merged(found)


def _merged(stretches: list[Stretch]) -> list[Stretch]:
    """`stretches` are in the order of their starts."""
    merged: list[Stretch] = []
    for start, stop in stretches:
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(stop, merged[-1][1])
        else:
            merged.append((start, stop))
    return merged


def _steady_stretches(begin: int, end: int, zone: tzinfo | None) -> list[tuple[int, int, int]]:
    """The stretches between changes of the clocks, each with its offset from UTC. Clocks change on a quarter hour."""
    instants = np.append(begin, np.arange(begin - begin % 900 + 900, end, 900))
    offsets = offsets_at(zone, instants)
    firsts = np.flatnonzero(np.diff(offsets, prepend=DAY))
    starts = instants[firsts].tolist()
    return list(zip(starts, [*starts[1:], end], offsets[firsts].tolist(), strict=True))
