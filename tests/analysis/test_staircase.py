import moocore
import numpy as np
import pytest

from bpmstp_tools.analysis.staircase import cheapest_by, nearest_distances, staircase
from tests.support import raises_mentioning


def random_staircase(rng, size):
    steps = rng.exponential(size=(size, 2)) ** 3 + 1e-6
    return np.cumsum(steps * [1, -1], axis=0) + rng.normal(scale=size, size=2)


def test_staircase_is_what_moocore_keeps():
    rng = np.random.default_rng(1)
    for _ in range(50):
        points = rng.integers(-5, 10, size=(20, 2)).astype(float)
        assert staircase(points).tolist() == sorted(moocore.filter_dominated(points).tolist())


@pytest.mark.parametrize("points", [[(1, float("nan"))], [(1, 2, 3)], [1, 2], [(float("inf"), 1)]])
def test_what_is_not_a_list_of_pairs_is_refused(points):
    with raises_mentioning(ValueError, "pairs", "finite"):
        staircase(points)


def test_cheapest_by_is_infinite_before_the_first_point():
    assert cheapest_by(staircase([(2, 5), (4, 3)]), np.arange(1.0, 6)).tolist() == [np.inf, 5, 5, 3, 3]


def test_nearest_distances_match_a_search_of_every_pair():
    rng = np.random.default_rng(2)
    for _ in range(300):
        sources, targets = (random_staircase(rng, size) for size in rng.integers(1, 70, size=2))
        every_pair = np.linalg.norm(sources[:, None] - targets[None], axis=2)
        np.testing.assert_allclose(nearest_distances(sources, targets), every_pair.min(axis=1), rtol=1e-9)
