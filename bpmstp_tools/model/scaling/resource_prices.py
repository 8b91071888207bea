"""A resource's wages and charges as costs of one unit of it. They are then scaled along with the late costs."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ..fields.scalars import Amount
from .columns import NOISE, Column, exact_column
from .limits import as_shown
from .reach import ResourceNumbers


class ResourceUnits(NamedTuple):
    """A resource's `amounts` and what its charges have `paid` for, as integers; and what one such unit costs.

    `charges` are the places, in the resource's list, of those that can be due.
    """

    amounts: Mapping[Amount, int]
    prices: Sequence[int]
    charges: Sequence[int]
    charge_prices: Sequence[int]
    paid: Sequence[int]


class UnitPrices:
    """The costs of one unit of a resource: of the rules' unit, or with `is_exact` of one that rounds no amount."""

    def __init__(self, numbers: ResourceNumbers, is_exact: bool = False) -> None:
        self._numbers = numbers
        unit, self._amounts = numbers.unit, numbers.amounts
        true = {amount: as_shown(amount) for amount in numbers.amounts if amount}
        errors = {amount: abs(self._amounts[amount] * unit - shown) for amount, shown in true.items()}
        change = max((float(errors[amount] / shown) for amount, shown in true.items()), default=0)
        # The largest share by which an amount is rounded, unless that is only noise.
        self.change = change if change >= NOISE else 0
        self._largest_error = max(errors.values()) if self.change else Fraction(0)
        if is_exact and self.change:
            unit = Fraction(1, math.lcm(*(shown.denominator for shown in true.values())))
            self._amounts = {amount: int(as_shown(amount) / unit) for amount in numbers.amounts}
        column = exact_column(numbers.prices + numbers.charge_prices)
        costs = {integer: integer * column.unit * unit for integer in set(column.integers)}
        self._costs = [costs[integer] for integer in column.integers]
        self._price_sum = sum(column.integers) * column.unit

    @property
    def error(self) -> Fraction:
        """The most by which the rounded amounts change a cost. What a charge has paid for is one term more."""
        return self._largest_error * (self._numbers.terms + 1) * self._price_sum

    def penalties(self) -> Counter[Fraction]:
        """Each cost of a unit, and how often a schedule can pay it."""
        most_use = self._numbers.terms * max(self._amounts.values(), default=0)
        return Counter({cost: count * most_use for cost, count in Counter(filter(None, self._costs)).items()})

    def units(self, integer_of: Mapping[Any, int]) -> ResourceUnits:
        """`integer_of` has each of its `penalties` as a scaled cost."""
        costs = [integer_of[cost] if cost else 0 for cost in self._costs]
        slots = len(self._numbers.prices)
        paid = [self._amounts[amount] for amount in self._numbers.paid]
        return ResourceUnits(self._amounts, costs[:slots], self._numbers.charges, costs[slots:], paid)


def penalty_column(costs: Sequence[Amount | Fraction]) -> Column:
    """Of a record's own numbers, and of the costs of a resource's unit, which need not be decimals."""
    plain = tuple(cost for cost in costs if not isinstance(cost, Fraction))
    column = exact_column(plain)
    if len(plain) == len(costs):
        return column
    integers = iter(column.integers)
    exact = [cost if isinstance(cost, Fraction) else next(integers) * column.unit for cost in costs]
    denominator = math.lcm(*(cost.denominator for cost in exact))
    return Column([int(cost * denominator) for cost in exact], Fraction(1, denominator)).reduced()
