"""The keys `carbon` and `carbon_price`, and the tonnes that a load causes.

They only inform the views and the savings. A key of either name with another shape is the user's own.
"""

from math import fsum

import numpy as np
from numpy.typing import NDArray

from .bare import BareInstance, slot_hours
from .constraints.entries import not_negative
from .errors import InputError
from .fields.scalars import Amount
from .fields.series import checked_series, spread

GRAMS_A_TONNE = 1_000_000


def carbon_of(instance: BareInstance) -> tuple[Amount, ...] | None:
    """For each slot, the grams that a kWh from the grid causes."""
    try:
        return spread(checked_series(instance.extra.get("carbon"), "carbon", not_negative), instance.slot_count)
    except InputError:
        return None


def carbon_price_of(instance: BareInstance) -> Amount | None:
    """The money for each tonne that the prices already hold."""
    try:
        return not_negative(instance.extra.get("carbon_price"), "carbon_price")
    except InputError:
        return None


def tonnes_by_slot(instance: BareInstance, net_load: NDArray[np.float64]) -> NDArray[np.float64] | None:
    """Only power that is bought counts. Power that is fed in earns no credit."""
    if (grams := carbon_of(instance)) is None:
        return None
    return np.fmax(net_load, 0) * slot_hours(instance) * np.array(grams, np.float64) / GRAMS_A_TONNE


def tonnes(instance: BareInstance, net_load: NDArray[np.float64]) -> float | None:
    by_slot = tonnes_by_slot(instance, net_load)
    return None if by_slot is None else fsum(by_slot.tolist())
