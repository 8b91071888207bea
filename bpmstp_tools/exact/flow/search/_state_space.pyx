"""On one machine a schedule is one path, so the nodes can count what the path has done: a state-space relaxation.

A *resource* is a sum over the jobs: their durations, or how many are of one class. The nodes are split by how much of
it has been used, and only paths that use exactly all of it are kept. The linear relaxation can no longer mix a path
that does too much with one that does too little.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT32_MAX, int32_t, int64_t

from ....runtime._memory cimport Scratch, resize
from ..bound._graph cimport Arc, Graph

# The tables take 20 bytes a cell, and a step about a nanosecond.
cdef int64_t MOST_CELLS = 8_000_000, MOST_STEPS = 200_000_000
# The split graph replaces the plain one only if it has at most MOST_GROWTH times its arcs, or at most FEW_ARCS.
cdef int MOST_GROWTH = 3, FEW_ARCS = 20_000
# With more job classes, counting single ones gains too little.
cdef int MOST_COUNTED = 8


def filter_by_state_space(Graph graph not None):
    """Return a lower bound on the reduced cost of any schedule in `graph`, and a graph that has them all.

    That graph is None if no schedule is within the limit.
    """
    cdef Splitter splitter
    cdef double least = 0
    if graph.machine_classes > 1 or graph.machine_counts[0] > 1:
        return least, graph
    counts = np.eye(graph.job_classes, dtype=np.int32)[1:] if graph.job_classes <= MOST_COUNTED else ()
    for weights in (graph.network.durations, *counts):
        splitter = Splitter(graph, np.append(weights, 0).astype(np.int32))
        if not splitter.fits():
            break
        least = max(least, splitter.measure())
        if least > graph.limit:
            return graph.limit, None
        if (split := splitter.split(max(MOST_GROWTH * graph.arc_count, FEW_ARCS))) is None:
            break
        graph = split
    return least, graph


@cython.final
cdef class Splitter:
    """A *cell* is a node with an amount of the resource, from the node's `low` to its `high`."""

    cdef Graph graph
    cdef Scratch memory
    cdef const int32_t[::1] weights
    cdef int32_t[::1] low, high
    cdef int64_t[::1] offset  # where a node's cell for the amount 0 would be
    cdef int64_t cells, total
    cdef double* before
    cdef double* after

    def __init__(self, Graph graph, weights):
        self.graph, self.weights, self.memory = graph, weights, Scratch()
        self.total = np.asarray(graph.job_counts, np.int64) @ weights[:graph.job_classes]
        self.low, self.high = np.zeros((2, graph.node_count), np.int32)
        self.offset = np.zeros(graph.node_count, np.int64)

    cdef bint fits(self) except -1:
        """Find the amounts that can be reached at each node, and from which the total still can be."""
        cdef int index, node, weight, nodes = self.graph.node_count
        cdef int64_t steps = 0
        cdef Arc arc
        cdef int32_t[:, ::1] least = np.full((2, nodes), INT32_MAX // 2, np.int32), most = -np.asarray(least)
        least[0, 0] = most[0, 0] = least[1, nodes - 1] = most[1, nodes - 1] = 0
        for index in range(self.graph.arc_count):
            arc = self.graph.arcs[index]
            weight = self.weights[arc.job_class]
            least[0, arc.head] = min(least[0, arc.head], least[0, arc.tail] + weight)
            most[0, arc.head] = max(most[0, arc.head], most[0, arc.tail] + weight)
            arc = self.graph.arcs[self.graph.arc_count - 1 - index]
            weight = self.weights[arc.job_class]
            least[1, arc.tail] = min(least[1, arc.tail], least[1, arc.head] + weight)
            most[1, arc.tail] = max(most[1, arc.tail], most[1, arc.head] + weight)
        for node in range(nodes):
            self.low[node] = max(least[0, node], self.total - most[1, node])
            self.high[node] = max(min(most[0, node], self.total - least[1, node]), self.low[node] - 1)
            weight = self.high[node] - self.low[node] + 1
            self.offset[node], self.cells = self.cells - self.low[node], self.cells + weight
            steps += <int64_t>weight * (self.graph.first_in[node + 1] - self.graph.first_in[node])
        return self.cells <= MOST_CELLS and steps <= MOST_STEPS

    cdef double measure(self) except -1:
        """The least reduced cost up to each cell, and from it on. Return that of a whole path."""
        cdef int index, sink = self.graph.node_count - 1
        cdef int64_t cell
        if self.high[0] < self.low[0] or self.high[sink] < self.low[sink]:
            return INFINITY
        self.before = <double*>self.memory.zeros(2 * self.cells, sizeof(double))
        self.after = self.before + self.cells
        with nogil:
            for cell in range(2 * self.cells):
                self.before[cell] = INFINITY
            self.before[0] = self.after[self.cells - 1] = 0
            for index in range(self.graph.arc_count):
                self.relax(index, True)
                self.relax(self.graph.arc_count - 1 - index, False)
        return self.after[0]

    cdef inline void relax(self, int index, bint is_forward) noexcept nogil:
        cdef Arc arc = self.graph.arcs[index]
        cdef int amount, weight = self.weights[arc.job_class]
        cdef int64_t tail = self.offset[arc.tail] - weight, head = self.offset[arc.head]
        cdef double cost = self.graph.reduced_cost[index]
        cdef double* target = self.before + head if is_forward else self.after + tail
        cdef const double* source = self.before + tail if is_forward else self.after + head
        for amount in range(
            max(self.low[arc.head], self.low[arc.tail] + weight),
            min(self.high[arc.head], self.high[arc.tail] + weight) + 1,
        ):
            target[amount] = min(target[amount], source[amount] + cost)

    cdef Graph split(self, int most_arcs):
        """The graph of the cells on paths within the limit, or None if it has more than `most_arcs`."""
        cdef Graph graph = self.graph, part = Graph(graph.network, graph.limit)
        cdef int32_t* label = <int32_t*>self.memory.zeros(self.cells, sizeof(int32_t))
        cdef int node, amount, index, earlier
        cdef int64_t cell, tail
        cdef Arc arc
        resize(&part.first_in, most_arcs + 3, sizeof(int32_t))
        resize(&part.time, most_arcs + 2, sizeof(int32_t))
        part.time[0], part.first_in[0], part.first_in[1], part.node_count = 0, 0, 0, 1
        for node in range(1, graph.node_count):
            for amount in range(self.low[node], self.high[node] + 1):
                cell = self.offset[node] + amount
                if self.before[cell] + self.after[cell] > graph.limit:
                    continue
                for index in range(graph.first_in[node], graph.first_in[node + 1]):
                    arc = graph.arcs[index]
                    earlier = amount - self.weights[arc.job_class]
                    tail = self.offset[arc.tail] + earlier
                    if self.low[arc.tail] <= earlier <= self.high[arc.tail] and (label[tail] or not tail):
                        if self.before[tail] + graph.reduced_cost[index] + self.after[cell] <= graph.limit:
                            part.add_arc(label[tail], part.node_count, arc.job_class, 0, graph.reduced_cost[index])
                if part.arc_count > most_arcs:
                    return None
                if part.arc_count > part.first_in[part.node_count]:
                    label[cell], part.time[part.node_count] = part.node_count, graph.time[node]
                    part.node_count += 1
                    part.first_in[part.node_count] = part.arc_count
        part.first_arc[1], part.first_node[1] = part.arc_count, part.node_count
        return part if label[self.cells - 1] else None
