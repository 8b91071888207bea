"""What is left of a job that a breakdown has stopped, or that is still running."""

import pytest

from bpmstp_tools import InputError, PlanError, replan
from tests.replanning.shops import PLAN, edited, ended, first_plan, plan, saved, shop, solved, table
from tests.support import raises_mentioning

CAPS = "job,cycle time (min),quantity\nCap,6,350\n"


def week(jobs=CAPS, down="Tue 02:00,Tue 12:00", **settings):
    downtime = table("machine,from,to\n" + "\n".join(f"Oven,{span}" for span in down.split(";"))) if down else None
    return shop(jobs, **{"machines": "machine,kW\nOven,10", "end": "2025-06-05", "downtime": downtime} | settings)


@pytest.mark.parametrize(
    "news",
    [
        {"remaining": "9 h"},
        {"quantity_done": "260"},
        {"Gutmenge": "26 von 35"},
        {"remaining_qty": "90"},
        {"Restzeit_(min)": "540", "status": "unterbrochen"},
        {"remaining": "9 h", "start": ""},
        {"%_complete": "74.5"},
    ],
)
def test_a_breakdown_leaves_the_rest_and_the_hours_run_stay_in_the_bill(news):
    rows = edited(first_plan(week(down=""), 0), "Cap", **news)
    for now in "Tue 06:00", "Tue 08:00":
        schedule = solved(replan(week(), now, rows)[0])
        left, rows = schedule.instance, saved(schedule)
        assert (left.durations.tolist(), ended(left)) == ([9], [("Cap (part 1)", 0, 26)])
        assert (left.history["cost"], schedule.cost) == (26 * 2, 9 * 2)
    left, _ = replan(week(), "Thu 23:00", rows)
    assert (left.job_count, left.history["cost"]) == (0, 35 * 2)


def test_a_job_stops_twice_and_keeps_to_its_profile_and_its_next_step():
    jobs = "order,step,hours,profile\n7,10,10,30 kW for 3 h; then 5 kW\n7,20,1,\n"
    rows = edited(first_plan(week(jobs, ""), 0, 10), "7 step 10", remaining="8 h")
    left, _ = replan(week(jobs, "Mon 02:00,Mon 05:00"), "Mon 03:00", rows)
    assert (left.job_rates[0], left.follows[1][0].job, left.history["energy"]) == ((30, 5), 0, 60)
    rows = edited(first_plan(left, 5, 13), "7 step 10", remaining="5 h")
    left, _ = replan(week(jobs, "Mon 02:00,Mon 05:00;Mon 08:00,Mon 12:00"), "Mon 09:00", rows)
    assert ended(left) == [("7 step 10 (part 1)", 0, 2), ("7 step 10 (part 2)", 5, 8)]
    assert (left.durations.tolist(), left.job_rates[0], left.history["energy"]) == ([5, 1], 5, 3 * 30 + 2 * 5)


def test_the_rest_takes_its_share_of_another_machines_time():
    tables = {"jobs": "job,Oven,Kiln\nCap,10 h,20 h", "machines": "machine,kW\nOven,10\nKiln,5"}
    rows = plan("Cap,Oven,Mon 20:00,4", more=",remaining (h)")
    left, _ = replan(week(**tables), "Tue 06:00", rows)
    assert [mode.duration_for(left.durations[0]) for mode in left.modes[0]] == [4, 8]


def test_a_stopped_load_is_billed_once():
    tables = {"jobs": "job,hours\nA,10\nB,10", "machines": "machine,kW,capacity\nOven,10,2", "loads": True}
    rows = plan("A,Oven,Mon 20:00,4 h", "B,Oven,Mon 20:00,4 h", more=",remaining")
    left, _ = replan(week(**tables), "Tue 06:00", rows)
    assert (left.durations.tolist(), left.history["cost"]) == ([4, 4], 6 * 2)


def test_a_running_that_we_wrote_does_not_work_through_a_new_breakdown():
    rows = saved(replan(week(down=""), "Mon 06:00", first_plan(week(down=""), 0))[1])
    with raises_mentioning(PlanError, '"Cap"', '"remaining"', '"status as of"'):
        replan(week(), "Tue 06:00", rows)
    assert replan(week(), "Tue 06:00", edited(rows, "Cap", remaining="9 h"))[0].durations.tolist() == [9]
    assert replan(week(), "Tue 06:00", edited(rows, "Cap", status_as_of=""))[0].latest_start == (0,)


def test_a_running_that_we_wrote_does_not_stretch_its_job():
    rows = saved(replan(shop(), "Mon 07:30", plan(*PLAN))[1])
    assert (rows[0]["status"], ended(replan(shop(), "Mon 08:00", rows)[0])) == ("running", [("A", 4, 8)])


@pytest.mark.parametrize(
    ("more", "cells", "duration", "latest"),
    [
        (",status,remaining (h)", "running,5", 7, 4),
        (",time left", "60 min", 3, 4),
        (",progress", "25 %", 5, 4),
        (",status", "Work In Progress", 4, 4),
        (",status", "in process", 4, 4),
        (",status", "Partially completed", 4, 4),
        (",status", "freigegeben; in Bearbeitung", 4, 4),
        (",status,remaining (h)", "open,4", 4, None),
        (",qty done", "0", 4, None),
        (",remaining budget", "90", 4, 4),
    ],
)
def test_an_erps_progress_is_read(more, cells, duration, latest):
    left, _ = replan(shop(), "Mon 06:00", plan(f"{PLAN[0]},{cells}", more=more))
    assert (left.durations[0], left.entry("latest_start", 0)) == (duration, latest)


@pytest.mark.parametrize(
    ("more", "cells", "fact"),
    [(",status", "on hold", '"remaining"'), (",quantity done", "30", "30 of"), (",status", "almost done", "status")],
)
def test_progress_that_says_too_little_is_an_error(more, cells, fact):
    with raises_mentioning((InputError, PlanError), "row 2", fact):
        replan(shop(), "Mon 06:00", plan(f"{PLAN[0]},{cells}", more=more))


def test_a_zero_does_not_make_a_waiting_job_done():
    with raises_mentioning(PlanError, "row 2", '"done"'):
        replan(shop(), "Mon 01:00", plan(f"{PLAN[0]},0", more=",remaining (h)"))
