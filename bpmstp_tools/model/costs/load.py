"""What all the machines draw together."""

from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from math import lcm
from typing import NamedTuple

from ..fields.scalars import Amount
from ..scaling import as_amount
from .walk import Stretch


class Level(NamedTuple):
    """The machines draw `power` from slot `first` up to `end`."""

    first: int
    end: int
    power: Amount


def site_load(stretches: Iterable[Stretch], slots: int) -> list[Level]:
    """The fewest levels that cover all the slots. The sums are exact, so a machine that stops leaves nothing behind."""
    drawing = [(stretch, *_ratio(stretch.rate)) for stretch in stretches if stretch.rate]
    common = lcm(*{denominator for _, _, denominator in drawing})
    changes: Counter[int] = Counter()
    for stretch, numerator, denominator in drawing:
        rate = numerator * (common // denominator)
        changes[stretch.first] += rate
        changes[stretch.end] -= rate
    levels = []
    first = power = 0
    for end in sorted({slot for slot, change in changes.items() if change} | {slots}):
        if end > first:
            levels.append(Level(first, end, as_amount(power, common)))
        first = end
        power += changes[end]
    return levels


@lru_cache(4096)
def _ratio(rate: Amount) -> tuple[int, int]:
    """Of the decimal that a record shows."""
    return Decimal(repr(rate)).as_integer_ratio()
