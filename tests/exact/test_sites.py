"""Format 3 against the worked cases, a brute force, a plain MILP and the judge."""

import random

import numpy as np
import pytest

from bpmstp_tools import InfeasibleError, Instance, exact_front
from bpmstp_tools.dispatch.statistics import Method
from bpmstp_tools.exact.flow.bound._volume import Ascent
from bpmstp_tools.exact.flow.bound.network import Network
from bpmstp_tools.exact.flow.bound.reduction import Reduction
from bpmstp_tools.exact.model_file import model_file
from bpmstp_tools.exact.parameters import VolumeParams
from bpmstp_tools.model.traits import Trait
from bpmstp_tools.runtime._deadline import Deadline
from tests.exact.mid_sites import check_site, check_tiny_site
from tests.exact.samples import front_of
from tests.exact.site_milp import time_indexed_optimum
from tests.sites import WORKED_CASES, brute_force_front, site
from tests.support import further

LNS = Method.LNS, Method.FEASIBILITY_LNS, Method.WARM_STARTS, Method.ROUNDING


@pytest.mark.parametrize(("record", "points"), WORKED_CASES)
def test_worked_cases(record, points):
    if points:
        front = exact_front(Instance(**record))
        assert (list(front.points), front.proven) == (points, True)
    else:
        with pytest.raises(InfeasibleError, match=r"no schedule exists: .*cap"):
            exact_front(Instance(**record))


@pytest.mark.parametrize("has_lns", [True, False])
@pytest.mark.parametrize("batch", [0, 1, *further([2, 3])])
def test_tiny_sites_equal_a_brute_force(batch, has_lns, monkeypatch):
    """Without the LNS and the enumeration, HiGHS has to find the schedules and their switches as well as prove them."""
    if not has_lns:
        monkeypatch.setattr("bpmstp_tools.exact.flow.method.open_front", lambda *arguments: [])
    seeds = range(20 * batch + 1000 * has_lns, 20 * (batch + 1) + 1000 * has_lns)
    assert {check_tiny_site(site(seed), () if has_lns else (*LNS, Method.ENUMERATION)) for seed in seeds} == {
        True,
        False,
    }


def test_a_resource_that_nothing_needs_ties_nothing():
    instance = Instance(
        [2, 3, 1], [2, 3], [4, 1, 5, 1, 2, 6], release=[1, 0, 0], resources=[{"name": "crane", "capacity": 1}]
    )
    assert not len(Network(instance, 6, Deadline()).side)
    assert exact_front(instance).proven


def networks(instance):
    routes = [False, True] if Trait.STEPS in instance.traits else [False]
    return [Network(instance, instance.slot_count, Deadline(), of_routes) for of_routes in routes]


def solved_sites(seeds):
    return [(Instance(**record), front) for record in map(site, seeds) if (front := brute_force_front(record))]


def test_any_multipliers_give_a_bound():
    """Those of the side rows are drawn outside their ranges too."""
    draw, checked = np.random.default_rng(1), 0
    for instance, front in solved_sites(range(200, 260)):
        for network in networks(instance):
            for size in 0.1, 1, 10:
                jobs = network.slot_cost * draw.normal(1, 1, len(network.job_counts))
                side = network.slot_cost / network.side.usual_amounts[network.side.use]
                multipliers = size * np.append(jobs, side * draw.normal(0, 1, len(side)))
                bounds = Reduction(network, network.last, multipliers, Deadline()).certify()
                assert all(instance.money(int(bounds[makespan])) <= cost + 1e-9 for makespan, cost in front)
                checked += 1
    assert checked > 60


def test_the_multipliers_of_later_slots_do_not_lower_a_shorter_horizons_bound():
    instance = Instance([2, 2], [2, 3], [1, 1, 4, 4, 2, 2], cap=4)
    network = Network(instance, 6, Deadline())
    plain = network.first_multipliers(6, Deadline())
    charged = plain + 50 * np.append(np.zeros(len(network.job_counts)), network.side.slot >= 4)
    before, after = (Reduction(network, 6, one, Deadline()).certify() for one in (plain, charged))
    assert after[4] == before[4] and after[6] < before[6]


def test_the_bound_of_orders_with_steps_counts_a_warm_up():
    """Two steps of one slot cost 2, and warming up for them 10."""
    off = {"rate": 0, "down_slots": 0, "down_rate": 0, "up_slots": 1, "up_rate": 10}
    instance = Instance([1, 1], [1], [1] * 3, follows=[None, [{"job": 0}]], standby=[{"idle_rate": 1, "off": [off]}])
    network = Network(instance, 3, Deadline(), of_routes=True)
    start, targets = network.first_multipliers(3, Deadline()), np.array([round(13 / instance.scaled.unit)])
    ascent = Ascent(network, np.array([3], np.int32), start[None], targets, np.array([0.5]), VolumeParams())
    ascent.run(Deadline())
    assert instance.money(int(Reduction(network, 3, ascent.multipliers[0], Deadline()).certify()[3])) == 12


def test_the_lanes_agree_with_the_certificate_and_mostly_reach_the_optimum():
    reached = []
    for instance, front in solved_sites(range(300, 360)):
        makespan, cost = front[-1]
        target, best = round(cost / instance.scaled.unit), -np.inf
        for network in networks(instance):
            start = network.first_multipliers(makespan, Deadline())
            steps, targets = np.array([0.5]), np.array([target + 1])
            ascent = Ascent(network, np.array([makespan], np.int32), start[None], targets, steps, VolumeParams())
            ascent.run(Deadline())
            bound = Reduction(network, makespan, ascent.multipliers[0], Deadline()).certify()[makespan]
            assert bound == pytest.approx(ascent.bounds[0], abs=1.01 + 1e-3 * network.slot_cost)
            best = max(best, bound)
        assert best <= target
        reached.append(target - best <= 0.05 * network.slot_cost + 1)
    assert np.mean(reached) > 0.5


def mid_sized(seed):
    """Twelve jobs on three machines, with a cap, solar, a peak charge, a loader, profiles and some links."""
    draw = random.Random(seed)
    follows = [
        [{"job": job - 1, "min_wait": draw.randint(0, 1), "max_wait": draw.choice([None, 4])}] if job % 3 else None
        for job in range(12)
    ]
    return {
        "durations": [draw.randint(1, 3) for _ in range(12)],
        "rates": [2, 3, 4],
        "prices": [draw.randint(-1, 9) for _ in range(20)],
        "job_rates": [[5, 2] if draw.random() < 0.3 else None for _ in range(12)],
        "solar": [draw.choice([0, 0, 3]) for _ in range(20)],
        "sell_prices": -1,
        "cap": 7,
        "peak_charges": [{"price": 6, "paid": 3}],
        "resources": [{"name": "loader", "capacity": 1}],
        "needs": [[{"resource": 0, "slots": 1}] for _ in range(12)],
        "follows": follows if seed % 2 else None,
    }


@pytest.mark.parametrize("seed", [0, 2, *further([3])])
def test_mid_sized_sites_equal_a_time_indexed_milp(seed):
    record = mid_sized(seed)
    front = front_of(Instance(**record), 18)
    assert front.proven
    assert front.points[-1][1] == pytest.approx(time_indexed_optimum(record, 18), abs=1e-6)


def test_untidy_sites_get_true_costs_and_sound_bounds():
    """The planted plan is a start, so that each run has something to check however little time it gets."""
    for seed in range(16):
        assert check_site(seed, time_limit=0.3, threads=1 + seed % 2, is_whole=seed < 8, is_warm=True)


def written_optimum(instance, horizon, folder):
    import highspy

    (folder / "model.mps").write_bytes(model_file(instance, horizon, "flow", ".mps"))
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        highs.setOptionValue(option, value)
    highs.readModel(str(folder / "model.mps"))
    highs.run()
    return highs.getInfo().objective_function_value


def assert_written_optima(cases, folder):
    """Each case is a record and its true front."""
    for record, front in cases:
        horizon = max(front[-1][0], 1)
        assert written_optimum(Instance(**record), horizon, folder) == pytest.approx(front[-1][1], abs=1e-5)


@pytest.mark.further
def test_a_written_model_has_the_same_optimum(tmp_path):
    cases = solved_sites(range(400, 450))
    assert len(cases) > 15
    for instance, front in cases:
        assert written_optimum(instance, front[-1][0], tmp_path) == pytest.approx(front[-1][1], abs=1e-5)


def test_shards_and_starts():
    instance = Instance(**mid_sized(0) | {"peak_charges": None, "prices": list(range(20, 0, -1))})
    whole = exact_front(instance, (16, 19))
    shards = [exact_front(instance, shard, starts=whole.schedules[-1:]) for shard in ((16, 17), (18, 19))]
    assert len(whole.points) == 4
    assert sorted(point for shard in shards for point in shard.points) == list(whole.points)
