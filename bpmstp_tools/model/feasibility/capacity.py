"""The time that jobs need, and the time that machines have."""

from collections import Counter
from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ..constraints.batches import size_of
from ..fields.lists import Integers, Slots
from ..instance import Instance
from ..rules._rules import Fault
from ..rules.classes import job_classes, machines_by_timing
from ..rules.site_arrays import SiteArrays
from ._earliest import ends_alone

Number = TypeVar("Number", np.int64, np.float64)
Amounts = Integers | NDArray[np.float64]
_ROUNDING_MARGIN = 1 - 1e-9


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


def least_shares(instance: Instance) -> Amounts:
    """For each job, the least part of a machine that it takes: 1, or in a batch its size over the capacity.

    The shares of one batch add up to at most 1. So the jobs' shares of what each would take alone add up to no more
    than the batch takes. They are a little too small, so that this also holds for sums that are rounded.
    """
    if not instance.rules.has_batches:
        return np.ones(instance.job_count, np.int64)
    capacities = np.array([capacity or 0 for capacity in instance.capacities or ()], float)
    largest = np.full(instance.job_count, capacities.max())
    if (has_modes := instance.rules.job_rows["mode_count"] > 0).any():
        largest[has_modes] = -least_over_modes(instance, -capacities[instance.rules.mode_rows["machine"]])
    sizes = np.array([size_of(instance, job) for job in range(instance.job_count)], float)
    shares: NDArray[np.float64] = np.divide(sizes, largest, out=np.sign(sizes), where=sizes < largest)
    return shares * _ROUNDING_MARGIN


def least_work(instance: Instance) -> Amounts:
    """For each job, the least machine time that it answers for."""
    work: Amounts = least_durations(instance) * least_shares(instance)
    return work


def most_lengths(instance: Instance) -> Integers:
    """For each job, the longest that it can take from its start to its end.

    One that may pause could take all slots. So could one in a batch, up to its longest duration.
    """
    jobs = instance.rules.job_rows
    lengths = instance.durations.astype(np.int64)
    has_modes = jobs["mode_count"] > 0
    if has_modes.any():
        lengths[has_modes] = -least_over_modes(instance, -instance.rules.mode_rows["duration"])
    if instance.rules.has_batches:
        lengths = np.maximum(lengths, np.minimum(jobs["max_duration"], instance.slot_count))
    return np.where(jobs["is_pausable"], np.maximum(lengths, instance.slot_count), lengths)


def least_over_modes(instance: Instance, values: NDArray[Number]) -> NDArray[Number]:
    """For each job that has modes, the least of `values` over them. There is a value for each of the rules' modes."""
    jobs = instance.rules.job_rows
    firsts, list_of = np.unique(jobs["first_mode"][jobs["mode_count"] > 0], return_inverse=True)
    least: NDArray[Number] = np.minimum.reduceat(values, firsts)
    return least[list_of]


def windows(instance: Instance, horizon: int) -> tuple[Integers, Integers]:
    """Each job's release, and the time by which it must end."""
    jobs = instance.rules.job_rows
    return np.minimum(jobs["release"], horizon), np.minimum(jobs["deadline"], horizon)


def hosts(instance: Instance, job: int) -> Sequence[int]:
    """The machines that can run it: those of its modes that are large enough and quick enough for it."""
    listed = listed_hosts(instance, job)
    if not instance.capacities and not instance.max_durations:
        return listed
    faults = zip(listed, faults_on(instance, job, listed), strict=True)
    return [machine for machine, fault in faults if fault not in (Fault.TOO_BIG, Fault.TOO_LONG)]


def listed_hosts(instance: Instance, job: int) -> Sequence[int]:
    modes = instance.job_at(job).modes
    return range(instance.machine_count) if modes is None else sorted(mode.machine for mode in modes)


def faults_on(instance: Instance, job: int, machines: Sequence[int]) -> list[int]:
    """The job's first fault on each, if it starts at slot 0."""
    jobs, starts = np.full(len(machines), job, np.int32), np.zeros(len(machines), np.int32)
    faults: list[int] = instance.rules.runs(jobs, np.array(machines, np.int32), starts)[0].tolist()
    return faults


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
