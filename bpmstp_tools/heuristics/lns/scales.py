"""What is typical of an instance's jobs. The LNS measures its temperatures, weights and penalties against that."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...model.constraints.steps import routes_of
from ...model.feasibility.capacity import least_durations
from ...model.fields.lists import Slots
from ...model.instance import Instance
from ...model.traits import Trait


class Scales(NamedTuple):
    """In the instance's scaled units."""

    # By job: its shortest duration, and how much is at stake in its place: its energy, or its order's drop cost.
    durations: Slots
    sizes: NDArray[np.float64]
    # Those of a typical job.
    job_cost: float
    duration: float
    rate: float

    @classmethod
    def of(cls, instance: Instance) -> "Scales":
        scaled, own_rates = instance.scaled, instance.rules.job_rows["rate"]
        mean_rate = _mean(scaled.rates if scaled.rates.any() else list(scaled.units.rates.values()))
        durations = least_durations(instance).astype(np.int32)
        sizes = durations * np.where(own_rates > 0, own_rates, mean_rate).astype(float)
        job_cost, duration = _mean(sizes) * _mean(np.abs(scaled.prices)), _mean(durations)
        scales = cls(durations, sizes, job_cost, duration, _mean(sizes) / duration)
        return scales._with_drop_costs(instance) if Trait.OPTIONAL_JOBS in instance.traits else scales

    def _with_drop_costs(self, instance: Instance) -> "Scales":
        """A job that must run counts as much as the dearest order."""
        jobs = instance.rules.job_rows
        costs = (jobs["drop_cost"] * jobs["is_optional"]).astype(float)
        sizes = costs + 1
        for route in routes_of(instance):
            sizes[route] = sizes[route].sum()
        sizes[jobs["is_optional"] == 0] = sizes.max()
        return self._replace(sizes=sizes, job_cost=max(self.job_cost, _mean(costs)))

    @property
    def slot_cost(self) -> float:
        return self.job_cost / self.duration


def _mean(values: ArrayLike) -> float:
    """It serves as a scale, so it is never 0."""
    return float(np.sum(values, dtype=float)) / max(np.size(values), 1) or 1.0
