"""The shares that the jobs of a batch have of its energy and its cost."""

from collections.abc import Sequence
from decimal import Decimal, localcontext
from itertools import accumulate, pairwise

from ..fields.scalars import Amount
from .decimals import EXACT, as_decimal, as_number, decimal_sum

_PLACES = 6
# A float holds any decimal of so many digits.
_FLOAT_DIGITS = 15


def shared_by(sizes: Sequence[Amount], total: Amount) -> list[Amount]:
    """A share of the total for each size. They add up to it, and are equal if every size is 0."""
    if len(sizes) == 1:
        return [total]
    with localcontext(EXACT):
        amount = as_decimal(total)
        sums = list(accumulate(map(as_decimal, sizes) if any(sizes) else [Decimal(1)] * len(sizes)))
        edges = [Decimal(0), *(round(amount * it / sums[-1], _places_for(amount)) for it in sums)]
        return [as_number(high - low) for low, high in pairwise(edges)]


def _places_for(total: Decimal) -> int:
    """A small total gets more, and a huge one fewer. It never loses its own, which would leave a remainder."""
    wanted = _PLACES - min(total.adjusted() + 1, 0)
    return max(min(wanted, _FLOAT_DIGITS - 1 - total.adjusted()), -int(total.as_tuple().exponent))


def exact_sum(amounts: Sequence[Amount | None]) -> Amount | None:
    """None if any of them is unknown."""
    known = [amount for amount in amounts if amount is not None]
    return decimal_sum(known) if len(known) == len(amounts) else None
