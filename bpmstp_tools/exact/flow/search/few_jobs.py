"""Closes horizons by the subsets of the jobs, where those are few enough."""

import threading

import numpy as np

from ....heuristics.found import own_schedule
from ....model.scope import THESIS
from ....runtime._deadline import Deadline
from ...bounds import FrontBounds
from ..bound.reduction import Reduction
from ._subsets import Subsets

# Of the table, at 8 bytes each, and of the machines' choices.
_MOST_ENTRIES = 40_000_000
_MOST_MACHINES = 64


class FewJobs:
    """The table of one instance of format 1, which is filled when it is first needed."""

    def __init__(self, bounds: FrontBounds) -> None:
        instance = bounds.instance
        rows = bounds.last + 1 + 4 * instance.machine_count
        fits = instance.machine_count <= _MOST_MACHINES and rows <= _MOST_ENTRIES >> instance.job_count
        self.applies = fits and THESIS.supports(instance)
        self._bounds, self._lock = bounds, threading.Lock()
        self._subsets: Subsets | None = None

    def close(self, reduction: Reduction, deadline: Deadline) -> int:
        bounds, instance, horizon = self._bounds, self._bounds.instance, reduction.horizon
        job_classes = reduction.network.class_of_job
        largest = 2**54 // instance.job_count - 1
        multipliers = np.clip(np.nan_to_num(reduction.multipliers), -largest, largest).astype(np.int64)[job_classes]
        cutoff = int(bounds.cutoffs[horizon])
        found = self._table().solve(horizon, instance.scaled.rates.tolist(), multipliers.tolist(), cutoff, deadline)
        schedule = found and own_schedule(instance, *found)
        bounds.offer(schedule)
        if not deadline.expired:
            bounds.raise_bound(horizon, schedule.scaled_cost if schedule else cutoff + 1)
        return 100 * instance.machine_count << instance.job_count

    def _table(self) -> Subsets:
        with self._lock:
            if self._subsets is None:
                instance = self._bounds.instance
                subsets = Subsets(instance.durations, instance.scaled.prefix[: self._bounds.last + 1])
                subsets.fill()
                self._subsets = subsets
            return self._subsets
