"""The quick proofs with loads: they never cut off a schedule, and they name the cause."""

import pytest

from bpmstp_tools import InfeasibleError, Instance
from bpmstp_tools.model.feasibility.horizons import horizon_range, least_makespan
from tests.shops import batch_shop, loads_around, shop_around
from tests.sites import TWO_JOBS, brute_force_front, judge, small_site_with_schedule
from tests.support import raises_mentioning

MIXES = [
    (),
    (["at", "drop_costs"], ["follows", "latest_start", "needs"]),
    (["at", "family_needs"], ["cap", "needs", "profiles", "changeover_needs"]),
]
KILN = {"rates": [2], "prices": [1] * 6, "capacities": [2]}


def assert_allows(instance, makespan):
    assert horizon_range(instance, (0, makespan))[0] == least_makespan(instance) <= makespan


def test_no_schedule_is_ever_cut_off():
    tight = refused = 0
    for seed in range(60):
        record = batch_shop(seed, *MIXES[seed % 3], jobs=2 + seed % 2, slots=6)
        instance, front = Instance(**record), brute_force_front(record)
        if front:
            assert_allows(instance, front[0][0])
            tight += least_makespan(instance) == front[0][0]
        refused += least_makespan(instance) > instance.slot_count
    assert tight > 20
    assert refused > 5


def test_no_planted_plan_is_cut_off():
    for seed in range(20):
        record, plan = small_site_with_schedule(seed)
        shop_around(seed, record, plan)
        loads_around(seed, record, plan)
        assert_allows(Instance(**record), judge(record, **plan).makespan)


@pytest.mark.parametrize("drop_costs", [None, [1, None, None]])
@pytest.mark.parametrize(
    "keys",
    [
        {"follows": [None, None, [{"job": 1, "max_wait": 0}]], "release": [None, None, 3]},
        {
            "resources": [{"capacity": [0, 0, 1]}],
            "needs": [None, [{"resource": 0, "slots": 1, "at": "end"}], None],
        },
    ],
    ids=["longest wait", "unloading"],
)
def test_a_job_may_fit_only_beside_a_longer_one(keys, drop_costs):
    """Job 1 must start at once and end at 3, which it can only in a load with job 0."""
    record = KILN | keys | {"durations": [3, 1, 1], "latest_start": [None, 0, None], "drop_costs": drop_costs}
    assert not brute_force_front(record | {"capacities": None})
    assert_allows(Instance(**record), brute_force_front(record)[0][0])


@pytest.mark.parametrize(
    ("keys", "makespan"),
    [
        ({"capacities": [4]}, 2),
        ({}, 4),
        ({"sizes": [2, 2, 1, 1]}, 6),
        ({"sizes": [0, 0, 0, 2]}, 2),
        ({"sizes": [0.1, 0.2, 0.1, 0.2], "capacities": [0.3]}, 4),
        ({"rates": [2, 2], "capacities": [2, 2], "cap": 3}, 4),
        ({"rates": [2, 2], "capacities": [2, 2], "resources": [{"capacity": 1}], "needs": [[{"resource": 0}]] * 4}, 4),
    ],
)
def test_a_job_counts_by_its_share_of_a_load(keys, makespan):
    assert least_makespan(Instance([2] * 4, **KILN | keys)) == makespan


@pytest.mark.parametrize(
    ("keys", "code", "facts"),
    [
        ({"capacities": [5, 3], "sizes": [6, 1]}, "job_too_big", ["job 0 ... size ... 6", "capacity ... 5"]),
        (
            {"capacities": [9, 3], "sizes": [1, 6], "modes": [None, [{"machine": 1}]]},
            *("job_too_big", ["job 1 ... size ... 6", "capacity ... 3", "machine 1"]),
        ),
        ({"max_durations": [None, 1]}, "max_duration", ["job 1 ... 1 slot"]),
        (
            {"capacities": [1, 3], "sizes": [1, 2], "max_durations": [None, 2]}
            | {"modes": [None, [{"machine": 0}, {"machine": 1, "duration": 3}]]},
            *("max_duration", ["job 1 ... 2 slots", "room"]),
        ),
        (
            {"durations": [4, 4], "rates": [2], "capacities": [5], "sizes": [4, 4]},
            *("machine_shortage", ["jobs 0 and 1", "6.4 slots ... 6 slots", "full loads"]),
        ),
    ],
)
def test_no_schedule_is_explained(keys, code, facts):
    with raises_mentioning(InfeasibleError, *facts) as caught:
        horizon_range(Instance(**TWO_JOBS | keys))
    assert caught.value.reason.code == code
