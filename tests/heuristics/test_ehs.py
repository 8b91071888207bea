import numpy as np
import pytest

from bpmstp_tools import Instance, Schedule
from bpmstp_tools.heuristics.kernels._placement import Placement
from bpmstp_tools.heuristics.kernels._reinsert import reinsert_jobs
from bpmstp_tools.heuristics.kernels._sgh import place_jobs_evicting
from bpmstp_tools.heuristics.kernels.problem import arrays, compiled
from bpmstp_tools.heuristics.lns.timing import retiming
from bpmstp_tools.heuristics.repair import complete
from bpmstp_tools.runtime._deadline import Deadline
from tests.heuristics import plain
from tests.heuristics.samples import PRICES, schedules
from tests.support import raises_mentioning


def retime(schedule, horizon, deadline=None):
    starts = retiming.retime(schedule.instance, schedule.machine, schedule.start, horizon, deadline or Deadline())
    return Schedule(schedule.instance, schedule.machine, starts)


def refit(schedule, horizon, seed):
    return complete(schedule.instance, schedule.machine, schedule.start, horizon, seed=seed)


@pytest.mark.parametrize("prices", PRICES)
def test_retiming_gives_the_earliest_of_the_cheapest_timings(prices):
    for before in schedules(prices, 40, slots=13, longest=3):
        horizon = before.instance.slot_count
        after = retime(before, horizon)
        for machine in range(before.instance.machine_count):
            jobs = plain.order_on(before, machine)
            assert plain.order_on(after, machine) == jobs
            assert after.start[jobs].tolist() == plain.cheapest_timing(before, machine, horizon)[1]


def test_retiming_keeps_to_its_horizon_and_its_deadline():
    before = Schedule(Instance([1], [1], [3, 4, 0]), [0], [1])
    assert (retime(before, 2).point, retime(before, 3).point) == ((1, 3), (3, 0))
    assert retime(before, 3, Deadline(0)).point == before.point


@pytest.mark.parametrize("prices", PRICES)
def test_reinsertion_saves_what_it_states(prices):
    total = 0
    for seed, before in enumerate(schedules(prices, 60, slots=40)):
        instance = before.instance
        placement = Placement(compiled(instance), instance.slot_count, before.machine, before.start)
        saved = reinsert_jobs(placement, seed)
        after = Schedule(instance, *arrays(placement))
        assert 0 <= saved * instance.scaled.unit == plain.total_cost(before) - plain.total_cost(after)
        total += saved
    assert total


def test_reinsertion_takes_a_split_location():
    before = Schedule(Instance([2, 1], [1, 9], [1, 1, 1]), [1, 0], [0, 1])
    placement = Placement(compiled(before.instance), 3, before.machine, before.start)
    assert reinsert_jobs(placement, 1) == 16
    assert [array.tolist() for array in arrays(placement)] == [[0, 0], [0, 2]]


def test_a_long_job_evicts_a_short_one_from_cheap_slots():
    before = Schedule(Instance([2, 1], [1], [1, 1, 5, 3, 0, 0]), [0, 0], [4, 0])
    placement = Placement(compiled(before.instance), 4, before.machine, before.start)
    assert place_jobs_evicting(placement, 1)
    assert arrays(placement)[1].tolist() == [0, 3]


@pytest.mark.parametrize("prices", PRICES)
def test_a_refit_ends_by_its_horizon_and_cannot_be_retimed_for_less(prices):
    found = 0
    for seed, before in enumerate(schedules(prices, 40, slots=40)):
        same = refit(before, before.makespan, seed=seed)
        assert same.makespan <= before.makespan and same.cost <= before.cost
        horizon = max(before.makespan - 2, 0)
        if shorter := refit(before, horizon, seed=seed):
            assert shorter.makespan <= shorter.horizon == horizon
            assert retime(shorter, horizon).cost == shorter.cost
            found += 1
    assert found > 10


def test_completing_places_what_is_missing_or_late():
    instance = Instance([3, 2, 1], [1], [1, 5, 2, 3, 9, 4, 8, 13, 7, 6])
    assert complete(instance, *np.int32([[0, -1, 0], [0, -1, 9]]), 6, seed=1).point == (6, 24)
    assert complete(instance, *np.int32([[0, -1, 0], [0, -1, 9]]), 5, seed=1) is None


@pytest.mark.parametrize(
    ("machine", "start", "facts"),
    [
        ([0], [0], ["entry", "2 jobs"]),
        ([0, 0], [0, 1], ["job 1", "overlaps", "machine 0"]),
        ([0, 2], [0, 0], ["job 1", "range"]),
        ([0, 1], [0, -1], ["job 1", "range"]),
        ([0, -2], [0, 0], ["job 1", "range"]),
    ],
)
def test_completing_checks_its_arrays(machine, start, facts):
    with raises_mentioning(ValueError, *facts):
        complete(Instance([2, 2], [1, 1], [1] * 4), np.int32(machine), np.int32(start), 4, seed=1)
