"""What a FrontBounds lets us claim, in the instance's own money."""

from dataclasses import dataclass

import numpy as np

from ..model.fields.scalars import Amount
from ..model.schedule import Schedule
from .bounds import NONE, FrontBounds


@dataclass(frozen=True)
class Standing:
    """`gap` is the most by which any horizon's schedule can exceed its optimum as a share, and `money` in money."""

    closed: int
    horizons: int
    gap: float
    money: Amount
    # Horizons with no schedule, and no proof that there is none.
    undecided: int


def standing(bounds: FrontBounds) -> Standing:
    with bounds.changed:
        gaps, is_open = bounds.gaps()[bounds.first :], bounds.is_open()[bounds.first :]
        known = np.isfinite(gaps)
        money = bounds.instance.money(int((bounds.primal - bounds.dual)[bounds.first :][known].max(initial=0)))
    return Standing(int((~is_open).sum()), len(is_open), float(gaps[known].max(initial=0)), money, int((~known).sum()))


def is_proven(bounds: FrontBounds) -> bool:
    """Every horizon is closed with no gap, and no schedule could end sooner at its cost."""
    with bounds.changed:
        is_tight = bool(np.array_equal(bounds.dual[bounds.first :], bounds.primal[bounds.first :]))
        shortest = bounds.best(bounds.first)
        return is_tight and (shortest is None or _is_settled(bounds, shortest)) and not _rounding(bounds)


def schedules(bounds: FrontBounds, horizon: int) -> list[Schedule]:
    """The non-dominated schedules for `horizon` and below, longest first, with their claims."""
    found = []
    while horizon >= bounds.first and (schedule := bounds.best(horizon)):
        found.append(with_claims(bounds, schedule, horizon))
        horizon = schedule.makespan - 1
    return found


def final_schedule(bounds: FrontBounds, horizon: int) -> Schedule | None:
    """The horizon's schedule, if no later work could change its point."""
    with bounds.changed:
        if horizon < bounds.first or bounds.dual[horizon] != bounds.primal[horizon]:
            return None
        schedule = bounds.best(horizon)
        return schedule if schedule and _is_settled(bounds, schedule) else None


def with_claims(bounds: FrontBounds, schedule: Schedule, horizon: int) -> Schedule:
    """It is given for the longest horizon, up to this one, at which its best bound holds."""
    with bounds.changed:
        bound = int(bounds.dual[max(schedule.makespan, bounds.first)])
        limit = int(np.flatnonzero(bounds.dual[: horizon + 1] == bound)[-1])
    status = "optimal" if bound == schedule.scaled_cost and not _rounding(bounds) else "feasible"
    return schedule.relabel(horizon=limit, bound=_money(bounds, bound), status=status, extra={})


def dual_bounds(bounds: FrontBounds) -> tuple[tuple[int, Amount], ...]:
    """A lower bound for each horizon that may have a schedule."""
    with bounds.changed:
        dual = bounds.dual.tolist()
    horizons = range(bounds.first, bounds.last + 1)
    return tuple((horizon, _money(bounds, dual[horizon])) for horizon in horizons if dual[horizon] != NONE)


def _is_settled(bounds: FrontBounds, schedule: Schedule) -> bool:
    return schedule.makespan == 0 or bool(bounds.dual[schedule.makespan - 1] > schedule.scaled_cost)


def _money(bounds: FrontBounds, bound: int) -> Amount:
    return bounds.instance.money(bound) - _rounding(bounds)


def _rounding(bounds: FrontBounds) -> float:
    """The most by which rounding the rates and the prices can have changed a schedule's cost."""
    change = bounds.instance.scaled.change
    return 3 * change * bounds.instance.dearest if change else 0
