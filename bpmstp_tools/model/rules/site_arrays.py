"""What the machines share, as arrays. The struct Site in _tables.pxd explains each."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..fields.lists import Integers, Slots, sealed
from ..scaling.limits import NO_LIMIT, Limit

# The power and each resource are a row of the site.
POWER, FIRST_RESOURCE = 0, 1
LINK_ROW = np.dtype([(name, np.int64) for name in ("job", "min_wait", "max_wait")])


class SiteArrays:
    """They begin as those of a site that ties nothing. The constraints fill them in, and the rules seal them.

    `base`, the prices and the limits are by row and slot. A charge has an entry in each of the four `charge_` arrays.
    """

    def __init__(self, job_count: int, prices: Integers) -> None:
        slots = len(prices)
        self.base: Integers = np.zeros((1, slots), np.int64)
        self.prices: Integers = np.array([prices])
        self.sell_prices: Integers = self.prices.copy()
        self.limits: Integers = np.full((1, slots), NO_LIMIT)
        self.loose_limits: Integers = self.limits.copy()
        self.charge_rows: Integers = np.zeros(0, np.int64)
        self.charge_prices: Integers = np.zeros(0, np.int64)
        self.charge_paid: Integers = np.zeros(0, np.int64)
        self.charge_masks: NDArray[np.bool_] = np.zeros((0, slots), np.bool_)
        self.first_before: Slots = np.zeros(job_count + 1, np.int32)
        self.first_after: Slots = np.zeros(job_count + 1, np.int32)
        self.links_before: NDArray[np.void] = np.zeros(0, LINK_ROW)
        self.links_after: NDArray[np.void] = np.zeros(0, LINK_ROW)
        self.order: Slots = np.arange(job_count, dtype=np.int32)
        self.heads: Integers = np.zeros(job_count, np.int64)
        self.tails: Integers = np.zeros(job_count, np.int64)

    @property
    def rooms(self) -> Integers:
        """What the loose limits leave the machines of each row in each slot, or NO_LIMIT."""
        return np.where(self.loose_limits < NO_LIMIT, self.loose_limits - self.base, NO_LIMIT)

    def add_rows(self, count: int) -> None:
        """They cost nothing, and have no limits yet."""
        more = ((0, count), (0, 0))
        self.base, self.prices, self.sell_prices = (
            np.pad(it, more) for it in (self.base, self.prices, self.sell_prices)
        )
        self.limits = np.pad(self.limits, more, constant_values=NO_LIMIT)
        self.loose_limits = np.pad(self.loose_limits, more, constant_values=NO_LIMIT)

    def add_charges(self, row: int, prices: Sequence[int], paid: Sequence[int], masks: ArrayLike) -> None:
        """Each has a mask of the slots that it counts. Rows must come in rising order."""
        self.charge_rows = np.append(self.charge_rows, [row] * len(prices))
        self.charge_prices = np.append(self.charge_prices, prices)
        self.charge_paid = np.append(self.charge_paid, paid)
        self.charge_masks = np.vstack([self.charge_masks, masks])

    def set_limits(self, row: int, by_slot: Sequence[Limit]) -> None:
        self.limits[row] = [limit.sure for limit in by_slot]
        self.loose_limits[row] = [limit.loose for limit in by_slot]

    def seal(self) -> None:
        for name, array in vars(self).items():
            setattr(self, name, sealed(array).reshape(array.shape))
