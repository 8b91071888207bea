"""An instance's jobs, machines and times as messages name them: by names and clock times where it has them."""

from collections.abc import Sequence
from decimal import Decimal

from ..bare import BareInstance
from .clock import Clock
from .phrases import joined, shown

_MOST_NAMED = 8


class Terms:
    """The words for one instance."""

    def __init__(self, instance: BareInstance) -> None:
        self._instance, self._clock = instance, Clock.of(instance)

    def jobs(self, *jobs: int) -> str:
        return _named("job", self._instance.jobs, jobs)

    def jobs_that(self, jobs: Sequence[int], verb: str) -> str:
        """The jobs with a verb that agrees with them: "job 0 needs", or "jobs 0 and 1 need"."""
        return f"{self.jobs(*jobs)} {verb}{'s' * (len(jobs) == 1)}"

    def between(self, begin: int, end: int) -> str:
        return f"between {self.time(begin)} and {self.time(end)}"

    def machines(self, *machines: int) -> str:
        return _named("machine", self._instance.machines, machines)

    @staticmethod
    def resource(index: int, name: str | None) -> str:
        return f"resource {index if name is None else shown(name)}"

    def money(self, amount: float) -> str:
        return f"{amount:,.2f} {self._instance.currency or ''}".strip()

    @staticmethod
    def amount(value: Decimal) -> str:
        """The value with all its digits, as the last one may be what breaks a limit."""
        digits = f"{value:f}"
        return digits.rstrip("0").rstrip(".") if "." in digits else digits

    def time(self, slot: int) -> str:
        return self._clock.label(slot) if self._clock else f"slot {slot}"

    def length(self, slots: float) -> str:
        if minutes := self._instance.slot_minutes:
            return f"{round(slots * minutes / 60, 2):,.10g} h"
        return f"{round(slots, 2):,.10g} slot{'s' * (round(slots, 2) != 1)}"

    def energy(self, rate_slots: float) -> str:
        """A rate summed over slots. Where they have a length, rates are taken to be in kW."""
        if minutes := self._instance.slot_minutes:
            return f"{round(rate_slots * minutes / 60, 2):,.10g} kWh"
        return f"{rate_slots:,.10g} in all"


def _named(noun: str, names: Sequence[str] | None, indices: Sequence[int]) -> str:
    words = [shown(names[index]) if names else str(index) for index in indices[:_MOST_NAMED]]
    if len(indices) > _MOST_NAMED:
        words.append(f"{len(indices) - _MOST_NAMED:,} more")
    return f"{noun}{'s' * (len(words) != 1)} {joined(words)}"
