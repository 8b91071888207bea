"""The part of one horizon's network that a cheap schedule can use.

Any schedule costs the Lagrangian bound plus the `excess` of its arcs, and no excess is negative. The graph holds
every path whose excess is at most `reach`. Only nodes where a job can start or end are kept.
"""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport free

from ....runtime._memory cimport resize


cdef class Graph:
    def __init__(self, network, double reach):
        self.job_counts, self.machine_counts = network.job_counts, network.machine_counts
        self.network = network
        self.kinds, self.groups = len(network.durations), len(network.rates)
        self.first_arc = np.zeros(self.groups + 1, np.int32)
        self.first_node = np.zeros(self.groups + 1, np.int32)
        self.reach = reach

    def __dealloc__(self):
        free(self.arcs)
        free(self.excess)
        free(self.time)
        free(self.first_in)

    cdef int add_arc(self, int tail, int head, int kind, int group, double excess) except -1 nogil:
        if self.arc_count == self.arc_room:
            self.arc_room = 2 * self.arc_room + 1024
            resize(&self.arcs, self.arc_room, sizeof(Arc))
            resize(&self.excess, self.arc_room, sizeof(double))
        self.arcs[self.arc_count] = Arc(tail, head, kind, group)
        self.excess[self.arc_count] = excess
        self.arc_count += 1
        return 0

    cdef Graph restricted(self, const uint8_t[::1] is_kept):
        """The paths within reach that use only kept arcs, or None if some group has none."""
        cdef Graph part = Graph(self.network, self.reach)
        cdef double[:, ::1] lengths = np.full((2, self.node_count), np.inf)
        cdef int32_t[::1] label = np.empty(self.node_count, np.int32)
        cdef int group
        resize(&part.first_in, self.node_count + 1, sizeof(int32_t))
        resize(&part.time, self.node_count, sizeof(int32_t))
        for group in range(self.groups):
            self.measure_paths(group, &is_kept[0], &lengths[0, 0], &lengths[1, 0])
            if not lengths[1, self.first_node[group]] <= self.reach:
                return None
            self.copy_paths(part, group, &is_kept[0], &lengths[0, 0], &lengths[1, 0], &label[0])
            if part.first_in[part.node_count - 1] == part.arc_count:
                return None
            part.first_arc[group + 1], part.first_node[group + 1] = part.arc_count, part.node_count
        return part

    cdef void measure_paths(self, int group, const uint8_t* is_kept, double* before, double* after) noexcept:
        """The least excess up to each node, and from it on."""
        cdef int index
        cdef Arc arc
        before[self.first_node[group]] = after[self.first_node[group + 1] - 1] = 0
        for index in range(self.first_arc[group], self.first_arc[group + 1]):
            if is_kept[index]:
                arc = self.arcs[index]
                before[arc.head] = min(before[arc.head], before[arc.tail] + self.excess[index])
        for index in range(self.first_arc[group + 1] - 1, self.first_arc[group] - 1, -1):
            if is_kept[index]:
                arc = self.arcs[index]
                after[arc.tail] = min(after[arc.tail], after[arc.head] + self.excess[index])

    cdef int copy_paths(
        self, Graph part, int group, const uint8_t* is_kept, const double* before, const double* after, int32_t* label
    ) except -1:
        cdef int node, index, first, source = self.first_node[group], sink = self.first_node[group + 1] - 1
        cdef Arc arc
        for node in range(source, sink + 1):
            first, label[node] = part.arc_count, -1
            for index in range(self.first_in[node], self.first_in[node + 1]):
                arc = self.arcs[index]
                if is_kept[index] and label[arc.tail] >= 0:
                    if before[arc.tail] + self.excess[index] + after[node] <= self.reach:
                        part.add_arc(label[arc.tail], part.node_count, arc.kind, group, self.excess[index])
            if part.arc_count > first or node == source or node == sink:
                label[node], part.time[part.node_count] = part.node_count, self.time[node]
                part.first_in[part.node_count], part.first_in[part.node_count + 1] = first, part.arc_count
                part.node_count += 1
        return 0

    def tables(self):
        """Copies of: the arcs as rows (tail, head, kind, group), their excess, node times, each group's first node."""
        arcs = np.array(<int32_t[:self.arc_count, :4]><int32_t*>self.arcs)
        excess = np.array(<double[:self.arc_count]>self.excess)
        return arcs, excess, np.array(<int32_t[:self.node_count]>self.time), np.array(self.first_node)

    def placement(self, flow):
        """Split a whole flow into paths: each job's machine and start. Spare arcs stay idle; a spare job gets -1."""
        cdef int32_t[::1] left = np.array(flow, np.int32)
        cdef const int64_t[::1] jobs = self.network.jobs, machines = self.network.machines
        cdef int64_t[::1] next_job = np.cumsum(self.job_counts) - self.job_counts
        cdef int32_t[::1] unplaced = np.array(self.job_counts)
        cdef int group, node, index, kind, job, rank = 0
        if left.shape[0] != self.arc_count:
            raise ValueError("one flow an arc is needed")
        machine, start = np.full((2, jobs.shape[0]), -1, np.int32)
        cdef int32_t[::1] machine_of = machine, start_of = start
        for group in range(self.groups):
            for _ in range(self.machine_counts[group]):
                node = self.first_node[group + 1] - 1
                while node != self.first_node[group]:
                    index = self.take_arc(node, &left[0])
                    node, kind = self.arcs[index].tail, self.arcs[index].kind
                    if kind < self.kinds and unplaced[kind]:
                        unplaced[kind] -= 1
                        job = jobs[next_job[kind]]
                        next_job[kind] += 1
                        machine_of[job], start_of[job] = machines[rank], self.time[node]
                rank += 1
        return machine, start

    cdef int take_arc(self, int head, int32_t* left) except -1:
        cdef int index
        for index in range(self.first_in[head], self.first_in[head + 1]):
            if left[index] > 0:
                left[index] -= 1
                return index
        raise ValueError("the flow is not conserved")
