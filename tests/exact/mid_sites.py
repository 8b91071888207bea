"""What must be true of bpm-exact's answer on a site. The tests and the fuzzer share it."""

import pytest

from bpmstp_tools import InfeasibleError, Instance, NothingFoundError, exact_front
from tests.exact.samples import front_of
from tests.sites import brute_force_front, judge, mid_site_with_schedule, site

# A cost is stated as a float, and the package may drop float noise from rates and prices.
NOISE = 1e-10


def check_tiny_site(seed, without=(), threads=1):
    """It proves the brute force's front. Returns whether there is a schedule."""
    record = site(seed)
    if not (expected := brute_force_front(record)):
        with pytest.raises(InfeasibleError, match="no schedule exists"):
            front_of(Instance(**record), without=without)
        return False
    front = front_of(Instance(**record), without=without, threads=threads)
    assert front.proven, seed
    assert [makespan for makespan, _ in front.points] == [makespan for makespan, _ in expected], seed
    assert [cost for _, cost in front.points] == pytest.approx([cost for _, cost in expected], abs=1e-9), seed
    return True


def check_site(seed, time_limit, threads=1):
    """Every schedule holds at its stated cost, and none refutes a bound, nor does the planted one. Returns how many."""
    record, planted = mid_site_with_schedule(seed)
    try:
        front = exact_front(Instance(**record), time_limit=time_limit, threads=threads, seed=seed % 1000)
    except NothingFoundError:
        return 0
    known = [judge(record, planted["machine"], planted["start"], planted.get("switches"))]
    for schedule in front.schedules:
        known.append(judge(record, schedule.machine.tolist(), schedule.start.tolist(), schedule.switches))
        assert known[-1], f"a schedule of mid_site({seed}) breaks a rule"
        assert schedule.makespan == known[-1].makespan
        assert schedule.cost == pytest.approx(float(known[-1].cost), rel=NOISE, abs=NOISE)
    bounds = dict(front.bounds)
    for outcome in known:
        assert bounds[outcome.makespan] <= float(outcome.cost) + NOISE * max(abs(float(outcome.cost)), 1), seed
    return len(front.schedules)
