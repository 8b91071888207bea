"""A tariff of bands: prices that hold at certain times of day, perhaps only on some days or in some months."""

import re
from collections.abc import Sequence
from datetime import tzinfo
from decimal import Decimal
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.errors import InputError
from ...model.fields.lists import Integers
from ..cells.moments import Calendar
from ..cells.weekly import Clause, WeeklyHours
from ..cells.zones import DAY, HOUR, instants_of, offsets_at
from ..faults import UncoveredError
from .slots import Intervals, slot_count


class Band(NamedTuple):
    """It holds when all of its `limits` do and its `exception` does not, on the `days` since 1970.

    One with such days goes before one without. If it `is_rest`, it holds only where no other does.
    `expiry` is advice on its dates of validity, for a time that no band covers.
    """

    price: Decimal
    limits: Sequence[WeeklyHours]
    place: str = ""
    is_rest: bool = False
    days: range | None = None
    exception: WeeklyHours | None = None
    expiry: str = ""


def daily(start: int, end: int) -> WeeklyHours:
    """Between two times of day, in seconds."""
    return WeeklyHours((Clause(times=((start % DAY, end % DAY or DAY),)),))


def bands_of_day(day: Intervals) -> list[Band]:
    edges = day.bounds.tolist()
    return [Band(price, [daily(*edges[at : at + 2])]) for at, price in enumerate(day.prices)]


def longest_slot(bands: Sequence[Band], begin: int) -> int:
    """In seconds: an hour at most, with no edge of a band inside it."""
    limits = [hours for band in bands for hours in (*band.limits, band.exception) if hours]
    edges = (edge for hours in limits for it in hours.clauses for times in it.times for edge in times)
    return int(np.gcd.reduce([HOUR, begin, *edges]))


def laid_out(
    bands: Sequence[Band],
    begin: int,
    end: int | None,
    zone: tzinfo | None,
    own_zone: tzinfo | None,
    slot: int,
    label: str,
) -> Intervals:
    """From `begin` to `end`, or else for one day. The bands follow the clocks of `own_zone`, and messages `zone`."""
    if end is None:
        end = int(instants_of(zone, np.array([begin + DAY]) + offsets_at(zone, np.array([begin])))[0])
    step, starts = _steps(bands, begin, end, slot, label)
    owner, when = np.full(len(starts), -1), Calendar(begin, step, len(starts), zone).text  # type: ignore[arg-type]
    for rank in product((False, True), repeat=2):
        is_free = owner < 0
        for index, band in enumerate(bands):
            if (band.is_rest, band.days is None) == rank:
                holds = _holds(band, starts, end, own_zone) & is_free
                for at in np.flatnonzero(holds & (owner >= 0))[:1].tolist():
                    other = re.sub(r".*\D", "line ", bands[owner[at]].place)
                    raise InputError(f"{band.place}: this band and that on {other} both cover {when(at)}; mend one")
                owner[holds] = index
    for at in np.flatnonzero(owner < 0)[:1].tolist():
        until = at + int(np.append(owner[at:] >= 0, True).argmax())
        advice = 'add one, or one for "all other times"' + "".join(band.expiry for band in bands[:1])
        kind = UncoveredError if any(band.days for band in bands) else InputError
        raise kind(f"{label}: no band covers {when(at)} to {when(until)}; {advice}")
    return Intervals(np.append(starts, starts[-1] + step), [bands[index].price for index in owner.tolist()])


def touched_slots(
    bands: Sequence[Band], calendar: Calendar, zone: tzinfo | None, label: str
) -> list[NDArray[np.bool_]]:
    """For each band, the slots in which it holds for some of the time. Here bands may overlap, and leave gaps."""
    edges = calendar.edges()
    _, starts = _steps(bands, int(edges[0]), int(edges[-1]), int(calendar.slot_seconds), label)
    holds = [_holds(band, starts, int(edges[-1]), zone) for band in bands]
    is_taken = np.zeros(len(starts), bool)
    for band, own in zip(bands, holds, strict=True):
        # A band with no times is on top of the others, and takes none from the rest.
        is_taken |= own & (not band.is_rest and bool(band.limits or band.days or band.exception))
    holds = [own & ~is_taken if band.is_rest else own for band, own in zip(bands, holds, strict=True)]
    return [np.asarray(own.reshape(calendar.slots, -1).any(axis=1)) for own in holds]


def _steps(bands: Sequence[Band], begin: int, end: int, slot: int, label: str) -> tuple[int, Integers]:
    """Fine enough that no edge of a band falls within one, on either side of a change of the clocks."""
    step = int(np.gcd.reduce([longest_slot(bands, begin), slot, 1800]))
    return step, begin + step * np.arange(slot_count(end - begin, step, label))


def _holds(band: Band, starts: Integers, end: int, zone: tzinfo | None) -> NDArray[np.bool_]:
    def covers(hours: WeeklyHours) -> NDArray[np.bool_]:
        return np.asarray(np.searchsorted(np.ravel(hours.band(int(starts[0]), end, zone)), starts, "right") % 2 == 1)

    holds = ~covers(band.exception) if band.exception else np.ones(len(starts), bool)
    for hours in band.limits:
        holds &= covers(hours)
    if band.days is not None:
        days = (starts + offsets_at(zone, starts)) // DAY
        holds &= (band.days.start <= days) & (days < band.days.stop)
    return holds
