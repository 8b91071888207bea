import pytest

from bpmstp_tools import InputError, knee_point, pick_point

FRONT = [(10, 100), (11, 60), (12, 30), (16, 20), (20, 15)]


@pytest.mark.parametrize(
    ("limits", "point"),
    [
        ({"deadline": 15}, (12, 30)),
        ({"deadline": 16}, (16, 20)),
        ({"deadline": 9}, None),
        ({"budget": 60}, (11, 60)),
        ({"budget": 14.99}, None),
        ({"deadline": 16, "budget": 60}, (16, 20)),
        ({"deadline": 11, "budget": 59}, None),
        ({"knee": True}, (12, 30)),
        ({"knee": True, "budget": 30}, (16, 20)),
    ],
)
def test_limits_pick_one_point(limits, point):
    assert pick_point(reversed(FRONT), **limits) == point


@pytest.mark.parametrize("key", ["deadline", "budget"])
@pytest.mark.parametrize("value", ["2025-10-27 18:00", "16", [16], float("nan")], ids=str)
def test_a_limit_that_is_no_number_is_named(key, value):
    with pytest.raises(InputError, match=f"^{key} is .*, not a"):
        pick_point(FRONT, **{key: value})


def test_a_limit_may_be_infinite_or_a_fraction():
    assert pick_point(FRONT, deadline=15.5, budget=float("inf")) == (12, 30)


def test_the_knee_does_not_depend_on_units():
    assert knee_point((makespan * 4, cost / 1000 - 7) for makespan, cost in FRONT)[0] == 48


@pytest.mark.parametrize("points", [[(1, 0.3)], [(1, 0.3), (2, 0.2), (3, 0.1)], [(1, 0.3), (2, 0.29), (3, 0.1)]])
def test_with_no_point_below_the_line_the_knee_is_the_fastest(points):
    assert knee_point(points) == (1, 0.3)
