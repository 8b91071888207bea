"""An LNS subproblem for the flow method: a few machines of a schedule and their jobs, as an instance of its own."""

import numpy as np

from ....heuristics.found import own_schedule
from ....model.fields.lists import Slots
from ....model.schedule import Schedule
from ..bound.network import Reals

# It grows until it has this many job classes or this many machines. Column generation then takes a millisecond.
_JOB_CLASSES, _MOST_MACHINES = 14, 4


class Subproblem:
    """The first machine is drawn by its reduced cost, and the others from those in use and one that is not."""

    def __init__(self, whole: Schedule, class_of_job: Slots, reduced_costs: Reals, seed: int) -> None:
        instance, draw = whole.instance, np.random.default_rng(seed)
        first = int(draw.choice(instance.machine_count, p=(reduced_costs + 1e-9) / (reduced_costs + 1e-9).sum()))
        others = sorted({*whole.machine.tolist(), int(draw.integers(instance.machine_count))} - {first})
        is_taken = np.arange(instance.machine_count) == first
        for machine in draw.permutation(others)[: min(_MOST_MACHINES, instance.machine_count - 1) - 1].tolist():
            is_taken[machine] = True
            if len(set(class_of_job[is_taken[whole.machine]].tolist())) >= _JOB_CLASSES:
                break
        self._whole, self._machines = whole, np.flatnonzero(is_taken)
        self._jobs = np.flatnonzero(is_taken[whole.machine])
        self.job_count = len(self._jobs)
        self.instance = instance.restricted(self._jobs.tolist(), self._machines.tolist())
        machines = np.searchsorted(self._machines, whole.machine[self._jobs]).astype(np.int32)
        self.schedule = own_schedule(self.instance, machines, whole.start[self._jobs])

    def merged(self, schedule: Schedule) -> Schedule:
        """The whole schedule, with this one for the subproblem."""
        machine, start = self._whole.machine.copy(), self._whole.start.copy()
        machine[self._jobs], start[self._jobs] = self._machines[schedule.machine], schedule.start
        return own_schedule(self._whole.instance, machine, start)
