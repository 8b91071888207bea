"""The highest multiplier that each job may have: what the bound takes it to cost to leave the job out."""

import numpy as np

from ....dispatch.strategy import Reals
from ....model.constraints.steps import topological_order, waits_before
from ....model.instance import Instance
from ....model.traits import Trait


def own_drop_costs(instance: Instance) -> Reals:
    """By job, and infinite for one that must run."""
    rows = instance.rules.job_rows
    return np.where(rows["is_optional"], rows["drop_cost"], np.inf)


def shared_drop_costs(instance: Instance) -> Reals:
    """The same, where each step has passed a part of its cost on to the optional steps before it.

    A machine's path knows no links, and would leave out for nothing a step whose order is paid for at its end.
    No schedule pays less than these, as a step that is left out takes all the later ones with it.
    """
    costs = own_drop_costs(instance)
    if Trait.STEPS | Trait.OPTIONAL_JOBS not in instance.traits:
        return costs
    jobs = [job for job in topological_order(instance) if costs[job] < np.inf]
    earlier = {job: [other for other in waits_before(instance, job) if costs[other] < np.inf] for job in jobs}
    depth: dict[int, int] = {}
    for job in jobs:
        depth[job] = max((depth[other] + 1 for other in earlier[job]), default=0)
    for job in reversed(jobs):
        if depth[job]:
            part = int(costs[job]) * depth[job] // (depth[job] + 1) // len(earlier[job])
            costs[earlier[job]] += part
            costs[job] -= part * len(earlier[job])
    return costs
