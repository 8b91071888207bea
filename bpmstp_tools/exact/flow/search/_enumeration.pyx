"""Path enumeration on a reduced graph, then set partitioning by dynamic programming, for few jobs.

The relaxation lets a path run a job more often than it exists. Here a label counts the jobs of its path, so the result
is exact: of the paths to a node with the same jobs, the cheapest is kept. The counts are the bit fields of one integer.
"""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport free

from ....runtime._deadline cimport Deadline
from ....runtime._memory cimport resize
from ..bound._graph cimport Arc, Graph

cdef enum:
    # This many labels take 100 MB.
    MOST_LABELS = 4_000_000
    # The work of trying to extend a label, and that of keeping the result.
    TRY_WORK = 2
    KEEP_WORK = 15


cdef struct Label:
    # A path is the label `before` and the arc `step`. A set of paths is the label `before` and the path `step`.
    uint64_t jobs
    double reduced_cost
    int32_t before, step


cdef class Enumeration:
    """Finds the schedule of least reduced cost, if that is at most `cutoff`."""

    cdef Graph graph
    cdef Deadline deadline
    # The cutoff falls to the reduced cost of the schedule that is found.
    cdef readonly double cutoff
    cdef readonly int64_t work
    cdef int64_t work_limit
    # For each job class, what one job adds to a label's counts. An idle arc adds nothing.
    cdef uint64_t[::1] one_job
    # With `bias` added, a count that is too high sets its bit of `spare`.
    cdef uint64_t everything, bias, spare
    cdef Label* labels
    cdef int count, room, found
    # A hash table of the labels from `opened` on, by their jobs. Entries below `opened` count as empty.
    cdef int32_t[::1] table
    cdef int opened, bits
    # Each node's first label, and one past the last.
    cdef int32_t[::1] first

    def __init__(self, Graph graph not None, double cutoff, Deadline deadline not None):
        counts, ones = [int(count) for count in graph.job_counts], [1]
        widths = [count.bit_length() + 1 for count in counts]
        if sum(widths) > 64:
            raise ValueError("too many jobs to count in one integer")
        for width in widths:
            ones.append(ones[len(ones) - 1] << width)
        self.graph, self.cutoff, self.deadline, self.found = graph, cutoff, deadline, -1
        self.spare = sum(ones[1:]) >> 1
        ones.pop()
        self.one_job = np.array([*ones, 0], np.uint64)
        self.everything = sum([one * count for one, count in zip(ones, counts)])
        self.bias = self.spare - <uint64_t>sum(ones) - self.everything
        self.first, self.bits, self.table = np.zeros(graph.node_count + 1, np.int32), 10, np.full(1024, -1, np.int32)

    def __dealloc__(self):
        free(self.labels)

    def run(self, int64_t work):
        """Return whether the search ended within `work`."""
        cdef Graph graph = self.graph
        cdef double[:, ::1] lengths = np.full((2, graph.node_count), np.inf)
        cdef unsigned char[::1] every_arc = np.ones(graph.arc_count + 1, np.uint8)
        self.work_limit, paths = work, []
        for machine_class in range(graph.machine_classes):
            graph.measure_paths(machine_class, &every_arc[0], &lengths[0, 0], &lengths[1, 0])
            if not self.enumerate_paths(machine_class, &lengths[1, 0]):
                return False
            paths += [self.by_reduced_cost(self.opened, self.count)] * graph.machine_counts[machine_class]
        return self.partition(sorted(paths, key=len))

    def best(self):
        """The flow of the best schedule found, or None."""
        cdef int path, paths = self.found
        if paths < 0:
            return None
        flow = np.zeros(self.graph.arc_count, np.int32)
        while self.labels[paths].before >= 0:
            path, paths = self.labels[paths].step, self.labels[paths].before
            while self.labels[path].before >= 0:
                flow[self.labels[path].step] += 1
                path = self.labels[path].before
        return flow

    cdef bint enumerate_paths(self, int machine_class, const double* to_go) except -1:
        """Label the paths of a machine class. Afterwards, the open labels are its paths from source to sink."""
        cdef Graph graph = self.graph
        cdef int node, index, label, source = graph.first_node[machine_class]
        cdef Arc arc
        cdef double cost
        cdef uint64_t jobs
        with nogil:
            for node in range(source, graph.first_node[machine_class + 1]):
                self.first[node] = self.opened = self.count
                if node == source:
                    self.keep(Label(0, 0, -1, -1))
                for index in range(graph.first_in[node], graph.first_in[node + 1]):
                    arc = graph.arcs[index]
                    self.work += TRY_WORK * (self.first[arc.tail + 1] - self.first[arc.tail])
                    for label in range(self.first[arc.tail], self.first[arc.tail + 1]):
                        cost = self.labels[label].reduced_cost + graph.reduced_cost[index]
                        jobs = self.labels[label].jobs + self.one_job[arc.job_class]
                        if cost + to_go[node] <= self.cutoff and not (jobs + self.bias) & self.spare:
                            self.keep(Label(jobs, cost, label, index))
                if self.is_spent():
                    return False
        return True

    cdef object by_reduced_cost(self, int first, int end):
        costs = [self.labels[label].reduced_cost for label in range(first, end)]
        return (first + np.argsort(costs, kind="stable")).astype(np.int32)

    cdef bint partition(self, list paths) except -1:
        """Give the machines a path in turn. The last one takes the jobs that are left."""
        cdef int begin, end
        cdef double rest
        if not len(paths[0]):
            return True
        least = [self.labels[own[0]].reduced_cost for own in paths]
        self.opened = self.count
        self.keep(Label(0, 0, -1, -1))
        for machine in range(len(paths) - 1):
            begin, end, rest, self.opened = self.opened, self.count, sum(least[machine + 1:]), self.count
            later = self.classes_in(paths[machine + 1:])
            if not self.add_machine(begin, end, paths[machine], self.cutoff - rest, later):
                return False
        self.finish(paths[len(paths) - 1])
        return True

    cdef uint64_t classes_in(self, list paths) except? 0:
        """The bits of the job classes that some one of these paths runs."""
        cdef uint64_t used = 0, field, fields = 0
        cdef const int32_t[::1] own
        cdef int index
        for own in paths:
            for index in range(own.shape[0]):
                used |= self.labels[own[index]].jobs
        for index in range(self.graph.job_classes):
            field = self.one_job[index + 1] - self.one_job[index]
            fields |= field if used & field else 0
        return fields

    cdef bint add_machine(self, int begin, int end, const int32_t[::1] paths, double cutoff, uint64_t later) except -1:
        """Extend the labels from `begin` to `end`. Only the job classes in `later` may be left short."""
        cdef int label, index
        cdef Label done, path
        cdef uint64_t jobs
        with nogil:
            for label in range(begin, end):
                done = self.labels[label]
                for index in range(paths.shape[0]):
                    path = self.labels[paths[index]]
                    if done.reduced_cost + path.reduced_cost > cutoff:
                        break
                    jobs, self.work = done.jobs + path.jobs, self.work + TRY_WORK
                    if not (jobs + self.bias) & self.spare and not (self.everything - jobs) & ~later:
                        self.keep(Label(jobs, done.reduced_cost + path.reduced_cost, label, paths[index]))
                if not label & 63 and self.is_spent() or self.count > MOST_LABELS:
                    return False
        return True

    cdef int finish(self, const int32_t[::1] paths) except -1:
        cdef Label path, best = Label(self.everything, INFINITY, -1, -1)
        cdef int index, label
        for index in range(paths.shape[0]):
            path = self.labels[paths[index]]
            label = self.table[self.place(self.everything - path.jobs)]
            if label >= self.opened and self.labels[label].reduced_cost + path.reduced_cost < best.reduced_cost:
                best = Label(self.everything, self.labels[label].reduced_cost + path.reduced_cost, label, paths[index])
        if best.reduced_cost <= self.cutoff:
            self.found = self.opened = self.count
            self.cutoff = best.reduced_cost
            self.keep(best)
        return 0

    cdef inline bint is_spent(self) noexcept nogil:
        return self.work > self.work_limit or self.count > MOST_LABELS or self.deadline.passed()

    cdef inline int place(self, uint64_t jobs) noexcept nogil:
        """Where the table has the open label with these jobs, or would have it."""
        cdef int at = <int>((jobs ^ jobs >> 29) * 0x9E3779B97F4A7C15ULL >> 64 - self.bits)
        while self.table[at] >= self.opened and self.labels[self.table[at]].jobs != jobs:
            at = (at + 1) & ((1 << self.bits) - 1)
        return at

    cdef inline int keep(self, Label label) except -1 nogil:
        cdef int at = self.place(label.jobs)
        self.work += KEEP_WORK
        if self.table[at] >= self.opened:
            if label.reduced_cost < self.labels[self.table[at]].reduced_cost:
                self.labels[self.table[at]] = label
            return 0
        if self.count == self.room:
            self.room += self.room // 2 + 1024
            resize(&self.labels, self.room, sizeof(Label))
        self.table[at], self.labels[self.count] = self.count, label
        self.count += 1
        return self.grow_table() if 3 * (self.count - self.opened) > 1 << self.bits else 0

    cdef int grow_table(self) except -1 with gil:
        cdef int label
        self.bits += 2
        self.table = np.full(1 << self.bits, -1, np.int32)
        for label in range(self.opened, self.count):
            self.table[self.place(self.labels[label].jobs)] = label
        return 0
