"""Rounds a fractional solution: each job goes where the relaxation's paths most often run it, at their median start."""

import numpy as np

from ....model.fields.lists import Slots
from ..bound.network import Network


def rounded_placement(network: Network, samples: Slots) -> tuple[Slots, Slots]:
    """`samples` has rows of a job class, a host and a start. Jobs may overlap, and one with no sample gets -1."""
    hosts, start = np.full((2, len(network.jobs)), -1, np.int32)
    samples = samples[np.lexsort(samples.T[::-1])]
    ends = np.searchsorted(samples[:, 0], np.arange(len(network.job_counts) + 1))
    for job_class, jobs in enumerate(np.split(network.jobs, np.cumsum(network.job_counts)[:-1])):
        if len(own := samples[ends[job_class] : ends[job_class + 1]]):
            _, hosts[jobs], start[jobs] = _representatives(own, len(jobs)).T
    return _machines(network, hosts, start), start


def _representatives(samples: Slots, count: int) -> Slots:
    """So many of one class's samples, which are in order of host and start."""
    if count == 1:
        samples = samples[samples[:, 1] == np.bincount(samples[:, 1]).argmax()]
    return samples[(2 * np.arange(count) + 1) * len(samples) // (2 * count)]


def _machines(network: Network, machine_classes: Slots, start: Slots) -> Slots:
    """The machines of a class take its jobs in turn, by start."""
    machine = np.full(len(start), -1, np.int32)
    for machine_class, members in enumerate(np.split(network.machines, np.cumsum(network.machine_counts)[:-1])):
        jobs = np.flatnonzero(machine_classes == machine_class)
        machine[jobs[np.argsort(start[jobs], kind="stable")]] = np.resize(members, len(jobs))
    return machine
