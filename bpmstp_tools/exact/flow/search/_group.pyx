"""Rules out arcs by divisibility, which no linear relaxation sees: Gomory's group relaxation of the flow model.

Against a spanning tree of the graph, each arc shifts the count of each job class by a fixed vector, and a schedule's
shifts add up to what the tree's own paths leave unplaced. The arcs of no reduced cost generate a lattice of such
vectors. If the remainder is not in it (three more slots are needed, say, and free arcs only add two at a time), other
arcs must make up the difference. The cheapest way to do that bounds the reduced cost, and an arc that is part of no way
within the graph's limit is in no schedule. A *class* alone is a residue class modulo the lattice.
"""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcmp, memcpy

from ..bound._graph cimport Arc, Graph
from ._lattice cimport Lattice, enlarge, reduce

cdef enum:
    MOST_CLASSES = 2048
    BUCKETS = 2 * MOST_CLASSES
    MOST_ENTRIES = 4000000
    STEPS_AN_ARC = 4


def filter_by_group(Graph graph not None):
    """Return a lower bound on the reduced cost of any schedule in `graph`, and the graph of the arcs that are left.

    That graph is None if no schedule is within the limit.
    """
    cdef GroupRelaxation group
    cdef double least = 0
    cdef int before
    if <int64_t>(graph.node_count + MOST_CLASSES) * graph.job_classes > MOST_ENTRIES:
        return least, graph
    for _ in range(3):
        group, before = GroupRelaxation(graph), graph.arc_count
        with nogil:
            least = max(least, group.run())
        if least > graph.limit:
            return graph.limit, None
        if not group.dropped:
            break
        limit, graph = graph.limit, graph.restricted(group.is_kept)
        if graph is None:
            return limit, None
        if graph.arc_count + group.dropped == before:
            break
    return least, graph


cdef class GroupRelaxation:
    """One pass of the group relaxation over a graph."""

    cdef Graph graph
    cdef Lattice lattice
    cdef int size, class_count, move_count, dropped
    cdef double free_below
    # Classes whose distance is not yet final are at least this far from class 0.
    cdef double frontier
    cdef int64_t[:, ::1] rows, tally, names
    cdef int64_t[::1] vector, remainder
    cdef int32_t[::1] buckets, class_of
    cdef double[::1] distance, move_cost
    cdef uint8_t[::1] is_kept, is_final

    def __init__(self, Graph graph):
        self.graph, self.size, self.free_below = graph, graph.job_classes, 1e-6 * max(graph.limit, 1)
        self.rows = np.zeros((self.size, self.size), np.int64)
        self.lattice = Lattice(self.size, &self.rows[0, 0], False)
        self.tally = np.zeros((graph.node_count, self.size), np.int64)
        self.names = np.empty((MOST_CLASSES, self.size), np.int64)
        self.vector, self.remainder = np.zeros((2, self.size), np.int64)
        self.buckets, self.class_of = np.zeros(BUCKETS, np.int32), np.zeros(graph.arc_count, np.int32)
        self.distance, self.move_cost = np.empty((2, MOST_CLASSES))
        self.is_kept, self.is_final = np.ones(graph.arc_count, np.uint8), np.zeros(MOST_CLASSES, np.uint8)

    cdef double run(self) noexcept nogil:
        cdef double least
        self.find_class(True)
        self.span()
        self.find_remainder()
        if not self.classify():
            return 0
        self.explore()
        least = self.mark()
        if self.lattice.has_overflowed:
            self.dropped = 0
            return 0
        return least

    cdef inline void find_shift(self, int index, bint less_head) noexcept nogil:
        cdef const Arc* arc = self.graph.arcs + index
        cdef int64_t* vector = &self.vector[0]
        cdef const int64_t* tail = &self.tally[arc.tail, 0]
        cdef const int64_t* head = &self.tally[arc.head, 0]
        cdef int job_class
        for job_class in range(self.size):
            vector[job_class] = tail[job_class] - (head[job_class] if less_head else 0)
        if arc.job_class < self.size:
            vector[arc.job_class] += 1

    cdef void span(self) noexcept nogil:
        """Set each node's `tally`, of the jobs on the tree's way to it, and let the free arcs generate the lattice."""
        cdef int node, index, best, first, last
        for node in range(self.graph.node_count):
            best, first, last = self.graph.first_in[node], self.graph.first_in[node], self.graph.first_in[node + 1]
            if first == last:
                continue
            for index in range(first, last):
                best = index if self.graph.reduced_cost[index] < self.graph.reduced_cost[best] else best
            self.find_shift(best, False)
            reduce(&self.lattice, &self.vector[0], 0)
            memcpy(&self.tally[node, 0], &self.vector[0], self.size * sizeof(int64_t))
            for index in range(first, last):
                if index != best and self.graph.reduced_cost[index] < self.free_below:
                    self.find_shift(index, True)
                    enlarge(&self.lattice, &self.vector[0])

    cdef void find_remainder(self) noexcept nogil:
        cdef int machine_class, job_class, sink
        for job_class in range(self.size):
            self.remainder[job_class] = self.graph.job_counts[job_class]
            for machine_class in range(self.graph.machine_classes):
                sink = self.graph.first_node[machine_class + 1] - 1
                self.remainder[job_class] -= self.graph.machine_counts[machine_class] * self.tally[sink, job_class]
            self.lattice.has_overflowed |= not -(1 << 29) < self.remainder[job_class] < 1 << 29
        reduce(&self.lattice, &self.remainder[0], 0)

    cdef int find_class(self, bint may_add) noexcept nogil:
        """The number of the class of `vector`, or -1 if it has none yet and cannot be given one."""
        cdef int job_class, known
        cdef uint64_t bucket = 0
        reduce(&self.lattice, &self.vector[0], 0)
        for job_class in range(self.size):
            bucket = (bucket + <uint64_t>self.vector[job_class]) * 0x9E3779B97F4A7C15ULL
        bucket = (bucket >> 40) % BUCKETS
        while self.buckets[bucket]:
            known = self.buckets[bucket] - 1
            if not memcmp(&self.names[known, 0], &self.vector[0], self.size * sizeof(int64_t)):
                return known
            bucket = (bucket + 1) % BUCKETS
        if not may_add or self.class_count == MOST_CLASSES:
            return -1
        known = self.class_count
        memcpy(&self.names[known, 0], &self.vector[0], self.size * sizeof(int64_t))
        self.distance[known] = self.move_cost[known] = INFINITY
        self.buckets[bucket] = self.class_count = known + 1
        return known

    cdef bint classify(self) noexcept nogil:
        """Find the class of each arc that is not free, and the cheapest in each. False if there are too many."""
        cdef int index, move
        for index in range(self.graph.arc_count):
            if self.graph.reduced_cost[index] >= self.free_below:
                self.find_shift(index, True)
                move = self.class_of[index] = self.find_class(True)
                if move < 0:
                    return False
                self.move_cost[move] = min(self.move_cost[move], self.graph.reduced_cost[index])
        self.move_count = self.class_count
        return not self.lattice.has_overflowed

    cdef void explore(self) noexcept nogil:
        """Run Dijkstra's algorithm over the classes, until one more arc would pass the limit or the work runs out."""
        cdef int nearest, move, job_class, reached
        cdef int64_t steps = STEPS_AN_ARC * self.graph.arc_count + 1000
        cdef double total, cheapest = INFINITY
        for move in range(self.move_count):
            cheapest = min(cheapest, self.move_cost[move])
        self.distance[0] = 0
        while True:
            nearest = self.take_nearest()
            if nearest < 0 or steps <= 0:
                return
            steps -= self.class_count // 32
            for move in range(1, self.move_count):
                total = self.frontier + self.move_cost[move]
                if total + cheapest > self.graph.limit:
                    continue
                for job_class in range(self.size):
                    self.vector[job_class] = self.names[nearest, job_class] + self.names[move, job_class]
                reached = self.find_class(True)
                if reached < 0:
                    return
                self.distance[reached] = min(self.distance[reached], total)
                steps -= 1

    cdef int take_nearest(self) noexcept nogil:
        cdef int index, nearest = -1
        self.frontier = INFINITY
        for index in range(self.class_count):
            if self.distance[index] < self.frontier and not self.is_final[index]:
                nearest, self.frontier = index, self.distance[index]
        if nearest >= 0:
            self.is_final[nearest] = True
        return nearest

    cdef double mark(self) noexcept nogil:
        """Drop each arc that no solution within the limit uses. Return the least cost of making up the remainder."""
        cdef int move, job_class, rest, index
        cdef double to_go, least = INFINITY if reduce(&self.lattice, &self.remainder[0], 0) else 0
        for move in range(self.move_count):
            for job_class in range(self.size):
                self.vector[job_class] = self.remainder[job_class] - self.names[move, job_class]
            rest = self.find_class(False)
            to_go = self.frontier if rest < 0 else min(self.distance[rest], self.frontier)
            least = min(least, self.move_cost[move] + to_go)
            self.move_cost[move] = to_go
        for index in range(self.graph.arc_count):
            if self.graph.reduced_cost[index] >= self.free_below:
                to_go = self.move_cost[self.class_of[index]]
                self.is_kept[index] = self.graph.reduced_cost[index] + to_go <= self.graph.limit
                self.dropped += not self.is_kept[index]
        return least
