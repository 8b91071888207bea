from bpmstp_tools import Instance
from bpmstp_tools.heuristics.packing import least_slack, longest_first, shortest_packing
from bpmstp_tools.runtime._deadline import Deadline


def test_least_slack_packs_where_longest_first_fails():
    instance = Instance([3, 3, 2, 2, 2], [1, 1], [1] * 6)
    assert longest_first(instance) is None
    assert least_slack(instance, 6, 1, Deadline()).makespan == 6


def test_bisection_stops_at_the_shortest_that_packs():
    instance = Instance([5, 5, 4, 4, 3, 3, 3], [1, 1, 1], [1] * 20)
    assert longest_first(instance).makespan == 11
    assert shortest_packing(instance, 9, 20, 1, Deadline()).makespan == 9
    assert shortest_packing(Instance([4] * 7, [1] * 3, [1] * 20), 10, 20, 1, Deadline()).makespan == 12
    assert shortest_packing(Instance([4] * 7, [1] * 3, [1] * 20), 10, 12, 1, Deadline()) is None
