"""One price a slot, in time order."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo

import numpy as np

from ...model.errors import log
from ..cells.money import PriceUnit
from ..cells.zones import moment_at
from .period import Period
from .slots import Intervals, cut, in_slots, natural_slot


@dataclass(frozen=True)
class Tariff:
    """`prices` are as published, in `unit`. Slot t begins t * `slot_minutes` of real time after `start`.

    `column` is the header that they stood under. Those from the slot `estimated_from` on are estimates.
    """

    prices: list[float]
    slot_minutes: int | None = None
    start: datetime | None = None
    unit: PriceUnit | None = None
    column: str = ""
    estimated_from: int | None = None

    @property
    def end(self) -> datetime | None:
        if self.start is None or self.slot_minutes is None:
            return None
        length = timedelta(minutes=self.slot_minutes * len(self.prices))
        if self.start.tzinfo is None:
            return self.start + length
        return (self.start.astimezone(UTC) + length).astimezone(self.start.tzinfo)


def as_tariff(intervals: Intervals, period: Period, zone: tzinfo | None, label: str, slot_seconds: int) -> Tariff:
    """With `slot_seconds` 0, the slots are the longest that keep every price."""
    slot = slot_seconds or natural_slot(intervals, label)
    if not slot_seconds and np.ptp(np.diff(intervals.bounds)):
        log.warning("%s: its intervals differ in length, and are cut to slots of %d min", label, slot // 60)
    if (period[0] or intervals.bounds[0]) < intervals.bounds[0] or (period[1] or 0) > intervals.bounds[-1]:
        log.warning("%s: the prices cover only a part of the period asked for", label)
    intervals = cut(intervals, period, slot)
    prices = list(map(float, in_slots(intervals, slot, label)))
    return Tariff(prices, slot // 60, moment_at(int(intervals.bounds[0]), zone))
