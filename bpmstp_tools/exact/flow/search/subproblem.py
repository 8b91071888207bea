"""A few machines of a schedule, with their jobs, as an instance of its own that is quick to solve again."""

import numpy as np

from ....model.instance import Instance
from ....model.schedule import Schedule
from ..bound.network import Reals

# A part grows until it has this many distinct durations, or this many machines.
_KINDS, _MOST_MACHINES = 14, 4


class Part:
    def __init__(self, whole: Schedule, horizon: int, waste: Reals, seed: int) -> None:
        """The first machine is drawn by its `waste`, and the others from those in use and one that is not."""
        instance, draw = whole.instance, np.random.default_rng(seed)
        first = int(draw.choice(instance.machine_count, p=(waste + 1e-9) / (waste + 1e-9).sum()))
        others = np.setdiff1d(np.append(whole.machine, draw.integers(instance.machine_count)), first)
        machines = [first]
        for machine in draw.permutation(others)[: min(_MOST_MACHINES, instance.machine_count - 1) - 1].tolist():
            machines.append(machine)
            if len(set(instance.durations[np.isin(whole.machine, machines)].tolist())) >= _KINDS:
                break
        self._whole, self._machines = whole, np.sort(machines)
        self._jobs = np.flatnonzero(np.isin(whole.machine, machines))
        self.job_count = len(self._jobs)
        rates, prices = instance.scaled.rates[self._machines], instance.scaled.prices[:horizon]
        self.instance = Instance(instance.durations[self._jobs], rates.tolist(), prices.tolist(), "part")
        self.schedule = Schedule(
            self.instance, np.searchsorted(self._machines, whole.machine[self._jobs]), whole.start[self._jobs]
        )

    def merged(self, schedule: Schedule) -> Schedule:
        """The whole schedule, with this one for the part."""
        machine, start = self._whole.machine.copy(), self._whole.start.copy()
        machine[self._jobs], start[self._jobs] = self._machines[schedule.machine], schedule.start
        return Schedule(self._whole.instance, machine, start)
