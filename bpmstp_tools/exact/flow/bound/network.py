"""The flow view of an instance: jobs of one duration are interchangeable, and so are machines of one rate.

A machine's day is a path over the nodes 0..horizon, with an arc for each job and for each idle slot. A *kind* is the
index of a distinct duration, and a *group* that of a distinct rate.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ....model.instance import Instance
from ....model.values import Integers, Slots

Reals = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Network:
    """`jobs` lists the instance's jobs kind by kind, and `machines` its machines group by group."""

    durations: Slots
    job_counts: Slots
    jobs: Integers
    rates: Integers
    machine_counts: Slots
    machines: Integers
    prefix: Integers

    @classmethod
    def of(cls, instance: Instance) -> "Network":
        durations, job_counts = np.unique(instance.durations, return_counts=True)
        rates, machine_counts = np.unique(instance.scaled.rates, return_counts=True)
        return cls(
            durations,
            job_counts.astype(np.int32),
            np.argsort(instance.durations, kind="stable"),
            rates,
            machine_counts.astype(np.int32),
            np.argsort(instance.scaled.rates, kind="stable"),
            instance.scaled.prefix,
        )

    @property
    def rows(self) -> int:
        return len(self.durations) + len(self.rates)

    def slot_prices(self, horizon: int) -> Reals:
        """A price for each kind that would be the best if jobs could be split: the dearest slot in use, a slot."""
        prices, slot_counts = np.unique(np.diff(self.prefix[: horizon + 1]), return_counts=True)
        work = self.durations.astype(np.int64) @ self.job_counts
        below = np.append(0, np.cumsum(slot_counts))
        rates = np.maximum(self.rates, 1e-30)
        high = float(self.rates.max()) * float(np.abs(prices).max())
        low = -high
        for _ in range(40):
            middle = (low + high) / 2
            offered = self.machine_counts @ below[np.searchsorted(prices, middle / rates, "right")]
            low, high = (middle, high) if offered < work else (low, middle)
        return high * self.durations.astype(np.float64)
