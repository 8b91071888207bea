"""A lower bound on the makespan of a plant or a site."""

import numpy as np

from ..instance import Instance
from .capacity import earliest_ends, least_durations, open_slots, site_arrays
from .changeover_crews import crew_work
from .overloads import machine_supplies
from .routes import earliest_times
from .site_supplies import site_supplies
from .supply import makespan_bound


def least_with_constraints(instance: Instance) -> int:
    """For an instance that has jobs."""
    if instance.rules.site_arrays:
        return _least_on_site(instance)
    offered = open_slots(instance, range(instance.machine_count))
    filled = np.searchsorted(offered, least_durations(instance).sum())
    return max(int(earliest_ends(instance).max()), int(filled))


def _least_on_site(instance: Instance) -> int:
    """A makespan bound from the critical path, and from the load on the machines, the cap and each resource."""
    starts, ends = earliest_times(instance)
    if (longest_route := int(ends.max())) > instance.slot_count:
        return longest_route
    tails = site_arrays(instance).tails
    supplies = *machine_supplies(instance), *site_supplies(instance)
    by_loads = max(makespan_bound(supply, starts, tails, instance.slot_count) for supply in supplies)
    by_changeovers = max((work.least_makespan for work in crew_work(instance)), default=0)
    return max(longest_route, by_loads, by_changeovers)
