"""Plain reasons why an instance of format 2 has no schedule by a horizon, in a planner's terms. Each is a proof."""

import numpy as np

from ..instance import Instance
from ..words.terms import Terms
from .capacity import earliest_ends
from .misfits import misfit
from .overloads import crowding, overloads


def obstacle(instance: Instance, horizon: int) -> str | None:
    """A job that fits nowhere, or else the fewest jobs found that need more time than their machines have."""
    misfits = np.flatnonzero(earliest_ends(instance) > horizon).tolist()
    if misfits:
        others = f"; nor does {Terms(instance).jobs(*misfits[1:])} fit" if len(misfits) == 2 else ""
        others = f"; nor do {Terms(instance).jobs(*misfits[1:])} fit" if len(misfits) > 2 else others
        return misfit(instance, misfits[0], horizon) + others
    overload = min(overloads(instance, horizon), key=lambda found: len(found[0]), default=None)
    return overload and crowding(instance, *overload, horizon)
