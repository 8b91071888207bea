"""The time that jobs need, and the time that machines have."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..fields.lists import Integers, Slots
from ..fields.spans import covered
from ..instance import Instance
from ..rules.classes import job_classes, machine_classes


def earliest_ends(instance: Instance) -> Slots:
    """When each job could end if it were the only one. Past the last slot if it fits nowhere."""
    jobs = job_classes(instance)
    return instance.rules.earliest_ends(jobs.first, machine_classes(instance).first)[jobs.class_of]


def least_durations(instance: Instance) -> Integers:
    durations = instance.durations.astype(np.int64)
    for job, modes in enumerate(instance.modes or ()):
        if modes:
            durations[job] = min(mode.duration or durations[job] for mode in modes)
    return durations


def windows(instance: Instance, horizon: int) -> tuple[Integers, Integers]:
    """Each job's release, and the time by which it must end."""
    jobs = range(instance.job_count)
    dues = (instance.entry("due", job) if instance.entry("late_costs", job) is None else None for job in jobs)
    first = np.array([instance.entry("release", job) or 0 for job in jobs])
    return np.minimum(first, horizon), np.array([horizon if due is None else min(due, horizon) for due in dues])


def hosts(instance: Instance, job: int) -> Sequence[int]:
    """The machines that can run it."""
    modes = instance.entry("modes", job)
    return range(instance.machine_count) if modes is None else sorted(mode.machine for mode in modes)


def open_slots(instance: Instance, machines: Sequence[int]) -> Integers:
    """For each time, how many slots those machines together are open before it."""
    total = np.zeros(instance.slot_count + 1, np.int64)
    for closed, count in Counter(instance.entry("closed", machine) for machine in machines).items():
        total[1:] += count * np.cumsum(~covered(closed, instance.slot_count))
    return total
