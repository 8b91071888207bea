"""Narrows an instance that is proven to have no schedule down to a few jobs that have none, for the message."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ..model.constraints.meter import is_capped
from ..model.errors import InfeasibleError
from ..model.feasibility.capacity import hosts
from ..model.feasibility.overloads import crowding
from ..model.instance import Instance
from ..runtime._deadline import Deadline

_SECONDS_A_PROOF = 0.3


def without_costs(instance: Instance) -> Instance:
    """The same constraints with nothing to pay, so that more jobs and machines are alike. A cap needs the loads."""
    late_costs = instance.late_costs and [cost and 0 for cost in instance.late_costs]
    changes: dict[str, Any] = {"prices": [0] * instance.slot_count, "late_costs": late_costs}
    changes |= dict.fromkeys(["sell_prices", "peak_charges", "planned"])
    if not is_capped(instance):
        modes = instance.modes and [own and [mode._replace(rate=None) for mode in own] for own in instance.modes]
        changes |= {"rates": [0] * instance.machine_count, "modes": modes}
        changes |= dict.fromkeys(["job_rates", "base_load", "solar"])
    return replace(instance, **changes)


def conflict(
    instance: Instance, horizon: int, has_no_schedule: Callable[[Instance, float], bool], deadline: Deadline
) -> str:
    """A deletion filter: jobs are left out, in ever smaller batches, for as long as the rest provably do not fit."""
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
