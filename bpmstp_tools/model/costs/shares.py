"""The shares that the jobs of a batch have of its energy and its cost."""

from collections.abc import Sequence
from decimal import Decimal, localcontext
from itertools import accumulate, pairwise

from ..fields.scalars import Amount
from .decimals import EXACT, as_decimal, as_number

_PLACES = 6


def shared_by(sizes: Sequence[Amount], total: Amount) -> list[Amount]:
    """A share of the total for each size. They add up to it, and are equal if every size is 0."""
    with localcontext(EXACT):
        *sums, whole = accumulate(map(as_decimal, sizes) if any(sizes) else [Decimal(1)] * len(sizes))
        edges = [Decimal(0), *(round(as_decimal(total) * it / whole, _PLACES) for it in sums), as_decimal(total)]
        return [as_number(high - low) for low, high in pairwise(edges)]
