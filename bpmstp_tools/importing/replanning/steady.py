"""Which jobs can keep their places, and the limits that give way to those that must."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...model.constraints.resources import resource_name
from ...model.costs.decimals import as_number
from ...model.costs.stretch import Stretch
from ...model.costs.usage import Usage, power_usage, resource_usages
from ...model.costs.walk import stretches
from ...model.errors import log
from ...model.feasibility.obstacles import obstacle
from ...model.fields.lists import Slots
from ...model.instance import Instance
from ...model.rules._placement import Measure
from ...model.schedule import UNPLACED
from ...model.words.excesses import excesses
from ...model.words.faults import placement_faults
from ...model.words.terms import Terms
from ..shop.timeline import shortest
from .remainder import Keys, notice_run_out

# The machine and the start of some jobs.
Places = Mapping[int, tuple[int, int]]


def as_arrays(instance: Instance, places: Places) -> tuple[Slots, Slots]:
    machine, start = np.full((2, instance.job_count), UNPLACED, np.int32)
    for job, place in places.items():
        machine[job], start[job] = place
    return machine, start


def machine_faults(instance: Instance, places: Places) -> list[str]:
    """Those of the machines and the links alone."""
    arrays = as_arrays(instance, places)
    return placement_faults(instance, *arrays) if Measure(instance.rules, *arrays).faults else []


def bound_stretches(instance: Instance, begun: Places) -> list[Stretch]:
    """What the jobs that have begun do, and what their machines must do up to them."""
    starts = dict(begun.values())
    walked = stretches(instance, *as_arrays(instance, begun))
    return [it for it in walked if it.job is not None or it.end <= starts.get(it.machine, -1)]


def with_room_for(instance: Instance, bound: list[Stretch]) -> Instance:
    """The cap and the resources rise to what the `bound` stretches take, in just those slots."""
    terms = Terms(instance)
    is_bound = np.zeros(instance.slot_count, bool)
    for stretch in bound:
        is_bound[stretch.first : stretch.end] = True

    def raised(usage: Usage, what: str) -> Any:
        limits = list(usage.limits)
        slots = [slot for slot in np.flatnonzero(is_bound).tolist() if usage.broken_limit(slot) is not None]
        if slots:
            when = terms.between(slots[0], slots[-1] + 1)
            log.warning("what has begun takes more than %s allows %s, so that is raised just so far", what, when)
        for slot in slots:
            limits[slot] = as_number(usage.totals[slot])
        return shortest(limits)

    changed: dict[str, Any] = {}
    if instance.cap is not None:
        changed["cap"] = raised(power_usage(instance, bound), "the cap")
    if instance.resources:
        changed["resources"] = [
            instance.resources[index]._replace(capacity=raised(usage, resource_name(instance, index)))
            for index, usage in enumerate(resource_usages(instance, bound))
        ]
    return replace(instance, **changed)


def with_waits_that_can_be_kept(instance: Instance, begun: Places) -> Instance:
    """A longest wait is lifted where the step before has begun or ended, and leaves the job no start within it."""
    keys, is_changed = Keys(instance), False
    for job in range(instance.job_count):
        if job not in begun and not _can_start_in_time(instance, job, begun):
            notice_run_out(instance, job)
            links = keys["follows"][job] or ()
            keys["follows"][job] = [it._replace(max_wait=None) if it.job in begun else it for it in links] or None
            keys["latest_start"][job], is_changed = None, True
    return keys.applied() if is_changed else instance


def _can_start_in_time(instance: Instance, job: int, places: Places) -> bool:
    """Beside the jobs that have `places`. True for a job whose start they do not limit."""
    links = [it for it in instance.entry("follows", job) or () if it.job in places and it.max_wait is not None]
    limits = [] if (latest := instance.entry("latest_start", job)) is None else [latest]
    first = instance.entry("release", job) or 0
    if links:
        ends = Measure(instance.rules, *as_arrays(instance, places)).ends
        limits += [int(ends[link.job]) + link.max_wait for link in links]
        first = max(first, *(int(ends[link.job]) for link in links))
    if not limits:
        return True
    machines = [mode.machine for mode in instance.entry("modes", job) or ()] or range(instance.machine_count)
    starts = range(first, min(*limits, instance.slot_count - 1) + 1)
    return any(_hold(instance, {**places, job: (machine, start)}) for start in starts for machine in machines)


def _hold(instance: Instance, places: Places) -> bool:
    """Standby is not counted against the cap, as a machine has many ways to its jobs."""
    arrays = as_arrays(instance, places)
    if Measure(instance.rules, *arrays).faults:
        return False
    working = [it for it in stretches(instance, *arrays) if it.job is not None]
    return not any(excesses(instance, working))


def frozen(instance: Instance, begun: Places, wanted: Places, old_plan_holds: bool) -> Instance:
    """Each `wanted` job is fixed in its place, earliest first, unless it cannot stay."""
    staying = dict(wanted) if old_plan_holds else _staying(instance, begun, wanted, checks_all=False)
    result = _fixed(instance, staying)
    if not old_plan_holds and obstacle(result, instance.slot_count) and not obstacle(instance, instance.slot_count):
        staying = _staying(instance, begun, wanted, checks_all=True)
        result = _fixed(instance, staying)
    if moving := [job for job in wanted if job not in staying]:
        log.warning("--freeze: %s cannot stay as planned", Terms(instance).jobs(*moving))
    return result


def _staying(instance: Instance, begun: Places, wanted: Places, checks_all: bool) -> Places:
    """With `checks_all`, a job also gives way where the other jobs would provably have no room."""
    places = dict(begun)
    followers: dict[int, list[int]] = {job: [] for job in wanted}
    for job, links in enumerate(instance.follows or ()):
        for link in links or ():
            followers.get(link.job, []).append(job)
    for job in sorted(wanted, key=lambda job: wanted[job][1]):
        tried = {**places, job: wanted[job]}
        can_stay = (
            all(link.job in places for link in instance.entry("follows", job) or ())
            and _hold(instance, tried)
            and all(_can_start_in_time(instance, it, tried) for it in followers[job] if it not in tried)
            and not (checks_all and obstacle(_fixed(instance, tried), instance.slot_count))
        )
        places = tried if can_stay else places
    return {job: place for job, place in places.items() if job in wanted}


def _fixed(instance: Instance, places: Places) -> Instance:
    keys = Keys(instance)
    for job, place in places.items():
        keys.fix(job, *place)
    return keys.applied()
