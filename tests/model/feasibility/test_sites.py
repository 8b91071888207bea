"""The quick proofs on sites: they never cut off a schedule, and they name the cause."""

import pytest

from bpmstp_tools import InfeasibleError, Instance
from bpmstp_tools.model.feasibility.free import without_costs
from bpmstp_tools.model.feasibility.horizons import horizon_range, least_makespan
from bpmstp_tools.model.feasibility.overloads import crowding
from tests.sites import SITE_KEYS, WORKED_CASES, brute_force_front, site
from tests.support import assert_mentions, raises_mentioning

BASE = {"durations": [2, 2], "rates": [2, 3], "prices": [1, 1, 4, 4, 2, 2]}
CHAIN = {"follows": [None, [{"job": 0, "min_wait": 1}]]}
CLOCK = {"jobs": ["harden", "temper"], "start": "2025-10-20T06:00", "slot_minutes": 60}
SETTER = {
    "rates": [1],
    "families": [0, 1],
    "changeovers": [[[0, 2], [2, 0]]],
    "changeover_needs": [[{"resource": 0}]],
}


def crew(capacity, **need):
    return {"resources": [{"name": "crew", "capacity": capacity}], "needs": [[{"resource": 0} | need]] * 2}


def test_no_schedule_is_ever_cut_off():
    mixes = SITE_KEYS, ["follows", "latest_start", "cap"], ["cap", "needs", "profiles", "changeover_needs"]
    tight = refused = 0
    for seed in range(120):
        record = site(seed, keys=mixes[seed % 3])
        instance, front = Instance(**record), brute_force_front(record)
        if front:
            shortest = front[0][0]
            assert horizon_range(instance, (0, shortest))[0] == least_makespan(instance) <= shortest
            tight += least_makespan(instance) == shortest
        with pytest.raises(InfeasibleError):
            horizon_range(instance, least_makespan(instance) - 1)
        refused += least_makespan(instance) > instance.slot_count
    assert tight > 50
    assert refused > 15


@pytest.mark.parametrize(
    ("keys", "makespan"),
    [
        ({"cap": 4}, 4),
        ({"cap": 5, "job_rates": [[1, 5], [1, 5]]}, 3),
        (crew([1, 0, 1]), 6),
        (CHAIN, 5),
        (CHAIN | {"closed": [[[3, 4]]] * 2}, 6),
        ({"follows": [None, [{"job": 0, "max_wait": 0}]], "release": [None, 3], "unattended": [[[1, 2]]] * 2}, 6),
        (SETTER | {"resources": [{"capacity": [0, 0, 0, 1]}]}, 6),
        # Two orders, whose middle steps share a machine: a head of 1, a load of 4 and a tail of 1.
        (
            {
                "durations": [1, 2, 1] * 2,
                "rates": [1] * 3,
                "modes": [None, [{"machine": 0}], None] * 2,
                "follows": [None if job % 3 == 0 else [{"job": job - 1}] for job in range(6)],
            },
            6,
        ),
    ],
)
def test_the_least_makespan_knows_the_site(keys, makespan):
    assert least_makespan(Instance(**BASE | keys)) == makespan


@pytest.mark.parametrize(
    ("keys", "facts"),
    [
        (
            {"cap": 1},
            ["job 0 ... 2", "slot 0 ... slot 6", "cap ... 1 ... most 1", "higher cap"],
        ),
        ({"cap": [2, 1] * 3}, ["job 0", "2 slots", "cap ... 1 to 2", "never"]),
        ({"cap": 4, "base_load": [0, 4.5]}, ["slot 1", "4.5", "no machine", "cap ... 4"]),
        (
            {"cap": 4, "latest_start": [0, 0]},
            ["jobs 0 and 1", "4 slots ... 2 slots", "slot 0 ... slot 2", "cap ... 4 ... 1"],
        ),
        (
            {"cap": 5, "job_rates": [[1, 5], [1, 5]], "due": [2, 2]} | CLOCK,
            ['"harden"', '"temper"', "12 kWh ... 10 kWh", "cap ... 5"],
        ),
        (crew(1, amount=2), ["job 0", '2 ... "crew" ... 1']),
        (crew([1, 0] * 3), ["job 0", '"crew"', "2 slots", "slot 0 ... slot 6", "shifts"]),
        (
            crew([1, 1, 1, 0]) | CLOCK,
            ['"harden"', '"temper"', '"crew"', "4 h ... 3 h", "more"],
        ),
        (
            SETTER | {"resources": [{"name": "setter", "capacity": [1, 0]}]},
            ["1 changeover", '"setter"', "2 slots ... 1 slot"],
        ),
        (
            CHAIN | CLOCK | {"release": [1, None], "due": [None, 5]},
            ['"harden"', '"temper"', "5 h ... 4 h", "release ... Mon 2025-10-20 07:00", "due ... Mon 2025-10-20 11:00"],
        ),
        (CHAIN | {"latest_start": [None, 2]}, ["jobs 0 and 1", "slot 3", "latest start ... slot 2"]),
        (
            CHAIN | {"closed": [[[4, 5]]] * 2, "cap": 9},
            ["jobs 0 and 1", "5 slots", "machines' hours", "longer hours", "longer period"],
        ),
        (
            {"durations": [1, 2, 1], "follows": [None, [{"job": 0}], [{"job": 1}, {"job": 0, "max_wait": 1}]]},
            ["jobs 0, 1 and 2", "job 2 ... job 0", "1 slot ... 2 slots", "max_wait"],
        ),
        ({"latest_start": [0, None], "release": [1, None]}, ["job 0", "latest start ... slot 0"]),
        ({"initial": [{"slot": 5}] * 2}, ["job 0", "free", "slot 5"]),
    ],
)
def test_no_schedule_is_explained(keys, facts):
    with raises_mentioning(InfeasibleError, *facts):
        horizon_range(Instance(**BASE | keys))


def test_jobs_that_fit_in_no_order_name_the_limits_that_tie_them():
    said = crowding(Instance(**BASE | crew(1), cap=4), [0, 1], [0, 1], 6).message
    assert_mentions(said, "order", "cap ... 4", '"crew"')


@pytest.mark.parametrize("record", [record for record, _ in WORKED_CASES])
def test_an_instance_without_its_costs_keeps_its_limits(record):
    instance = Instance(**record)
    free = without_costs(instance)
    assert (free.scaled.least_cost, free.scaled.most_cost) == (0, 0)
    assert least_makespan(free) == least_makespan(instance)
