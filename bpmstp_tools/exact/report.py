"""What a FrontBounds lets us claim, in the instance's own money."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ..dispatch.bounds import FrontBounds
from ..dispatch.incumbents import NONE
from ..model.archive import Archive
from ..model.fields.scalars import Amount
from ..model.schedule import Schedule


@dataclass(frozen=True)
class Standing:
    """`money` is the most by which a horizon's true cost exceeds its written bound.

    `gap` is the most as a share of that cost, or of the front's mean cost if that is larger: a cost can be near zero.
    """

    closed: int
    horizons: int
    gap: float
    money: Amount
    # Horizons with no schedule, and no proof that there is none.
    undecided: int


def standing(bounds: FrontBounds) -> Standing:
    with bounds.changed:
        is_open = bounds.is_open()[bounds.first :]
        is_undecided = ((bounds.primal == NONE) & (bounds.dual != NONE))[bounds.first :]
        costs, excesses = _costs_and_excesses(bounds)
    sizes = np.abs(costs)
    usual = sizes.mean() if sizes.any() else 1
    gaps = excesses / np.maximum(sizes, usual)
    return Standing(
        closed=int((~is_open).sum()),
        horizons=len(is_open),
        gap=float(gaps.max(initial=0)),
        money=float(excesses.max(initial=0)),
        undecided=int(is_undecided.sum()),
    )


def is_proven(bounds: FrontBounds) -> bool:
    """Every horizon is closed with no gap, and no schedule could end sooner at its cost."""
    with bounds.changed:
        is_tight = bool(np.array_equal(bounds.dual[bounds.first :], bounds.primal[bounds.first :]))
        shortest = bounds.best(bounds.first)
        return is_tight and (shortest is None or _is_settled(bounds, shortest)) and not _is_rounded(bounds)


def schedules(bounds: FrontBounds, horizon: int) -> list[Schedule]:
    """The non-dominated schedules for `horizon` and below, longest first, with their claims."""
    found = []
    while horizon >= bounds.first and (schedule := bounds.best(horizon)):
        found.append(with_claims(bounds, schedule, horizon))
        horizon = schedule.makespan - 1
    if _is_rounded(bounds):
        # One that is cheaper only by the rounded numbers is no point of the front.
        return list(Archive(found))[::-1]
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
    status = "optimal" if bound == schedule.scaled_cost and not _is_rounded(bounds) else "feasible"
    return schedule.relabel(horizon=limit, bound=bounds.instance.scaled.true_bound(bound), status=status, extra={})


def dual_bounds(bounds: FrontBounds) -> tuple[tuple[int, Amount], ...]:
    """A lower bound for each horizon that may have a schedule."""
    with bounds.changed:
        dual = bounds.dual.tolist()
    horizons = range(bounds.first, bounds.last + 1)
    true_bound = cache(bounds.instance.scaled.true_bound)
    return tuple((horizon, true_bound(dual[horizon])) for horizon in horizons if dual[horizon] != NONE)


def _is_settled(bounds: FrontBounds, schedule: Schedule) -> bool:
    """Whether all that end sooner cost more. Rounding can have moved both costs."""
    scaled = bounds.instance.scaled
    margin = math.ceil(2 * scaled.error / scaled.unit)
    return schedule.makespan == 0 or int(bounds.dual[schedule.makespan - 1]) > schedule.scaled_cost + margin


def _is_rounded(bounds: FrontBounds) -> bool:
    return bool(bounds.instance.scaled.change)


def _costs_and_excesses(bounds: FrontBounds) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """For each horizon with a schedule: its true cost, and how far that is above its written bound, in money."""
    scaled = bounds.instance.scaled
    horizons = slice(bounds.first_scheduled, None)
    primal, dual = bounds.primal[horizons], bounds.dual[horizons]
    unit = float(scaled.unit)
    if not _is_rounded(bounds):
        return primal.astype(np.float64) * unit, (primal - dual).astype(np.float64) * unit
    by_makespan = np.full(bounds.last + 1, np.inf)
    for schedule in bounds.schedules():
        by_makespan[schedule.makespan] = schedule.cost
    costs = np.minimum.accumulate(by_makespan)[horizons]
    return costs, costs - (dual * unit - float(scaled.error))
