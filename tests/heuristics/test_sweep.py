import statistics
from fractions import Fraction

import numpy as np
import pytest

from bpmstp_tools import (
    InfeasibleError,
    InputError,
    Instance,
    NothingFoundError,
    Schedule,
    ehs,
    exchange_search,
    measure_front,
    read_benchmark,
    read_records,
    sgh,
    sgs,
    sgs_es,
)
from bpmstp_tools.heuristics.repair import complete
from bpmstp_tools.heuristics.sgh import split_greedy
from bpmstp_tools.heuristics.sweep import sgs_sweep
from bpmstp_tools.runtime._deadline import Deadline
from tests.heuristics.samples import PRICES, schedules
from tests.support import brute_force_front, raises_mentioning

each_method = pytest.mark.parametrize("method", [sgs, sgs_es, ehs])
SMALL = Instance([3, 2, 1], [1], [1, 5, 2, 3, 9, 4, 8, 13, 7, 6])


@each_method
@pytest.mark.parametrize(
    ("durations", "rates", "prices", "points"),
    [
        ([3, 2, 1], [1], SMALL.prices, [(6, 24), (7, 23)]),
        ([2], [1], [5, -3, -1, 0, 4], [(2, 2), (3, -4)]),
        ([1], [1], [9, 2, 2, 2], [(1, 9), (2, 2)]),
        ([2], [1], [0.1, 0.2, 0.3, 0], [(2, 0.3)]),
        ([1, 1], [1, 5], [-2, 3], [(1, -12)]),
        ([2, 1, 1], [0, 0], [3, 1, 4, 1, 5], [(2, 0)]),
        ([2, 1, 1], [1, 2], [0] * 5, [(2, 0)]),
        ([], [1], [1, 2], [(0, 0)]),
        ([], [], [], [(0, 0)]),
    ],
)
def test_known_fronts(method, durations, rates, prices, points):
    for seed in range(5):
        assert list(method(Instance(durations, rates, prices), seed=seed).points) == points


@each_method
def test_a_tight_packing_is_found_or_missed_but_never_called_infeasible(method):
    instance, outcomes = Instance([3, 3, 2, 2, 2], [1, 1], [1] * 6), set()
    for seed in range(40):
        try:
            outcomes.add(method(instance, seed=seed).points)
        except NothingFoundError:
            outcomes.add(None)
    assert outcomes == {((6, 12),), None}


@each_method
def test_the_counting_bounds_prove_infeasibility(method):
    with raises_mentioning(InfeasibleError, "6 slots", "1 x 5 = 5"):
        method(SMALL, 5)


@each_method
@pytest.mark.parametrize("prices", PRICES)
def test_no_point_beats_a_brute_force(method, prices):
    tiny = [sample.instance for sample in schedules(prices, 14, machines=2, slots=6) if len(sample.start) <= 4]
    assert tiny
    for instance in tiny:
        best = brute_force_front(instance.durations, instance.rates, instance.prices)
        for makespan, cost in method(instance).points:
            assert Fraction(str(cost)) >= min(least for limit, least in best if limit <= makespan)


def test_a_sweep_goes_on_below_a_horizon_that_fails():
    instance = Instance([8, 8, 5, 5, 5, 5], [1, 1], [1] * 20)
    found = [[schedule.horizon for schedule in sgs_sweep(instance, seed=seed)] for seed in range(40)]
    assert all(limits == sorted(limits, reverse=True) for limits in found)
    assert any(18 in limits and 19 not in limits for limits in found)


@each_method
@pytest.mark.parametrize(
    "arguments",
    [
        {"horizon": -1},
        {"horizon": 6.5},
        {"horizon": "7"},
        {"horizon": (8, 7)},
        {"horizon": 2**40},
        {"seed": 0.5},
        {"seed": None},
        {"seed": 2**64},
        {"threads": 0},
        {"threads": True},
    ],
    ids=str,
)
def test_bad_arguments_are_named(method, arguments):
    with pytest.raises(InputError, match=next(iter(arguments))):
        method(SMALL, **arguments)


@pytest.mark.parametrize("function", [sgh, sgs, sgs_es, ehs, exchange_search])
def test_a_plain_record_is_not_taken_for_a_checked_one(function):
    with pytest.raises(TypeError, match="not dict"):
        function({"durations": [1], "rates": [1], "prices": [1]})


def test_a_limit_past_the_last_slot_means_the_last_slot():
    assert sgh(SMALL, 10**9).horizon == 10
    assert split_greedy(Instance([10**9], [1], [1, 2]), 10**9, seed=1) is None


def refit(schedule, horizon, **options):
    return complete(schedule.instance, schedule.machine, schedule.start, horizon, **options)


def test_nothing_is_searched_after_the_deadline():
    poor, passed = Schedule(SMALL, [0, 0, 0], [7, 5, 4]), Deadline(parent=Deadline(0))
    assert split_greedy(SMALL, 10, seed=1, deadline=passed) is None
    assert complete(SMALL, *np.full((2, 3), -1, np.int32), 10, seed=1, deadline=passed) is None
    assert refit(poor, 9, seed=1, deadline=passed) is None
    for search in exchange_search, lambda schedule, **limit: refit(schedule, 10, seed=1, **limit):
        assert search(poor).cost < search(poor, deadline=passed).cost == poor.cost


@pytest.mark.parametrize(("method", "small", "mls"), [(sgs, None, 1.49), (sgs_es, 0.32, 0.95), (ehs, 0.27, 0.75)])
def test_gaps_on_the_public_instances(shared, method, small, mls):
    instances = list(read_benchmark(shared / "benchmark" / "public"))
    optimal = {front.instance: front.points for front in read_records(shared / "benchmark" / "optimal.jsonl")}
    for group, percent in (instances[:30], small), (instances[30:60], mls):
        measures = [measure_front(method(instance).points, optimal[instance.name]) for instance in group]
        assert not any(measure["missed"] for measure in measures)
        assert percent is None or 100 * statistics.mean(measure["gap"] for measure in measures) <= percent
