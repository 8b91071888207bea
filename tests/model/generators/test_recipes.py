import json

import pytest

from bpmstp_tools import InputError, generate
from bpmstp_tools.model.feasibility.horizons import least_makespan
from bpmstp_tools.model.generators.recipes import SUITES
from tests.support import assert_mentions, raises_mentioning, shell

KEYS_OF_FORMAT_2 = {
    *("release", "due", "late_costs", "job_rates", "modes", "pausable", "families"),
    *("closed", "unattended", "changeovers", "standby"),
}


def one(**settings):
    (instance,) = generate(**settings)
    return instance


@pytest.mark.parametrize("suite", SUITES)
def test_a_suite_has_the_sizes_and_ranges_of_the_public_instances(suite, shared):
    published = map(json.loads, (shared / "benchmark" / f"{suite}.jsonl").read_text().splitlines())
    for theirs, ours, recipe in zip(published, generate(suite), SUITES[suite](), strict=True):
        for key in "durations", "rates", "prices":
            low, high = getattr(recipe, key)
            assert len(theirs[key]) == len(getattr(ours, key))
            assert all(low <= value <= high for value in [*theirs[key], *getattr(ours, key)])
        if suite == "small":
            assert list(ours.prices) == theirs["prices"]


def test_ranges_include_both_ends():
    instance = one(jobs=300, machines=60, durations=(3, 5), rates=(0, 2), prices=(-0.2, 0.1))
    assert set(instance.durations.tolist()) == {3, 4, 5}
    assert set(instance.rates) == {0, 1, 2}
    assert set(instance.prices) == {-0.2, -0.1, 0, 0.1}


def test_shapes():
    assert one(jobs=1, slots=5, prices=(-4, 4), shape="falling").prices == (4, 2, 0, -2, -4)
    hourly = one(slots=48, prices=(10, 30), shape="daily").prices
    assert hourly[:24] == hourly[24:]
    assert [hourly[hour] for hour in (3, 8, 13, 18)] == [10, 30, 20, 30]
    assert one(slots=96, prices=(10, 30), shape="daily", period=48).prices[1::2] == hourly


def test_noise_mixes_the_shape_with_uniform_prices():
    def prices(**settings):
        return one(slots=200, prices=(0, 1000), **settings).prices

    mixed = [0.75 * level + 0.25 * draw for level, draw in zip(prices(shape="daily"), prices(), strict=True)]
    assert prices(shape="daily", noise=0.25) == pytest.approx(mixed, abs=0.5)
    assert prices(shape="falling", noise=1) == prices()


def test_distinct_values_widen_only_a_default_range():
    instance = one(jobs=40, machines=9, distinct_durations=True, distinct_rates=True)
    assert sorted(instance.durations) == list(range(1, 41))
    assert sorted(instance.rates) == list(range(1, 10))
    assert len(set(one(jobs=30, durations=(15, 45), distinct_durations=True).durations.tolist())) == 30
    with raises_mentioning(InputError, "14", "durations", "1:13"):
        generate(jobs=14, durations=(1, 13), distinct_durations=True)


def test_the_default_slots_hold_the_jobs():
    instance = one(jobs=3000, machines=4)
    assert instance.slot_count == 2 * least_makespan(instance)


def test_a_seed_gives_the_same_numbers_in_every_release():
    instance = one(jobs=4, machines=2, slots=6, durations=(1, 3))
    assert (instance.durations.tolist(), instance.rates, instance.prices) == ([1, 1, 3, 1], (2, 6), (5, 4, 3, 4, 5, 1))


def test_other_prices_leave_the_jobs_alone_and_another_seed_does_not():
    assert one().durations.tolist() == one(shape="daily").durations.tolist() != one(seed=2).durations.tolist()


def test_outputs_of_different_flags_can_be_joined():
    flags = "--count 2 --prices 1:9", "--prices 1.0:9.0", "--suite small --count 1 --prices -3:3"
    done = shell("(" + "; ".join(f"bpm-gen {each}" for each in flags) + ") | bpm-check")
    assert (done.returncode, done.stderr) == (0, "")
    others = one(), one(seed=2), one(jobs=0), one(suite="small", count=1)
    assert len({record["name"] for record in done.records("instance")} | {other.name for other in others}) == 8


def test_an_instance_that_cannot_fit_is_named_even_when_quiet():
    done = shell("bpm-gen -q --jobs 5 --machines 2 --slots 7 --durations 3 --name tight")
    assert done.returncode == 1
    assert [record["name"] for record in done.records("instance")] == ["tight"]
    assert_mentions(done.stderr, '"tight"', "15 slots", "2 x 7 = 14", "--slots 8")


@pytest.mark.parametrize(
    ("settings", "facts"),
    [
        ({"jobs": 2_000_000_000}, ["2,000,000,000 jobs", "100,000"]),
        ({"machines": 10_000, "slots": 200_000}, ["2,000,000,000 machine-slots", "200,000,000"]),
        ({"jobs": 100_000, "machines": 1}, ["slots", "200,000"]),
        ({"durations": (0, 3)}, ["durations", "0 ... 3", "range"]),
        ({"durations": (1, 2.5)}, ["duration", "2.5", "whole"]),
        ({"rates": (-1, 3)}, ["rates", "-1 ... 3", "range"]),
        ({"prices": (5, 1)}, ["prices", "backwards", "1:5"]),
        ({"prices": (1e-9, 1)}, ["prices", "6 decimals", "9"]),
        ({"period": 24}, ["uniform", "period"]),
        ({"noise": 0.5}, ["uniform", "noise"]),
        ({"noise": 30, "shape": "daily"}, ["noise", "30", "0 ... 1"]),
        ({"suite": "huge"}, ['"huge"', "small", "mls", "vls"]),
    ],
)
def test_bad_settings_are_refused(settings, facts):
    with raises_mentioning(InputError, *facts):
        one(**settings)


def test_a_mould_fits_a_range_of_presses_and_takes_its_own_time_to_mount():
    *_, plant = generate("plants")
    presses = {}
    for mould, modes in zip(plant.families, plant.modes, strict=True):
        own = [mode.machine for mode in modes]
        assert presses.setdefault(mould, own) == list(range(own[0], own[-1] + 1))
    for mould, column in enumerate(zip(*plant.changeovers[0], strict=True)):
        assert column[mould] == 0 and set(column) in ({0, 2}, {0, 3}, {0, 4})
    assert list(plant.rates) == sorted(plant.rates)


def test_the_suites_of_plants_are_seeded_and_have_every_key_of_format_2():
    weeks, plants = (list(generate(suite)) for suite in ("weeks", "plants"))
    assert not any(week.constraints for week in weeks)
    assert min(price for week in weeks for price in week.prices) < 0
    assert {key for plant in plants for key in plant.constraints} == KEYS_OF_FORMAT_2
    assert plants == list(generate("plants"))
    assert next(generate("plants", seed=2)).prices != plants[0].prices
