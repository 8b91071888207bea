"""A front's points as offers with their bounds, and which points of a long front tell its story."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from ..analysis.choice import knee_point
from ..model.fields.scalars import Amount
from ..model.front import Front, Point
from .plan import Plan


class TradeOff(NamedTuple):
    """A point, and the lower bound on any cost by then."""

    makespan: int
    cost: Amount
    bound: Amount | None


def trade_offs(front: Front) -> list[TradeOff]:
    bounds = list(front.bounds or ())
    rows, bound = [], None
    for makespan, cost in reversed(front.points):
        while bounds and bounds[-1][0] >= makespan:
            stated = bounds.pop()[1]
            bound = stated if bound is None else max(bound, stated)
        rows.append(TradeOff(makespan, cost, bound))
    return rows[::-1]


def proof_phrase(plan: Plan, bound: Amount | None) -> str:
    """Empty if nothing is known."""
    if plan.schedule.status == "optimal":
        return "proven cheapest by then"
    if bound is None:
        return ""
    return f"not proven cheapest: the lower bound is {plan.plant.money(bound)}{' to come' if plan.plant.past else ''}"


def telling(points: Sequence[Point], count: int) -> list[int]:
    """The indices of up to `count` points: both ends, the knee, and even steps of time and cost together."""
    if len(points) <= count:
        return list(range(len(points)))
    (soonest, dearest), (latest, cheapest) = points[0], points[-1]
    way = [
        (makespan - soonest) / (latest - soonest) + (dearest - cost) / (dearest - cheapest) for makespan, cost in points
    ]
    steps = {min(bisect_left(way, 2 * step / (count - 2)), len(points) - 1) for step in range(count - 1)}
    return sorted({0, len(points) - 1, points.index(knee_point(points) or points[0]), *steps})
