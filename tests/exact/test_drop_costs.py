"""Both solvers choose the orders. A brute force and a plain MILP judge them."""

import pytest

from bpmstp_tools import InfeasibleError, Instance, exact_front, lns
from bpmstp_tools.dispatch.statistics import Method
from tests.exact.mid_sites import check_tiny_site
from tests.exact.samples import front_of
from tests.exact.site_milp import time_indexed_optimum
from tests.exact.test_sites import LNS, mid_sized
from tests.shops import shop
from tests.sites import TWO_JOBS, brute_force_front
from tests.support import further


def optional_shop(seed):
    return shop(seed, ["drop_costs", "drop_costs", "drop_costs", "charges", "hot", "family_needs"])


@pytest.mark.parametrize("without", [(), LNS, *further([(*LNS, Method.ENUMERATION)])])
def test_tiny_shops_equal_a_brute_force(without, monkeypatch):
    if without:
        monkeypatch.setattr("bpmstp_tools.exact.flow.method.open_front", lambda *arguments: [])
    assert sum(check_tiny_site(optional_shop(seed + 100 * len(without)), without) for seed in range(35)) > 15


def test_the_lns_mostly_finds_the_front_of_a_tiny_shop():
    cases = [(record, front) for record in map(optional_shop, range(50)) if (front := brute_force_front(record))]
    found = [lns(Instance(**record), iterations=1000).points[-1][1] for record, _ in cases]
    hits = sum(cost == pytest.approx(front[-1][1]) for cost, (_, front) in zip(found, cases, strict=True))
    assert hits >= 0.9 * len(cases) > 20


@pytest.mark.parametrize("seed", [0, 2])
def test_mid_sized_shops_equal_a_time_indexed_milp(seed):
    record = mid_sized(seed) | {"peak_charges": [], "drop_costs": [10 + 13 * (job % 5) for job in range(12)]}
    front = front_of(Instance(**record), 8)
    assert front.proven and 0 < len(front.schedules[-1].left_out) < 12
    assert front.points[-1][1] == pytest.approx(time_indexed_optimum(record, 8), abs=1e-6)


@pytest.mark.parametrize("solve", [exact_front, lns])
@pytest.mark.parametrize("keys", [{"modes": [[], None]}, {"durations": [9, 2]}, {"release": [7, 0]}])
def test_a_job_that_fits_nowhere_is_left_out(solve, keys):
    assert solve(Instance(**TWO_JOBS | keys, drop_costs=[5, 50])).points == ((0, 55), (2, 9))


@pytest.mark.parametrize("solve", [exact_front, lns])
def test_with_no_time_every_job_is_left_out(solve):
    assert solve(Instance(**TWO_JOBS, drop_costs=[5, 50]), 0).points == ((0, 55),)


def test_a_proof_names_only_the_jobs_that_must_run():
    """Job 1 has a drop cost, but job 3 follows it and has none."""
    keys = {"drop_costs": [1, 1, None, None], "follows": [None, None, None, [{"job": 1}]]}
    with pytest.raises(InfeasibleError, match='jobs "1", "2" and "3" need 6 slots') as caught:
        exact_front(Instance([9, 2, 2, 2], [1], [1] * 5, **keys))
    assert caught.value.reason.jobs == (1, 2, 3)
