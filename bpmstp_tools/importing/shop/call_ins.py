"""Shifts that are paid whole if anyone is called in, as the charges of their resource."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.constraints.meter import PeakCharge
from ...model.errors import log
from ...model.fields.spans import Span, spans_of
from ...model.words.phrases import and_more
from ..cells.money import rounded_cost

Counts = NDArray[np.float64]


class Shift(NamedTuple):
    """People can be called in for the slots of `span`, each for `price`.

    `there` has for each slot how many its row gives. Messages cite its `source`.
    """

    source: str
    price: float
    span: Span
    there: Counts


def charges_of(shifts: Sequence[Shift], free: Counts, capacity: Counts) -> tuple[PeakCharge, ...]:
    """By time. The `free` people of each slot are used first, and then the cheapest shift's.

    A charge has one level above which it counts. A shift in which that level changes gets a charge for each level.
    """
    charges, used_first, doubtful = [], free.copy(), []
    # For each span, the price of the dearest shift so far. Its charge counts the people of the dearer ones too.
    prices: dict[Span, float] = {}
    for shift in sorted(shifts, key=lambda shift: (shift.price, shift.span)):
        slots = slice(*shift.span)
        levels = np.where(used_first[slots] < capacity[slots], used_first[slots], np.nan)
        distinct = np.unique(levels[~np.isnan(levels)]).tolist()
        if price := rounded_cost(Decimal(shift.price - prices.get(shift.span, 0))):
            charges += [PeakCharge(price, it or None, tuple(spans_of(levels == it, slots.start))) for it in distinct]
        overlaps = shift.span not in prices and (used_first[slots] > free[slots]).any()
        doubtful += [shift.source] * bool(len(distinct) > 1 or overlaps)
        prices[shift.span] = shift.price
        used_first[slots] = (used_first + shift.there)[slots].round(6)
    if doubtful := list(dict.fromkeys(doubtful)):
        log.warning(
            "%s: its hours partly overlap another row's, so a plan that uses both parts may be charged twice; "
            "give the rows the same hours, or hours apart%s",
            *(doubtful[0], and_more(doubtful)),
        )
    return tuple(sorted(charges, key=lambda charge: charge.spans or ()))
