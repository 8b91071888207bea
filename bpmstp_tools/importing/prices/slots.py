"""An unbroken series of priced intervals, and the slots of equal length that it is cut to."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from ...model.errors import InputError, log
from ...model.fields.limits import MAX_SLOTS
from ...model.fields.lists import Integers
from ..cells.zones import HOUR
from .period import Period


@dataclass(frozen=True)
class Intervals:
    """Price i holds from `bounds[i]` to `bounds[i + 1]`, in seconds."""

    bounds: Integers
    prices: Sequence[Decimal]


def natural_slot(intervals: Intervals, label: str) -> int:
    """The longest slot, in seconds, that keeps every price as it is. Uneven bands are cut to hours at most."""
    lengths = np.diff(intervals.bounds)
    slot = int(np.gcd.reduce(lengths))
    if (lengths != slot).any():
        slot = int(np.gcd(slot, HOUR))
    if slot % 60:
        raise InputError(f"{label}: the times are not whole minutes apart; check them, or give --slot-minutes")
    return slot


def cut(intervals: Intervals, period: Period, slot: int) -> Intervals:
    """The part within `period`. It starts on a bound of a price, or a whole number of slots after one."""
    bounds = intervals.bounds
    begin = int(bounds[0] if period[0] is None else max(period[0], bounds[0]))
    end = int(bounds[-1] if period[1] is None else min(period[1], bounds[-1]))
    at = int(np.searchsorted(bounds, begin, "right")) - 1
    begin = min(begin + int(bounds[at] - begin) % slot, int(bounds[min(at + 1, len(bounds) - 1)]))
    return replace(intervals, bounds=bounds.clip(begin, max(begin, end)))


def slot_count(seconds: int, slot: int, label: str) -> int:
    count = seconds // slot
    if count > MAX_SLOTS:
        raise InputError(
            f"{label}: {count:,} slots is over the limit of {MAX_SLOTS:,}; use --from, --to or longer --slot-minutes"
        )
    if count < 1:
        raise InputError(f"{label}: the period is shorter than one slot of {slot // 60} min")
    return count


def in_slots(intervals: Intervals, slot: int, label: str) -> list[Decimal]:
    """A price for each whole slot. One that spans several prices gets their mean, which keeps its cost."""
    bounds: list[int] = intervals.bounds.tolist()
    count = slot_count(bounds[-1] - bounds[0], slot, label)
    prices, at, averaged = [], 0, False
    for start in range(bounds[0], bounds[0] + count * slot, slot):
        while bounds[at + 1] <= start:
            at += 1
        price = intervals.prices[at]
        if bounds[at + 1] < start + slot:
            total = price * (bounds[at + 1] - start)
            while bounds[at + 1] < start + slot:
                at += 1
                total += intervals.prices[at] * (min(bounds[at + 1], start + slot) - bounds[at])
            if total != price * slot:
                price, averaged = round(total / slot, 8), True
        prices.append(price)
    if averaged:
        log.warning("%s: each slot of %d min has the mean of its prices", label, slot // 60)
    if rest := (bounds[-1] - bounds[0]) % slot:
        log.warning("%s: the last %g min do not fill a slot, and are dropped", label, rest / 60)
    return prices
