"""Mends and polishes schedules of format 1, by the steps of EHS."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from ..model.fields.lists import Slots
from ..model.instance import Instance
from ..model.schedule import Schedule
from ..runtime._deadline import Deadline
from .found import own_schedule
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
    machine: Slots,
    start: Slots,
    horizon: int,
    *,
    seed: int,
    deadline: Deadline | None = None,
) -> Schedule | None:
    """Place by SGH each job that is on machine -1 or ends after `horizon`, around the others, then polish."""
    placement = Placement(compiled(instance), horizon, machine, start)
    return completed(instance, placement, seed, deadline)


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
    return own_schedule(instance, *arrays(placement), algorithm="ehs", seed=seed, horizon=placement.horizon)
