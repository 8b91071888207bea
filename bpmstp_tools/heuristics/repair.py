"""Repairs and polishes schedules of the thesis's problem, by the steps of EHS."""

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
from .kernels._sgh import place_jobs, place_jobs_evicting
from .kernels.problem import arrays, compiled, seed_bits
from .lns.timing.retiming import retime

Place = Callable[[Placement, int, Deadline | None], bool]
Polish = Callable[[Instance, Placement, int, Deadline | None], None]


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
    _polish_fully(instance, placement, seed_bits(seed), deadline)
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
        polish(instance, placement, bits, deadline)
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


def _round(instance: Instance, placement: Placement, bits: int, deadline: Deadline | None) -> bool:
    """Tell whether anything was saved after Exchange Search, which may then have new moves."""
    exchange_jobs(placement, bits, deadline, skip_idle=True)
    before = placement.cost
    reinsert_jobs(placement, bits, deadline)
    if instance.job_count:
        placement.set_starts(retime(instance, *arrays(placement), placement.horizon, deadline or Deadline()))
    return placement.cost < before


def _polish_fully(instance: Instance, placement: Placement, bits: int, deadline: Deadline | None) -> None:
    while _round(instance, placement, bits, deadline):
        pass


def polish_once(instance: Instance, placement: Placement, bits: int, deadline: Deadline | None) -> None:
    """Enough in a chain, where the next horizon goes on with the work."""
    if _round(instance, placement, bits, deadline):
        exchange_jobs(placement, bits, deadline, skip_idle=True)


def _schedule(instance: Instance, placement: Placement, seed: int) -> Schedule:
    return own_schedule(instance, *arrays(placement), algorithm="ehs", seed=seed, horizon=placement.horizon)
