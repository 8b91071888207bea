"""The time that jobs need, and the time that machines have."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..fields.lists import Integers, Slots
from ..instance import Instance
from ..rules.classes import job_classes, machines_by_timing
from ..rules.site_arrays import SiteArrays
from ._earliest import ends_alone


def site_arrays(instance: Instance) -> SiteArrays:
    arrays = instance.rules.site_arrays
    assert arrays, "only format 3 has a site"
    return arrays


def earliest_ends(instance: Instance) -> Slots:
    """When each job could end if it were the only one. Past the last slot if it fits nowhere."""
    jobs = job_classes(instance)
    return ends_alone(instance.rules, jobs.first, machines_by_timing(instance).first)[jobs.class_of]


def least_durations(instance: Instance) -> Integers:
    jobs = instance.rules.job_rows
    durations = instance.durations.astype(np.int64)
    has_modes = jobs["mode_count"] > 0
    if has_modes.any():
        durations[has_modes] = least_over_modes(instance, instance.rules.mode_rows["duration"])
    return durations


def most_lengths(instance: Instance) -> Integers:
    """For each job, the longest that it can take from its start to its end. One that may pause could take all slots."""
    jobs = instance.rules.job_rows
    lengths = instance.durations.astype(np.int64)
    has_modes = jobs["mode_count"] > 0
    if has_modes.any():
        lengths[has_modes] = -least_over_modes(instance, -instance.rules.mode_rows["duration"])
    return np.where(jobs["is_pausable"], np.maximum(lengths, instance.slot_count), lengths)


def least_over_modes(instance: Instance, values: Integers) -> Integers:
    """For each job that has modes, the least of `values` over them. There is a value for each of the rules' modes."""
    jobs = instance.rules.job_rows
    firsts, list_of = np.unique(jobs["first_mode"][jobs["mode_count"] > 0], return_inverse=True)
    least: Integers = np.minimum.reduceat(values, firsts)
    return least[list_of]


def windows(instance: Instance, horizon: int) -> tuple[Integers, Integers]:
    """Each job's release, and the time by which it must end."""
    jobs = instance.rules.job_rows
    return np.minimum(jobs["release"], horizon), np.minimum(jobs["deadline"], horizon)


def hosts(instance: Instance, job: int) -> Sequence[int]:
    """The machines that can run it."""
    modes = instance.job_at(job).modes
    return range(instance.machine_count) if modes is None else sorted(mode.machine for mode in modes)


def open_slots(instance: Instance, machines: Sequence[int], times: Integers | None = None) -> Integers:
    """For each of `times`, by default all, how many slots those machines together are open and free before it."""
    if times is None:
        times = np.arange(instance.slot_count + 1)
    rows = instance.rules.machine_rows[list(machines)]
    kinds = Counter(zip(rows["calendar"].tolist(), rows["first_slot"].tolist(), strict=True))
    total = np.zeros(len(times), np.int64)
    for (calendar, first_slot), count in kinds.items():
        open_before = instance.rules.open_before[calendar]
        while_free = np.maximum(open_before[times] - open_before[min(first_slot, instance.slot_count)], 0)
        total += np.multiply(while_free, count, dtype=np.int64)
    return total


def open_between(instance: Instance, machines: Sequence[int], begin: int, end: int) -> int:
    """How many slots those machines together are open in that span."""
    before_begin, before_end = open_slots(instance, machines, np.array([begin, end]))
    return int(before_end - before_begin)
