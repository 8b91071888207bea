"""The suite "shops". A plain plan shows that each draw has a schedule."""

import hashlib
import json
from dataclasses import replace

import pytest

from bpmstp_tools import InputError, Schedule, generate
from bpmstp_tools.model.feasibility.horizons import horizon_range, least_makespan
from bpmstp_tools.model.generators.load_planner import plan_loads
from bpmstp_tools.model.generators.planner import list_schedule
from tests.sites import judge
from tests.support import raises_mentioning, shell

SHOPS = {shop.name.removesuffix("-s1"): shop for shop in generate("shops")}


def test_a_seed_gives_the_same_shops_in_every_release():
    records = json.dumps([shop.to_dict() for shop in SHOPS.values()], sort_keys=True)
    assert hashlib.sha256(records.encode()).hexdigest()[:16] == "c888782a4c3a886d"


def test_the_tool_writes_the_suite():
    done = shell("bpm-gen --suite shops")
    assert (done.returncode, done.stderr) == (0, "")
    assert done.records("instance") == [shop.to_dict() for shop in SHOPS.values()]
    assert {(shop.format, shop.currency) for shop in SHOPS.values()} == {(4, "EUR")}


def test_a_shop_keeps_the_jobs_of_its_site_and_each_pass_has_others():
    shops, sites = (list(generate(name, seed=3, count=2)) for name in ("wages", "crew"))
    assert [shop.durations.tolist() for shop in shops] == [site.durations.tolist() for site in sites]
    assert shops[0].needs != shops[1].needs


@pytest.mark.parametrize("name", ["wages", "call-in", "campaigns"])
def test_list_scheduling_finds_room_for_all_jobs(name):
    assert list_schedule(SHOPS[name], SHOPS[name].families)


@pytest.mark.parametrize("name", ["overbooked", "overbooked-routes", "whole-shop"])
def test_an_overbooked_shop_must_leave_orders_out_and_may_leave_out_all(name):
    shop, nowhere = SHOPS[name], [None] * SHOPS[name].job_count
    assert Schedule(shop, nowhere, nowhere).makespan == 0
    assert least_makespan(replace(shop, drop_costs=None)) > shop.slot_count


@pytest.mark.parametrize("name", ["kilns", "heat-treater"])
def test_all_orders_fit_in_loads_and_not_one_by_one(name):
    for shop in generate(name, count=3):
        plan = Schedule(shop, *plan_loads(shop))
        assert not shop.drop_costs
        assert judge(shop.to_dict(), plan.machine.tolist(), plan.start.tolist(), plan.switches)
        assert least_makespan(replace(shop, capacities=None)) > plan.makespan


@pytest.mark.parametrize("name", ["kilns", "heat-treater"])
@pytest.mark.parametrize("sizes", [{"machines": 1}, {"slots": 60}, {"jobs": 401}], ids=str)
def test_orders_that_find_no_room_may_be_left_out(name, sizes):
    shop = next(generate(name, **sizes))
    plan = Schedule(shop, *plan_loads(shop))
    assert 0 < len(plan.left_out) == shop.job_count - shop.drop_costs.count(None) < shop.job_count


def test_ten_times_the_kilns_take_ten_times_the_orders():
    shop = next(generate("kilns", jobs=1200, machines=40))
    assert sum(shop.capacities) == 10 * sum(SHOPS["kilns"].capacities)
    assert not Schedule(shop, *plan_loads(shop)).left_out


def test_shops_can_be_small():
    for shop in generate("shops", jobs=5, machines=1, slots=200):
        assert shop.job_count == 5
        assert horizon_range(shop)


def test_a_shop_takes_no_further_features():
    with raises_mentioning(InputError, "shops", "steps"):
        generate("kilns", steps=2)
