"""Reading the table of a plan."""

from dataclasses import replace

import pytest

from bpmstp_tools import import_plan, replan
from tests.replanning.shops import PLAN, STANDBY, STEPS, ended, plan, shop, table
from tests.support import notices


def test_switches_are_read_and_worked_out_anew_where_they_no_longer_fit(caplog):
    week = replace(shop(machines=STANDBY), base_load=0)

    def switches(off):
        rows = *(f"{row},job" for row in PLAN), ",Oven,Mon 00:00,switch on", f",Oven,{off},switch off"
        return import_plan(plan(*rows, more=",activity"), week).switches[0]

    assert switches("Mon 18:00") == ((0, "on"), (18, 0))
    assert not notices(caplog, "switches", '"Oven"')
    assert switches("Mon 12:00") == ((0, "on"), (13, 0))
    assert notices(caplog, "switches", '"Oven"')


@pytest.mark.parametrize(
    "rows",
    [
        "name,machine,start\n7 #2,Kiln,Mon 05:00\n7 #1,Oven,Mon 00:00\n7 #3,Oven,Mon 09:00",
        "order,step,machine,start\n7,Bend,Kiln,Mon 05:00\n7,Cut,Oven,Mon 00:00\n7,Paint,Oven,Mon 09:00",
    ],
)
def test_a_plan_finds_steps_by_their_older_names_and_by_two_columns(rows):
    assert import_plan(table(rows), shop(STEPS)).start.tolist() == [0, 5, 9]


@pytest.mark.parametrize("more", ["", ",end"])
def test_an_offset_west_of_utc_is_no_range_of_hours(more):
    rows = [f"A,Oven,2025-06-02 03:00-04:00{',2025-06-02 07:00-04:00' * bool(more)}"]
    assert ended(replan(shop(timezone="America/New_York"), "Mon 09:00", plan(*rows, more=more))[0]) == [("A", 3, 7)]


def test_only_a_known_activity_makes_a_named_row_no_job():
    rows = "A,Oven,Mon 04:00,Harden", "B,Oven,Mon 08:00,changeover"
    assert ended(replan(shop(), "Mon 12:00", plan(*rows, more=",activity"))[0]) == [("A", 4, 8)]


@pytest.mark.parametrize("status", ["", "running,Mon 05:00", "not started,Mon 03:00"])
def test_a_job_whose_start_is_cleared_is_run_anew_with_a_notice(caplog, status):
    left, _ = replan(shop(), "Mon 06:00", plan(f"A,Oven,,{status}", *PLAN[1:], more=",status,status as of"))
    assert (left.jobs, left.release[0], left.history["cost"]) == (("A", "B", "C"), 6, 0)
    assert notices(caplog, "row 2", "start", "bill")
