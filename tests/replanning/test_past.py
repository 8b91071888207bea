"""The past's jobs, cost and peak."""

import pytest

from bpmstp_tools import import_plan, replan
from bpmstp_tools.views.plan import Plan
from tests.replanning.shops import PLAN, ended, plan, shop, table


def test_the_past_has_its_jobs_its_cost_and_its_peak():
    week = shop(
        base_load="5 kW", solar=table("hours,kW\n08:00-12:00,50"), sell_price=0.1, peak_charge="3 EUR/kW", cap=60
    )
    left, old = replan(week, "Mon 12:00", plan(*PLAN))
    assert (left.jobs, ended(left), left.history["peak"]) == (("B", "C"), [("A", 4, 8)], 15)
    assert (left.base_load, left.cap) == ((0,) * 12 + (5,), (None,) * 12 + (60,))
    assert left.peak_charges[0].paid == 15
    assert left.history["cost"] + old.cost == pytest.approx(import_plan(plan(*PLAN), week).cost)


def test_solar_that_covered_a_running_job_leaves_no_false_peak():
    week = shop(solar=table("hours,kW\n00:00-24:00,18"), peak_charge="3 EUR/kW")
    left, old = replan(week, "Mon 21:00", plan(*PLAN))
    assert left.history["cost"] + old.cost == pytest.approx(import_plan(plan(*PLAN), week).cost)


def test_a_job_that_was_late_stays_late():
    week = shop("job,hours,due,late cost (EUR/h)\nA,4,Mon 06:00,5\nB,3,,\nC,2,,\n")
    (job,) = replan(week, "Mon 09:00", plan(*PLAN))[0].history["jobs"]
    assert (job["due"], job["cost"]) == (6, 4 * 10 * 0.2 + 2 * 5)


def test_a_finished_job_stays_in_the_past_when_the_order_list_drops_it():
    left, _ = replan(
        shop("job,hours\nB,3\nC,2\n"), "Mon 09:00", plan(f"{PLAN[0]},Mon 08:00,done", *PLAN[1:], more=",end,status")
    )
    assert (ended(left), left.history["cost"]) == ([("A", 4, 8)], 8)


def test_an_order_keeps_its_mark_and_its_ended_steps():
    week = shop("order,step,hours\n" + "".join(f"{order},{step},1\n" for order in "5678" for step in ("Cut", "Bend")))
    starts = {"5": (0, 1), "6": (12, 13), "7": (2, 10), "8": (15, 16)}
    rows = [
        f"{order} / {step},Oven,Mon {hour:02}:00,{'cancelled' * (order == '6')}"
        for order, hours in starts.items()
        for step, hour in zip(("Cut", "Bend"), hours, strict=True)
    ]
    view = Plan(replan(week, "Mon 08:00", plan(*rows, more=",status"))[1])
    assert [order.title for order in view.plant.orders] == ["A: 5", "C: 7", "D: 8"]
    assert [(view.plant.step_marks[row.job], row.status) for row in view.listed("order")][:4] == [
        ("A1", "done"),
        ("A2", "done"),
        ("C1", "done"),
        ("C2", "not started"),
    ]
