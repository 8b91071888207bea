"""Fitting the jobs into a tight horizon, whatever it costs."""

import heapq
import random

import numpy as np

from ..model.instance import Instance
from ..model.schedule import Schedule
from ..runtime._deadline import Deadline
from .found import own_schedule

# Filling one machine keeps a set of sums for each job that it considers, as bits.
_MOST_BITS = 2**28
_TRIES = 6


def longest_first(instance: Instance) -> Schedule | None:
    """Each job, longest first, goes to the machine that is free soonest. None if the slots run out."""
    free = [(0, machine) for machine in np.argsort(instance.scaled.rates, kind="stable").tolist()]
    heapq.heapify(free)
    durations = instance.durations.tolist()
    machines, starts = [0] * len(durations), [0] * len(durations)
    for job in sorted(range(len(durations)), key=durations.__getitem__, reverse=True):
        starts[job], machines[job] = free[0]
        heapq.heapreplace(free, (starts[job] + durations[job], machines[job]))
    return own_schedule(instance, machines, starts) if max(free, default=(0,))[0] <= instance.slot_count else None


def shortest_packing(instance: Instance, low: int, high: int, seed: int, deadline: Deadline) -> Schedule | None:
    """A schedule that ends before `high`, and as near to `low` as bisection with `least_slack` gets."""
    shortest = None
    horizon = low
    while low < high:
        packed = least_slack(instance, horizon, seed, deadline)
        low, high = (low, packed.makespan) if packed else (horizon + 1, high)
        shortest, horizon = packed or shortest, (low + high) // 2
    return shortest


def least_slack(instance: Instance, horizon: int, seed: int, deadline: Deadline) -> Schedule | None:
    """Fill one machine after another as full as any subset of the jobs left can, preferring long jobs.

    This is the minimum bin slack heuristic of Gupta and Ho (1999). Each later try shakes the order of preference.
    """
    durations, draw = instance.durations.tolist(), random.Random(seed)
    for attempt in range(_TRIES):
        keys = [-duration * (1 + attempt * 0.1 * draw.random()) for duration in durations]
        left = sorted(range(len(durations)), key=keys.__getitem__)
        machines, starts = [0] * len(durations), [0] * len(durations)
        spare = horizon * instance.machine_count - instance.work
        for machine in np.argsort(instance.scaled.rates, kind="stable").tolist():
            if deadline.expired:
                return None
            load = 0
            for index in _fullest(left, durations, horizon):
                job = left.pop(index)
                machines[job], starts[job] = machine, load
                load += durations[job]
            if not left:
                return own_schedule(instance, machines, starts)
            spare -= horizon - load
            if spare < 0:
                break
    return None


def _fullest(jobs: list[int], durations: list[int], room: int) -> list[int]:
    """Falling positions in `jobs` of a subset that fills `room` best, taken from as early in the list as can be."""
    sums, mask = [1], (2 << room) - 1
    for job in jobs[: _MOST_BITS // (room + 1)]:
        sums.append((sums[-1] | sums[-1] << durations[job]) & mask)
        if sums[-1] >> room:
            break
    load, chosen = sums[-1].bit_length() - 1, []
    for index in range(len(sums) - 2, -1, -1):
        if not sums[index] >> load & 1:
            chosen.append(index)
            load -= durations[jobs[index]]
    return chosen
