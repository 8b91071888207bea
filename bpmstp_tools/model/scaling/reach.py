"""The most that any schedule of an instance can draw, be late and move."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ..fields.scalars import Amount


class MeterNumbers(NamedTuple):
    """What the site adds to a bill. A series has an entry for each slot, or none if it never counts."""

    base_load: tuple[Amount, ...] = ()
    solar: tuple[Amount, ...] = ()
    sell_prices: tuple[Amount, ...] = ()
    peak_prices: tuple[Amount, ...] = ()
    paid: tuple[Amount, ...] = ()
    is_capped: bool = False


class Reach(NamedTuple):
    """A schedule on so many `machines` draws power in `least_drawn` to `most_drawn` machine-slots.

    `penalties` has each late cost and move cost that can be paid, and how often all jobs together can pay it.
    """

    least_drawn: int
    most_drawn: int
    machines: int
    penalties: Mapping[Amount, int]
    meter: MeterNumbers = MeterNumbers()

    @property
    def site_terms(self) -> int:
        """How many powers a slot's net load has beside the machines'."""
        return bool(self.meter.base_load) + bool(self.meter.solar)

    @property
    def peak_terms(self) -> int:
        """How many powers make up the excess of a peak over what is paid."""
        return min(self.machines, self.most_drawn) + self.site_terms + 1


def late_slots(terms: Iterable[tuple[int | None, Amount | None]], slots: int) -> dict[Amount, int]:
    """From each job's due time and late cost. One with no due time, or due when the slots end, is never late."""
    most: Counter[Amount] = Counter()
    for due, late_cost in terms:
        if late_cost and due is not None and due < slots:
            most[late_cost] += slots - due
    return dict(most)
