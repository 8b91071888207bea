"""The bill of stretches that are no whole schedule. Whole ones are judged in test_verdict.py."""

from decimal import Decimal

import pytest

from bpmstp_tools import Instance
from bpmstp_tools.model.constraints.meter import PeakCharge
from bpmstp_tools.model.costs.bill import CostEvaluator, charged_peak, slots_late
from bpmstp_tools.model.costs.stretch import Stretch

PRICES = [1, 1, 4, 4, 2, 2]


def work(first, end, rate, **more):
    return Stretch(0, first, end, "job", 0, rate, **more)


@pytest.mark.parametrize(
    ("end", "bought", "sold", "charge"),
    [(0, 0, 0, 0), (2, 4, 0, 3), (4, 4, -2, 3), (None, 24, -2, 12)],
)
def test_the_meter_can_be_read_before_the_period_ends(end, bought, sold, charge):
    site = {"solar": [0, 0, 4, 4, 0], "sell_prices": 0.5, "peak_charges": [{"price": 3, "paid": 1}]}
    costs = CostEvaluator(Instance([6, 2], [2, 3], PRICES, **site))
    parts = costs.parts([work(0, 6, 2), Stretch(1, 4, 6, "job", 1, 3)], end)
    assert list(map(costs.money, (parts.bought, parts.sold, *parts.peak_charges))) == [bought, sold, charge]


def test_a_rate_that_the_instance_lacks_is_costed_exactly():
    instance = Instance([2], [2], PRICES, base_load=0.1, cost_factor=0.25)
    costs = CostEvaluator(instance, other_rates=[0.7])
    assert costs.money(costs.energy_cost(work(1, 3, 0.7))) == 0.875
    assert costs.money(costs.parts([work(1, 3, 0.7)]).total) == 1.225


def test_only_a_job_with_a_late_cost_pays_for_being_late():
    costs = CostEvaluator(Instance([2, 2], [2], PRICES, due=[1, 1], late_costs=[0.3, None]))
    late = work(2, 4, 2, late_slots=3)
    assert [costs.money(costs.plain_cost([late._replace(job=job)])) for job in (0, 1)] == [16.9, 16]


def test_lateness_counts_the_slots_after_the_due_time():
    assert [slots_late(5, due) for due in (None, 7, 5, 2)] == [0, 0, 0, 3]


def test_a_charge_counts_only_the_loads_in_its_spans():
    loads, charge = list(map(Decimal, (9, 5, 7, 1))), PeakCharge(1, spans=((1, 2), (3, 9)))
    assert [charged_peak(charge, loads, first) for first in (0, 2, 4)] == [5, 1, None]
