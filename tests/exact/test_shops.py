"""Format 4 against the worked cases, a brute force, a plain MILP and the judge."""

import pytest

from bpmstp_tools import Instance, exact_front
from bpmstp_tools.dispatch.statistics import Method
from bpmstp_tools.model.traits import Trait
from tests.exact.mid_sites import check_site, check_small_site, check_tiny_site
from tests.exact.samples import front_of
from tests.exact.site_milp import time_indexed_optimum
from tests.exact.test_sites import LNS, assert_written_optima, mid_sized
from tests.shops import LOAD_CASES, UNTIED_KEYS, WORKED_CASES, batch_shop, shop
from tests.sites import brute_force_front
from tests.support import further


@pytest.mark.parametrize(("record", "points"), WORKED_CASES + [case for case in LOAD_CASES if case[1]])
def test_worked_cases(record, points):
    front = exact_front(Instance(**record))
    assert (list(front.points), front.proven) == (points, True)


@pytest.mark.parametrize("has_lns", [True, False])
@pytest.mark.parametrize("batch", [0, *further([1])])
@pytest.mark.parametrize(("make", "count"), [(shop, 40), (batch_shop, 25)])
def test_tiny_shops_equal_a_brute_force(make, count, batch, has_lns, monkeypatch):
    if not has_lns:
        monkeypatch.setattr("bpmstp_tools.exact.flow.method.open_front", lambda *arguments: [])
    without = () if has_lns else (*LNS, Method.ENUMERATION)
    seeds = range(batch * count, (batch + 1) * count)
    assert sum(check_tiny_site(make(seed + 1000 * has_lns), without) for seed in seeds) > count // 4


def test_wages_fees_hot_spans_and_breakdowns_tie_no_machines():
    records = [shop(seed, UNTIED_KEYS, ["initial", "planned", "profiles"]) for seed in range(60)]
    assert not any(Instance(**record).traits & Trait.TIED for record in records)
    assert sum(map(check_tiny_site, records)) > 15


def test_planted_plans_bound_the_answer():
    for seed in range(12):
        check_small_site(seed, time_limit=1, is_shop=True)
        assert check_site(seed, time_limit=0.3, is_whole=seed < 6, is_warm=True, is_shop=True)


@pytest.mark.parametrize("seed", [2, *further([0])])
def test_mid_sized_shops_equal_a_time_indexed_milp(seed):
    shifts = [{"price": 9, "spans": [[first, first + 3]]} for first in (0, 6, 12)]
    record = mid_sized(seed) | {
        "peak_charges": [],
        "resources": [{"capacity": 2, "prices": [3, 3, 0, 0, 1] * 4, "charges": shifts}],
        "needs": [[{"resource": 0, "slots": 1, "at": at}] for at in ("start", "end") * 6],
        "due": [8] * 12,
        "late_fees": [job % 5 for job in range(12)],
        "down": [[[4, 7]], None, None],
    }
    front = front_of(Instance(**record), 18)
    assert front.proven
    assert front.points[-1][1] == pytest.approx(time_indexed_optimum(record, 18), abs=1e-6)


@pytest.mark.further
def test_a_written_model_has_the_same_optimum(tmp_path):
    cases = [(record, front) for record in map(shop, range(400, 470)) if (front := brute_force_front(record))]
    assert len(cases) > 15
    assert_written_optima(cases, tmp_path)
