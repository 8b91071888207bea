import copy
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from bpmstp_tools import InputError, Instance, Schedule
from tests.support import raises_mentioning

PLAIN = {"durations": [3, 2], "rates": [1], "prices": [1, 5, 2, 3, 9]}


def test_any_kind_of_number_and_sequence_gives_the_same_instance():
    expected = Instance([3, 2], [0.1, 2], [1, 2, 3])
    assert Instance((3.0, Decimal(2)), np.array([0.1, 2], np.float32), range(1, 4)) == expected
    assert Instance(np.array([3, 9, 2], np.int32)[::2], [Fraction(1, 10), np.uint8(2)], np.arange(1.0, 4)) == expected


@pytest.mark.parametrize(
    ("fields", "facts"),
    [
        ({"durations": [3, 2**31]}, ["durations[1]", "2147483648 ... 2147483647"]),
        ({"durations": np.array([3, -1], np.int32)}, ["durations[1]", "-1", "least 1"]),
        ({"durations": np.array([3, 2], "timedelta64[m]")}, ["durations[0]", '"3 minutes"', "number"]),
        ({"durations": np.array([[3, 2]], np.int32)}, ["durations[0]", '"[3 2]"', "number"]),
        ({"durations": np.array([True, True])}, ["durations[0]", '"True"', "number"]),
        ({"durations": "32"}, ["durations", '"32"', "list"]),
        ({"durations": iter([3, 2])}, ["durations", "list"]),
        ({"rates": 1}, ["rates", "1", "list", "[ ]"]),
        ({"rates": []}, ["rates", "empty", "machine"]),
        ({"rates": [10**5000]}, ["rates[0]", "large"]),
        ({"rates": [Fraction(10**400)]}, ["rates[0]", "number"]),
        ({"rates": [np.complex64(1)]}, ["rates[0]", "1+0j", "number"]),
        ({"prices": [Decimal("sNaN")]}, ["prices[0]", "sNaN", "number"]),
        ({"prices": [float("nan")]}, ["prices[0]", "NaN", "finite"]),
        ({"prices": [1e80]}, ["prices[0]", "1e+80", "large"]),
        ({"prices": []}, ["prices", "empty", "slot"]),
        ({"prices": {(1, 2): 3}}, ["prices", "dict", "list"]),
        ({"jobs": ["a"]}, ["jobs ... 1", "2 durations"]),
        ({"machines": [None]}, ["machines[0]", "null", "text"]),
        ({"cost_factor": 0}, ["cost_factor", "0", "above 0"]),
        ({"slot_minutes": -15}, ["slot_minutes", "-15", "above 0"]),
        ({"start": "26.10.2025"}, ["start", '"26.10.2025"', "ISO"]),
        *(
            ({"timezone": zone}, ["timezone", "Europe/Berlin"])
            for zone in ("Europe", "", "../x", "a/" * 500 + "a", "__init__/x")
        ),
        ({"extra": [1]}, ["extra", "[1]", "mapping"]),
    ],
    ids=lambda value: " ".join(value) if isinstance(value, list) else "",
)
def test_a_bad_value_is_named(fields, facts):
    with raises_mentioning(InputError, *facts):
        Instance(**PLAIN | fields)


@pytest.mark.parametrize(
    ("sizes", "facts"),
    [
        ((100_001, 1, 1), ["100,001 jobs", "100,000"]),
        ((1, 10_001, 1), ["10,001 machines", "10,000"]),
        ((1, 1, 10**15), ["1,000,000,000,000,000 slots", "200,000"]),
        ((1, 1001, 200_000), ["200,200,000 machine-slots", "200,000,000"]),
    ],
)
def test_a_size_over_the_limits_is_refused_before_any_value_is_read(sizes, facts):
    with raises_mentioning(InputError, *facts):
        Instance(*map(range, sizes))


def test_the_limits_themselves_are_accepted():
    assert Instance([1] * 100_000, [1] * 1000, [1] * 200_000).work == 100_000


@pytest.mark.parametrize(
    "difference", [{"jobs": ["a", "b"]}, {"currency": "EUR"}, {"slot_minutes": 15}, {"rates": [2]}]
)
def test_unnamed_instances_share_a_name_only_if_they_are_equal(difference):
    assert Instance(**PLAIN).name == Instance(**PLAIN).name != Instance(**PLAIN | difference).name


@pytest.mark.parametrize(
    "clone",
    [lambda it: it, copy.deepcopy, *(lambda it, n=n: pickle.loads(pickle.dumps(it, n)) for n in (4, 5))],
    ids=["original", "deep copy", "pickle 4", "pickle 5"],
)
def test_checked_arrays_cannot_be_changed(clone):
    durations, start = np.array([3, 2], np.int32), np.array([0, 3], np.int32)
    schedule = clone(Schedule(Instance(durations, [1], PLAIN["prices"]), [0, 0], start))
    durations[0] = start[0] = -7
    instance = schedule.instance
    assert (instance.durations[0], schedule.start[0]) == (3, 0)
    scaled = instance.scaled
    for array in instance.durations, scaled.rates, scaled.prices, scaled.prefix, schedule.machine, schedule.start:
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.flags.writeable = True
