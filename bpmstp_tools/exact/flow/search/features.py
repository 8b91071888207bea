"""What the tree branches on: sums of arc flows that are whole in any schedule, the most telling families first."""

import numpy as np

from ....model.fields.lists import Integers, Slots
from ..bound._graph import Graph

Features = tuple[Slots, Slots, Slots, Slots]
# For each term of a sum: which sum it is in, its arc, and its weight.
Family = tuple[Integers, Integers, Integers | int]


def features(graph: Graph) -> Features:
    """Where each feature's terms begin, the terms' arcs (rising within a feature) and weights, and its family."""
    firsts, members, weights, families = [], [], [], []
    terms = 0
    for family, (key, arcs, weight) in enumerate(_families(graph)):
        order = np.argsort(key, kind="stable")
        starts = np.flatnonzero(np.diff(key[order], prepend=-1))
        firsts.append(starts + terms)
        members.append(arcs[order])
        weights.append(np.broadcast_to(weight, len(arcs))[order])
        families.append(np.full(len(starts), family))
        terms += len(arcs)
    firsts.append(np.array([terms]))
    first, member, factor, rank = (
        np.concatenate(part).astype(np.int32) for part in (firsts, members, weights, families)
    )
    return first, member, factor, rank


def _families(graph: Graph) -> list[Family]:
    arcs, reduced_cost, _, _ = graph.tables()
    _, _, job_class, machine_class = arcs.astype(np.int64).T
    jobs, idle = np.flatnonzero(job_class < graph.job_classes), np.flatnonzero(job_class == graph.job_classes)
    level = np.rint(reduced_cost * (1000 / max(graph.limit, 1))).astype(np.int64)
    costly = np.flatnonzero(level)
    return [
        (level[costly], costly, 1),  # the arcs of one reduced cost
        (
            machine_class[jobs],
            jobs,
            graph.network.durations[job_class[jobs]].astype(np.int64),
        ),  # a machine class's load
        (machine_class[jobs], jobs, 1),  # a machine class's jobs
        (idle, idle, 1),  # one idle arc
        (machine_class[jobs] * graph.job_classes + job_class[jobs], jobs, 1),  # a machine class's jobs of one job class
        (jobs, jobs, 1),  # one job arc
    ]
