"""The arc-flow view of an instance (Valério de Carvalho, 1999), over its job classes and machine classes.

A machine's work is a path through nodes of a time and a state, with an arc for each job and for each idle slot.
A schedule is one path for each machine, such that each job class is used as often as it has jobs.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ....model.feasibility.capacity import least_durations
from ....model.fields.lists import Slots
from ....model.instance import Instance
from ....model.rules.classes import job_classes, machine_classes
from ....model.scope import THESIS
from ....runtime._deadline import Deadline
from ....runtime.workers import OutOfTime
from ._arcs import Arcs
from .states import States, machine_states

Reals = NDArray[np.float64]
# They only find a place to start from.
_BISECTIONS = 20


class Network:
    """Up to the time `last`. `jobs` lists the instance's jobs class by class, and `machines` its machines.

    Raises OutOfTime if the deadline passes while it is being built.
    """

    def __init__(self, instance: Instance, last: int, deadline: Deadline) -> None:
        jobs, machines = job_classes(instance), machine_classes(instance)
        self.last = last
        self.job_counts, self.jobs, self.class_of_job = jobs.sizes, jobs.members, jobs.class_of
        self.machine_counts, self.machines, self.class_of_machine = machines.sizes, machines.members, machines.class_of
        self.durations = least_durations(instance)[jobs.first].astype(np.int32)
        self.rates, self.prefix = instance.scaled.rates[machines.first], instance.scaled.prefix
        # Whether every job costs its machine's rate times a sum of prices, wherever it starts.
        self.is_plain = THESIS.supports(instance)
        self.rows = len(jobs.sizes) + len(machines.sizes)
        # What a slot of work costs, in size: the scale of tolerances and of first steps.
        rate = np.mean(self.rates if self.is_plain else list(instance.scaled.units.rates.values()))
        self.slot_cost = (float(rate) or 1.0) * (float(np.mean(np.abs(instance.scaled.prices))) or 1.0)
        states = _states(instance, machines.first, jobs.first, deadline)
        self.arcs = Arcs(instance.rules, jobs.first, machines.first, states, self.last)

    def first_multipliers(self, horizon: int, deadline: Deadline) -> Reals:
        """The best ones if jobs could be split at will. Where the network is not plain, each job's least cost."""
        if not self.is_plain:
            return np.nan_to_num(self.arcs.cheapest(horizon, deadline), posinf=0)
        prices, slot_counts = np.unique(np.diff(self.prefix[: horizon + 1]), return_counts=True)
        work = self.durations.astype(np.int64) @ self.job_counts
        below = np.append(0, np.cumsum(slot_counts))
        # Bisect for the dearest machine-slot that is needed, which sets the multiplier of a slot of work.
        rates = np.maximum(self.rates, 1e-30)
        high = float(self.rates.max()) * float(np.abs(prices).max())
        low = -high
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            offered = self.machine_counts @ below[np.searchsorted(prices, middle / rates, "right")]
            low, high = (middle, high) if offered < work else (low, middle)
        return high * self.durations.astype(np.float64)


def _states(instance: Instance, machines: Slots, jobs: Slots, deadline: Deadline) -> Iterator[States]:
    for machine in machines.tolist():
        if deadline.expired:
            raise OutOfTime
        yield machine_states(instance, machine, jobs)
