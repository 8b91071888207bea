"""Which horizons are worth trying: the counting bounds on the makespan.

The thesis's condition on the number of distinct durations follows from the bound on total work, so it needs no test.
"""

import numpy as np

from ..errors import InfeasibleError, InputError
from ..fields.scalars import of_type, whole
from ..instance import Instance
from ..scope import THESIS, Scope
from ..traits import Trait
from ..words.phrases import shown
from .capacity import earliest_ends, least_durations, open_slots, site_arrays
from .changeover_crews import crew_work
from .obstacles import obstacle
from .overloads import machine_supplies
from .routes import earliest_times
from .site_supplies import site_supplies
from .supply import makespan_bound

# One makespan limit, a shard (first, last) of them, or None for all.
Horizons = int | tuple[int, int] | None
# Changeovers alone neither delay a machine's first job, nor change a duration or the open slots.
_COUNTING = Scope(Trait.CHANGEOVERS)


def least_makespan(instance: Instance) -> int:
    """No schedule is shorter than this. One this short need not exist."""
    if not instance.job_count:
        return 0
    if _COUNTING.supports(instance):
        return max(int(instance.durations.max()), -(-instance.work // instance.machine_count))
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


def as_shard(horizon: Horizons) -> tuple[int, int] | None:
    if horizon is None:
        return None
    ends = horizon if isinstance(horizon, tuple | list) else (horizon, horizon)
    if len(ends) != 2:
        raise InputError(f"horizon is {shown(horizon)}, not a number or a pair (first, last)")
    first = whole(ends[0], "horizon")
    return first, whole(ends[1], "the last horizon", least=first)


def horizon_range(instance: Instance, horizon: Horizons = None) -> range:
    """The rising makespan limits within `horizon` that the counting bounds allow. Raises InfeasibleError if none.

    A limit past the last slot means the last slot. With no jobs, one limit stands for all.
    """
    of_type(instance, Instance, "instance")
    first, last = (min(end, instance.slot_count) for end in as_shard(horizon) or (0, instance.slot_count))
    if THESIS.supports(instance):
        _check_counts(instance, last)
    elif cause := obstacle(instance, last):
        raise InfeasibleError(f"no schedule exists: {cause}")
    if not instance.job_count:
        return range(first, first + 1)
    return range(max(first, least_makespan(instance)), last + 1)


def _check_counts(instance: Instance, last: int) -> None:
    """Raise InfeasibleError if the longest job or the total work does not fit: the thesis's two conditions."""
    longest = int(instance.durations.max(initial=0))
    size = f" (a slot is {instance.slot_minutes} min)" if instance.slot_minutes else ""
    if longest > last:
        raise InfeasibleError(f"no schedule exists: the longest job takes {longest} slots, and there are {last}{size}")
    if instance.work > instance.machine_count * last:
        raise InfeasibleError(
            f"no schedule exists: the jobs take {instance.work} slots in all, and the machines offer "
            f"{instance.machine_count} x {last} = {instance.machine_count * last}{size}"
        )
