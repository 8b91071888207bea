"""Wages, shifts, fees, moulds and breakdowns in a week that is planned again."""

import pytest

from bpmstp_tools import Schedule, exact_front, import_plan, lns, replan
from tests.replanning.shops import CHANGES, STANDBY, plan, shop, table
from tests.support import notices

CREW = "name,count,hours,wage,call-in\nloader,1,06:00-22:00,10,\nloader,2,22:00-06:00,15,50\nM1,1,,2,\n"
JOBS = """job,hours,mould,needs,due,late fee
A,4,M1,loader for 1 h; loader for last 1 h,Mon 04:00,7
B,3,M1,loader for last 1 h,,
C,2,M2,loader,Mon 12:00,9
D,3,M2,loader for 1 h,,
"""
PRESSES = """machine,kW,idle power,warm-up,set up for,changeover needs,stays on
P1,10,2,1 h,none,loader,Mon 02:00-12:00
P2,20,,,M1,,
"""
PLAN = plan("A,P1,Mon 03:00", "B,P1,Mon 10:00", "C,P1,Mon 23:00", "D,P2,Tue 04:00")


@pytest.fixture(scope="module")
def week():
    return shop(JOBS, PRESSES, resources=table(CREW), changeovers=table("time,cost\n2 h,30"))


def test_what_is_done_and_what_is_to_come_add_up_at_every_hour(week):
    whole = import_plan(PLAN, week)
    assert all((whole.bill().wages, sum(whole.bill().call_ins), whole.bill().changeover_costs, whole.bill().late_fees))
    left, rest = week, whole
    for hour in range(1, 36):
        now = f"2025-06-0{2 + hour // 24} {hour % 24:02}:00"
        for left, rest in replan(week, now, whole), replan(left, now, rest):  # noqa: B020
            assert left.history["cost"] + rest.cost == pytest.approx(whole.cost), now
    assert left.history["wages"] == pytest.approx(whole.bill().wages)


def test_a_shift_that_has_begun_is_paid_for(week):
    """At 21:00, only a loader of the day's crew has begun to change the mould."""
    for now, paid in ("Mon 21:00", [1, None, None]), ("Mon 22:30", [1, 1, None]):
        left, _ = replan(week, now, PLAN)
        assert [charge.paid for charge in left.resources[0].charges] == paid
        assert [shift["cost"] for shift in left.history["shifts"]] == [50] * paid.count(1)


def test_a_mounted_mould_stays_held():
    week = shop("job,hours,mould\nA,2,M1\nB,2,M1\nC,1,M1", "machine,kW\nP1,1\nP2,1", changeovers=CHANGES)
    left, rest = replan(week, "Mon 03:00", plan("A,P1,Mon 00:00", "B,P1,Mon 08:00", "C,P1,Mon 10:00"))
    assert rest.resource_use()[0][:12] == [0] * 3 + [1] * 8 + [0]
    with pytest.raises(ValueError, match="M1"):
        Schedule(left, [0, 1], [8, 4])


def test_a_furnace_is_off_in_a_new_breakdown_and_warms_up_after_it():
    week = shop(
        "job,hours,machines\nA,4,Oven\nB,3,Oven", STANDBY, downtime=table("machine,from,to\nOven,Mon 09:00,Mon 12:00")
    )
    left, rest = replan(week, "Mon 09:00", plan("A,Oven,Mon 04:00", "B,Oven,Mon 10:00"))
    fastest = exact_front(left).schedules[0]
    assert rest is None and fastest.start.tolist() == [15] and fastest.switches[0] == ((9, 0), (12, "on"), (18, 0))


def test_a_past_that_broke_a_breakdown_is_still_costed(caplog):
    downtime = table("machine,from,to\nOven,Mon 02:00,Mon 04:00\nOven,Mon 11:00,Mon 13:00")
    week = shop("job,hours,pausable\nA,4,\nB,3,yes\nC,1,", STANDBY, downtime=downtime)
    left, _ = replan(week, "Mon 10:30", plan("A,Oven,Mon 04:00", "B,Oven,Mon 10:00", "C,Kiln,Mon 20:00"))
    assert left.history["cost"] == pytest.approx(0.2 * (3 * 30 + 4 * 10 + 2 * 2))
    assert lns(left, iterations=20).schedules[0].end[0] == 15 and notices(caplog, '"B"', "down")
