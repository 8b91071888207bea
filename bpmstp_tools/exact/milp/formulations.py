"""Formulations 1 and 2 of the thesis, reduced to one horizon: the least cost, with no variable for the makespan.

Both have a binary for each (class of jobs, machine, start). In Formulation 1 every job is a class of its own, and in
Formulation 2 the jobs of one duration share a class.
"""

import os
import resource

import numpy as np

from ...heuristics.found import own_schedule
from ...model.errors import InputError
from ...model.fields.lists import Integers
from ...model.instance import Instance
from ...model.schedule import Schedule
from .builder import Builder, ranges
from .program import Program

# HiGHS's peak memory for each entry of the matrix, a minute into Formulation 2 of a very large instance.
_BYTES_AN_ENTRY = 750
_MOST_ENTRIES = 2**31 - 1


class TimeIndexedModel:
    """The variables of one horizon, class by class, then by machine, then by start."""

    def __init__(self, instance: Instance, horizon: int, formulation: str) -> None:
        self._instance, self._horizon = instance, horizon
        self._class_of, self._durations = _classes(instance, formulation)
        check_memory(instance, horizon, formulation)
        self._start_counts = horizon - self._durations + 1
        sizes = self._start_counts * instance.machine_count
        self._first_column = np.cumsum(sizes) - sizes
        self._class = np.repeat(np.arange(len(sizes)), sizes)
        offset = np.arange(sizes.sum()) - self._first_column[self._class]
        self._machine, self._start = np.divmod(offset, self._start_counts[self._class])

    def program(self) -> Program:
        builder = Builder()
        starts = builder.variables(len(self._class), self._energy_costs(), 1, is_whole=True)
        self._every_job_starts(builder, starts)
        self._one_job_a_slot(builder, starts)
        return builder.program()

    def names(self, letter: str, by_duration: bool) -> list[str]:
        first = self._durations[self._class] if by_duration else self._class
        keys = zip(first.tolist(), self._machine.tolist(), self._start.tolist(), strict=True)
        return [f"{letter}_{key}_{machine}_{start}" for key, machine, start in keys]

    def generate_schedule(self, solution: Integers) -> Schedule:
        """Generate-Schedule: each variable that is 1 takes a job of its class."""
        chosen, jobs = np.flatnonzero(solution), np.argsort(self._class_of, kind="stable")
        machine, start = np.empty((2, len(jobs)), np.int32)
        machine[jobs], start[jobs] = self._machine[chosen], self._start[chosen]
        return own_schedule(self._instance, machine, start)

    def solution(self, schedule: Schedule) -> Integers:
        """The variables of a schedule that ends by the horizon."""
        solution = np.zeros(len(self._class), np.int64)
        offset = schedule.machine * self._start_counts[self._class_of] + schedule.start
        solution[self._first_column[self._class_of] + offset] = 1
        return solution

    def _energy_costs(self) -> Integers:
        scaled, end = self._instance.scaled, self._start + self._durations[self._class]
        costs: Integers = scaled.rates[self._machine] * (scaled.prefix[end] - scaled.prefix[self._start])
        return costs

    def _every_job_starts(self, builder: Builder, starts: Integers) -> None:
        """For each class, as many variables are 1 as it has jobs."""
        counts = np.bincount(self._class_of)
        builder.add(builder.rows(len(counts), counts, counts)[self._class], starts)

    def _one_job_a_slot(self, builder: Builder, starts: Integers) -> None:
        """For each slot of each machine, at most one of the variables whose job would hold it is 1."""
        rows = builder.rows(self._instance.machine_count * self._horizon, most=1)
        first = self._machine * self._horizon + self._start
        variables, slots = ranges(first, first + self._durations[self._class])
        builder.add(rows[slots], starts[variables])


def _classes(instance: Instance, formulation: str) -> tuple[Integers, Integers]:
    """Each job's class, and each class's duration."""
    durations = instance.durations.astype(np.int64)
    if formulation == "f1":
        return np.arange(len(durations)), durations
    distinct, class_of = np.unique(durations, return_inverse=True)
    return class_of, distinct


def check_memory(instance: Instance, horizon: int, formulation: str) -> None:
    """Refuse a model that would not fit, before any of it is built."""
    durations = _classes(instance, formulation)[1].astype(float)
    entries = instance.machine_count * float((horizon - durations + 1) @ (durations + 1))
    need, free = entries * _BYTES_AN_ENTRY, usable_memory()
    if need > free or entries > _MOST_ENTRIES:
        raise InputError(
            f"formulation {formulation} has {entries:,.0f} matrix entries and needs about {need / 2**30:,.1f} GiB, "
            f"with {free / 2**30:,.1f} GiB to be had; use --formulation flow"
        )


def usable_memory() -> float:
    """The least of the machine's memory, this process's limit and its container's."""
    limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"), resource.getrlimit(resource.RLIMIT_AS)[0]]
    for path in "/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes":
        try:
            with open(path) as file:
                limits.append(int(file.read()))
        except (OSError, ValueError):
            continue
    return min(limit for limit in limits if limit > 0)
