"""The part of one horizon's network that is left by reduced-cost fixing.

Any schedule costs the Lagrangian bound plus the reduced costs of its arcs, none of which is negative. The graph holds
every path whose reduced cost is at most `limit`. A node with no choice of how to reach it, and no job, is skipped.
"""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport free
from libc.string cimport memset

from ....runtime._memory cimport resize


cdef class Graph:
    """For each machine class, an acyclic graph from its first node to its last."""

    def __init__(self, network, double limit):
        self.job_counts, self.machine_counts = network.job_counts, network.machine_counts
        self.network, self.class_sizes = network, np.concatenate((network.job_counts, network.machine_counts))
        self.job_classes, self.machine_classes = len(network.job_counts), len(network.machine_counts)
        self.first_arc = np.zeros(self.machine_classes + 1, np.int32)
        self.first_node = np.zeros(self.machine_classes + 1, np.int32)
        self.limit = limit

    def __dealloc__(self):
        free(self.arcs)
        free(self.reduced_cost)
        free(self.time)
        free(self.first_in)

    cdef int add_arc(self, int tail, int head, int job_class, int machine_class, double reduced_cost) except -1 nogil:
        if self.arc_count == self.arc_room:
            self.arc_room = 2 * self.arc_room + 1024
            resize(&self.arcs, self.arc_room, sizeof(Arc))
            resize(&self.reduced_cost, self.arc_room, sizeof(double))
        self.arcs[self.arc_count] = Arc(tail, head, job_class, machine_class)
        self.reduced_cost[self.arc_count] = reduced_cost
        self.arc_count += 1
        return 0

    cdef int close_class(
        self, int machine_class, int states, int horizon, int32_t* label, double* carried
    ) except -1 nogil:
        """Number the nodes of the arcs added since the last class. `label` and `carried` have room for the network's.

        A node that is skipped takes the label of the one before it, and its arc's reduced cost is carried on.
        """
        cdef int index, node, end = self.arc_count, first = self.first_arc[machine_class]
        cdef int sink = (horizon + 1) * states - 1, source = self.arcs[first].tail
        cdef Arc arc
        memset(label, 0, (sink + 1) * sizeof(int32_t))
        for index in range(first, end):
            arc = self.arcs[index]
            label[arc.head] += 1 + (arc.job_class < self.job_classes or arc.head == sink)
            label[arc.tail] += 2 * (arc.job_class < self.job_classes)
        resize(&self.first_in, self.node_count + sink + 2, sizeof(int32_t))
        resize(&self.time, self.node_count + sink + 1, sizeof(int32_t))
        label[source], carried[source], node = self.node_count, 0, source
        self.time[self.node_count] = 0
        self.first_in[self.node_count] = self.arc_count = first
        self.node_count += 1
        for index in range(first, end):
            arc = self.arcs[index]
            if arc.head != node and label[arc.head] == 1:
                label[arc.head], carried[arc.head] = label[arc.tail], carried[arc.tail] + self.reduced_cost[index]
                continue
            if arc.head != node:
                label[arc.head], carried[arc.head], node = self.node_count, 0, arc.head
                self.time[self.node_count], self.first_in[self.node_count] = node // states, self.arc_count
                self.node_count += 1
            self.add_arc(
                label[arc.tail], label[node], arc.job_class, machine_class, carried[arc.tail] + self.reduced_cost[index]
            )
        self.first_in[self.node_count] = self.arc_count
        self.first_arc[machine_class + 1], self.first_node[machine_class + 1] = self.arc_count, self.node_count
        return 0

    cpdef Graph restricted(self, const uint8_t[::1] is_kept):
        """The paths within the limit that use only kept arcs, or None if some machine class has none."""
        cdef Graph part = Graph(self.network, self.limit)
        cdef double[:, ::1] lengths = np.full((2, self.node_count), np.inf)
        cdef int32_t[::1] label = np.empty(self.node_count, np.int32)
        cdef int machine_class
        resize(&part.first_in, self.node_count + 1, sizeof(int32_t))
        resize(&part.time, self.node_count, sizeof(int32_t))
        for machine_class in range(self.machine_classes):
            self.measure_paths(machine_class, &is_kept[0], &lengths[0, 0], &lengths[1, 0])
            if not lengths[1, self.first_node[machine_class]] <= self.limit:
                return None
            self.copy_paths(part, machine_class, &is_kept[0], &lengths[0, 0], &lengths[1, 0], &label[0])
            if part.first_in[part.node_count - 1] == part.arc_count:
                return None
            part.first_arc[machine_class + 1], part.first_node[machine_class + 1] = part.arc_count, part.node_count
        return part

    cdef void measure_paths(self, int machine_class, const uint8_t* is_kept, double* before, double* after) noexcept:
        """The least reduced cost up to each node, and from it on."""
        cdef int index
        cdef Arc arc
        before[self.first_node[machine_class]] = after[self.first_node[machine_class + 1] - 1] = 0
        for index in range(self.first_arc[machine_class], self.first_arc[machine_class + 1]):
            if is_kept[index]:
                arc = self.arcs[index]
                before[arc.head] = min(before[arc.head], before[arc.tail] + self.reduced_cost[index])
        for index in range(self.first_arc[machine_class + 1] - 1, self.first_arc[machine_class] - 1, -1):
            if is_kept[index]:
                arc = self.arcs[index]
                after[arc.tail] = min(after[arc.tail], after[arc.head] + self.reduced_cost[index])

    cdef int copy_paths(
        self, Graph part, int machine_class, const uint8_t* is_kept, const double* before, const double* after,
        int32_t* label,
    ) except -1:
        cdef int node, index, first
        cdef int source = self.first_node[machine_class], sink = self.first_node[machine_class + 1] - 1
        cdef Arc arc
        for node in range(source, sink + 1):
            first, label[node] = part.arc_count, -1
            for index in range(self.first_in[node], self.first_in[node + 1]):
                arc = self.arcs[index]
                if is_kept[index] and label[arc.tail] >= 0:
                    if before[arc.tail] + self.reduced_cost[index] + after[node] <= self.limit:
                        part.add_arc(
                            label[arc.tail], part.node_count, arc.job_class, machine_class, self.reduced_cost[index]
                        )
            if part.arc_count > first or node == source or node == sink:
                label[node], part.time[part.node_count] = part.node_count, self.time[node]
                part.first_in[part.node_count], part.first_in[part.node_count + 1] = first, part.arc_count
                part.node_count += 1
        return 0

    @property
    def longest_path(self):
        """No path has more arcs."""
        cdef int machine_class, most = 0
        for machine_class in range(self.machine_classes):
            most = max(most, self.first_node[machine_class + 1] - self.first_node[machine_class])
        return most

    @property
    def most_reduced_cost(self):
        """Of one arc."""
        cdef int index
        cdef double most = 0
        for index in range(self.arc_count):
            most = max(most, self.reduced_cost[index])
        return most

    def tables(self):
        """The arcs as rows of an Arc's fields, their reduced costs, the nodes' times, and `first_node`."""
        arcs = np.array(<int32_t[:self.arc_count, :4]><int32_t*>self.arcs)
        reduced_cost = np.array(<double[:self.arc_count]>self.reduced_cost)
        return arcs, reduced_cost, np.array(<int32_t[:self.node_count]>self.time), np.array(self.first_node)

    def placement(self, flow):
        """Split a whole flow into paths: each job's machine and start, and whether the jobs added up.

        If not, spare arcs stay idle, and a spare job gets -1.
        """
        cdef int32_t[::1] left = np.array(flow, np.int32)
        cdef const int32_t[::1] jobs = self.network.jobs, machines = self.network.machines
        cdef int64_t[::1] next_job = np.cumsum(self.job_counts) - self.job_counts
        cdef int32_t[::1] unplaced = np.array(self.job_counts)
        cdef int machine_class, node, index, job_class, job, rank = 0, job_arcs = 0, placed = 0
        if left.shape[0] != self.arc_count:
            raise ValueError("one flow an arc is needed")
        machine, start = np.full((2, jobs.shape[0]), -1, np.int32)
        cdef int32_t[::1] machine_of = machine, start_of = start
        for machine_class in range(self.machine_classes):
            for _ in range(self.machine_counts[machine_class]):
                node = self.first_node[machine_class + 1] - 1
                while node != self.first_node[machine_class]:
                    index = self.take_arc(node, &left[0])
                    node, job_class = self.arcs[index].tail, self.arcs[index].job_class
                    job_arcs += job_class < self.job_classes
                    if job_class < self.job_classes and unplaced[job_class]:
                        placed += 1
                        unplaced[job_class] -= 1
                        job = jobs[next_job[job_class]]
                        next_job[job_class] += 1
                        machine_of[job], start_of[job] = machines[rank], self.time[node]
                rank += 1
        return machine, start, job_arcs == placed == jobs.shape[0]

    cdef int take_arc(self, int head, int32_t* left) except -1:
        cdef int index
        for index in range(self.first_in[head], self.first_in[head + 1]):
            if left[index] > 0:
                left[index] -= 1
                return index
        raise ValueError("the flow is not conserved")
