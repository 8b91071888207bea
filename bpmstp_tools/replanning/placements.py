"""Whether some of the jobs can have given places, as the model's checker judges it."""

from collections.abc import Container, Mapping
from typing import TypeVar

import numpy as np

from ..model.constraints.batches import takes_batches
from ..model.costs.walk import stretches
from ..model.feasibility.capacity import hosts
from ..model.fields.lists import Slots
from ..model.instance import Instance
from ..model.rules._placement import Measure
from ..model.schedule import UNPLACED
from ..model.words.excesses import excesses
from ..model.words.faults import placement_faults
from .facts import Place

Places = Mapping[int, Place]
Key = TypeVar("Key")


def in_batches(instance: Instance, places: Mapping[Key, Place]) -> list[list[Key]]:
    """Those that have one place on a machine with a capacity are together. Any other is alone. The order is kept."""
    found: dict[object, list[Key]] = {}
    for index, (key, place) in enumerate(places.items()):
        found.setdefault(place if takes_batches(instance, place.machine) else index, []).append(key)
    return list(found.values())


def as_arrays(instance: Instance, places: Places) -> tuple[Slots, Slots]:
    """Each job's machine and start, as a partial schedule has them."""
    machine, start = np.full((2, instance.job_count), UNPLACED, np.int32)
    for job, place in places.items():
        machine[job], start[job] = place
    return machine, start


def lacking(instance: Instance, placed: Container[int]) -> list[int]:
    """The jobs that are not `placed`, and that have no drop cost."""
    return [job for job in range(instance.job_count) if job not in placed and instance.entry("drop_costs", job) is None]


def machine_faults(instance: Instance, places: Places) -> list[str]:
    """The faults of the machines and the links. The cap and the resources are not judged."""
    arrays = as_arrays(instance, places)
    return placement_faults(instance, *arrays) if Measure(instance.rules, *arrays).faults else []


def is_feasible(instance: Instance, places: Places) -> bool:
    """Standby does not count against the cap here, as a machine may be able to warm up at another time."""
    arrays = as_arrays(instance, places)
    if Measure(instance.rules, *arrays).faults:
        return False
    working = [stretch for stretch in stretches(instance, *arrays) if stretch.job is not None]
    return not any(excesses(instance, working))


def can_start_in_time(instance: Instance, job: int, places: Places) -> bool:
    """Whether the job fits beside those that have `places`, by its latest start and its longest waits after them."""
    links = [it for it in instance.entry("follows", job) or () if it.job in places and it.max_wait is not None]
    limits = [] if (latest := instance.entry("latest_start", job)) is None else [latest]
    first = instance.entry("release", job) or 0
    if links:
        ends = Measure(instance.rules, *as_arrays(instance, places)).ends
        limits += [int(ends[link.job]) + link.max_wait for link in links]
        first = max(first, *(int(ends[link.job]) for link in links))
    if not limits:
        return True
    machines = hosts(instance, job)
    starts = range(first, min(*limits, instance.slot_count - 1) + 1)
    options = (Place(machine, start) for start in starts for machine in machines)
    return any(is_feasible(instance, {**places, job: place}) for place in options)
