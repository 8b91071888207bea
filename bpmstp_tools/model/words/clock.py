"""Slots as clock times. Slots are of equal real length, so a day on which the clocks change has more or fewer."""

import math
from datetime import UTC, datetime, time, timedelta, tzinfo
from typing import NamedTuple

from ..bare import BareInstance
from ..errors import InputError
from .phrases import shown

_DAY = 24 * 60
_TICK_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, _DAY, 2 * _DAY, 7 * _DAY, 14 * _DAY, 28 * _DAY)


class Clock(NamedTuple):
    """`origin` is when slot 0 begins: in UTC, or naive if there is no `zone` to show times in."""

    origin: datetime
    zone: tzinfo | None
    slot_minutes: float
    slots: int

    @classmethod
    def of(cls, instance: BareInstance | None) -> "Clock | None":
        if instance is None or instance.start is None or instance.slot_minutes is None:
            return None
        start = datetime.fromisoformat(instance.start)
        zone = start.tzinfo
        if instance.timezone:
            from zoneinfo import ZoneInfo

            zone = ZoneInfo(instance.timezone)
        try:
            origin = start.replace(tzinfo=start.tzinfo or zone).astimezone(UTC) if zone else start
        except OverflowError:
            raise InputError(f"instance {shown(instance.name)}: start is outside the calendar") from None
        return cls(origin, zone, instance.slot_minutes, instance.slot_count)

    def at(self, slot: float) -> datetime:
        """When a slot begins, which is when the one before it ends."""
        try:
            moment = self.origin + timedelta(minutes=slot * self.slot_minutes)
            return moment.astimezone(self.zone) if self.zone else moment
        except OverflowError:
            raise InputError(f"slot {slot} is outside the calendar; check start and slot_minutes") from None

    def stamp(self, slot: float) -> str:
        """The slot's time for a file: ISO 8601, with the offset if it is known."""
        moment = self.at(slot)
        return moment.isoformat(" ", "auto" if moment.second or moment.microsecond else "minutes")

    def label(self, slot: int) -> str:
        """The slot's time for people. Only a time that the clocks show twice gets its offset."""
        moment = self.at(slot)
        is_repeated = moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset()
        return f"{moment:%a} " + (self.stamp(slot) if is_repeated else self._bare(moment))

    @staticmethod
    def _bare(moment: datetime) -> str:
        return moment.replace(tzinfo=None).isoformat(" ", "seconds" if moment.second else "minutes")

    def ticks(self, slots: float, most: int, first: float = 0) -> list[tuple[float, str]]:
        """Round local times from slot `first` to `slots`, about `most` at most, as (slot, label)."""
        least = max((slots - first) * self.slot_minutes / max(most, 1), self.slot_minutes)
        step = next((step for step in _TICK_MINUTES if step >= least), math.ceil(least / _DAY) * _DAY)
        begin, end = (self.at(slot).replace(tzinfo=None) for slot in (first, slots))
        midnight = datetime.combine(begin, time())
        ticks = []
        for count in range(
            (begin - midnight) // timedelta(minutes=step), (end - midnight) // timedelta(minutes=step) + 1
        ):
            wall = midnight + timedelta(minutes=count * step)
            label = f"{wall:%H:%M}" if wall.time() != time() else f"{wall:%a} {wall.day} {wall:%b}"
            ticks += [(self._slot(reading), label) for reading in self._readings(wall)]
        return sorted(tick for tick in ticks if first <= tick[0] <= slots)

    def _slot(self, moment: datetime) -> float:
        return (moment - self.origin) / timedelta(minutes=1) / self.slot_minutes

    def _readings(self, wall: datetime) -> list[datetime]:
        """The instants at which the clocks show this: none as they go forward, two as they go back."""
        early, late = (wall.replace(tzinfo=self.zone, fold=fold) for fold in (0, 1))
        before, after = early.utcoffset(), late.utcoffset()
        if before is None or after is None or before == after:
            return [early]
        return [early, late] if before > after else []
