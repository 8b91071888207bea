"""The power and each resource as rows of totals and limits."""

from bpmstp_tools import Instance
from bpmstp_tools.model.costs.load import levels, peak_of
from bpmstp_tools.model.costs.stretch import Stretch
from bpmstp_tools.model.costs.usage import power_usage, resource_usages

SITE = Instance(
    [3, 2],
    [0.1, 0.2],
    [1] * 5,
    base_load=[0, 0, 1, 0],
    solar=[0, 0, 0, 0, 2],
    cap=[0.3, 0.3, 0.3, None],
    resources=[{"capacity": [0.3, 0.2]}],
    needs=[[{"resource": 0, "amount": 0.1}], [{"resource": 0, "amount": 0.2, "slots": 1}]],
)
STRETCHES = [Stretch(0, 0, 3, "job", 0, 0.1), Stretch(1, 1, 3, "job", 1, 0.2)]


def broken_limits(usage):
    return [usage.broken_limit(slot) for slot in range(SITE.slot_count)]


def test_the_net_load_is_exact_so_a_load_at_the_cap_keeps_it():
    power = power_usage(SITE, STRETCHES)
    assert power.amounts() == [0.1, 0.3, 1.3, 0, -2]
    assert broken_limits(power) == [None, None, 0.3, None, None]


def test_a_resource_is_judged_as_the_power_is():
    (crew,) = resource_usages(SITE, STRETCHES)
    assert crew.amounts() == [0.1, 0.3, 0.1, 0, 0]
    assert broken_limits(crew) == [None, 0.2, None, None, None]
    assert levels(crew.takings, SITE.slot_count) == [(0, 1, 0.1), (1, 2, 0.3), (2, 3, 0.1), (3, 5, 0)]


def test_the_peak_is_that_of_the_slots_that_are_left():
    loads = power_usage(SITE, STRETCHES).totals
    assert [peak_of(loads, first) for first in (0, 3, 5)] == [(1.3, 2), (0, 3), None]
