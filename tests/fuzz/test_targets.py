"""A few cases of each target on the ordinary build, and what longer runs have found."""

import random
from decimal import Decimal

import pytest

import bpmstp_tools as api
from tests.fuzz import inputs
from tests.fuzz.targets import TARGETS, imported, piped
from tests.support import brute_force_front, lines


@pytest.mark.parametrize(
    ("target", "cases"), {"tiny": 8, "plants": 8, "sites": 4, "small_sites": 2, "arguments": 150}.items()
)
def test_the_first_cases_pass(target, cases):
    notes = []
    for number in range(cases):
        TARGETS[target](random.Random(f"{target}/1/{number}"), lambda *what: notes.append(what))
    assert len(notes) >= cases


@pytest.mark.parametrize(("target", "cases"), {"records": 30, "tables": 60}.items())
def test_some_damaged_inputs_are_accepted_and_some_refused(target, cases):
    outcomes = [TARGETS[target](random.Random(f"{target}/1/{number}"), lambda *what: None) for number in range(cases)]
    assert cases // 15 <= sum(outcomes) < cases


@pytest.mark.further
def test_the_first_mid_plants_pass_and_some_have_schedules():
    outcomes = [TARGETS["mid_plants"](random.Random(f"mid_plants/1/{number}"), print) for number in range(4)]
    assert any(outcomes)


def test_the_inputs_are_sound_until_they_are_damaged():
    streams = inputs.RECORDS, inputs.PLANT_RECORDS, inputs.LOAD_RECORDS
    assert all(piped("front", lines(*stream).encode()) for stream in streams)
    assert imported({kind: text.encode() for kind, text in inputs.PLANT_TABLES.items()}, inputs.PLANT_FLAGS.split())
    plain = {"jobs": b"1\n", "machines": b"1\n", "prices": inputs.TABLES["prices"][1].encode()}
    for kind, samples in inputs.TABLES.items():
        assert [text for text in samples if not imported(plain | {kind: text.encode()}, [])] == []


@pytest.mark.parametrize("name", ["ch_front", "evolve", "exact_front"])
def test_a_record_in_place_of_its_class_is_named(name):
    with pytest.raises(TypeError, match=r"must be of type \w+, not dict"):
        getattr(api, name)({"durations": [1], "rates": [1], "prices": [1]})


def test_a_time_limit_may_be_any_kind_of_number():
    assert api.exact_front(api.Instance([1], [1], [3]), time_limit=Decimal(100)).points == ((1, 3),)


def test_a_horizon_stays_open_while_another_thread_bounds_it():
    instance = api.Instance([2], [28, 27, 80], [95, -14, 45, 50])
    assert all(api.exact_front(instance, seed=seed, threads=3).proven for seed in range(20))


def test_a_gap_too_fine_for_floats_ends_with_the_right_points():
    fields = (
        [2, 3, 2],
        [0.007008435590145079, 0.09657921899039879],
        [-376.36, -205.39, -105.35, -203.88, -64.07, -351.08, -130.95],
    )
    front = api.exact_front(api.Instance(*fields), threads=1)
    assert [point[1] for point in front.points] == pytest.approx(
        [float(cost) for _, cost in brute_force_front(*fields)]
    )
