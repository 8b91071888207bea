"""The claims of a run whose numbers had to be rounded."""

import random
from fractions import Fraction

import pytest

from bpmstp_tools import Instance, Schedule, exact_front
from bpmstp_tools.exact import report
from tests.exact.samples import new_run
from tests.support import brute_force_front


def finished_run(instance):
    run = new_run(instance)
    schedules = [*run.search(), *run.take()]
    return run, schedules


def coarse_instance(seed):
    """A prohibitive last price leaves the others a digit or two."""
    draw = random.Random(seed)
    rates = [draw.randint(100, 999) / 100 for _ in range(2)]
    prices = [draw.randint(-200, 999) / 100 for _ in range(6)]
    return Instance([draw.randint(1, 2) for _ in range(3)], rates, [*prices, 10 ** draw.randint(12, 15)])


@pytest.mark.parametrize("seed", range(20))
def test_written_bounds_hold_for_the_true_costs(seed):
    instance = coarse_instance(seed)
    assert instance.scaled.change
    optimal = brute_force_front(instance.durations, instance.rates, instance.prices)
    front = exact_front(instance, threads=1)
    assert not front.proven and all(schedule.status == "feasible" for schedule in front.schedules)
    claims = [*front.bounds, *((schedule.horizon, schedule.bound) for schedule in front.schedules)]
    for horizon, bound in claims:
        least = min(cost for makespan, cost in optimal if makespan <= horizon)
        assert least - 2 * instance.scaled.error - Fraction(1, 10**9) <= bound <= float(least)


@pytest.mark.parametrize("seed", range(20))
def test_the_gap_is_that_of_the_written_bounds(seed):
    run, schedules = finished_run(coarse_instance(seed))
    costs = [schedule.cost for schedule in schedules]
    assert costs == sorted(set(costs))
    pairs = [
        (min(schedule.cost for schedule in schedules if schedule.makespan <= horizon), bound)
        for horizon, bound in run.claims().bounds
    ]
    usual = sum(abs(cost) for cost, _ in pairs) / len(pairs)
    standing = report.standing(run.known)
    assert standing.money == pytest.approx(max(cost - bound for cost, bound in pairs))
    assert standing.gap == pytest.approx(max((cost - bound) / max(abs(cost), usual) for cost, bound in pairs))
    assert standing.gap > 0


def test_a_schedule_that_is_cheaper_only_by_rounded_numbers_is_not_written():
    instance = Instance([2], [1], [0.6, 0.6, 9, 0.4, 1.4, 1e15])
    early, late = (Schedule(instance, [0], [start]) for start in (0, 3))
    assert late.scaled_cost < early.scaled_cost and early.cost < late.cost
    assert [schedule.point for schedule in finished_run(instance)[1]] == [(2, 1.2)]
