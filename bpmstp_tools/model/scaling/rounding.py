"""Rounds rates, prices and late costs so that every cost fits, in the way that changes a cost the least.

A cost's unit is a rate's times a price's, so the three share one stock of digits.
"""

from collections.abc import Iterator
from fractions import Fraction
from operator import mul

import numpy as np
from numpy.typing import NDArray

from .columns import Column, Columns, power_of_ten
from .reach import Reach

# No schedule's scaled cost is larger, so every cost is exact as a float too.
COST_LIMIT = 2**53
_NO_PRICES = Column([], Fraction(1))


def fitted(true: Columns, reach: Reach) -> Columns:
    """The numbers, aligned. They are rounded only if a cost could otherwise pass COST_LIMIT."""
    exact = true.aligned()
    lateness = most_lateness(exact.late_costs, reach)
    slot_prices, peak_prices = _split(exact.prices, reach)
    energy = _most_energy_cost(exact.rates.largest, slot_prices.largest, _terms(true, reach))
    peaks = max(exact.rates.largest, 1) * reach.peak_terms * sum(peak_prices.integers)
    if energy + peaks + lateness <= COST_LIMIT:
        return exact
    if not true.rates.largest or not (true.prices.largest or reach.meter.is_capped):
        # Energy costs nothing and has no cap, so the late costs can have all the digits.
        true = Columns(_zeros(true.rates), _zeros(true.prices), true.late_costs)
    rate_unit, price_unit = _Choice(true, reach).best()
    return Columns(
        true.rates.rounded(rate_unit).reduced(),
        true.prices.rounded(price_unit).reduced(),
        true.late_costs.rounded(rate_unit * price_unit).reduced(),
    ).aligned()


def most_lateness(late_costs: Column, reach: Reach) -> int:
    """The sum of those late costs, if every job is as late as it can be."""
    return sum(map(mul, late_costs.integers, reach.penalties.values()))


def cost_error(true: Columns, rounded: Columns, reach: Reach) -> Fraction:
    """The most by which the rounding changes any schedule's cost, in the unit of rate times price.

    A rate r in a slot of price p, rounded to r' and p', is off by (r - r') p + r' (p - p'). With standby, the bound
    holds for each path through the machines' states, and so for the cheapest too.
    """

    def over_worst_slots(prices: Column) -> Fraction:
        """The largest sum over the machine-slots in which one schedule draws power, the site's slots and the peaks."""
        slot_prices, peak_prices = _split(prices, reach)
        sizes = list(map(abs, slot_prices.integers))
        if slots := len(reach.meter.sell_prices):
            sizes = list(map(max, sizes[:slots], sizes[slots:]))
        sizes.sort(reverse=True)
        full, rest = divmod(reach.most_drawn, max(reach.machines, 1))
        of_machines = reach.machines * sum(sizes[:full]) + rest * sum(sizes[full : full + 1])
        of_site = reach.site_terms * sum(sizes) + reach.peak_terms * sum(peak_prices.integers)
        return (of_machines + of_site) * prices.unit

    rate_errors = rounded.rates.errors(true.rates)
    late_errors = rounded.late_costs.errors(true.late_costs)
    of_rates = _size(rate_errors) * over_worst_slots(true.prices)
    of_prices = _size(rounded.rates) * over_worst_slots(rounded.prices.errors(true.prices))
    return of_rates + of_prices + most_lateness(late_errors, reach) * late_errors.unit


class _Choice:
    """Tries each unit for the rates, with the finest for the prices that it leaves room for."""

    def __init__(self, true: Columns, reach: Reach) -> None:
        self._true = true
        self._slot_prices, peak_prices = _split(true.prices, reach)
        self._peak_weight = reach.peak_terms * sum(peak_prices.integers) * peak_prices.unit
        self._drawn = reach.most_drawn + len(reach.meter.base_load) + len(reach.meter.solar)
        self._terms = _terms(true, reach)
        self._lateness = most_lateness(true.late_costs, reach) * true.late_costs.unit
        self._late_slots = np.array(list(reach.penalties.values()), np.int64)
        self._rates, self._prices, self._late_costs = map(_Shares, true)

    def best(self) -> tuple[Fraction, Fraction]:
        """The units of the rates and of the prices."""
        pairs = [(rate_unit, unit) for rate_unit in self._rate_units() for unit in self._price_units(rate_unit)]
        return min(pairs, key=lambda pair: self._likely_error(*pair))

    def _rate_units(self) -> Iterator[Fraction]:
        """One that is finer than the rates need can still serve the late costs."""
        rates = self._true.rates
        most = COST_LIMIT // (2 * self._terms)
        if rates.largest <= most:
            yield rates.unit
        if rates.largest:
            unit = power_of_ten(_size(rates) / most)
            while unit <= _size(rates):
                yield unit
                unit *= 10

    def _price_units(self, rate_unit: Fraction) -> Iterator[Fraction]:
        prices = self._true.prices
        if self._fits(rate_unit, prices.unit):
            yield prices.unit
        largest_rate = max(_largest_in(self._true.rates, rate_unit), 1)
        price_weight = self._terms * _size(self._slot_prices) + self._peak_weight
        most_cost = largest_rate * price_weight + self._lateness / rate_unit
        if most_cost:
            unit = power_of_ten(most_cost / COST_LIMIT)
            while not self._fits(rate_unit, unit):
                unit *= 10
            yield unit

    def _fits(self, rate_unit: Fraction, price_unit: Fraction) -> bool:
        largest_rate = _largest_in(self._true.rates, rate_unit)
        largest_price = _largest_in(self._slot_prices, price_unit)
        peaks = max(largest_rate, 1) * self._peak_weight / price_unit
        # Each late cost is rounded up by less than 1.
        lateness = self._lateness / (rate_unit * price_unit) + int(self._late_slots.sum())
        return _most_energy_cost(largest_rate, largest_price, self._terms) + peaks + lateness <= COST_LIMIT

    def _likely_error(self, rate_unit: Fraction, price_unit: Fraction) -> Fraction:
        """As `cost_error`, but from floats and for slots of any price, which is quick."""
        rates, prices, late_costs = self._rates, self._prices, self._late_costs
        of_rates = rates.errors(rate_unit).max() * prices.shares.mean()
        of_prices = prices.errors(price_unit).mean()
        of_late_costs = float(late_costs.errors(rate_unit * price_unit) @ self._late_slots)
        of_energy = Fraction(of_rates + of_prices) * self._drawn * rates.size * prices.size
        return of_energy + Fraction(of_late_costs) * late_costs.size


class _Shares:
    """A column's numbers as `shares` of its largest, whose `size` may be beyond any float."""

    def __init__(self, column: Column) -> None:
        self._unit = column.unit
        self.size = _size(column)
        largest = column.largest or 1
        self.shares: NDArray[np.float64] = np.array([abs(value) / largest for value in column.integers], np.float64)

    def errors(self, unit: Fraction) -> NDArray[np.float64]:
        """About how much rounding to `unit` changes each share."""
        if (self._unit / unit).denominator == 1:
            return np.zeros_like(self.shares)
        if unit > 2 * self.size:
            return self.shares
        step = float(unit / self.size)
        errors: NDArray[np.float64] = np.abs(self.shares - step * np.rint(self.shares / step))
        return errors


def _terms(columns: Columns, reach: Reach) -> int:
    """No sum has more products of a rate and a price. The kernels also sum one machine over all the slots.

    A peak price counts here only for its rounding, which adds less than 1 to it.
    """
    meter = reach.meter
    slots = len(columns.prices.integers) - len(meter.sell_prices) - len(meter.peak_prices)
    return max(reach.most_drawn, slots, 1) + reach.site_terms * slots + reach.peak_terms * len(meter.peak_prices)


def _split(prices: Column, reach: Reach) -> tuple[Column, Column]:
    """The prices of buying and selling, and the peak prices."""
    if not reach.meter.peak_prices:
        return prices, _NO_PRICES
    end = len(prices.integers) - len(reach.meter.peak_prices)
    return Column(prices.integers[:end], prices.unit), Column(prices.integers[end:], prices.unit)


def _most_energy_cost(largest_rate: int, largest_price: int, terms: int) -> int:
    """The rates and the sums of prices must also fit on their own, where the others are all 0."""
    return terms * max(largest_rate, 1) * max(largest_price, 1)


def _size(column: Column) -> Fraction:
    """Of the largest number."""
    return column.largest * column.unit


def _largest_in(column: Column, unit: Fraction) -> int:
    """No number is larger, once it is rounded to that unit."""
    return int(_size(column) / unit + Fraction(1, 2))


def _zeros(column: Column) -> Column:
    return Column([0] * len(column.integers), Fraction(1))
