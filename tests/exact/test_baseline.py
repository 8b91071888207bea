import copy
from decimal import Decimal

import pytest

from bpmstp_tools import Front, InfeasibleError, Instance, Schedule, baseline_plan, generate, lns
from bpmstp_tools.exact.baseline import with_flat_price
from tests.shops import batch_shop, shop
from tests.sites import brute_force_front, site
from tests.support import further

WORKED = Instance([2, 2], [2, 3], [4, 4, 1, 1, 2, 2])


@pytest.mark.parametrize(("horizon", "point"), [(None, (4, 20)), (2, (2, 40)), ((0, 3), (2, 40))])
def test_it_is_the_earliest_of_the_cheapest_at_one_price_and_is_costed_truly(horizon, point):
    plan = baseline_plan(WORKED, horizon)
    assert (plan.point, plan.algorithm, plan.status, plan.bound) == (point, "baseline", "feasible", None)


def at_the_sum_of_the_prices(record):
    """The flat instance with all its money times the number of slots, so that nothing is rounded."""
    flat, slots = copy.deepcopy(record), len(record["prices"])

    def times(value):
        if isinstance(value, list):
            return list(map(times, value))
        return value and float(Decimal(str(value)) * slots)

    flat["sell_prices"] = float(sum(Decimal(str(price)) for price in record["prices"]))
    flat["prices"] = [flat["sell_prices"]] * slots
    flat.pop("peak_charges", None)
    for key in flat.keys() & {"late_costs", "late_fees", "drop_costs", "changeover_costs"}:
        flat[key] = times(flat[key])
    resources = flat.get("resources", [])
    charges = [charge for resource in resources for charge in resource.get("charges") or []]
    for owners, key in (resources, "prices"), (charges, "price"), (filter(None, flat.get("planned", [])), "move_cost"):
        for owner in owners:
            if key in owner:
                owner[key] = times(owner[key])
    return flat


@pytest.mark.parametrize("draw", [site, shop, batch_shop])
@pytest.mark.parametrize("seed", [*range(6), *further(range(6, 40))])
def test_it_equals_a_brute_force_at_the_mean_price(draw, seed):
    record = draw(seed)
    flat = at_the_sum_of_the_prices(record)
    if not (front := brute_force_front(flat)):
        with pytest.raises(InfeasibleError):
            baseline_plan(Instance(**record), threads=1)
        return
    plan = baseline_plan(Instance(**record), threads=1)
    at_flat = Schedule(Instance(**flat), plan.machine, plan.start, switches=plan.switches)
    assert at_flat.point == (front[-1][0], pytest.approx(front[-1][1]))


def test_a_tie_is_not_broken_by_the_rounding_of_the_mean():
    """At a mean of 1/3, the job costs exactly its drop cost. Leaving it out ends sooner."""
    assert baseline_plan(Instance([3], [1], [1, 0, 0], drop_costs=[1])).point == (0, 1)


def test_a_huge_cost_that_no_plan_pays_blurs_no_choice():
    assert baseline_plan(Instance([2, 2], [2, 3], [4, 4, 1, 1, 2, 2], drop_costs=[1e9, 1e9])).point == (4, 20)


def test_solar_still_makes_room_under_the_cap_but_draws_no_job():
    sunny = Instance([1, 1], [5], [1, 1, 1, 1], solar=[0, 2, 0, 9], cap=[3, 3, 5, 5])
    assert sorted(baseline_plan(sunny).start) == [1, 2]


def test_it_keeps_the_switches_of_the_flat_price():
    """Between the jobs it switches off, which costs 3 and not 4 at one price. At the true prices, idling is free."""
    standby = {"idle_rate": 2, "off": [{"rate": 0, "down_slots": 0, "down_rate": 0, "up_slots": 1, "up_rate": 3}]}
    keys = {"release": [1, 4], "due": [2, 5], "standby": [standby], "peak_charges": [{"price": 1, "paid": 9}]}
    plan = baseline_plan(Instance([1, 1], [1], [0, 0, -9, 6, 8, 1], **keys))
    assert plan.net_load() == [3, 1, 0, 3, 1, 0]


def test_a_plan_that_was_met_on_the_way_does_not_replace_the_tidied_one(monkeypatch):
    """The last job sets the makespan, so the first could run at any time for the same flat cost."""
    instance = Instance([1, 1], [1], [1, 2, 3, 4], release=[0, 3])

    def search(flat, horizon, on_progress, **options):
        on_progress(Front.of([Schedule(flat, [0, 0], [2, 3])]))
        return lns(flat, horizon, **options)

    monkeypatch.setattr("bpmstp_tools.exact.baseline.lns", search)
    assert baseline_plan(instance).start.tolist() == [0, 3]


def test_with_a_time_limit_it_is_the_same_plan():
    assert baseline_plan(WORKED, time_limit=60).point == (4, 20)


def test_the_same_seed_gives_the_same_plan_on_any_number_of_threads():
    instance = next(generate(jobs=14, machines=3, slots=30))
    one, two = (baseline_plan(instance, threads=threads) for threads in (1, 2))
    assert one.to_dict() == two.to_dict()
    assert len(set(with_flat_price(instance).prices)) == 1
