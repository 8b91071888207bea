import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bpmstp_tools import InputError, Instance, Schedule
from tests.support import raises_mentioning

INSTANCE = Instance([3, 2, 1], [1, 4], [1, 5, -2, 3, 9, 4])
GOOD = {"instance": INSTANCE, "machine": [0, 0, 1], "start": [0, 3, 2]}


@settings(max_examples=200)
@given(st.lists(st.tuples(st.integers(-1, 2), st.integers(-1, 6)), min_size=3, max_size=3))
def test_validity_and_objectives_follow_the_definition(places):
    cells = [
        (machine, start + step)
        for (machine, start), duration in zip(places, INSTANCE.durations, strict=True)
        for step in range(duration)
    ]
    machine, start = np.array(places, np.int32).T
    if len(set(cells)) == len(cells) and all(0 <= row < 2 and 0 <= slot < 6 for row, slot in cells):
        cost = sum(INSTANCE.rates[row] * INSTANCE.prices[slot] for row, slot in cells)
        assert Schedule(INSTANCE, machine, start).point == (max(slot for _, slot in cells) + 1, cost)
    else:
        with pytest.raises(InputError):
            Schedule(INSTANCE, machine, start)


def test_a_partial_schedule_counts_its_placed_jobs():
    schedule = Schedule(INSTANCE, [0, None, 1], [0, None, 2], status="partial")
    assert (schedule.unplaced, schedule.point) == (1, (3, -4))
    with raises_mentioning(InputError, "optimal", "1", "unplaced"):
        schedule.relabel(status="optimal")


@pytest.mark.parametrize(
    ("fields", "facts"),
    [
        ({"machine": range(10**15)}, ["machine", "1000000000000000", "3 jobs"]),
        ({"machine": [0, 0, 2]}, ["machine[2]", "2", "0 ... 1"]),
        ({"start": [0, 3, 2**31 - 1]}, ["start[2]", "2147483647", "2147483648", "6 slots"]),
        ({"start": [0, 3, 2**32]}, ["start[2]", "4294967296 ... 2147483647"]),
        ({"start": [0, 3, None]}, ["start[2]", "null", "number"]),
        ({"start": [0, 3, None], "status": "partial"}, ["machine[2]", "start[2]", "null"]),
        ({"status": np.array([1, 2])}, ["status", "feasible", "optimal", "partial"]),
        ({"horizon": 4}, ["horizon", "4 ... 5"]),
        ({"bound": float("inf")}, ["bound", "Infinity", "finite"]),
        ({"seed": 1.5}, ["seed", "1.5", "whole"]),
        ({"algorithm": ["sgs"]}, ["algorithm", '["sgs"]', "text"]),
    ],
    ids=lambda value: " ".join(value) if isinstance(value, list) else "",
)
def test_a_bad_value_is_named(fields, facts):
    with raises_mentioning(InputError, *facts):
        Schedule(**GOOD | fields)


def test_overlapping_jobs_whose_cost_would_overflow_are_refused():
    instance = Instance([1] * 5000, [1], [2**52, 1])
    with pytest.raises(InputError, match="overlaps"):
        Schedule(instance, [0] * 5000, [0] * 5000)


def test_relabelling_cannot_move_a_job():
    schedule = Schedule(**GOOD)
    assert (schedule.relabel(algorithm="mine").algorithm, schedule.algorithm) == ("mine", None)
    with pytest.raises(TypeError):
        schedule.relabel(start=[9, 9, 9])
