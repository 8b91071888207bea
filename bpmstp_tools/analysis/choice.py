"""Choosing from fronts: pooling several, and picking one point."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from numbers import Real

from ..model.archive import Archive
from ..model.errors import InputError
from ..model.fields.scalars import Amount
from ..model.front import Front, Point, non_dominated
from ..model.words.phrases import shown
from ..records.runs import Group, Run


def knee_point(points: Iterable[Point]) -> Point | None:
    """The point furthest below the line from the fastest to the cheapest. Of equals, the faster one.

    `points` are (makespan, cost) pairs. With none, the result is None.
    """
    front = non_dominated(points)
    if not front:
        return None
    (first_makespan, first_cost), (last_makespan, last_cost) = front[0], front[-1]
    run, drop = last_makespan - first_makespan, _exact(first_cost) - _exact(last_cost)
    return min(front, key=lambda point: _exact(point[1]) * run + point[0] * drop)


def _exact(cost: Amount) -> int | Fraction:
    return cost if isinstance(cost, int) else Fraction(str(cost))


def pick_point(
    points: Iterable[Point],
    *,
    deadline: int | None = None,
    budget: Amount | None = None,
    knee: bool = False,
    cheapest: bool = False,
    fastest: bool = False,
) -> Point | None:
    """One point within the limits, or None: the knee, else the cheapest by a deadline, else the fastest.

    `points` are (makespan, cost) pairs. `deadline` is the latest makespan allowed, in slots, and `budget` the highest
    cost. Among the points within both, `knee` picks the best compromise, and `cheapest` or `fastest` that end of the
    front. Raises InputError if a limit is no number, or if more than one of those three is asked for.
    """
    if knee + cheapest + fastest > 1:
        raise InputError("knee, cheapest and fastest each pick another point; ask for one")
    _check_limit(deadline, "deadline", "a number of slots")
    _check_limit(budget, "budget", "an amount")
    allowed = [
        (makespan, cost)
        for makespan, cost in non_dominated(points)
        if (deadline is None or makespan <= deadline) and (budget is None or cost <= budget)
    ]
    if knee or not allowed:
        return knee_point(allowed)
    if cheapest or (deadline is not None and not fastest):
        return allowed[-1]
    return allowed[0]


def _check_limit(limit: object, key: str, meaning: str) -> None:
    if limit is not None and (not isinstance(limit, Real | Decimal) or limit != limit):
        raise InputError(f"{key} is {shown(limit)}, not {meaning}")


def narrowed(front: Front, point: Point) -> Front:
    """The front with that point alone. Its key `fastest` keeps the point that savings are counted from."""
    return replace(
        front,
        points=(point,),
        proven=None,
        schedules=tuple(schedule for schedule in front.schedules if schedule.point == point),
        extra={"fastest": front.points[0], **front.extra},
    )


def pooled(group: Group, runs: Sequence[Run]) -> Front:
    """The front of several runs as one. It lacks the schedules of points that only a front record gave."""
    names = {run.algorithm for run in runs}
    seeds = {run.seed for run in runs}
    pool = Run(names.pop() if len(names) == 1 else "merged", seeds.pop() if len(seeds) == 1 else None)
    pool.fronts = [group.front(run) for run in runs]
    front = group.front(pool)
    points = set(front.points)
    best = Archive(schedule for run in runs for schedule in run.schedules)
    return replace(front, schedules=tuple(schedule for schedule in best if schedule.point in points))
