"""What each point of a front saves, and which points of a long front tell its story."""

from bisect import bisect_left
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from ..analysis.choice import knee_point
from ..model.errors import InputError
from ..model.fields.lists import listed
from ..model.fields.scalars import Amount, number
from ..model.front import Front, Point
from ..records.runs import PLAN, Group


class TradeOff(NamedTuple):
    """A point, what it saves against the fastest plan, and the lower bound on any cost by then."""

    makespan: int
    cost: Amount
    saving: Amount
    share: float | None
    bound: Amount | None
    against_plan: Amount | None


def trade_offs(front: Front, plan: Point | None = None) -> list[TradeOff]:
    bounds = list(front.bounds or ())
    rows, bound = [], None
    base = _fastest_cost(front) if front.points else 0
    for makespan, cost in reversed(front.points):
        while bounds and bounds[-1][0] >= makespan:
            stated = bounds.pop()[1]
            bound = stated if bound is None else max(bound, stated)
        saving, against_plan = _difference(base, cost), plan and _difference(plan[1], cost)
        rows.append(TradeOff(makespan, cost, saving, saving / abs(base) if base else None, bound, against_plan))
    return rows[::-1]


def plan_point(group: Group, front: Front) -> Point | None:
    """That of the run named "plan" beside this front. A front that one point was picked from remembers it."""
    return None if front.algorithm == PLAN else group.plan_point() or _remembered(front, PLAN)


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


def _difference(first: Amount, second: Amount) -> Amount:
    """In decimal, so that 0.3 less 0.1 is 0.2."""
    return first - second if isinstance(first - second, int) else float(Decimal(str(first)) - Decimal(str(second)))


def _fastest_cost(front: Front) -> Amount:
    own, remembered = front.points[0], _remembered(front, "fastest")
    return remembered[1] if remembered and remembered[0] < own[0] else own[1]


def _remembered(front: Front, key: str) -> Point | None:
    """Another program's key of that name is left alone."""
    try:
        makespan, cost = (number(value, key, 1e250) for value in listed(front.extra[key], key))
    except (KeyError, InputError, ValueError):
        return None
    return int(makespan), cost
