from collections import Counter

import pytest

from bpmstp_tools import InfeasibleError, Instance, NothingFoundError, Schedule, sgh
from bpmstp_tools.heuristics.kernels._placement import Placement
from bpmstp_tools.heuristics.kernels._sgh import place_jobs
from bpmstp_tools.heuristics.kernels.problem import arrays, compiled
from tests.heuristics import plain
from tests.heuristics.samples import PRICES, coarse_problem, schedules
from tests.support import raises_mentioning


def replay(instance, horizon, machine, first_slots, fixed):
    """Check each step of SGH, around the `fixed` jobs. Return the split schedule, or None if a job had no room."""
    split = dict(fixed)
    for job in sorted(set(range(instance.job_count)) - set(fixed), key=lambda job: (-instance.durations[job], job)):
        offers = {}
        for host in range(instance.machine_count):
            busy = {slot for other, slots in split.values() if other == host for slot in slots}
            free = [slot for slot in range(horizon) if slot not in busy]
            offers |= {(host, slots[0]): slots for slots in plain.locations(free, int(instance.durations[job]))}
        if not offers:
            assert machine[job] == -1
            return None
        costs = {offer: plain.cost_of(instance, offer[0], slots) for offer, slots in offers.items()}
        taken = machine[job], first_slots[job]
        assert costs[taken] == min(costs.values())
        split[job] = taken[0], offers[taken]
    return split


def check_run(instance, placement, seed, fixed=()):
    """Judge one run, and count the jobs that it split."""
    first_slots = []
    is_whole = place_jobs(placement, seed, None, first_slots)
    machine, start = arrays(placement)
    split = replay(instance, placement.horizon, machine.tolist(), first_slots, dict(fixed))
    assert is_whole == (split is not None)
    if split is None:
        return 0
    assert dict(enumerate(start.tolist())) == plain.convert_schedule(split)
    schedule = Schedule(instance, machine, start, horizon=placement.horizon)
    assert plain.total_cost(schedule) == sum(plain.cost_of(instance, *location) for location in split.values())
    return sum(slots[-1] - slots[0] >= len(slots) for _, slots in split.values())


@pytest.mark.parametrize("problem", [compiled, coarse_problem])
@pytest.mark.parametrize("prices", PRICES)
def test_each_step_takes_a_cheapest_location_and_converting_keeps_the_cost(prices, problem):
    split_jobs = 0
    for seed, sample in enumerate(schedules(prices, 40)):
        instance = sample.instance
        split_jobs += check_run(instance, Placement(problem(instance), instance.slot_count - seed % 3), seed)
    assert split_jobs


@pytest.mark.parametrize("prices", PRICES)
def test_jobs_are_placed_around_those_that_stay(prices):
    split_jobs = 0
    for seed, sample in enumerate(schedules(prices, 30)):
        instance, machine = sample.instance, sample.machine.copy()
        machine[::2] = -1
        fixed = {job: (machine[job], plain.slots_of(sample, job)) for job in range(1, instance.job_count, 2)}
        placement = Placement(compiled(instance), instance.slot_count, machine, sample.start)
        split_jobs += check_run(instance, placement, seed, fixed)
    assert split_jobs


def test_tied_locations_are_equally_likely():
    instance = Instance([2], [1, 1, 2], [1, 1, 1, 1, 5, 1, 1])
    drawn = (sgh(instance, seed=seed) for seed in range(1600))
    counts = Counter((schedule.machine[0], schedule.start[0]) for schedule in drawn)
    assert set(counts) == {(machine, start) for machine in (0, 1) for start in (0, 1, 2, 5)}
    assert all(150 < count < 250 for count in counts.values())


def test_split_locations_leave_no_job_stranded():
    instance = Instance([2] * 6, [1, 2], [10, 1, 1, 10, 1, 1, 10])
    assert {sgh(instance, seed=seed).cost for seed in range(20)} == {72}


def test_a_failure_is_not_called_infeasible():
    with pytest.raises(NothingFoundError, match="may exist"):
        sgh(Instance([2, 9, 9, 10], [1, 1, 1], [1] * 10))
    with raises_mentioning(InfeasibleError, "longest", "3 slots", "2"):
        sgh(Instance([3], [1], [1] * 10), 2)
