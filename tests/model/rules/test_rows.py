"""A resource is a row like the power. No key gives one a price or a charge, so these tests put them in its row."""

from dataclasses import replace

import pytest

from bpmstp_tools import Instance, Schedule, lns
from bpmstp_tools.model.constraints import resources
from bpmstp_tools.model.rules import compiler
from bpmstp_tools.model.rules.site_arrays import FIRST_RESOURCE

# A peak charge of nothing makes the meter shared, so that the whole bill is that of the site's rows.
CREW = {"resources": [{"capacity": 2}], "needs": [[{"resource": 0}]] * 2, "peak_charges": [{"price": 0}]}


def with_row(monkeypatch, change):
    def lay_out(instance, layout):
        resources.RESOURCES.lay_out(instance, layout)
        change(layout.site)

    plain, changed = compiler.constraints_of, replace(resources.RESOURCES, lay_out=lay_out)
    monkeypatch.setattr(
        compiler, "constraints_of", lambda keys: [changed if one is resources.RESOURCES else one for one in plain(keys)]
    )
    return Instance([2, 2], [2, 3], [1, 1, 4, 4, 2, 2], **CREW)


def wages(site):
    site.prices[FIRST_RESOURCE] = site.sell_prices[FIRST_RESOURCE] = [5, 5, 0, 0, 0, 0]


def call_in(site):
    site.add_charges(FIRST_RESOURCE, [12], [1], [[True, True, False, False, False, False]])


@pytest.mark.parametrize(("change", "together", "apart"), [(wages, 30, 26), (call_in, 22, 16)])
def test_the_checker_and_the_lns_cost_a_resource_as_they_do_the_power(monkeypatch, change, together, apart):
    """The LNS raises InternalError if its own count differs from the checker's."""
    instance = with_row(monkeypatch, change)
    assert Schedule(instance, [0, 1], [0, 0]).cost == together
    assert Schedule(instance, [0, 1], [0, 4]).cost == apart
    assert lns(instance, 6, iterations=500).points[-1][1] < apart
