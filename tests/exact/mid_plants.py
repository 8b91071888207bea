"""What must be true of the solvers' answers on a mid-sized plant. The tests and the fuzzer share it."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from bpmstp_tools import Front, InfeasibleError, Instance, NothingFoundError, exact_front, lns
from tests.judge import Judge
from tests.plants import mid_plant_with_schedule

Point = tuple[int, Fraction]
# A cost is stated as a float, and the package may drop float noise from rates and prices.
RELATIVE_NOISE = 1e-11
# In seconds. A test that needs a result goes on to the next limit only if too little was found, as on a busy machine.
TIME_LIMITS = 0.4, 4, 40


class Checked(NamedTuple):
    """How much there was to check. A run that is cut short may find nothing."""

    lns_schedules: int
    exact_schedules: int
    bounds: int


def check_solvers(seed: int, iterations: int, time_limit: float, threads: int = 1) -> Checked:
    """Every schedule holds at its stated cost, and no claim is refuted by a schedule of either, or the planted one."""
    record, planted = mid_plant_with_schedule(seed)
    instance, judge = Instance(**record), Judge(record)
    known = [judge.point(*planted)] if planted else []
    fronts, is_called_infeasible = [], False
    for solve, limits in (lns, {"iterations": iterations}), (exact_front, {"time_limit": time_limit}):
        front = Front([])
        try:
            front = solve(instance, seed=seed % 1000, threads=threads, **limits)
        except InfeasibleError:
            is_called_infeasible = True
        except NothingFoundError:
            pass
        known += _true_points(front, judge)
        fronts.append(front)
    assert not (is_called_infeasible and known), "called infeasible, but has a schedule"
    heuristic, exact = fronts
    _check_claims(exact, known)
    return Checked(len(heuristic.schedules), len(exact.schedules), len(exact.bounds or ()))


def _is_at_most(stated: float, cost: Fraction) -> bool:
    return stated <= cost + RELATIVE_NOISE * max(abs(cost), 1)


def _true_points(front: Front, judge: Judge) -> list[Point]:
    assert list(front.points) == [schedule.point for schedule in front.schedules]
    points = []
    for schedule in front.schedules:
        makespan, cost = judge.point(schedule.machine.tolist(), schedule.start.tolist())
        assert schedule.makespan == makespan
        is_true = _is_at_most(schedule.cost, cost) and _is_at_most(-schedule.cost, -cost)
        assert is_true, f"the cost is stated as {schedule.cost}, and is {float(cost)}"
        points.append((makespan, cost))
    return points


def _check_claims(front: Front, known: Sequence[Point]) -> None:
    bounds = list(front.bounds or ())
    bounds += [(one.horizon, one.bound) for one in front.schedules if one.bound is not None]
    bounds += [(one.horizon, one.cost) for one in front.schedules if one.status == "optimal"]
    for makespan, cost in known:
        for horizon, bound in bounds:
            is_sound = makespan > horizon or _is_at_most(bound, cost)
            assert is_sound, f"the bound {bound} at horizon {horizon} is above a cost of {float(cost)}"
        if front.proven:
            is_matched = any(end <= makespan and _is_at_most(least, cost) for end, least in front.points)
            assert is_matched, f"the front is called proven, but lacks ({makespan}, {float(cost)})"
