"""Caps and capacities as integers that a solver can rely on, even where what counts against them is rounded.

A limit is judged on the decimals that the record shows, with no allowance for noise.
"""

import math
from bisect import bisect_right
from collections.abc import Collection, Mapping
from fractions import Fraction
from functools import cached_property
from operator import itemgetter
from typing import NamedTuple

from ..fields.scalars import Amount
from .columns import power_of_ten

# Above any load or use, and so far from overflow that one can be subtracted.
NO_LIMIT = 2**60
# A resource's largest amount has at most so many units. Every number up to 16 divides it.
_MOST_UNITS = 720_720
# The sums of the amounts are listed only if they are this few. It bounds the time and memory of reading an instance.
_MOST_SUMS = 20_000


def as_shown(value: Amount) -> Fraction:
    return Fraction(value if isinstance(value, int) else repr(value))


class Limit(NamedTuple):
    """A sum of integers up to `sure` keeps to the true limit. No sum above `loose` does."""

    sure: int
    loose: int


class LimitScaler:
    """For sums of at most `terms` amounts, each of which stands as one of the `integers`, in that `unit`."""

    def __init__(self, integers: Mapping[Amount, int], unit: Fraction, terms: int) -> None:
        true = [(as_shown(amount) / unit, integer) for amount, integer in integers.items() if amount]
        errors = [Fraction(0), *(integer - amount for amount, integer in true)]
        self._unit, self._amounts, self._terms = unit, true, terms
        self._least_error = terms * min(errors)
        self._most_error = terms * max(errors)
        # No true sum is more than so many times its integer, unless an amount was rounded to nothing.
        self._most_ratio = None
        if all(integer for _, integer in true):
            self._most_ratio = max((amount / integer for amount, integer in true), default=None)

    def limit(self, true_limit: Fraction) -> Limit:
        if true_limit < 0:
            below = _clipped(true_limit / self._unit)
            return Limit(below, below)
        room = true_limit / self._unit
        sure = room + self._least_error
        if self._least_error and self._most_ratio:
            sure = max(sure, room / self._most_ratio)
        return self._narrowed(Limit(_clipped(sure), _clipped(room + self._most_error)), room)

    def _narrowed(self, limit: Limit, room: Fraction) -> Limit:
        """Judge the sums that lie between the two limits, so that a search may use one that meets `room` exactly.

        A doubt is left only where the rounding gives a sum that fits no smaller an integer than one that does not.
        """
        if limit.sure == limit.loose or not self._sums:
            return limit
        first = bisect_right(self._sums, limit.sure, key=itemgetter(0))
        doubtful = self._sums[first : bisect_right(self._sums, limit.loose, key=itemgetter(0))]
        most = math.floor(room * self._denominator)
        sure = min((integer - 1 for integer, true in doubtful if true > most), default=limit.loose)
        return Limit(sure, max([sure, *(integer for integer, true in doubtful if true <= most)]))

    @cached_property
    def _denominator(self) -> int:
        return math.lcm(*(amount.denominator for amount, _ in self._amounts))

    @cached_property
    def _sums(self) -> list[tuple[int, int]]:
        """Each sum's integer and its true value times `_denominator`, in rising order. None are listed if too many."""
        if math.comb(len(self._amounts) + self._terms, self._terms) > _MOST_SUMS:
            return []
        steps = [(integer, int(amount * self._denominator)) for amount, integer in self._amounts]
        sums, longest = {(0, 0)}, {(0, 0)}
        for _ in range(self._terms):
            longest = {(integer + step, true + true_step) for integer, true in longest for step, true_step in steps}
            sums |= longest
        return sorted(sums)


def common_unit(amounts: Collection[Fraction]) -> Fraction:
    """The largest of which they are all multiples."""
    numerator = math.gcd(*(one.numerator for one in amounts))
    return Fraction(numerator or 1, math.lcm(*(one.denominator for one in amounts)))


def amount_unit(amounts: Collection[Amount]) -> Fraction:
    """For one resource: the largest unit that is exact, unless that is too fine."""
    shown = [as_shown(amount) for amount in amounts if amount]
    if not shown:
        return Fraction(1)
    unit = common_unit(shown)
    return unit if max(shown) <= _MOST_UNITS * unit else power_of_ten(max(shown)) / _MOST_UNITS


def _clipped(limit: Fraction) -> int:
    return min(max(math.floor(limit), -NO_LIMIT), NO_LIMIT)
