"""A list of decimal numbers as whole multiples of one unit."""

import math
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

from ..fields.scalars import Amount

NOISE = 1e-12
# Enough for a 64-bit integer, whatever the caller's decimal context is.
_EVERY_DIGIT = Context(prec=20)


@dataclass(frozen=True, eq=False)
class Column:
    """Numbers as multiples of `unit`, rounded by up to `change` of their size."""

    integers: list[int]
    unit: Fraction
    change: float = 0

    @cached_property
    def largest(self) -> int:
        return max(map(abs, self.integers), default=0)

    def reduced(self) -> "Column":
        """In the largest unit that is exact. A common divisor of all costs lets a lower bound round up further."""
        divisor = math.gcd(*self.integers) or 1
        return Column([value // divisor for value in self.integers], self.unit * divisor, self.change)

    def rounded(self, unit: Fraction) -> "Column":
        """The nearest multiples of `unit`. Their `change` is 0 if it is only noise."""
        if unit == self.unit:
            return self
        up, down = (self.unit / unit).as_integer_ratio()
        integers = [(2 * value * up + down) // (2 * down) for value in self.integers]
        errors = [abs(new * down - old * up) for new, old in zip(integers, self.integers, strict=True)]
        # Against each value's own size: one prohibitive price must not hide that the others were rounded to nothing.
        shares = (error / abs(old * up) for error, old in zip(errors, self.integers, strict=True) if old)
        change = max(shares, default=0)
        largest_error = max(errors, default=0) * unit / down
        is_noise = change < NOISE and largest_error < _noise(self.largest * self.unit)
        return Column(integers, unit, max(self.change, 0 if is_noise else change))

    def errors(self, true: "Column") -> "Column":
        """How far each number is from its `true` one."""
        up, down = (self.unit / true.unit).as_integer_ratio()
        pairs = zip(self.integers, true.integers, strict=True)
        return Column([abs(own * up - other * down) for own, other in pairs], true.unit / down)


class Columns(NamedTuple):
    """All the numbers that make up a cost.

    `rates` has every power. `prices` has those of the slots, any selling prices, and then the peak prices.
    `late_costs` has the move costs too.
    """

    rates: Column
    prices: Column
    late_costs: Column

    @property
    def change(self) -> float:
        return max(column.change for column in self)

    def aligned(self) -> "Columns":
        """The same numbers, in units that make a late cost a whole number of rate times price."""
        rates, prices, late_costs = self
        ratio = late_costs.unit / (rates.unit * prices.unit) if late_costs.largest else Fraction(1)
        rate_unit = rates.unit / ratio.denominator
        rate_integers = [value * ratio.denominator for value in rates.integers]
        late_integers = [value * ratio.numerator for value in late_costs.integers]
        return Columns(
            Column(rate_integers, rate_unit, rates.change),
            prices,
            Column(late_integers, rate_unit * prices.unit, late_costs.change),
        )


@lru_cache(4)
def exact_column(values: tuple[Amount, ...]) -> Column:
    """Cached, as the subproblems of an instance all have its prices."""
    if all(type(value) is int for value in values):
        return Column([int(value) for value in values], Fraction(1)).reduced()
    noise = _noise(max(map(abs, values)))
    decimals = {value: _without_noise(value, noise) for value in set(values)}
    places = max(-int(decimal.as_tuple().exponent) for decimal in decimals.values())
    integers = {value: int(decimal.scaleb(places, _EVERY_DIGIT)) for value, decimal in decimals.items()}
    return Column([integers[value] for value in values], Fraction(10) ** -places).reduced()


def power_of_ten(least: Fraction) -> Fraction:
    """The smallest that is not below `least`."""
    unit = Fraction(10) ** math.ceil(math.log10(least.numerator) - math.log10(least.denominator))
    return unit if unit >= least else 10 * unit


def _noise(largest: float | Fraction) -> float:
    """A change below this is noise. It is not relative to a large value, whose first digits another may cancel."""
    return NOISE * float(min(largest, 1))


def _without_noise(value: Amount, noise: float) -> Decimal:
    """0.30000000000000004 is 0.3, and 0.1 + 0.2 - 0.3 is 0. Beyond fifteen digits, a float holds only noise."""
    if abs(value) < noise:
        return Decimal(0)
    if type(value) is int:
        return Decimal(value)
    short = f"{value:.13g}"
    if abs(float(short) - value) < noise:
        return Decimal(short)
    return Decimal(f"{value:.15g}" if abs(value) < 1e12 else repr(value))
