"""The overlap search, against the plain judge, on shops that are built round a known plan."""

import random

import numpy as np
import pytest

from benchmarks.tight_shops import Shape, drawn_shape, tight_shop
from bpmstp_tools import Instance, Schedule, lns
from bpmstp_tools.heuristics.lns.improver import Improver
from bpmstp_tools.heuristics.lns.parameters import LnsParams
from bpmstp_tools.runtime._deadline import Deadline
from tests.sites import judge, mid_site_with_schedule


def nowhere(instance):
    return np.full(instance.job_count, -1, np.int32), np.full(instance.job_count, -1, np.int32)


def separated(instance, start=None, *, horizon=None, rounds=0, seed=1, patience=20_000):
    """Making the schedule raises InputError if the placement breaks a rule."""
    improver, horizon = Improver(instance, LnsParams()), horizon or instance.slot_count
    return Schedule(
        instance, *improver.separate(start or nowhere(instance), horizon, rounds, seed, Deadline(), patience)
    )


@pytest.mark.parametrize("seed", range(1, 9))
def test_a_tight_shop_gets_a_plan_from_nothing(seed):
    """These seeds have every mix of shifts, a crew and changeovers."""
    instance = tight_shop("tight", drawn_shape(seed), seed).instance
    assert not separated(instance).unplaced


def test_the_whole_lns_plans_a_tight_shop():
    instance = tight_shop("tight", drawn_shape(7), 7).instance
    assert lns(instance, instance.slot_count, iterations=2000).points


def test_a_step_keeps_its_longest_wait_though_a_later_start_is_cheaper():
    follows = [None, [{"job": 0, "min_wait": 1, "max_wait": 2}]]
    instance = Instance([1, 1], [1], [1, 9, 9, 4, 9, 9, 9, 2], follows=follows)
    assert separated(instance, rounds=50).start.tolist() == [0, 3]


def test_an_order_moves_whole_across_a_dear_stretch():
    """No step can move alone, as each must start when the last one ends."""
    follows = [None, *([{"job": job, "max_wait": 0}] for job in range(3))]
    instance = Instance([2] * 4, [1, 1], [5] * 8 + [50] * 20 + [1] * 8, follows=follows)
    start = np.zeros(4, np.int32), np.arange(0, 8, 2, dtype=np.int32)
    assert separated(instance, start, rounds=50).start.tolist() == [28, 30, 32, 34]


def test_more_rounds_give_a_cheaper_plan_within_the_horizon():
    known = tight_shop("loose", Shape(30, 3, 0.6, has_shifts=False, has_crew=True, has_changeovers=False), 1)
    first, better = (separated(known.instance, (known.machine, known.start), rounds=rounds) for rounds in (0, 300))
    assert first.start.tolist() == known.start.tolist()
    assert better.cost < first.cost


def test_from_any_start_an_annealing_makes_its_placement_a_valid_schedule():
    """The sites have every key, also those that the overlap search leaves out."""
    cases = found = 0
    for seed in range(60):
        record, given = mid_site_with_schedule(seed)
        improver, draw = Improver(Instance(**record), LnsParams()), random.Random(seed)
        if not improver.has_fixed_steps:
            continue
        instance, horizon = improver.instance, Schedule(improver.instance, **given).makespan
        machine = np.array([draw.randint(-1, instance.machine_count) for _ in given["start"]], np.int32)
        start = np.array([draw.randint(-1, instance.slot_count + 5) for _ in given["start"]], np.int32)
        placement = improver.separate((machine, start), horizon, 10, seed, Deadline(), 200)
        cases += 1
        if schedule := improver.anneal(placement, horizon, 0, 0.01, seed, Deadline(), 1000):
            outcome = judge(record, schedule.machine.tolist(), schedule.start.tolist(), schedule.switches)
            assert outcome.makespan == schedule.makespan <= horizon
            found += 1
    assert found >= 0.9 * cases >= 9


def test_a_result_depends_only_on_the_arguments():
    instance = tight_shop("tight", drawn_shape(3), 3).instance
    used, fresh = Improver(instance, LnsParams()), Improver(instance, LnsParams())
    used.separate(nowhere(instance), instance.slot_count - 9, 20, 5, Deadline())
    one, other = (it.separate(nowhere(instance), instance.slot_count, 30, 1, Deadline()) for it in (used, fresh))
    assert np.array_equal(one, other)


def test_a_deadline_that_has_passed_stops_it():
    instance = Instance([1, 1], [1], [1] * 4, follows=[None, [{"job": 0}]])
    machine, _ = Improver(instance, LnsParams()).separate(nowhere(instance), 4, 10**9, 1, Deadline(0))
    assert machine.tolist() == [-1, -1]
