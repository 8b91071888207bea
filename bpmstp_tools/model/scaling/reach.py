"""The most that any schedule of an instance can draw, be late and move."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from ..fields.scalars import Amount


class MeterNumbers(NamedTuple):
    """What the site adds to a bill. A series has an entry for each slot, or none if it never counts."""

    base_load: tuple[Amount, ...] = ()
    solar: tuple[Amount, ...] = ()
    sell_prices: tuple[Amount, ...] = ()
    peak_prices: tuple[Amount, ...] = ()
    paid: tuple[Amount, ...] = ()
    is_capped: bool = False


class ResourceNumbers(NamedTuple):
    """A resource that has prices or charges. The rules count it in whole multiples of `unit`.

    `amounts` has each that is needed or paid for as such a multiple, and no slot's use has more than `terms` of them.
    `prices` are by slot, or none. `charges` are the places of those that can be due, with `charge_prices` and `paid`.
    """

    unit: Fraction
    amounts: Mapping[Amount, int]
    terms: int
    prices: tuple[Amount, ...]
    charges: tuple[int, ...]
    charge_prices: tuple[Amount, ...]
    paid: tuple[Amount, ...]


class Reach(NamedTuple):
    """A schedule on so many `machines` draws power in `least_drawn` to `most_drawn` machine-slots.

    `penalties` has each cost in the unit of the late costs that can be paid, and how often a schedule can pay it.
    `resources` are those that have a cost, by their indices.
    """

    least_drawn: int
    most_drawn: int
    machines: int
    penalties: Mapping[Any, int]
    meter: MeterNumbers = MeterNumbers()
    resources: Mapping[int, ResourceNumbers] = {}

    @property
    def site_terms(self) -> int:
        """How many powers a slot's net load has beside the machines'."""
        return bool(self.meter.base_load) + bool(self.meter.solar)

    @property
    def peak_terms(self) -> int:
        """How many powers make up the excess of a peak over what is paid."""
        return min(self.machines, self.most_drawn) + self.site_terms + 1
