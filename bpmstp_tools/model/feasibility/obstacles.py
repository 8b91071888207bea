"""Plain reasons why an instance has no schedule by a horizon, in a planner's terms. Each is a proof."""

import numpy as np

from ..instance import Instance
from ..words.terms import Terms
from .capacity import earliest_ends
from .misfits import misfit
from .overloads import crowding, overloads


def obstacle(instance: Instance, horizon: int) -> str | None:
    """A job that fits nowhere, or else the fewest jobs found that need more time than their machines have."""
    if misfits := np.flatnonzero(earliest_ends(instance) > horizon).tolist():
        first, *others = misfits
        cause = misfit(instance, first, horizon)
        if not others:
            return cause
        return f"{cause}; nor {'does' if len(others) == 1 else 'do'} {Terms(instance).jobs(*others)} fit"
    overload = min(overloads(instance, horizon), key=lambda found: len(found.jobs), default=None)
    if overload is None:
        return None
    return crowding(instance, overload.jobs.tolist(), overload.machines, horizon)
