"""How the rounds are spent on the front of a tied instance."""

import math
from collections import Counter
from functools import partial
from itertools import count
from types import SimpleNamespace

import numpy as np
import pytest

from bpmstp_tools import Instance, Schedule, exact_front, generate, lns
from bpmstp_tools.dispatch.bounds import FrontBounds
from bpmstp_tools.dispatch.statistics import Method
from bpmstp_tools.heuristics.lns import anchors
from bpmstp_tools.heuristics.lns.front_search import FrontSearch
from bpmstp_tools.heuristics.lns.improver import Improver
from bpmstp_tools.heuristics.lns.parameters import LnsParams
from bpmstp_tools.runtime._deadline import Deadline

# The cost falls over the first 30 horizons, and is flat from there on. The cap lets one job run at a time.
PRICES = [*range(60, 0, -2), *[99] * 170]
CAPPED = Instance([1] * 4, [1, 1], PRICES, cap=1)
STEPS = Instance([1] * 4, [1, 1], PRICES, follows=[None, [{"job": 0}], [{"job": 1}], [{"job": 2}]])


def attempts(instance, rounds, known=(4,), **options):
    """Run it as the dispatcher would, from schedules of those makespans. Return its bounds and what it did."""
    bounds, made = FrontBounds(instance, range(4, instance.slot_count + 1)), []
    for end in known:
        bounds.offer(Schedule(instance, [0] * 4, range(end - 4, end)))
    improver = Improver(instance, LnsParams())
    strategy = anchors.Anchors(improver, bounds, 1, Deadline(), is_deterministic=True, most_rounds=rounds, **options)
    for _ in range(2000):
        if (urgency := strategy.urgency(bounds.gaps(), bounds.is_open())).any():
            horizon = int(urgency.argmax())
            attempt = strategy.attempt(horizon)
            attempt.run(bounds, Deadline())
            made.append((attempt.method, horizon))
    return bounds, made


def test_every_horizon_gets_its_cheapest_schedule():
    bounds, _ = attempts(CAPPED, 3000)
    assert bounds.primal[4:31].tolist() == [sum(PRICES[end - 4 : end]) for end in range(4, 31)]


def test_most_anchors_lie_where_the_cost_falls():
    _, made = attempts(CAPPED, 3000, known=range(4, 31))
    horizons = np.array([horizon for method, horizon in made if method == Method.LNS])
    assert np.mean(horizons <= 40) > 0.7 and horizons.max() > 40


def test_it_works_down_to_the_shortest_horizon():
    bounds, _ = attempts(CAPPED, 6000, known=[30])
    assert bounds.first_scheduled == 4


@pytest.mark.parametrize("rounds", [500, 20_000])
def test_it_takes_about_the_rounds_that_it_is_given(rounds, monkeypatch):
    taken, anneal = [], FrontSearch.rework

    def rework(search, schedule, horizon, own, heats):
        taken.append(own)
        return anneal(search, schedule, horizon, own, heats)

    monkeypatch.setattr(FrontSearch, "rework", rework)
    attempts(CAPPED, rounds)
    assert 0.9 * rounds <= sum(taken) <= 1.2 * rounds


def test_with_a_limit_on_its_work_it_ends_after_a_cycle_that_finds_nothing():
    _, made = attempts(CAPPED, None, known=range(4, 31), most_work=1e15)
    assert 0 < len(made) < 30


def test_the_overlap_search_takes_anchors_only_where_it_sees_the_whole_cost():
    charged = Instance([1] * 4, [1, 1], PRICES, follows=STEPS.follows, peak_charges=[{"price": 9}])
    counts = [Counter(method for method, _ in attempts(it, 2000)[1]) for it in (STEPS, charged, CAPPED)]
    assert [bool(own[Method.OVERLAPS]) for own in counts] == [True, False, False]


@pytest.mark.parametrize("left_out", [Method.LNS, Method.OVERLAPS, Method.WARM_STARTS, Method.FEASIBILITY_LNS])
def test_a_method_can_be_left_out(left_out):
    with_all, without = (
        {method for method, _ in attempts(STEPS, 2000, [30], without=it)[1]} for it in ([], [left_out])
    )
    assert with_all - without == {left_out}


def test_a_dear_peak_is_worth_dear_slots():
    """Six jobs fit into the cheap slots three at a time. The charge pays for running them one by one."""
    instance = Instance([4] * 6, [10] * 3, [1] * 8 + [5] * 16, peak_charges=[{"price": 1000}])
    (schedule,) = lns(instance, 24, iterations=2000).schedules
    assert math.isclose(schedule.peak().load, 10)


def test_on_one_thread_the_clock_changes_nothing_before_the_time_limit(monkeypatch):
    site, made, anneal = next(iter(generate("sites"))), [], Improver.anneal

    def counted(improver, start, horizon, rounds, *rest):
        made[-1].append((horizon, rounds))
        if len(made[-1]) == 16:
            raise TimeoutError
        return anneal(improver, start, horizon, rounds, *rest)

    monkeypatch.setattr(Improver, "anneal", counted)
    for step in 1e-9, 1e9:
        monkeypatch.setattr(anchors, "time", SimpleNamespace(perf_counter=partial(next, count(step=step))))
        made.append([])
        with pytest.raises(TimeoutError):
            exact_front(site, site.slot_count, time_limit=600, threads=1)
    assert made[0] == made[1]


def test_it_rests_while_only_a_horizon_below_the_shard_is_open():
    bounds = FrontBounds(CAPPED, range(30, 31))
    bounds.offer(Schedule(CAPPED, [0] * 4, range(26, 30)))
    strategy = anchors.Anchors(Improver(CAPPED, LnsParams()), bounds, 1, Deadline(), is_deterministic=False)
    assert not strategy.urgency(bounds.gaps(), np.arange(31) == 29).any()
    assert strategy.urgency(bounds.gaps(), np.arange(31) == 30).any()
