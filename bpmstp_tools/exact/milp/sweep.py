"""The thesis's exact algorithm: the epsilon-constraint sweep, with one MILP a horizon, from the longest down."""

import math

import numpy as np

from ...runtime._deadline import Deadline
from ..bounds import NONE, Ledger
from .formulations import TimeIndexedModel
from .highs import minimise


def sweep(ledger: Ledger, formulation: str, seed: int, gap: float, deadline: Deadline) -> None:
    """A schedule closes the horizons down to its makespan, so the next one solved is the makespan less 1."""
    below = ledger.last + 1
    while not deadline.expired and len(still_open := np.flatnonzero(ledger.is_open()[:below])):
        below = int(still_open[-1])
        solve_horizon(ledger, below, formulation, seed, gap, deadline)


def solve_horizon(ledger: Ledger, horizon: int, formulation: str, seed: int, gap: float, deadline: Deadline) -> None:
    model, incumbent = TimeIndexedModel(ledger.instance, horizon, formulation), ledger.best(horizon)
    bound = minimise(
        model.program(),
        deadline,
        lambda solution: ledger.offer(model.generate_schedule(solution)),
        start=model.solution(incumbent) if incumbent else None,
        seed=seed,
        # Costs are whole numbers.
        tolerance=0.89,
        gap=gap / (1 + gap),
    )
    if bound > -math.inf:
        ledger.raise_bound(horizon, math.ceil(bound) if bound < math.inf else NONE)
