import pytest

from bpmstp_tools import Front
from bpmstp_tools.analysis.convergence import histories, shortfalls_by_time


def test_a_run_lacks_a_share_of_the_hypervolume_of_all():
    """The corner is (21, 110). The points (10, 100) and (20, 0) give 110 each, and 210 together."""
    runs = histories(
        [
            Front([(10, 100), (20, 0)], algorithm="a", seconds=3),
            Front([(10, 100)], algorithm="a", seconds=1),
            Front([(20, 0)], algorithm="b", seconds=2),
            Front([], algorithm="c", seconds=2),
        ]
    )
    times, shortfalls = shortfalls_by_time(runs.values())
    assert times.tolist() == [1, 2, 3]
    assert shortfalls.ravel() == pytest.approx([10 / 21, 10 / 21, 0, 1, 10 / 21, 10 / 21, 1, 1, 1])
    assert shortfalls_by_time(runs.values(), begin=2.5)[0].tolist() == [2.5, 3]


def test_one_point_of_no_cost_has_a_hypervolume():
    assert histories([Front([(0, 0)], seconds=0)])["unknown", None].shortfalls.tolist() == [0]
