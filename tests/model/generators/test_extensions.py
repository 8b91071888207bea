"""Steps, due times, families and a peak charge on any draw, and a suite's members alone."""

from collections import Counter

import pytest

from bpmstp_tools import InputError, exact_front, generate
from bpmstp_tools.cli.tools import gen
from bpmstp_tools.model.generators.extensions import Extensions
from bpmstp_tools.model.generators.recipes import MEMBERS
from bpmstp_tools.model.generators.round_a_plan import extended
from tests.support import mentions, notices, raises_mentioning, shell

ALL = {"steps": 3, "due_tightness": 1, "families": 3, "peak_price": 2.5}
SMALL = {"jobs": 7, "machines": 2, "slots": 20, "durations": (1, 3)}


def test_a_member_is_the_one_in_its_suite():
    sites = list(generate("sites", seed=4, count=22))
    assert list(generate("routes", seed=4, count=2)) == [sites[8], sites[19]]
    assert len(list(generate("routes"))) == 1
    assert mentions(gen.__doc__, *MEMBERS)


def test_each_feature_has_its_stated_degree():
    plain, shop = next(generate(jobs=20)), next(generate(jobs=20, **ALL))
    assert (shop.durations.tolist(), shop.rates, shop.prices) == (plain.durations.tolist(), plain.rates, plain.prices)
    assert [links and links[0].job for links in shop.follows[:7]] == [None, 0, 1, None, 3, 4, None]
    assert [job for job, due in enumerate(shop.due) if due is not None] == [2, 5, 8, 11, 14, 17, 19]
    assert sorted(Counter(shop.families).values()) == [6, 7, 7]
    assert all(0 <= slots <= plain.work / 40 for row in shop.changeovers[0] for slots in row)
    assert sum(row.count(0) for row in shop.changeovers[0]) == 3
    assert shop.peak_charges[0].price == 2.5
    half, loose = (next(generate(jobs=20, **ALL | {"due_tightness": share})).due[2] for share in (0.5, 0))
    assert loose == shop.slot_count and abs(2 * half - shop.due[2] - loose) <= 1


def test_a_peak_price_is_in_the_instances_money():
    week = next(generate("week-60", peak_price=3))
    assert week.peak_charges[0].price * week.cost_factor == pytest.approx(3)


def test_other_features_give_another_name():
    draws = [next(generate(suite, **keys)) for suite in (None, "peak") for keys in ({}, {"steps": 2}, {"steps": 3})]
    assert len({draw.name for draw in draws}) == 6


@pytest.mark.parametrize("member", [member for member, (suite, _) in MEMBERS.items() if suite != "shops"])
@pytest.mark.parametrize("extensions", [Extensions(steps=2), Extensions(due_tightness=1, families=2, peak_price=1)])
def test_every_member_with_a_feature_has_a_plan(member, extensions):
    shop = next(generate(member, **vars(extensions)))
    base = next(generate(member, slots=shop.slot_count, name=shop.name))
    suite, place = MEMBERS[member]
    # A Schedule is checked when it is made.
    assert extended(base, extensions, f"{suite}/1/{place}").instance == shop


def test_the_solver_finds_a_schedule_at_the_tightest():
    for shop in generate(count=10, **SMALL, **ALL):
        assert exact_front(shop, gap=0.5).points


def test_too_few_slots_grow_with_a_notice(caplog):
    shop = next(generate(jobs=4, machines=4, slots=8, durations=(5, 5), steps=4))
    assert 20 <= shop.slot_count <= 25
    assert notices(caplog, f"{shop.slot_count} slots", "8")


@pytest.mark.parametrize(("key", "value"), [("steps", 0), ("due_tightness", 1.5), ("peak_price", -1), ("families", 0)])
def test_a_degree_out_of_range_is_refused(key, value):
    with raises_mentioning(InputError, key, str(value)):
        generate(**{key: value})


def test_the_flags():
    done = shell("bpm-gen --suite peak --steps 3 --due-tightness 1 --families 3 --peak-price 2.5")
    assert done.records("instance") == [next(generate("peak", **ALL)).to_dict()]
