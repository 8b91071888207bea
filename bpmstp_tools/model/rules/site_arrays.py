"""What the machines share, as arrays. The struct Site in _rules.pxd explains each."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..fields.lists import Integers, Slots, sealed
from ..scaling.limits import NO_LIMIT, Limit

# The rows of the limits, and of a Use.
POWER, FIRST_RESOURCE = 0, 1
LINK_ROW = np.dtype([(name, np.int64) for name in ("job", "min_wait", "max_wait")])


class SiteArrays:
    """They begin as those of a site that ties nothing. The constraints fill them in, and the rules seal them."""

    def __init__(self, job_count: int, prices: Integers) -> None:
        slots = len(prices)
        self.base: Integers = np.zeros(slots, np.int64)
        self.prices = prices
        self.sell_prices = prices
        self.limits: Integers = np.full((1, slots), NO_LIMIT)
        self.loose_limits: Integers = self.limits.copy()
        self.peak_prices: Integers = np.zeros(0, np.int64)
        self.peak_paid: Integers = np.zeros(0, np.int64)
        self.peak_masks: NDArray[np.bool_] = np.zeros((0, slots), np.bool_)
        self.first_before: Slots = np.zeros(job_count + 1, np.int32)
        self.first_after: Slots = np.zeros(job_count + 1, np.int32)
        self.links_before: NDArray[np.void] = np.zeros(0, LINK_ROW)
        self.links_after: NDArray[np.void] = np.zeros(0, LINK_ROW)
        self.order: Slots = np.arange(job_count, dtype=np.int32)
        self.heads: Integers = np.zeros(job_count, np.int64)
        self.tails: Integers = np.zeros(job_count, np.int64)

    def add_limits(self, rows: int) -> None:
        """After the row of the cap."""
        more = np.full((rows, len(self.prices)), NO_LIMIT)
        self.limits = np.vstack([self.limits, more])
        self.loose_limits = np.vstack([self.loose_limits, more])

    def set_limits(self, row: int, by_slot: Sequence[Limit]) -> None:
        self.limits[row] = [limit.sure for limit in by_slot]
        self.loose_limits[row] = [limit.loose for limit in by_slot]

    def seal(self) -> None:
        for name, array in vars(self).items():
            setattr(self, name, sealed(array).reshape(array.shape))
