"""The quick proofs on sites: they never cut off a schedule, and they name the cause."""

import pytest

from bpmstp_tools import InfeasibleError, Instance
from bpmstp_tools.exact.conflict import without_costs
from bpmstp_tools.model.feasibility.horizons import horizon_range, least_makespan
from bpmstp_tools.model.feasibility.overloads import crowding
from tests.sites import SITE_KEYS, WORKED_CASES, brute_force_front, site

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
    ("keys", "message"),
    [
        (
            {"cap": 1},
            "job 0 draws at least 2, and between slot 0 and slot 6 the cap of 1 leaves the machines at most 1",
        ),
        ({"cap": [2, 1] * 3}, "the cap of 1 to 2 never leaves it enough for so long"),
        ({"cap": 4, "base_load": [0, 4.5]}, "at slot 1 the site takes 4.5 with no machine running, above the cap of 4"),
        (
            {"cap": 4, "latest_start": [0, 0]},
            "jobs 0 and 1 need 4 slots between slot 0 and slot 2, and under the cap of 4 at most 1 can run at a time",
        ),
        (
            {"cap": 5, "job_rates": [[1, 5], [1, 5]], "due": [2, 2]} | CLOCK,
            "draw at least 12 kWh between .* and the cap of 5 leaves the machines only 10 kWh",
        ),
        (crew(1, amount=2), 'job 0 needs 2 of resource "crew", which has at most 1'),
        (crew([1, 0] * 3), "for 2 slots, and between slot 0 and slot 6 there is never enough for so long"),
        (
            crew([1, 1, 1, 0]) | CLOCK,
            '"temper" need 4 h of resource "crew" between .*, and it has only 3 h; more of it',
        ),
        (
            SETTER | {"resources": [{"name": "setter", "capacity": [1, 0]}]},
            'at least 1 changeover, which need 2 slots of resource "setter", and it has only 1 slot',
        ),
        (
            CHAIN | CLOCK | {"release": [1, None], "due": [None, 5]},
            'jobs "harden" and "temper" follow one another and need 5 h with their waits, and between the release at '
            "Mon 2025-10-20 07:00 and the due time at Mon 2025-10-20 11:00 they have only 4 h",
        ),
        (CHAIN | {"latest_start": [None, 2]}, "the last can start at slot 3 at the earliest, after its latest start"),
        (
            CHAIN | {"closed": [[[4, 5]]] * 2, "cap": 9},
            "they cannot fit, given the machines' hours; longer hours or a longer period would help",
        ),
        (
            {"durations": [1, 2, 1], "follows": [None, [{"job": 0}], [{"job": 1}, {"job": 0, "max_wait": 1}]]},
            "the waits of jobs 0, 1 and 2 contradict each other: job 2 must start at most 1 slot after job 0 ends, "
            "and the other links put 2 slots between them",
        ),
        ({"latest_start": [0, None], "release": [1, None]}, "is able to start it by its latest start at slot 0"),
        ({"initial": [{"slot": 5}] * 2}, "no machine that can run it is free before slot 5"),
    ],
)
def test_no_schedule_is_explained(keys, message):
    with pytest.raises(InfeasibleError, match=message):
        horizon_range(Instance(**BASE | keys))


def test_jobs_that_fit_in_no_order_name_the_limits_that_tie_them():
    said = crowding(Instance(**BASE | crew(1), cap=4), [0, 1], [0, 1], 6)
    assert 'in no order do they all fit, given the cap of 4 and resource "crew"' in said


@pytest.mark.parametrize("record", [record for record, _ in WORKED_CASES])
def test_an_instance_without_its_costs_keeps_its_limits(record):
    instance = Instance(**record)
    free = without_costs(instance)
    assert (free.scaled.least_cost, free.scaled.most_cost) == (0, 0)
    assert least_makespan(free) == least_makespan(instance)
