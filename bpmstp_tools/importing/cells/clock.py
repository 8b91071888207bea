"""From the wall times of rows to real time, across changes of the clocks."""

from dataclasses import dataclass
from datetime import tzinfo

import numpy as np

from ...model.errors import log
from ...model.fields.lists import Integers
from ..prices.row_times import NO_OFFSET, RowTimes, usual_step
from .stamps import wall_text
from .zones import DAY, instants_of, offsets_at, typical_zones, zone_notice, zone_with_offsets


@dataclass(frozen=True)
class Clock:
    """The `instants` at which rows start, and the `zone` to show them in. With no zone they are wall times."""

    instants: Integers
    zone: tzinfo | None

    def text(self, instant: int) -> str:
        return wall_text(instant + int(offsets_at(self.zone, np.array([instant]))[0]))


def read_clock(
    times: RowTimes,
    priced: Integers,
    wanted: tzinfo | None,
    titled: tzinfo | None,
    label: str,
    currency: str | None = None,
) -> Clock:
    """`priced` are the rows with a price. `wanted` is the user's zone, and `titled` one that a title names."""
    if not times.dated:
        return Clock(times.walls + times.shift, None)
    # A title's zone says nothing of times that have their own offsets.
    named = times.zone or (titled if (times.offsets == NO_OFFSET).any() else None)
    if notice := zone_notice(named, wanted, times.walls):
        log.warning("%s: %s", label, notice)
    if (times.offsets != NO_OFFSET).all():
        return _with_offsets(times, wanted, label)
    if zone := times.zone or titled or wanted:
        return Clock(_best_reading(times, zone, priced)[1], wanted or zone)
    faults, instants = _best_reading(times, None, priced)
    is_marked = bool((times.offsets != NO_OFFSET).any())
    if not faults and not is_marked:
        return Clock(instants, None)
    readings = []
    for zone in typical_zones(currency):
        readings.append((*_best_reading(times, zone, priced), zone))
        if not readings[-1][0]:
            break
    fewest, best, zone = min(readings, key=lambda reading: reading[0])
    if fewest >= faults:
        return Clock(instants, None)
    log.warning("%s: names no time zone, and its clocks change as in %s; --timezone names another", label, zone)
    return Clock(best, zone)


def _with_offsets(times: RowTimes, wanted: tzinfo | None, label: str) -> Clock:
    stamped = times.walls - times.offsets
    offsets = times.offsets if times.local_offsets is None else times.local_offsets
    zone = wanted or zone_with_offsets(stamped, offsets)
    if zone is None:
        first = [int(stamped.argmin())]
        zone = zone_with_offsets(stamped[first], offsets[first])
        log.warning("%s: its offset from UTC changes; for right clock times after that, give --timezone", label)
    elif not wanted and not offsets.any() and times.local_offsets is None:
        log.warning("%s: its times are in UTC; for a plan in local time, give --timezone", label)
    return Clock(stamped + times.shift, zone)


def _best_reading(times: RowTimes, zone: tzinfo | None, priced: Integers) -> tuple[int, Integers]:
    """The instants in `zone`, and how many rows they leave out of step.

    Hour 4 of a day is 03:00 on the wall for some markets, and three hours after midnight for others. Both are tried.
    """
    readings = [instants_of(zone, times.walls + times.shift)]
    if times.shift.any():
        readings.append(instants_of(zone, times.walls, repeats=bool(times.shift.max() < 0)) + times.shift)
    is_marked = times.offsets != NO_OFFSET
    scored = []
    for instants in readings:
        instants = np.where(is_marked, times.walls - times.offsets + times.shift, instants)
        steps = np.diff(np.sort(instants[priced]))
        faults = int((steps != usual_step(instants[priced])).sum())
        if times.step:
            # A last day of 23 or 25 numbered hours shows no break, but ends at midnight only in the right zone.
            end = instants.max(keepdims=True) + times.step
            faults += bool((end + offsets_at(zone, end)) % DAY)
        scored.append((faults, instants))
    return min(scored, key=lambda reading: reading[0])
