"""What must be true of bpm-exact's answer on a site. The tests and the fuzzer share it."""

import math
import random
import time

import pytest

from bpmstp_tools import InfeasibleError, Instance, NothingFoundError, Schedule, exact_front
from tests.exact.samples import front_of
from tests.shops import loads_around, shop_around
from tests.sites import brute_force_front, judge, mid_site_with_schedule, small_site_with_schedule

# A cost is stated as a float, and the package may drop float noise from rates and prices.
NOISE = 1e-10


def some_horizons(seed, makespan, slots):
    """One horizon or a shard. Its last is from `makespan` to `slots`, and often just that makespan."""
    draw = random.Random(f"horizons {seed}")
    last = draw.choice([makespan, draw.randint(makespan, slots)])
    return draw.choice([last, (draw.randint(0, last), last)])


def check_tiny_site(record, without=(), threads=1, horizons=None):
    """It proves the brute force's front, or its part within `horizons`. Returns whether there is a schedule."""
    first, last = _ends(horizons, record)
    expected = [point for point in brute_force_front(record) if point[0] <= last]
    if not expected:
        with pytest.raises(InfeasibleError, match="no schedule exists"):
            front_of(Instance(**record), horizons, without)
        return False
    del expected[: max(sum(makespan <= first for makespan, _ in expected) - 1, 0)]
    front = front_of(Instance(**record), horizons, without, threads=threads)
    assert front.proven, record
    assert [makespan for makespan, _ in front.points] == [makespan for makespan, _ in expected], record
    costs = pytest.approx([cost for _, cost in expected], rel=1e-15, abs=1e-9)
    assert [cost for _, cost in front.points] == costs, record
    return True


def check_small_site(seed, threads=1, time_limit=None, is_shop=False, has_loads=False):
    """It finds a schedule on horizons that the planted plan meets.

    If it ends within the time limit, that is as cheap as the plan, and is proven unless the numbers were rounded.
    """
    record, planted = small_site_with_schedule(seed)
    if is_shop:
        shop_around(seed, record, planted)
    if has_loads:
        loads_around(seed, record, planted)
    instance, plan = Instance(**record), judge(record, **planted)
    horizons = some_horizons(seed, plan.makespan, instance.slot_count)
    end = time.monotonic() + (time_limit or math.inf)
    front = front_of(instance, horizons, threads=threads, seed=seed % 1000, time_limit=time_limit)
    _check_against(plan, record, front, horizons)
    if time.monotonic() >= end:
        return
    assert front.proven or instance.scaled.change, record
    assert front.points[-1][1] <= float(plan.cost) + 2 * instance.scaled.error + _noise(plan.cost), record


def check_site(seed, time_limit, threads=1, is_whole=True, is_warm=False, is_shop=False, has_loads=False):
    """The whole front or some horizons of a site that has a planted plan. Returns how many schedules were found."""
    record, planted = mid_site_with_schedule(seed)
    if is_shop:
        shop_around(seed, record, planted)
    if has_loads:
        loads_around(seed, record, planted)
    instance, plan = Instance(**record), judge(record, **planted)
    horizons = None if is_whole else some_horizons(seed, plan.makespan, instance.slot_count)
    starts = [Schedule(instance, **planted)] if is_warm else []
    try:
        front = exact_front(instance, horizons, starts=starts, time_limit=time_limit, threads=threads, seed=seed % 1000)
    except NothingFoundError:
        return 0
    _check_against(plan, record, front, horizons)
    return len(front.schedules)


def _check_against(plan, record, front, horizons):
    """Every schedule holds at its stated cost. None is cheaper than a bound that covers it, nor is the plan."""
    known = [plan]
    for schedule in front.schedules:
        known.append(judge(record, schedule.machine.tolist(), schedule.start.tolist(), schedule.switches))
        assert known[-1], f"a schedule of {record} breaks a rule"
        assert schedule.makespan == known[-1].makespan
        assert schedule.cost == pytest.approx(float(known[-1].cost), rel=NOISE, abs=NOISE)
    bounds = dict(front.bounds)
    first, _ = _ends(horizons, record)
    for outcome in known:
        assert bounds[max(outcome.makespan, first)] <= float(outcome.cost) + _noise(outcome.cost), record


def _ends(horizons, record):
    if horizons is None:
        return 0, len(record["prices"])
    return horizons if isinstance(horizons, tuple) else (horizons, horizons)


def _noise(cost):
    return NOISE * max(abs(float(cost)), 1)
