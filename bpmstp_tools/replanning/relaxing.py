"""The limits that give way to the jobs that have begun: the cap, the resources, and other jobs' longest waits."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..model.constraints.resources import resource_name
from ..model.costs.decimals import as_number
from ..model.costs.stretch import Stretch
from ..model.costs.usage import Usage, power_usage, resource_usages
from ..model.costs.walk import stretches
from ..model.fields.series import shortest
from ..model.fields.spans import covered
from ..model.instance import Instance
from ..model.words.terms import Terms
from .edits import EditableKeys, Lifted
from .placements import Places, as_arrays, can_start_in_time
from .remainder import lifted_wait


def committed_stretches(instance: Instance, begun: Places) -> list[Stretch]:
    """What the jobs that have begun do, and what their machines must do before them."""
    starts = dict(begun.values())
    walked = stretches(instance, *as_arrays(instance, begun))
    return [it for it in walked if it.job is not None or it.end <= starts.get(it.machine, -1)]


def with_room_for(instance: Instance, committed: list[Stretch], lifted: Lifted) -> Instance:
    """The cap and the capacities rise to what the `committed` stretches take, in just those slots."""
    terms = Terms(instance)
    is_committed = covered([(stretch.first, stretch.end) for stretch in committed], instance.slot_count)

    def raised(usage: Usage, what: str) -> Any:
        limits = list(usage.limits)
        slots = [slot for slot in np.flatnonzero(is_committed).tolist() if usage.broken_limit(slot) is not None]
        if slots:
            when = terms.between(slots[0], slots[-1] + 1)
            lifted.add(f"what has begun takes more than {what} allows {when}, so that is raised just so far")
        for slot in slots:
            limits[slot] = as_number(usage.totals[slot])
        return shortest(limits)

    changed: dict[str, Any] = {}
    if instance.cap is not None:
        changed["cap"] = raised(power_usage(instance, committed), "the cap")
    if instance.resources:
        changed["resources"] = [
            instance.resources[index]._replace(capacity=raised(usage, resource_name(instance, index)))
            for index, usage in enumerate(resource_usages(instance, committed))
        ]
    return replace(instance, **changed)


def with_waits_that_can_be_kept(instance: Instance, begun: Places, lifted: Lifted) -> Instance:
    """A longest wait is lifted where the step before has begun or ended, and the job has no start within the wait."""
    keys, is_changed = EditableKeys(instance), False
    for job in range(instance.job_count):
        if job not in begun and not can_start_in_time(instance, job, begun):
            lifted.add(lifted_wait(instance, job))
            keys.lift_longest_waits(job, begun)
            keys["latest_start"][job], is_changed = None, True
    return keys.applied() if is_changed else instance
