"""The flow formulation over the arcs of a Graph, as a mixed-integer program."""

import numpy as np

from ...milp.program import Constraints, Program
from ..bound._graph import Graph

# The cap only speeds the search up, so it errs on the loose side: by this much, and by leaving smaller shares out.
_CAP_SLACK, _LEAST_SHARE = 1e-5, 1e-6


def flow_program(graph: Graph, limit: float) -> Program:
    """A variable for each arc: the machines that take it. Minimises the reduced cost, which `limit` caps."""
    arcs, reduced_cost, _, _ = graph.tables()
    _, _, job_class, machine_class = arcs.T
    jobs, machines = graph.network.job_counts, graph.network.machine_counts
    most = np.minimum(machines[machine_class], np.append(jobs, machines.max())[job_class])
    cap = _reduced_cost_is_capped(graph, limit)
    return Program.of(reduced_cost, most, _every_job_runs(graph), _flow_is_conserved(graph), cap)


def _every_job_runs(graph: Graph) -> Constraints:
    """For each job class, its arcs carry as much flow as it has jobs."""
    job_class, counts = graph.tables()[0][:, 2], graph.network.job_counts
    job_arcs = np.flatnonzero(job_class < graph.job_classes)
    return Constraints(job_class[job_arcs], job_arcs, np.ones(len(job_arcs)), counts, counts)


def _flow_is_conserved(graph: Graph) -> Constraints:
    """At each node. The machines of a class leave its first node and reach its last."""
    arcs, _, _, first_node = graph.tables()
    balance, counts = np.zeros(graph.node_count), graph.network.machine_counts
    balance[first_node[:-1]], balance[first_node[1:] - 1] = -counts, counts
    heads_then_tails = np.concatenate((arcs[:, 1], arcs[:, 0]))
    signs = np.repeat([1.0, -1.0], len(arcs))
    return Constraints(heads_then_tails, np.tile(np.arange(len(arcs)), 2), signs, balance, balance)


def _reduced_cost_is_capped(graph: Graph, limit: float) -> Constraints:
    share = graph.tables()[1] / max(limit, 1)
    costly = np.flatnonzero(share > _LEAST_SHARE)
    most = np.array([min(limit, 1) + _CAP_SLACK])
    return Constraints(np.zeros_like(costly), costly, share[costly], np.array([-np.inf]), most)
