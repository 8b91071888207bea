"""The LNS on formats 3 and 4, against the plain judge and its brute force."""

import random
from functools import partial

import numpy as np
import pytest

from bpmstp_tools import InfeasibleError, Instance, NothingFoundError, Schedule, lns
from bpmstp_tools.heuristics.lns.improver import Improver
from bpmstp_tools.heuristics.lns.opening import quick_schedule
from bpmstp_tools.heuristics.lns.operators import choice
from bpmstp_tools.heuristics.lns.parameters import LnsParams, OperatorParams
from bpmstp_tools.runtime._deadline import Deadline
from tests import shops
from tests.sites import UNTIED_KEYS, WORKED_CASES, brute_force_front, judge, mid_site_with_schedule, site
from tests.support import further

TIED_OPERATORS = [one for one in choice.OPERATORS if one.supports(Instance([1], [1], [1], cap=1))]


def points(record, **options):
    try:
        return list(lns(Instance(**record), threads=1, **options).points)
    except (InfeasibleError, NothingFoundError):
        return []


def assert_holds(record, schedule):
    outcome = judge(record, schedule.machine.tolist(), schedule.start.tolist(), schedule.switches)
    assert (outcome.makespan, float(outcome.cost)) == pytest.approx(schedule.point)


def tied_sites(seeds):
    for seed in seeds:
        record, given = mid_site_with_schedule(seed)
        if seed % 2:
            shops.shop_around(seed, record, given)
        improver = Improver(Instance(**record), LnsParams())
        if improver.is_tied:
            yield record, Schedule(improver.instance, **given), improver


@pytest.mark.parametrize(("record", "front"), WORKED_CASES + shops.WORKED_CASES + shops.LOAD_CASES)
def test_the_worked_cases(record, front):
    assert points(record, iterations=300) == front


@pytest.mark.parametrize(
    ("make", "count"),
    [
        (site, 35),
        (partial(site, keys=UNTIED_KEYS), 15),
        (shops.shop, 35),
        (partial(shops.shop, keys=shops.UNTIED_KEYS, site_keys=UNTIED_KEYS), 25),
        (shops.batch_shop, 25),
    ],
    ids=["mixed", "untied", "shops", "untied shops", "loads"],
)
@pytest.mark.parametrize("batch", [0, *further([1])])
def test_tiny_sites_get_their_optimal_fronts(make, count, batch):
    fronts = 0
    for seed in range(batch * count, (batch + 1) * count):
        record = make(seed)
        front = brute_force_front(record)
        assert points(record, iterations=1500) == [pytest.approx(point) for point in front], seed
        fronts += bool(front)
    assert fronts >= count // 4


@pytest.mark.parametrize("operator", TIED_OPERATORS, ids=lambda operator: operator.__name__)
def test_each_move_changes_the_cost_by_what_the_search_thinks(operator, monkeypatch):
    """A round is one move here. The search raises InternalError if its count is not the schedule's cost."""
    monkeypatch.setattr(choice, "OPERATORS", {operator: choice.Shares(1, 1, 1, 1)})
    changed, params = 0, LnsParams(operators=OperatorParams(moves_a_round=1))
    for record, schedule, _ in tied_sites(range(14)):
        improver = Improver(schedule.instance, params)
        for move in range(24):
            start, rounds = (schedule.machine, schedule.start), 1 if move % 4 else 40
            found = improver.anneal(start, improver.instance.slot_count, rounds, 0.05, move, Deadline()) or schedule
            changed += found.cost != schedule.cost
            schedule = found
        assert_holds(record, schedule)
    assert changed >= 6


def test_any_start_gives_a_valid_schedule():
    """Jobs overlap, are on no machine or a barred one, lie past the horizon, and come before those they follow."""
    cases, found = list(tied_sites(range(20, 44))), 0
    for seed, (record, given, improver) in enumerate(cases):
        draw, instance = random.Random(seed), given.instance
        machine = np.array([draw.randint(-1, instance.machine_count) for _ in given.start], np.int32)
        start = np.array([draw.randint(-1, instance.slot_count + 5) for _ in given.start], np.int32)
        if schedule := improver.anneal((machine, start), given.makespan, 20, 0.01, seed, Deadline(), 3000):
            assert_holds(record, schedule)
            assert schedule.makespan <= given.makespan
            found += 1
    assert found >= 0.75 * len(cases)


def test_tidying_is_no_dearer_and_no_longer():
    moved = 0
    for record, given, improver in tied_sites(range(50, 70)):
        tidied = improver.tidy(given, Deadline())
        assert_holds(record, tidied)
        assert tidied.scaled_cost <= given.scaled_cost and tidied.makespan <= given.makespan
        moved += tidied.start.sum() < given.start.sum()
    assert moved >= 5


def test_jobs_under_a_cap_sit_early_and_copies_run_in_their_order():
    instance = Instance([2] * 3, [3, 3], [1] * 12, cap=4)
    spread = Schedule(instance, [0, 1, 0], [9, 5, 2])
    assert Improver(instance, LnsParams()).tidy(spread, Deadline()).start.tolist() == [0, 2, 4]


def test_a_warm_up_gives_way_to_the_others_load():
    """At the plain prices it would lie straight before the job, where the cap has no room for it."""
    standby = {"idle_rate": 1, "off": [{"rate": 0, "down_slots": 0, "down_rate": 0, "up_slots": 1, "up_rate": 4}]}
    windows = {"release": [2, 1], "due": [3, 2], "modes": [[{"machine": 0}], [{"machine": 1}]]}
    instance = Instance([1, 1], [2, 3], [1] * 4, standby=[standby, None], cap=5, **windows)
    (schedule,) = lns(instance, iterations=50).schedules
    assert schedule.switches == (((0, "on"), (3, 0)), None)


def test_the_quick_schedule_keeps_to_the_cap_or_is_none():
    improver = Improver(Instance([2] * 3, [3] * 3, [1] * 6, cap=4), LnsParams())
    assert quick_schedule(improver, 6).makespan == 6
    assert quick_schedule(improver, 5) is None


def test_the_same_seed_gives_the_same_schedules_on_any_number_of_threads():
    for _, given, _ in tied_sites(range(70, 75)):
        one, three = (lns(given.instance, starts=[given], iterations=1500, threads=count) for count in (1, 3))
        assert [(it.machine.tolist(), it.start.tolist(), it.switches) for it in one.schedules] == [
            (it.machine.tolist(), it.start.tolist(), it.switches) for it in three.schedules
        ]


def test_a_deadline_that_has_passed_stops_each_loop():
    instance, passed = Instance([1] * 4, [2, 2], [9] * 6 + [1] * 6, cap=3), Deadline(0)
    improver, spread = Improver(instance, LnsParams()), Schedule(instance, [0] * 4, [0, 2, 4, 11])
    assert improver.dispatch(12, passed)[0].max() < 0
    assert improver.anneal((spread.machine, spread.start), 12, 10**12, 0.01, 1, passed).point == spread.point
    assert improver.tidy(spread, passed).point == spread.point


@pytest.mark.parametrize("operator", list(choice.shares_for(Instance([1], [1], [1], drop_costs=[1]))))
def test_each_move_keeps_the_rules_of_optional_jobs(operator, monkeypatch):
    """Each step of a walk is a schedule at the cost that the search has counted, or `anneal` raises InternalError."""
    monkeypatch.setattr(choice, "OPERATORS", {operator: choice.Shares(1, 1, 1, 1)})
    choices = set()
    for record, schedule, _ in tied_sites(range(12)):
        draw, cost = random.Random(len(choices)), abs(schedule.cost) / schedule.instance.job_count
        record = record | {"drop_costs": [round(cost * draw.choice([0, 1, 3]), 2) for _ in record["durations"]]}
        improver = Improver(Instance(**record), LnsParams())
        for seed in range(12):
            start, slots = (schedule.machine, schedule.start), improver.instance.slot_count
            schedule = improver.anneal(start, slots - seed % 3, 5, 0.05, seed, Deadline()) or schedule
            choices.add(tuple(schedule.left_out))
        assert_holds(record, schedule)
    assert len(choices) > 12


@pytest.mark.parametrize("operator", list(choice.shares_for(Instance([1], [1], [1], capacities=[1]))))
def test_each_move_keeps_the_rules_of_loads(operator, monkeypatch):
    """Each step of a walk is a schedule at the cost that the search has counted, or `anneal` raises InternalError."""
    monkeypatch.setattr(choice, "OPERATORS", {operator: choice.Shares(1, 1, 1, 1)})
    changed = shared = 0
    for seed in range(12):
        record, plan = mid_site_with_schedule(seed)
        if seed % 2:
            shops.shop_around(seed, record, plan)
        shops.loads_around(seed, record, plan)
        improver = Improver(Instance(**record), LnsParams())
        schedule = Schedule(improver.instance, **plan)
        for move in range(12):
            start, slots = (schedule.machine, schedule.start), improver.instance.slot_count
            found = improver.anneal(start, slots - move % 3, 5, 0.05, move, Deadline()) or schedule
            changed, schedule = changed + (found.cost != schedule.cost), found
        assert_holds(record, schedule)
        shared += any(len(load) > 1 for load in schedule.loads)
    assert changed >= 6 and shared >= 6


def test_a_job_waits_for_a_load_only_if_that_saves_more_than_its_late_fee():
    """In one load, the jobs would save 4 of energy, and the first would be late."""
    record = {"durations": [2, 2], "rates": [2], "prices": [1] * 6, "capacities": [2], "release": [None, 2]}
    assert points(record | {"due": [2, None], "late_fees": [50, None]}, iterations=300) == [(4, 8)]
    assert points(record | {"due": [2, None], "late_fees": [3, None]}, iterations=300) == [(4, 7)]
