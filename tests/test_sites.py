"""The plain judges of formats 3 and 4, against fronts that were enumerated elsewhere and against each other."""

import pytest

from tests import plants, shops
from tests.exact.site_milp import time_indexed_optimum
from tests.sites import WORKED_CASES, brute_force_front


@pytest.mark.parametrize(("record", "front"), WORKED_CASES + shops.WORKED_CASES + shops.LOAD_CASES)
def test_the_brute_force_finds_the_worked_fronts(record, front):
    assert brute_force_front(record) == front


def test_without_a_site_it_agrees_with_the_brute_force_of_plants():
    for seed in range(40):
        record = plants.plant(seed, jobs=2, machines=1 + seed % 2, slots=6)
        assert brute_force_front(record) == plants.brute_force_front(record)


def test_the_plain_milp_agrees_with_the_brute_force_on_loads():
    costs = []
    for seed in range(14):
        record = shops.batch_shop(seed, ["wages", "at", "late_fees"], ["cap", "follows", "profiles"], jobs=3, slots=6)
        record |= {"standby": None, "changeovers": None, "prices": list(map(abs, record["prices"]))}
        if front := brute_force_front(record):
            costs.append((time_indexed_optimum(record, 6), front[-1][1]))
    assert len(costs) > 5
    assert [found for found, _ in costs] == pytest.approx([expected for _, expected in costs], abs=1e-6)
