"""Which horizons are worth trying: the counting bounds on the makespan.

The thesis's condition on the number of distinct durations follows from the bound on total work, so it needs no test.
The proofs for plants and sites load only for those.
"""

from ..errors import InputError, no_schedule
from ..fields.scalars import of_type, whole
from ..instance import Instance
from ..reason import proof
from ..scope import THESIS, Scope
from ..traits import Trait
from ..words.phrases import shown

# One makespan limit, a shard (first, last) of them, or None for all.
Horizons = int | tuple[int, int] | None
# Changeovers alone neither delay a machine's first job, nor change a duration or the open slots.
_COUNTING = Scope(Trait.CHANGEOVERS)


def least_makespan(instance: Instance) -> int:
    """No schedule is shorter than this. One this short need not exist."""
    if not instance.job_count:
        return 0
    if Trait.OPTIONAL_JOBS in instance.traits:
        from .required import RequiredPart

        return least_makespan(RequiredPart.of(instance).instance)
    if _COUNTING.supports(instance):
        return max(int(instance.durations.max()), -(-instance.work // instance.machine_count))
    from .makespan import least_with_constraints

    return least_with_constraints(instance)


def as_shard(horizon: Horizons) -> tuple[int, int] | None:
    if horizon is None:
        return None
    ends = horizon if isinstance(horizon, tuple | list) else (horizon, horizon)
    if len(ends) != 2:
        raise InputError.at("horizon", f"is {shown(horizon)}, not a number or a pair (first, last)")
    first = whole(ends[0], "horizon")
    return first, whole(ends[1], "the last horizon", least=first)


def horizon_ends(instance: Instance, horizon: Horizons) -> tuple[int, int]:
    """The first and the last limit that were asked for, cut to the slots."""
    first, last = as_shard(horizon) or (0, instance.slot_count)
    return min(first, instance.slot_count), min(last, instance.slot_count)


def horizon_range(instance: Instance, horizon: Horizons = None) -> range:
    """The rising makespan limits within `horizon` that the counting bounds allow. Raises InfeasibleError if none.

    A limit past the last slot means the last slot. With no jobs, one limit stands for all.
    """
    of_type(instance, Instance, "instance")
    first, last = horizon_ends(instance, horizon)
    if THESIS.supports(instance):
        _check_counts(instance, last)
    else:
        _check_obstacles(instance, last)
    if not instance.job_count:
        return range(first, first + 1)
    return range(max(first, least_makespan(instance)), last + 1)


def _check_obstacles(instance: Instance, last: int) -> None:
    from .obstacles import obstacle

    if reason := obstacle(instance, last):
        raise no_schedule(reason)


def _check_counts(instance: Instance, last: int) -> None:
    """Raise InfeasibleError if the longest job or the total work does not fit: the thesis's two conditions."""
    longest = int(instance.durations.max(initial=0))
    size = f" (a slot is {instance.slot_minutes} min)" if instance.slot_minutes else ""
    if longest > last:
        cause = f"the longest job takes {longest} slots, and there are {last}{size}"
        raise no_schedule(proof("job_too_long", cause, [int(instance.durations.argmax())]))
    if instance.work > (offered := instance.machine_count * last):
        offer = f"the machines offer {instance.machine_count} x {last} = {offered}{size}"
        cause = f"the jobs take {instance.work} slots in all, and {offer}"
        raise no_schedule(proof("machine_shortage", cause, range(instance.job_count), range(instance.machine_count)))
