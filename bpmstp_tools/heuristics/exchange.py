"""Exchange Search (ES): a local search that lowers a schedule's cost and never raises its makespan."""

from ..model.errors import InputError
from ..model.fields.scalars import of_type
from ..model.schedule import Schedule
from ..runtime._deadline import Deadline
from .found import own_schedule
from .kernels._exchange import exchange_jobs
from .kernels._placement import Placement
from .kernels.problem import arrays, compiled, seed_bits


def improved_name(algorithm: str | None) -> str:
    """The name of a run after ES: "sgs" becomes "sgs-es"."""
    return "es" if algorithm in (None, "", "unknown") else f"{algorithm}-es"


def exchange_search(schedule: Schedule, *, seed: int | None = None, deadline: Deadline | None = None) -> Schedule:
    """`schedule` after every improving EPS move, or after those made by the deadline.

    `seed` defaults to the schedule's own, and then to 1. A status or bound that the result disproves is dropped.
    """
    if of_type(schedule, Schedule, "schedule").unplaced:
        raise InputError(f"Exchange Search needs a whole schedule, and {schedule.unplaced} jobs are unplaced")
    seed = schedule.seed if seed is None else seed
    placement = Placement(compiled(schedule.instance), schedule.makespan, schedule.machine, schedule.start)
    saved = exchange_jobs(placement, seed_bits(1 if seed is None else seed), deadline)
    algorithm = improved_name(schedule.algorithm)
    if saved:
        improved = own_schedule(
            schedule.instance,
            *arrays(placement),
            algorithm=algorithm,
            seed=seed,
            horizon=schedule.horizon,
            extra=schedule.extra,
        )
        # Where prices had to be rounded, a saving in the rounded ones may be none in money.
        if improved.cost < schedule.cost:
            holds = schedule.bound is not None and schedule.bound <= improved.cost
            return improved.relabel(bound=schedule.bound) if holds else improved
    return schedule.relabel(algorithm=algorithm, seed=seed)
