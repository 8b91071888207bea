"""Drop costs in a planner's tables, and plans with jobs left out that come back."""

import pytest

from bpmstp_tools import ImportSettings, InputError, PlanError, exact_front, import_plan, import_plant, replan
from tests.replanning.shops import plan, table
from tests.support import lines, raises_mentioning, shell

ORDERS = "order,step,hours,max wait,drop cost\n7,10,1,,90\n7,20,1,,\n7,30,1,2 h,\n8,10,2,,\n8,20,2,,\n9,10,3,,40\n"


def day(jobs, **settings):
    """A cost of 1 is 1 EUR."""
    given = ImportSettings(begin="2025-06-02", end="2025-06-02", slot_minutes=60, **settings)
    return import_plant(table(jobs), table("machine,kW\nOven,10\n"), table("hours,EUR/kWh\n24/7,0.2"), given)


@pytest.mark.parametrize(
    "header", ["drop cost", "Rejection cost (EUR)", "subcontract cost", "drop_cost", "rejection penalty"]
)
def test_a_column_of_drop_costs(header):
    assert day(f"job,hours,{header}\nA,1,50\nB,1,\n").drop_costs == (50, None)


@pytest.mark.parametrize("header", ["margin (EUR)", "rejects", "subcontractor", "reject rate", "drop test cost"])
def test_other_columns_make_no_job_optional(header):
    assert day(f"job,hours,{header}\nA,1,50\nB,1,3\n").drop_costs is None


def test_an_order_pays_once_on_its_last_steps():
    assert day(ORDERS).drop_costs == (0, 0, 90, None, None, 40)
    assert day(ORDERS, drop_cost="500 EUR").drop_costs == (0, 0, 90, 0, 500, 40)
    assert day("job,hours,after\nA,1,\nB,1,A\nC,1,A\n", drop_cost=30).drop_costs == (0, 15, 15)


@pytest.mark.parametrize(("amount", "fact"), [("-5", "negative"), ("5 USD", "USD"), ("much", "much")])
def test_a_bad_flag_is_named(amount, fact):
    with raises_mentioning(InputError, "--drop-cost", fact):
        day(ORDERS, drop_cost=amount)


def test_every_plan_of_a_front_comes_back_from_its_csv(tmp_path):
    instance = day(ORDERS, drop_cost=500)
    for schedule in exact_front(instance).schedules:
        (tmp_path / "plan.csv").write_text(
            shell("bpm-show --csv", lines(instance.to_dict(), schedule.to_dict())).stdout
        )
        back = import_plan(tmp_path / "plan.csv", instance)
        assert (back.point, back.left_out) == (schedule.point, schedule.left_out)


def test_a_plan_that_splits_an_order_is_explained():
    with raises_mentioning(PlanError, '"8 step 20" runs', '"8 step 10"', "left out"):
        import_plan(plan("8 step 20,Oven,Mon 03:00"), day(ORDERS, drop_cost=500))


def test_a_replan_may_take_a_job_in_and_keeps_those_that_have_begun():
    instance = day(ORDERS, drop_cost=1)
    rows = plan(
        "7 step 10,Oven,Mon 00:00", "7 step 20,Oven,Mon 01:00", "7 step 30,Oven,Mon 04:00", "8 step 10,Oven,Mon 02:00"
    )
    left, old = replan(instance, "Mon 03:00", rows)
    costs = dict(zip(left.jobs, left.drop_costs, strict=True))
    assert costs == {"7 step 30": None, "8 step 10": None, "8 step 20": 1, "9 step 10": 40}
    assert left.history["cost"] + old.cost == import_plan(rows, instance).cost
    assert [left.jobs[job] for job in exact_front(left).schedules[-1].left_out] == ["8 step 20"]


def test_a_cancelled_last_step_hands_its_drop_cost_back():
    rows = table("job,machine,start,status\n8 step 20,Oven,Mon 05:00,cancelled\n")
    left, _ = replan(day(ORDERS, drop_cost=500), "Mon 01:00", rows)
    assert left.drop_costs[left.jobs.index("8 step 10")] == 500
