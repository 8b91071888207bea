"""What is typical of an instance's jobs. The LNS measures its temperatures, weights and penalties against that."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...model.feasibility.capacity import least_durations
from ...model.fields.lists import Slots
from ...model.instance import Instance


class Scales(NamedTuple):
    """In the instance's scaled units."""

    # By job: its shortest duration, and the energy that it takes, which is how much the prices matter to it.
    durations: Slots
    sizes: NDArray[np.float64]
    # Those of a typical job.
    job_cost: float
    duration: float

    @classmethod
    def of(cls, instance: Instance) -> "Scales":
        scaled, own_rates = instance.scaled, instance.rules.job_rows["rate"]
        mean_rate = _mean(scaled.rates if scaled.rates.any() else list(scaled.units.rates.values()))
        durations = least_durations(instance).astype(np.int32)
        sizes = durations * np.where(own_rates > 0, own_rates, mean_rate).astype(float)
        return cls(durations, sizes, _mean(sizes) * _mean(np.abs(scaled.prices)), _mean(durations))

    @property
    def rate(self) -> float:
        return _mean(self.sizes) / self.duration

    @property
    def slot_cost(self) -> float:
        return self.job_cost / self.duration


def _mean(values: ArrayLike) -> float:
    """It serves as a scale, so it is never 0."""
    return float(np.sum(values, dtype=float)) / max(np.size(values), 1) or 1.0
