"""The plain judges of formats 3 and 4, against fronts that were enumerated elsewhere and against each other."""

import pytest

from tests import plants, shops
from tests.sites import WORKED_CASES, brute_force_front


@pytest.mark.parametrize(("record", "front"), WORKED_CASES + shops.WORKED_CASES + shops.LOAD_CASES)
def test_the_brute_force_finds_the_worked_fronts(record, front):
    assert brute_force_front(record) == front


def test_without_a_site_it_agrees_with_the_brute_force_of_plants():
    for seed in range(40):
        record = plants.plant(seed, jobs=2, machines=1 + seed % 2, slots=6)
        assert brute_force_front(record) == plants.brute_force_front(record)
