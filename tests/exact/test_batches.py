"""Several jobs in one load, against a plain MILP and the judge. test_shops.py has their tiny cases."""

import random

import pytest

from bpmstp_tools import InputError, Instance, exact_front
from tests.exact.mid_sites import check_site, check_small_site
from tests.exact.samples import front_of
from tests.exact.site_milp import time_indexed_optimum
from tests.exact.test_sites import assert_written_optima, written_optimum
from tests.shops import batch_shop
from tests.sites import brute_force_front


def kiln_shop(seed):
    """Ten jobs of two recipes on two kilns, with release times and late costs."""
    draw = random.Random(seed)
    release = [draw.randint(0, 5) for _ in range(10)]
    return {
        "durations": [draw.randint(1, 3) for _ in range(10)],
        "rates": [3, 5],
        "prices": [draw.randint(1, 9) for _ in range(12)],
        "capacities": [6, 10],
        "sizes": [draw.randint(1, 6) for _ in range(10)],
        "families": [job % 2 for job in range(10)],
        "release": release,
        "due": [first + 4 for first in release],
        "late_costs": [draw.randint(1, 4) for _ in range(10)],
    }


def test_planted_plans_bound_the_answer():
    for seed in range(8):
        is_shop = bool(seed % 2)
        check_small_site(seed, time_limit=1, is_shop=is_shop, has_loads=True)
        assert check_site(seed, time_limit=0.3, is_whole=seed < 4, is_warm=True, is_shop=is_shop, has_loads=True)


@pytest.mark.parametrize("seed", [0, 1])
def test_mid_sized_shops_equal_a_time_indexed_milp(seed):
    record = kiln_shop(seed)
    front = front_of(Instance(**record), 12)
    assert front.proven and any(len(load) > 1 for load in front.schedules[-1].loads)
    assert front.points[-1][1] == pytest.approx(time_indexed_optimum(record, 12), abs=1e-6)


def test_a_written_model_has_the_same_optimum(tmp_path):
    cases = [(record, front) for record in map(batch_shop, range(400, 440)) if (front := brute_force_front(record))]
    assert len(cases) > 12
    assert_written_optima(cases, tmp_path)


def test_with_too_many_kinds_of_load_there_are_plans_and_a_weak_bound_but_no_model(monkeypatch, tmp_path):
    instance = Instance(**kiln_shop(0))
    optimum = front_of(instance, 12).points[-1][1]
    monkeypatch.setattr("bpmstp_tools.exact.flow.bound.shapes._MOST_SHAPES", 1)
    front = exact_front(instance, 12, time_limit=0.5)
    assert not front.proven and dict(front.bounds)[12] < optimum <= front.points[-1][1]
    with pytest.raises(InputError, match="loads"):
        written_optimum(instance, 12, tmp_path)
