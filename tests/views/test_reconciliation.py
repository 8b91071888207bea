"""The lines from the rows' costs to the bill."""

from decimal import Decimal

import pytest

from bpmstp_tools import Instance, Schedule
from bpmstp_tools.views.bill import bill_lines
from bpmstp_tools.views.plan import Plan
from bpmstp_tools.views.reconciliation import Reconciler
from tests.sites import mid_site_with_schedule
from tests.views.test_site import instance_of


def reconciled(schedule):
    plan = Plan(schedule)
    return {line.label: line.amount for line in Reconciler(plan.plant).lines(plan, plan.blocks, bill_lines(plan))}


def test_each_kind_of_cost_has_its_line():
    oven = {"idle_rate": 1, "off": [{"rate": 0, "down_slots": 0, "down_rate": 0, "up_slots": 1, "up_rate": 4}]}
    site = {"base_load": 1, "solar": [0, 0, 6, 3, 0], "sell_prices": 1, "peak_charges": [{"price": 7, "paid": 3}]}
    shop = Instance([1, 1], [2], [1, 2, 3, 4, 5], standby=[oven], due=[None, 3], late_costs=[None, 9], **site)
    # The net loads are 5, 3, -4, 0 and 1. So the solar saves 2 x 3 and 3 x 4, and earns 4.
    assert reconciled(Schedule(shop, [0, 0], [1, 3], switches=[[[0, "on"], [4, 0]]])) == {
        "jobs, with their late costs": 4 + 8 + 9,
        "idling and standby": 3,
        "switching on and off": 4,
        "base load": 15,
        "what solar saved and earned": -22,
        "peak charge (5; 3 paid for)": 14,
        "total": 35,
    }


def test_the_jobs_line_is_the_sum_of_the_rows_as_they_are_shown():
    shop = Instance([1, 1, 1], [1], [1.004] * 3, currency="EUR")
    lines = {"jobs": Decimal("3.00"), "rounding": Decimal("0.01"), "total": Decimal("3.01")}
    assert reconciled(Schedule(shop, [0, 0, 0], [0, 1, 2])) == lines


def test_jobs_that_are_the_whole_bill_need_no_lines():
    assert reconciled(Schedule(Instance([1], [2], [3]), [0], [0])) == {}


@pytest.mark.parametrize("seed", range(6))
def test_no_cost_hides_in_the_rounding(seed):
    record, placement = mid_site_with_schedule(seed)
    plan = Plan(Schedule(instance_of(record), **placement))
    half_a_step = Decimal("0.5").scaleb(-plan.plant.money.places) if plan.plant.money.places else 0
    lines = reconciled(plan.schedule)
    assert abs(lines.get("rounding", 0)) <= half_a_step * (len(plan.rows) + len(lines))
