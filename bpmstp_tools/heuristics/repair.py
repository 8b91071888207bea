"""Mends and polishes schedules of format 1, by the steps of EHS."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from numpy.typing import ArrayLike

from ..model.errors import InputError
from ..model.fields.lists import whole_array
from ..model.instance import Instance
from ..model.schedule import UNPLACED, Schedule
from ..runtime._deadline import Deadline
from .kernels._exchange import exchange_jobs
from .kernels._placement import Placement
from .kernels._reinsert import reinsert_jobs
from .kernels._retime import retime_machines
from .kernels._sgh import place_jobs, place_jobs_evicting
from .kernels.problem import arrays, checked_horizon, compiled, seed_bits

Place = Callable[[Placement, int, Deadline | None], bool]
Polish = Callable[[Placement, int, Deadline | None], None]


def refit(schedule: Schedule, horizon: int, *, seed: int, deadline: Deadline | None = None) -> Schedule | None:
    """One EHS step, to a shorter or a longer horizon: re-place the jobs that do not fit, then polish.

    A partial schedule's unplaced jobs are placed too. None if a job finds no room, or none before the deadline.
    """
    return refitted(schedule, checked_horizon(schedule.instance, horizon), _polish_fully, seed, deadline)


def complete(
    instance: Instance,
    machine: ArrayLike,
    start: ArrayLike,
    horizon: int,
    *,
    seed: int,
    deadline: Deadline | None = None,
) -> Schedule | None:
    """Place by SGH each job that is on machine -1 or ends after `horizon`, around the others, then polish."""
    machines, starts = whole_array(machine, "machine", UNPLACED), whole_array(start, "start", UNPLACED)
    horizon = checked_horizon(instance, horizon)
    try:
        placement = Placement(compiled(instance), horizon, machines, starts)
    except ValueError as error:
        raise InputError(str(error)) from None
    return completed(instance, placement, seed, deadline)


def retime(schedule: Schedule, horizon: int | None = None, *, deadline: Deadline | None = None) -> Schedule:
    """The cheapest timing by `horizon` (default: the makespan) of each machine's jobs in their present order."""
    instance = schedule.instance
    horizon = schedule.makespan if horizon is None else checked_horizon(instance, horizon)
    if schedule.unplaced or schedule.makespan > horizon:
        raise InputError(f"re-timing needs a whole schedule that ends by horizon {horizon}")
    placement = Placement(compiled(instance), horizon, schedule.machine, schedule.start)
    retime_machines(placement, deadline)
    return Schedule(instance, *arrays(placement), algorithm=schedule.algorithm, seed=schedule.seed, horizon=horizon)


def completed(instance: Instance, placement: Placement, seed: int, deadline: Deadline | None) -> Schedule | None:
    if not place_jobs(placement, seed_bits(seed), deadline):
        return None
    _polish_fully(placement, seed_bits(seed), deadline)
    return _schedule(instance, placement, seed)


def refitted(
    schedule: Schedule,
    horizon: int,
    polish: Polish,
    seed: int,
    deadline: Deadline | None,
    helper: ThreadPoolExecutor | None = None,
) -> Schedule | None:
    """Neither way of re-placing jobs is always the better, and a chain that keeps the better gains on both."""
    instance, bits = schedule.instance, seed_bits(seed)

    def attempt(place: Place) -> Placement | None:
        placement = Placement(compiled(instance), horizon, schedule.machine, schedule.start)
        if not place(placement, bits, deadline):
            return None
        polish(placement, bits, deadline)
        return placement

    if schedule.makespan <= horizon and not schedule.unplaced:
        attempts = [attempt(place_jobs)]
    elif helper is None:
        attempts = [attempt(place_jobs), attempt(place_jobs_evicting)]
    else:
        evicting = helper.submit(attempt, place_jobs_evicting)
        attempts = [attempt(place_jobs), evicting.result()]
    best = min(filter(None, attempts), key=lambda placement: placement.cost, default=None)
    return None if best is None else _schedule(instance, best, seed)


def _round(placement: Placement, bits: int, deadline: Deadline | None) -> bool:
    """Tell whether anything was saved after Exchange Search, which may then have new moves."""
    exchange_jobs(placement, bits, deadline, skip_idle=True)
    return reinsert_jobs(placement, bits, deadline) + retime_machines(placement, deadline) > 0


def _polish_fully(placement: Placement, bits: int, deadline: Deadline | None) -> None:
    while _round(placement, bits, deadline):
        pass


def polish_once(placement: Placement, bits: int, deadline: Deadline | None) -> None:
    """Enough in a chain, where the next horizon goes on with the work."""
    if _round(placement, bits, deadline):
        exchange_jobs(placement, bits, deadline, skip_idle=True)


def _schedule(instance: Instance, placement: Placement, seed: int) -> Schedule:
    return Schedule(instance, *arrays(placement), algorithm="ehs", seed=seed, horizon=placement.horizon)
