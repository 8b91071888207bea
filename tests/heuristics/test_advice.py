"""Where there is no plan, each piece of advice gives one when it is followed."""

import json

import pytest

from bpmstp_tools import Front, InfeasibleError, Instance, NoScheduleError, exact_front, lns
from tests.exact.test_drop_costs import optional_shop
from tests.shops import shop
from tests.sites import brute_force_front
from tests.support import assert_mentions, lines, shell

THREE = {"durations": [2, 2, 2], "rates": [4], "prices": [1] * 8, "jobs": ["A", "B", "C"]}
PAIR = {"durations": [4, 4], "rates": [4, 4], "prices": [1] * 4}
ORDER = {"follows": [None, [{"job": 0, "max_wait": 0}], None], "latest_start": [None, None, 2], "release": [0, 4, 2]}


def advice_for(record, horizon=None, solve=exact_front):
    with pytest.raises(NoScheduleError, match="A checked plan exists") as caught:
        solve(Instance(**record), horizon)
    return {remedy.change: remedy for remedy in caught.value.reason.advice}


@pytest.mark.parametrize("solve", [exact_front, lns])
@pytest.mark.parametrize(
    ("record", "horizon", "change", "size", "followed"),
    [
        (THREE | {"due": [5, 5, 5]}, None, "due", 1, {"due": [6, 6, 6]}),
        (THREE, 5, "horizon", 1, {}),
        (
            THREE | ORDER | {"due": [None, 6, None]},
            None,
            "max_wait",
            2,
            {"follows": [None, [{"job": 0, "max_wait": 2}], None]},
        ),
        (THREE | {"closed": [[[5, 8]]]}, None, "shift", 1, {"closed": [[[6, 8]]]}),
        (PAIR | {"cap": 7}, None, "cap", 1, {"cap": 8}),
        (
            PAIR | {"resources": [{"capacity": 1}], "needs": [[{"resource": 0}]] * 2},
            None,
            "capacity",
            1,
            {"resources": [{"capacity": 2}]},
        ),
    ],
)
def test_a_small_change_is_named_with_its_size(solve, record, horizon, change, size, followed):
    advice = advice_for(record, horizon, solve)
    assert (advice[change].size, advice["leave_out"].size) == (size, 1)
    assert brute_force_front(record | followed)


def test_a_job_that_has_begun_is_never_named():
    begun = {"latest_start": [0, None, None], "history": {"now": 1, "cost": 0, "jobs": []}}
    assert advice_for(THREE | begun | {"durations": [7, 2, 2]})["leave_out"].jobs == (1, 2)


def test_a_tiny_shop_has_a_plan_without_the_jobs_that_are_named():
    followed = 0
    for record in (make(seed) for make in (shop, optional_shop) for seed in range(60)):
        try:
            exact_front(Instance(**record), abs_gap=1e9)
        except InfeasibleError as error:
            for remedy in (one for one in error.reason.advice if one.change == "leave_out"):
                costs = record.get("drop_costs", [None] * len(record["durations"]))
                assert brute_force_front(
                    record | {"drop_costs": [0 if job in remedy.jobs else it for job, it in enumerate(costs)]}
                )
                followed += 1
    assert followed > 20


@pytest.mark.parametrize("tool", ["bpm-exact", "bpm-lns"])
def test_the_tools_give_it_in_the_message_and_the_reason(tool):
    run = shell(f"{tool} --time-limit 5", lines(THREE | {"format": 2, "due": [5, 5, 5]}))
    assert run.returncode == 1
    assert_mentions(run.stderr, "no schedule exists", "without job", "due time 1 slot later", "--drop-cost")
    record = json.loads(run.stdout.splitlines()[-1])
    assert [remedy["change"] for remedy in record["reason"]["advice"]] == ["leave_out", "due"]
    assert Front.from_dict(record).reason.advice[1].size == 1
    assert Front.from_dict(record).to_dict() == record
