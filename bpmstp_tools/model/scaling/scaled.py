"""The integers that the kernels work on, and what they stand for."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ..fields.frozen import restore_sealed
from ..fields.lists import Integers, sealed
from ..fields.scalars import Amount
from .columns import Columns, exact_column
from .reach import Reach
from .rounding import cost_error, fitted, most_lateness


class Units(NamedTuple):
    """Every rate, sum of the first prices and late cost as an integer of any size. A cost of 1 is `unit` of money.

    A late cost that no job can come to pay is 0.
    """

    rates: dict[Amount, int]
    prefix: list[int]
    late_costs: dict[Amount, int]
    unit: Fraction

    def money(self, cost: int) -> Amount:
        return as_amount(cost * self.unit.numerator, self.unit.denominator)


@dataclass(frozen=True, eq=False)
class Scaled:
    """The machines' `rates`, the `prices` and their `prefix` sums as arrays, such that a cost of 1 is `unit` of money.

    units: every number so.
    true_units: the same with no rounding. Stated costs come from these.
    change: the largest error of a rounded number, relative to its own size. It is 0 if it is only noise.
    error: the most money by which a schedule's true cost differs from its scaled cost. It is 0 if `change` is.
    least_cost, most_cost: no schedule's scaled cost is outside these.
    """

    rates: Integers
    prices: Integers
    prefix: Integers
    unit: Fraction
    units: Units
    true_units: Units
    change: float
    error: Fraction
    least_cost: int
    most_cost: int

    __setstate__ = restore_sealed

    def true_bound(self, scaled_bound: int) -> Amount:
        """From a lower bound on scaled costs, one on true costs, in money."""
        unit, error = self.unit, self.error
        numerator = scaled_bound * unit.numerator * error.denominator - error.numerator * unit.denominator
        return as_amount(numerator, unit.denominator * error.denominator)


def as_amount(numerator: int, denominator: int) -> Amount:
    """The nearest float, or an int if the quotient is whole."""
    quotient, remainder = divmod(numerator, denominator)
    return numerator / denominator if remainder or abs(quotient) >= 2**63 else quotient


def scale(
    rates: Sequence[Amount],
    prices: Sequence[Amount],
    cost_factor: Amount,
    reach: Reach,
    other_rates: Sequence[Amount] = (),
    late_costs: Sequence[Amount] = (),
) -> Scaled:
    """`rates` are the machines', and `other_rates` all that the jobs and the standby states have."""
    all_rates = (*rates, *dict.fromkeys(other_rates))
    factor = Fraction(repr(cost_factor))

    def units_of(columns: Columns) -> Units:
        rate_of = dict(zip(all_rates, columns.rates.integers, strict=True))
        late_cost_of = dict.fromkeys((0, *late_costs), 0)
        late_cost_of.update(zip(reach.late_slots, columns.late_costs.integers, strict=True))
        prefix = list(accumulate(columns.prices.integers, initial=0))
        return Units(rate_of, prefix, late_cost_of, columns.rates.unit * columns.prices.unit * factor)

    true = Columns(exact_column(all_rates), exact_column(tuple(prices)), exact_column(tuple(reach.late_slots)))
    columns = fitted(true, reach)
    units = units_of(columns)
    true_units, error = units, Fraction(0)
    if columns.change:
        true_units = units_of(true.aligned())
        error = cost_error(true, columns, reach, len(rates)) * factor
    least_cost, most_cost = _cost_range(columns, reach)
    return Scaled(
        rates=_array(columns.rates.integers[: len(rates)]),
        prices=_array(columns.prices.integers),
        prefix=_array(units.prefix),
        unit=units.unit,
        units=units,
        true_units=true_units,
        change=columns.change,
        error=error,
        least_cost=least_cost,
        most_cost=most_cost,
    )


def _cost_range(columns: Columns, reach: Reach) -> tuple[int, int]:
    def extremes(values: list[int]) -> tuple[int, int]:
        return min(values, default=0), max(values, default=0)

    energy_costs = [
        slots * rate * price
        for slots in (reach.least_drawn, reach.most_drawn)
        for rate in extremes(columns.rates.integers)
        for price in extremes(columns.prices.integers)
    ]
    return min(energy_costs), max(energy_costs) + most_lateness(columns.late_costs, reach)


def _array(values: list[int]) -> Integers:
    return sealed(np.array(values, np.int64))
