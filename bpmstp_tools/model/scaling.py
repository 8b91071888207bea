"""Rates and prices as integers, so that costs compare exactly."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from .fields.frozen import restore_sealed
from .fields.lists import Integers, sealed
from .fields.scalars import Amount

# No schedule's scaled cost is larger, so every cost is exact as a float too.
COST_LIMIT = 2**53
NOISE = 1e-12
# Enough for a 64-bit integer, whatever the caller's decimal context is.
_EVERY_DIGIT = Context(prec=20)


class Units(NamedTuple):
    """Every rate, sum of the first prices and late cost as an integer of any size. A cost of 1 is `unit`."""

    rates: dict[Amount, int]
    prefix: list[int]
    late_costs: dict[Amount, int]
    unit: Fraction


@dataclass(frozen=True, eq=False)
class Scaled:
    """The machines' `rates`, the `prices` and their `prefix` sums as arrays, such that a cost of 1 is `unit` of money.

    `units` has every number so. `change` is the largest error of a rounded one, relative to its own size; 0 if it is
    only noise. Unless it is 0, true costs come from `unrounded`.
    """

    rates: Integers
    prices: Integers
    prefix: Integers
    unit: Fraction
    change: float
    units: Units
    unrounded: Units | None

    __setstate__ = restore_sealed


@dataclass(frozen=True)
class _Column:
    """Numbers as multiples of `unit`, rounded by up to `change` of their size."""

    integers: list[int]
    unit: Fraction
    change: float

    @property
    def largest(self) -> int:
        return max(map(abs, self.integers), default=0)


def as_amount(numerator: int, denominator: int) -> Amount:
    """The nearest float, or an int if the quotient is whole."""
    quotient, remainder = divmod(numerator, denominator)
    return numerator / denominator if remainder or abs(quotient) >= 2**63 else quotient


def _reduced(integers: list[int], unit: Fraction, change: float) -> _Column:
    # A common divisor of all costs lets a lower bound round up further.
    divisor = math.gcd(*integers) or 1
    return _Column([value // divisor for value in integers], unit * divisor, change)


@lru_cache(4)
def _exact(values: tuple[Amount, ...]) -> _Column:
    """Cached, as the subproblems of an instance all have its prices."""
    if all(type(value) is int for value in values):
        return _reduced([int(value) for value in values], Fraction(1), 0)
    noise = _noise(max(map(abs, values)))
    decimals = {value: _without_noise(value, noise) for value in set(values)}
    places = max(-int(decimal.as_tuple().exponent) for decimal in decimals.values())
    integers = {value: int(decimal.scaleb(places, _EVERY_DIGIT)) for value, decimal in decimals.items()}
    return _reduced([integers[value] for value in values], Fraction(10) ** -places, 0)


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
    return Decimal(
        short if abs(float(short) - value) < noise else f"{value:.15g}" if abs(value) < 1e12 else repr(value)
    )


def _power_of_ten(least: Fraction) -> Fraction:
    unit = Fraction(10) ** math.ceil(math.log10(least.numerator) - math.log10(least.denominator))
    return unit if unit >= least else 10 * unit


def _in_unit(column: _Column, unit: Fraction) -> _Column:
    up, down = (column.unit / unit).as_integer_ratio()
    integers = [(2 * value * up + down) // (2 * down) for value in column.integers]
    errors = [(abs(new * down - old * up), abs(old * up)) for new, old in zip(integers, column.integers, strict=True)]
    # Against each value's own size: one prohibitive price must not hide that the others were rounded to nothing.
    change = max((error / size for error, size in errors if size), default=0)
    largest_error = max((error for error, _ in errors), default=0) * unit / down
    is_noise = change < NOISE and largest_error < _noise(column.largest * column.unit)
    return _Column(integers, unit, max(column.change, 0 if is_noise else change))


def _rounded(column: _Column, most: int) -> _Column:
    """`column` rounded to the finest power of ten that keeps its integers within `most`."""
    if column.largest <= most:
        return column
    rounded = _in_unit(column, _power_of_ten(column.largest * column.unit / most))
    return _reduced(rounded.integers, rounded.unit, rounded.change)


def _with_late_costs(rate: _Column, price: _Column, late: _Column) -> tuple[_Column, _Column]:
    """The rates and the late costs, exactly, in units that make a late cost a whole number of rate times price."""
    ratio = late.unit / (rate.unit * price.unit) if late.largest else Fraction(1)
    finer = _Column([value * ratio.denominator for value in rate.integers], rate.unit / ratio.denominator, 0)
    return finer, _Column([value * ratio.numerator for value in late.integers], finer.unit * price.unit, 0)


def scale(
    rates: Sequence[Amount],
    prices: Sequence[Amount],
    cost_factor: Amount,
    work: int,
    other_rates: Sequence[Amount] = (),
    late_costs: Sequence[Amount] = (),
) -> Scaled:
    """Scale for schedules that draw power in `work` slots in all. Rounds only where a cost could pass COST_LIMIT."""
    all_rates, factor = (*rates, *dict.fromkeys(other_rates)), Fraction(repr(cost_factor))

    def units(rate: _Column, price: _Column, late: _Column) -> Units:
        rate_of = dict(zip(all_rates, rate.integers, strict=True))
        late_of = {0: 0} | dict(zip(late_costs, late.integers, strict=True))
        return Units(rate_of, list(accumulate(price.integers, initial=0)), late_of, rate.unit * price.unit * factor)

    true_price = _exact(tuple(prices))
    true_rate, true_late = _with_late_costs(_exact(all_rates), true_price, _exact(tuple(late_costs)))
    # Energy and lateness get half of the limit each.
    limit = COST_LIMIT // 2 if late_costs else COST_LIMIT
    room = limit // max(min(work, len(rates) * len(prices)), len(prices), 1)
    rate = _rounded(true_rate, max(math.isqrt(room), room // max(true_price.largest, 1)))
    price = _rounded(true_price, room // max(rate.largest, 1))
    least_unit = sum(true_late.integers) * true_late.unit * len(prices) / (limit // 2)
    if rate.unit * price.unit < least_unit:
        price = _in_unit(price, _power_of_ten(least_unit / rate.unit))
    late = _in_unit(true_late, rate.unit * price.unit) if late_costs else true_late
    change, scaled = max(rate.change, price.change, late.change), units(rate, price, late)
    columns = rate.integers[: len(rates)], price.integers, scaled.prefix
    arrays = [sealed(np.array(values, np.int64)) for values in columns]
    unrounded = units(true_rate, true_price, true_late) if change else None
    return Scaled(arrays[0], arrays[1], arrays[2], scaled.unit, change, scaled, unrounded)
