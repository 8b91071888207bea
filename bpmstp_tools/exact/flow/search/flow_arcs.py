"""The arcs of a reduced graph or of an arc list in one form, with their nodes numbered from 0."""

from typing import NamedTuple

import numpy as np

from ...milp.program import Vector
from ..bound._graph import Graph
from ..bound._listing import ArcList


class FlowArcs(NamedTuple):
    """The first five have an entry for each arc. An arc with no job has the job class after the last, and one of
    a batch a higher one.

    `sources` and `sinks` have the node at which each machine class's paths begin and end.
    """

    tail: Vector
    head: Vector
    job_class: Vector
    machine_class: Vector
    cost: Vector
    sources: Vector
    sinks: Vector
    node_count: int


def arcs_of_graph(graph: Graph) -> FlowArcs:
    """Their costs are reduced costs."""
    arcs, reduced_cost, _, first_node = graph.tables()
    tail, head, job_class, machine_class = arcs.T
    sources, sinks = first_node[:-1], first_node[1:] - 1
    return FlowArcs(tail, head, job_class, machine_class, reduced_cost, sources, sinks, graph.node_count)


def arcs_of_list(listed: ArcList) -> FlowArcs:
    """Their costs are scaled costs. The nodes are in order of time, and every arc leads to a higher number."""
    machine_class, start, tail_state, end, head_state, job_class, cost = listed.arcs.T
    classes = np.arange(len(listed.sources))
    ends = (
        (start, machine_class, tail_state),
        (end, machine_class, head_state),
        (listed.sources[:, 0], classes, listed.sources[:, 1]),
        (listed.sinks[:, 0], classes, listed.sinks[:, 1]),
    )
    places = np.hstack(ends)
    nodes, numbers = np.unique(np.ravel_multi_index(tuple(places), places.max(axis=1) + 1), return_inverse=True)
    tail, head, sources, sinks = np.split(numbers, np.cumsum([len(cost), len(cost), len(classes)]))
    return FlowArcs(tail, head, job_class, machine_class, cost, sources, sinks, len(nodes))
