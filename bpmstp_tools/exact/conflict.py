"""Narrows an instance that is proven to have no schedule down to a few jobs that have none, for the message."""

from collections.abc import Callable

from ..model.errors import InfeasibleError
from ..model.feasibility.capacity import hosts
from ..model.feasibility.free import without_costs
from ..model.feasibility.overloads import crowding
from ..model.feasibility.required import RequiredPart
from ..model.instance import Instance
from ..model.reason import Reason
from ..model.traits import Trait
from ..runtime._deadline import Deadline

_SECONDS_A_PROOF = 0.3


def conflict(
    instance: Instance, horizon: int, has_no_schedule: Callable[[Instance, float], bool], deadline: Deadline
) -> Reason:
    """A deletion filter: jobs are left out, in ever smaller batches, for as long as the rest provably do not fit."""
    if Trait.OPTIONAL_JOBS in instance.traits and (required := RequiredPart.of(instance)).jobs:
        return required.in_the_whole(conflict(required.instance, horizon, has_no_schedule, deadline))
    free = without_costs(instance)
    jobs, size = list(range(instance.job_count)), instance.job_count
    while size > 1:
        size, at = (size + 1) // 2, 0
        while at < len(jobs) and (seconds := min(deadline.remaining, _SECONDS_A_PROOF)):
            rest = jobs[:at] + jobs[at + size :]
            try:
                part = free.restricted(rest, range(instance.machine_count))
                is_enough = len(rest) > 1 and has_no_schedule(part, seconds)
            except InfeasibleError:
                is_enough = True
            jobs, at = (rest, at) if is_enough else (jobs, at + size)
    return crowding(instance, jobs, sorted({machine for job in jobs for machine in hosts(instance, job)}), horizon)
