"""The thesis's exact algorithm: the epsilon-constraint sweep, with one MILP a horizon, from the longest down."""

import math

import numpy as np

from ...dispatch.bounds import FrontBounds
from ...dispatch.incumbents import NONE
from ...runtime._deadline import Deadline
from .formulations import TimeIndexedModel
from .highs import minimise


def solve_front(bounds: FrontBounds, formulation: str, seed: int, gap: float, deadline: Deadline) -> None:
    """A schedule closes the horizons down to its makespan, so the next one solved is the makespan less 1."""
    below = bounds.last + 1
    while not deadline.expired and len(still_open := np.flatnonzero(bounds.is_open()[:below])):
        below = int(still_open[-1])
        solve_horizon(bounds, below, formulation, seed, gap, deadline)


def solve_horizon(
    bounds: FrontBounds, horizon: int, formulation: str, seed: int, gap: float, deadline: Deadline
) -> None:
    model, incumbent = TimeIndexedModel(bounds.instance, horizon, formulation), bounds.best(horizon)
    bound = minimise(
        model.program(),
        deadline,
        lambda solution: bounds.offer(model.generate_schedule(solution)),
        start=model.solution(incumbent) if incumbent else None,
        seed=seed,
        # Costs are whole numbers.
        tolerance=0.89,
        gap=gap / (1 + gap),
    ).bound
    if bound > -math.inf:
        bounds.raise_bound(horizon, math.ceil(bound) if bound < math.inf else NONE)
