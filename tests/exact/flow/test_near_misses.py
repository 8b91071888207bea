"""A flow whose jobs do not add up is no schedule, even if it has every job."""

import numpy as np

from bpmstp_tools import InputError, Instance, Schedule
from bpmstp_tools.exact.flow.attempts import Attempts
from bpmstp_tools.exact.flow.bound.network import Network
from bpmstp_tools.exact.flow.bound.reduction import Reduction
from bpmstp_tools.runtime._deadline import Deadline
from tests.exact.mid_plants import TIME_LIMITS, check_solvers
from tests.exact.samples import context_of

# From family 0 to family 2 takes three slots, unless a job of family 1 runs between them.
BRIDGED = Instance([1, 1, 1], [1], [3, 1, 2, 5], families=[0, 1, 2], changeovers=[[[0, 0, 3], [0, 0, 0], [3, 0, 0]]])


def flows(graph):
    """Every path of a graph of one machine."""
    arcs = graph.tables()[0]

    def paths(node):
        if node == graph.node_count - 1:
            yield []
        for arc in np.flatnonzero(arcs[:, 0] == node):
            yield from ([arc, *rest] for rest in paths(arcs[arc, 1]))

    return [np.bincount(path, minlength=len(arcs)).astype(np.int32) for path in paths(0)]


def breaks_a_changeover(graph, flow):
    machine, start, _ = graph.placement(flow)
    if machine.min() < 0:
        return False
    try:
        Schedule(BRIDGED, machine, start)
    except InputError:
        return True
    return False


def test_a_spare_job_that_bridged_a_changeover_is_repaired():
    reduction = Reduction(Network(BRIDGED, 4, Deadline()), 4, np.zeros(3), Deadline())
    reduction.certify()
    graph = reduction.graph(BRIDGED.scaled.most_cost, 10**6)
    broken = [flow for flow in flows(graph) if breaks_a_changeover(graph, flow)]
    assert broken
    for flow in broken:
        context = context_of(BRIDGED)
        Attempts(context, reduction, 0)._take(Deadline(), graph, flow)
        assert context.bounds.best(4).point == (3, 6)


def test_a_plant_whose_annealing_meets_such_flows_gets_a_front():
    assert any(check_solvers(159, iterations=100, time_limit=limit).exact_schedules for limit in TIME_LIMITS)
