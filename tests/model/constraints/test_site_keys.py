import pickle

import numpy as np
import pytest

from bpmstp_tools import InputError, Instance, Schedule, sgh
from bpmstp_tools.model.constraints.resources import Resource
from bpmstp_tools.model.rules.classes import job_classes, machine_classes
from bpmstp_tools.model.traits import Trait
from tests.sites import site
from tests.support import raises_mentioning

BASE = {"durations": [1, 2], "rates": [1, 1], "prices": [1, 2, 3, 4], "jobs": ["A", "B"]}
CREW = {"resources": [{"name": "crew", "capacity": 1}]}
ENDED = {"name": "C", "machine": 1, "start": -1, "end": 1}


@pytest.mark.parametrize(
    ("keys", "facts"),
    [
        ({"base_load": []}, ["base_load", "empty"]),
        ({"solar": [1, None]}, ["solar[1]", "null", "number"]),
        ({"cap": "5"}, ["cap", '"5"', "number", "quotes"]),
        ({"peak_charges": {"price": 1}}, ["peak_charges", '{"price": 1}', "list"]),
        ({"peak_charges": [{"price": -1}]}, ["peak_charges[0].price", "-1", "negative"]),
        ({"peak_charges": [{"price": 1, "payed": 2}]}, ["peak_charges[0]", '"payed"', "paid"]),
        ({"peak_charges": [{"price": 1}] * 1001}, ["peak_charges", "1,001 ... 1,000"]),
        ({"resources": [{"name": "crew"}]}, ["resources[0].capacity", "missing"]),
        (
            {"resources": [{"capacity": 1}] * 51, "prices": [1] * 200_000},
            ["resources", "51", "200,000 slots", "10,000,000"],
        ),
        ({"needs": [None, [{"resource": 0}]]}, ['job "B"', "needs[1][0].resource", "0", "no resources"]),
        (CREW | {"needs": [[{"resource": 0}] * 101, None]}, ["needs[0]", "101 ... 100"]),
        (
            CREW | {"changeover_needs": [[{"resource": 0, "slots": 1}], None]},
            ["changeover_needs[0][0]", '"slots"'],
        ),
        ({"follows": [[{"job": 2}], None]}, ['job "A"', "follows[0][0].job", "2", "most 1"]),
        ({"follows": [[{"job": 0}], None]}, ["circle", 'job "A"', "itself"]),
        ({"follows": [[{"job": 1}], [{"job": 0}]]}, ["circle", 'job "A" ... job "B" ... job "A"']),
        (
            {"follows": [None, [{"job": 0, "min_wait": 2}, {"job": 0, "max_wait": 1}]]},
            ['job "B" ... job "A"', "follows[1]", "least 2", "most 1"],
        ),
        ({"job_rates": [[1, -1], None]}, ["job_rates[0][1]", "-1"]),
        ({"initial": [{"on": 1}, None]}, ["initial[0].on", "1", "true", "false"]),
        (
            {"initial": [{"family": 1}, None], "families": [0, 0], "changeovers": [[[0]]] * 2},
            ["initial[0].family", "1", "changeovers[0]"],
        ),
        ({"planned": [{"machine": 0, "start": 0}, None]}, ["planned[0].move_cost", "missing"]),
        ({"latest_start": [0.5, None]}, ["latest_start[0]", "0.5", "whole"]),
        (
            {"history": {"now": 1, "cost": 0, "jobs": [ENDED | {"machine": 2}]}},
            ["history.jobs[0].machine", "2", "most 1"],
        ),
        ({"estimated_from": -1}, ["estimated_from", "-1"]),
        ({"cap": 1, "extra": {"solar": "roof"}}, ["extra", "solar", "format 3"]),
    ],
)
def test_a_malformed_key_is_named(keys, facts):
    with raises_mentioning(InputError, *facts):
        Instance(**BASE | keys)


def test_a_circle_is_named_in_its_direction():
    with raises_mentioning(InputError, "circle", "job 0 ... job 1 ... job 2 ... job 0"):
        Instance([1] * 3, [1], [1], follows=[[{"job": 1}], [{"job": 2}], [{"job": 0}]])


@pytest.mark.parametrize(
    ("keys", "traits"),
    [
        ({"cap": [None, 3]}, Trait.SHARED_METER),
        ({"peak_charges": [{"price": 1}]}, Trait.SHARED_METER),
        ({"solar": 1}, Trait.SHARED_METER | Trait.BASE_LOAD),
        ({"base_load": [1, -1]}, Trait.SHARED_METER | Trait.BASE_LOAD),
        ({"base_load": 2, "solar": 2, "sell_prices": 9}, Trait.BASE_LOAD),
        (CREW | {"needs": [[{"resource": 0}], None]}, Trait.SHARED_RESOURCES),
        ({"follows": [[{"job": 1}], None]}, Trait.STEPS),
        ({"job_rates": [[2, 1], None]}, Trait.JOB_MODES | Trait.PROFILES),
        ({"initial": [{"slot": 1}, None]}, Trait.INITIAL_STATES),
        (CREW | {"follows": [[], None], "cap": [None], "peak_charges": [], "estimated_from": 2}, Trait.NONE),
    ],
)
def test_traits_follow_from_what_an_instance_has(keys, traits):
    instance = Instance(**BASE | keys)
    assert (instance.format, instance.traits) == (3, traits)
    if traits:
        with raises_mentioning(InputError, next(iter(keys)), "bpm-exact", "bpm-lns"):
            sgh(instance)


def test_the_site_is_typed_by_slot():
    instance = Instance(**BASE | CREW, cap=[None, 3], solar=np.array([0, 1.5]))
    assert (instance.site.cap, instance.site.solar) == ((None, 3, 3, 3), (0, 1.5, 1.5, 1.5))
    assert instance.site.resources == (Resource("crew", (1, 1, 1, 1)),)


def test_links_are_compiled_both_ways_with_heads_and_tails():
    follows = [[{"job": 2, "min_wait": 1}, {"job": 1, "max_wait": 3}], None, None, None]
    instance = Instance([1, 2, 2, 2], [1], [1] * 9, follows=follows, release=[None, None, 1, 5])
    arrays = instance.rules.site_arrays
    assert (arrays.heads.tolist(), arrays.tails.tolist()) == ([4, 0, 1, 5], [0, 1, 2, 0])
    assert (arrays.first_before.tolist(), arrays.links_before.tolist()) == ([0, 2, 2, 2, 2], [(2, 1, 10), (1, 0, 3)])
    assert (arrays.first_after.tolist(), arrays.links_after.tolist()) == ([0, 0, 1, 2, 2], [(0, 0, 3), (0, 1, 10)])
    assert arrays.order[-1] == 0


@pytest.mark.parametrize(
    ("keys", "counts"),
    [
        ({"cap": 3}, (1, 1)),
        ({"follows": [None, None, [{"job": 0}, {"job": 1}], None, None]}, (4, 1)),
        ({"job_rates": [[2, 1], [2, 1, 7], [2, 2], 2, [1, 2]]}, (3, 1)),
        (CREW | {"needs": [[{"resource": 0}], [{"resource": 0, "amount": 1}], None, [], None]}, (2, 1)),
        (CREW | {"changeover_needs": [[{"resource": 0}], None]}, (1, 2)),
        ({"planned": [{"machine": 0, "start": 0, "move_cost": 1}, *[None] * 4]}, (2, 2)),
        ({"initial": [{"slot": 1}, None]}, (1, 2)),
        ({"initial": [{"on": True, "family": 3}, None]}, (1, 1)),
    ],
)
def test_classes_part_what_the_site_tells_apart(keys, counts):
    instance = Instance([2] * 5, [1, 1], [1] * 9, **keys)
    assert (len(job_classes(instance).sizes), len(machine_classes(instance).sizes)) == counts


def test_a_restricted_site_renumbers_what_names_a_job_or_a_machine():
    for instance in (Instance(**site(seed)) for seed in range(30)):
        backwards = range(instance.job_count)[::-1], range(instance.machine_count)[::-1]
        assert (
            instance.restricted(*backwards).restricted(*backwards) == instance == pickle.loads(pickle.dumps(instance))
        )
    keys = {"follows": [None, [{"job": 0}]], "planned": [None, {"machine": 0, "start": 0, "move_cost": 10}]}
    part = Instance(**BASE | keys, history={"now": 1, "jobs": [ENDED], "cost": 2}).restricted([1], [1])
    assert (part.follows, part.history["jobs"][0]["machine"]) == (((),), 0)
    assert Schedule(part, [0], [0]).cost == 13
