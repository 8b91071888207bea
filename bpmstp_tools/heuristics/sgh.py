"""The Split-Greedy Heuristic (SGH): one schedule for one makespan limit."""

from ..model.errors import no_schedule
from ..model.feasibility.horizons import horizon_range
from ..model.instance import Instance
from ..model.reason import NOTHING_FOUND
from ..model.schedule import Schedule
from ..model.scope import THESIS
from ..runtime._deadline import Deadline
from .found import own_schedule
from .kernels._placement import Placement
from .kernels._sgh import place_jobs
from .kernels.problem import arrays, checked_horizon, compiled, seed_bits


def split_greedy(
    instance: Instance, horizon: int, *, seed: int, deadline: Deadline | None = None, algorithm: str = "sgh"
) -> Schedule | None:
    """Each job, longest first, takes a cheapest location. None if one finds no room, or at the deadline."""
    horizon = checked_horizon(instance, horizon)
    placement = Placement(compiled(instance), horizon)
    if not place_jobs(placement, seed_bits(seed), deadline):
        return None
    return own_schedule(instance, *arrays(placement), algorithm=algorithm, seed=seed, horizon=horizon)


def sgh(instance: Instance, horizon: int | None = None, *, seed: int = 1) -> Schedule:
    """An SGH schedule of `instance` that ends by `horizon` (default: the last slot). `seed` is for breaking ties.

    Raises InfeasibleError if the counting bounds rule one out, and NothingFoundError if SGH fails.
    """
    THESIS.require(instance)
    limit = horizon_range(instance, horizon)[-1]
    schedule = split_greedy(instance, limit, seed=seed)
    if schedule is None:
        raise no_schedule(NOTHING_FOUND)
    return schedule
