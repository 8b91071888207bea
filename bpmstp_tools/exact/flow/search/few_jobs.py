"""Closes horizons by the subsets of the jobs, where those are few enough."""

import threading

import numpy as np

from ....model.schedule import Schedule
from ....runtime._deadline import Deadline
from ...bounds import Ledger
from ..bound.reduction import Reduction
from ._subsets import Subsets

# Of the table, at 8 bytes each, and of the machines' choices.
_MOST_ENTRIES = 40_000_000
_MOST_MACHINES = 64


class FewJobs:
    def __init__(self, ledger: Ledger) -> None:
        instance = ledger.instance
        rows = ledger.last + 1 + 4 * instance.machine_count
        self.applies = instance.machine_count <= _MOST_MACHINES and rows <= _MOST_ENTRIES >> instance.job_count
        self._ledger, self._lock = ledger, threading.Lock()
        self._subsets: Subsets | None = None

    def close(self, reduction: Reduction, deadline: Deadline) -> int:
        ledger, instance, horizon = self._ledger, self._ledger.instance, reduction.horizon
        kinds = np.searchsorted(reduction.network.durations, instance.durations)
        largest = 2**54 // instance.job_count - 1
        prices = np.clip(np.nan_to_num(reduction.prices), -largest, largest).astype(np.int64)[kinds]
        cutoff = ledger.cutoff(horizon)
        found = self._table().solve(horizon, instance.scaled.rates.tolist(), prices.tolist(), cutoff, deadline)
        schedule = found and Schedule(instance, *found)
        ledger.offer(schedule)
        if not deadline.expired:
            ledger.raise_bound(horizon, schedule.scaled_cost if schedule else cutoff + 1)
        return 100 * instance.machine_count << instance.job_count

    def _table(self) -> Subsets:
        with self._lock:
            if self._subsets is None:
                instance = self._ledger.instance
                subsets = Subsets(instance.durations, instance.scaled.prefix[: self._ledger.last + 1])
                subsets.fill()
                self._subsets = subsets
            return self._subsets
