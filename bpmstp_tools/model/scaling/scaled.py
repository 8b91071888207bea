"""The integers that the kernels work on, and what they stand for."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, zip_longest
from operator import mul
from typing import Any, NamedTuple

import numpy as np

from ..fields.frozen import restore_sealed
from ..fields.lists import Integers, sealed
from ..fields.scalars import Amount
from .columns import Columns, exact_column
from .reach import Reach
from .resource_prices import ResourceUnits, UnitPrices, penalty_column
from .rounding import cost_error, fitted, most_lateness


class Units(NamedTuple):
    """Every rate, sum of the first prices and late cost as an integer of any size. A cost of 1 is `unit` of money.

    A late cost that no job can come to pay is 0. `late_costs` has all the other penalties too. A rate of 1 is `power`.
    `base` is each slot's base load less solar. It and the rest are empty where they never count.
    """

    rates: dict[Amount, int]
    prefix: list[int]
    late_costs: dict[Amount, int]
    unit: Fraction
    power: Fraction = Fraction(1)
    base: Sequence[int] = ()
    sell_prices: Sequence[int] = ()
    peak_prices: Sequence[int] = ()
    paid: Sequence[int] = ()
    resources: Mapping[int, ResourceUnits] = {}

    def money(self, cost: int) -> Amount:
        return as_amount(cost * self.unit.numerator, self.unit.denominator)


@dataclass(frozen=True, eq=False)
class Scaled:
    """The machines' `rates`, the `prices` and their `prefix` sums as arrays, such that a cost of 1 is `unit` of money.

    units: every number so.
    true_units: the same with no rounding. Stated costs come from these.
    change: the largest error of a rounded number, relative to its own size. It is 0 if it is only noise.
    error: the most money by which a schedule's true cost differs from its scaled cost. It is 0 if `change` is.
    fixed_cost: that of the base load less solar, at the plain prices. Unless the meter is shared, a schedule's scaled
        cost is this plus its machines' costs.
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
    fixed_cost: int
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
    meter, slots = reach.meter, len(prices)
    site_powers = tuple(dict.fromkeys((*meter.base_load, *meter.solar, *meter.paid)))
    factor = Fraction(repr(cost_factor))

    def units_of(columns: Columns, reach: Reach, resources: Mapping[int, UnitPrices]) -> Units:
        power_of = dict(zip(site_powers, columns.rates.integers[len(all_rates) :], strict=True))
        late_cost_of: dict[Any, int] = dict.fromkeys((0, *late_costs), 0)
        late_cost_of.update(zip(reach.penalties, columns.late_costs.integers, strict=True))
        base_load, solar = ([power_of[power] for power in series] for series in (meter.base_load, meter.solar))
        first_peak = slots + len(meter.sell_prices)
        return Units(
            rates=dict(zip(all_rates, columns.rates.integers, strict=False)),
            prefix=list(accumulate(columns.prices.integers[:slots], initial=0)),
            late_costs=late_cost_of,
            unit=columns.rates.unit * columns.prices.unit * factor,
            power=columns.rates.unit,
            base=[drawn - made for drawn, made in zip_longest(base_load, solar, fillvalue=0)],
            sell_prices=columns.prices.integers[slots:first_peak],
            peak_prices=columns.prices.integers[first_peak:],
            paid=[power_of[paid] for paid in meter.paid],
            resources={index: prices.units(late_cost_of) for index, prices in resources.items()},
        )

    own_reach, resources = reach, {index: UnitPrices(numbers) for index, numbers in reach.resources.items()}
    reach = _with_resources(own_reach, resources)
    true = Columns(
        exact_column(all_rates + site_powers),
        exact_column((*prices, *meter.sell_prices, *meter.peak_prices)),
        penalty_column(tuple(reach.penalties)),
    )
    columns = fitted(true, reach)
    units = units_of(columns, reach, resources)
    true_units, error = units, Fraction(0)
    if change := max([columns.change, *(one.change for one in resources.values())]):
        error = (cost_error(true, columns, reach) + sum(one.error for one in resources.values())) * factor
        exact = {index: UnitPrices(numbers, is_exact=True) for index, numbers in own_reach.resources.items()}
        exact_reach = _with_resources(own_reach, exact)
        exact_columns = true._replace(late_costs=penalty_column(tuple(exact_reach.penalties)))
        true_units = units_of(exact_columns.aligned(), exact_reach, exact)
    slot_prices = columns.prices.integers[:slots]
    least_cost, most_cost = _cost_range(units, slot_prices, reach)
    return Scaled(
        rates=_array(columns.rates.integers[: len(rates)]),
        prices=_array(slot_prices),
        prefix=_array(units.prefix),
        unit=units.unit,
        units=units,
        true_units=true_units,
        change=change,
        error=error,
        fixed_cost=sum(map(mul, units.base, slot_prices)),
        least_cost=least_cost,
        most_cost=most_cost + most_lateness(columns.late_costs, reach),
    )


def _with_resources(reach: Reach, resources: Mapping[int, UnitPrices]) -> Reach:
    """With the costs of the resources' units among its penalties."""
    if not resources:
        return reach
    penalties = Counter(reach.penalties)
    for prices in resources.values():
        penalties.update(prices.penalties())
    return reach._replace(penalties=penalties)


def _cost_range(units: Units, prices: Sequence[int], reach: Reach) -> tuple[int, int]:
    """Of the meter's bill. Each unit that a machine adds to a slot costs its price or its selling price."""

    def extremes(values: Collection[int]) -> tuple[int, int]:
        return min(values, default=0), max(values, default=0)

    rates, unit_prices = extremes(units.rates.values()), extremes([*prices, *units.sell_prices])
    energy_costs = [
        slots * rate * price
        for slots in (reach.least_drawn, reach.most_drawn)
        for rate in rates
        for price in unit_prices
    ]
    if not units.base and not units.paid:
        return min(energy_costs), max(energy_costs)
    by_slot = zip(units.base, prices, units.sell_prices or prices, strict=False)
    base_cost = sum(base * (price if base > 0 else sell_price) for base, price, sell_price in by_slot)
    peak = max(units.base, default=0) + min(reach.machines, reach.most_drawn) * rates[1]
    charges = sum(price * max(peak - paid, 0) for price, paid in zip(units.peak_prices, units.paid, strict=True))
    return base_cost + min(energy_costs), base_cost + max(energy_costs) + charges


def _array(values: list[int]) -> Integers:
    return sealed(np.array(values, np.int64))
