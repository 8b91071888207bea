"""The arc-flow view of an instance (Valério de Carvalho, 1999), over its job classes and machine classes.

A machine's work is a path through nodes of a time and a state, with an arc for each job and for each idle slot.
On a machine that takes batches, the arcs are those of shapes.py in place of the jobs'.
A schedule is one path for each machine, such that each job class is used as often as it has jobs, and the side rows
hold. An optional class may be used less often, so its multiplier has a ceiling: see ceilings.py.
A list of *multipliers* has one for each job class, and then one for each side row.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ....dispatch.strategy import Reals as Reals
from ....model.constraints.batches import whole_volumes
from ....model.feasibility.capacity import least_durations
from ....model.instance import Instance
from ....model.rules.classes import job_classes, machine_classes
from ....model.scope import THESIS
from ....model.traits import Trait
from ....runtime._deadline import Deadline
from ....runtime.workers import OutOfTime
from ._arcs import Arcs
from ._knapsacks import Knapsacks
from .ceilings import own_drop_costs, shared_drop_costs
from .routes import route_states
from .shapes import shapes_of
from .side_rows import side_rows
from .states import States, machine_states, runs_to_the_end

# They only find a place to start from.
_BISECTIONS = 20


class Network:
    """For horizons up to `last`. `jobs` lists the instance's jobs class by class, and `machines` its machines.

    With `of_routes` it is the network of routes.py, whose "machine classes" are chains of steps.
    Raises OutOfTime if the deadline passes while it is being built, and TooManyBatches as `shapes_of` does.
    """

    def __init__(self, instance: Instance, last: int, deadline: Deadline, of_routes: bool = False) -> None:
        jobs, machines = job_classes(instance), machine_classes(instance)
        self.instance, self.last, self.of_routes = instance, last, of_routes
        self.job_counts, self.jobs, self.class_of_job = jobs.sizes, jobs.members, jobs.class_of
        self.machine_counts, self.machines, self.class_of_machine = machines.sizes, machines.members, machines.class_of
        self.first_jobs, self.first_machines = jobs.first, machines.first
        # For each job class: its drop cost, and its highest multiplier. Both are infinite for one that must run.
        self.drop_costs = own_drop_costs(instance)[jobs.first]
        self.ceilings = self.drop_costs if of_routes else shared_drop_costs(instance)[jobs.first]
        self.durations = least_durations(instance)[jobs.first].astype(np.int32)
        self.rates, self.prefix = instance.scaled.rates[machines.first], instance.scaled.prefix
        # Whether every job costs its machine's rate times a sum of prices, wherever it starts.
        self.is_plain = THESIS.supports(instance)
        # Whether a whole flow whose jobs add up may still be no schedule.
        self.is_tied = bool(instance.traits & Trait.TIED)
        # What a slot of work costs, in size: the scale of tolerances and of first steps.
        rate = np.mean(self.rates if self.is_plain else list(instance.scaled.units.rates.values()))
        self.slot_cost = (float(rate) or 1.0) * (float(np.mean(np.abs(instance.scaled.prices))) or 1.0)
        self.side = side_rows(instance, has_machine_rows=of_routes)
        if of_routes:
            routes, self.machine_counts = route_states(instance, jobs)
            hosts, states = np.full(len(routes), -1, np.int32), iter(routes)
            goes_on = bool(instance.traits & Trait.STANDBY)
        else:
            hosts, states, goes_on = machines.first, self._states(deadline), runs_to_the_end(instance)
        self.rows = len(self.job_counts) + len(self.machine_counts)
        is_metered = bool(instance.traits & Trait.SHARED_METER)
        shapes = shapes_of(instance, jobs, machines, last) if instance.rules.has_batches else []
        self.knapsacks = Knapsacks(instance.rules, jobs, shapes, last)
        self.arcs = Arcs(
            instance.rules, jobs.first, hosts, states, last, goes_on, self.is_tied, is_metered, self.knapsacks
        )

    def first_multipliers(self, horizon: int, deadline: Deadline) -> Reals:
        """The best ones if jobs could be split at will. Where the network is not plain, each job's least cost."""
        if self.is_plain:
            return self._price_of_work(horizon) * self.durations.astype(np.float64)
        multipliers = np.zeros(len(self.job_counts) + len(self.side))
        least = self.ceilings if self.of_routes else np.minimum(self.arcs.cheapest(horizon, deadline), self.ceilings)
        multipliers[: len(self.job_counts)] = np.nan_to_num(least, posinf=0)
        return multipliers

    @cached_property
    def relative_sizes(self) -> Reals:
        """Each job class's size in a batch, over the mean of all. None counts as less than a tenth of the mean."""
        if not self.knapsacks.count:
            return np.ones(len(self.job_counts))
        sizes = np.array(whole_volumes(self.instance)[0], float)
        relative: Reals = sizes[self.first_jobs] / (float(sizes.mean()) or 1)
        return relative.clip(min=0.1)

    def _price_of_work(self, horizon: int) -> float:
        """The cost of the dearest machine-slot that is needed, by bisection."""
        prices, slot_counts = np.unique(np.diff(self.prefix[: horizon + 1]), return_counts=True)
        work = self.durations.astype(np.int64) @ self.job_counts
        below = np.append(0, np.cumsum(slot_counts))
        rates = np.maximum(self.rates, 1e-30)
        high = float(self.rates.max()) * float(np.abs(prices).max())
        low = -high
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            offered = self.machine_counts @ below[np.searchsorted(prices, middle / rates, "right")]
            low, high = (middle, high) if offered < work else (low, middle)
        return high

    def _states(self, deadline: Deadline) -> Iterator[States]:
        for machine in self.first_machines.tolist():
            if deadline.expired:
                raise OutOfTime
            yield machine_states(self.instance, machine, self.first_jobs)
