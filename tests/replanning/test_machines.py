"""The state in which a re-plan finds each machine."""

from datetime import datetime

import pytest

from bpmstp_tools import exact_front, import_plan, replan
from bpmstp_tools.model.constraints import as_json
from tests.replanning.shops import CHANGES, PLAN, STANDBY, plan, shop, table


@pytest.mark.parametrize(
    ("now", "initial", "is_fixed"),
    [
        (0, {"slot": 0}, False),
        (2, {"slot": 1}, True),
        (8, {"slot": 8, "family": 0, "on": True}, False),
        (9, {"slot": 8, "family": 0, "on": True}, True),
        (14, {"slot": 14, "family": 1}, False),
    ],
)
def test_a_changeover_or_a_warm_up_that_is_under_way_goes_on(now, initial, is_fixed):
    week = shop(machines=STANDBY, changeovers=CHANGES)
    left, old = replan(week, datetime(2025, 6, 2, now), plan(*PLAN))
    assert as_json(left.initial[0]) == initial
    assert (left.entry("latest_start", 0) is not None) == is_fixed
    assert left.history["cost"] + old.cost == pytest.approx(import_plan(plan(*PLAN), week).cost)


def test_a_warm_up_for_a_job_that_cannot_start_is_still_paid_for():
    week = shop(machines=STANDBY, downtime=table("machine,from,to\nOven,Mon 02:00,Mon 12:00"))
    left, _ = replan(week, "Mon 02:00", plan(*PLAN))
    assert (as_json(left.initial[0]), left.base_load) == ({"slot": 4, "on": True}, (0, 0, 30, 30, 0))


def test_with_no_plan_no_warm_up_begins_in_the_past():
    left, _ = replan(shop("job,hours,machines\nA,2,Oven\n", STANDBY), "Mon 13:00")
    assert exact_front(left, threads=1).schedules[0].switches[0][0] == (13, "on")
