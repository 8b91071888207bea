"""What a price on each duration proves, in exact integer arithmetic.

A schedule pays each job's price once, so its cost is the sum of all the jobs' prices, plus its machines' path lengths
when each job's arc is cheaper by its price. No path is shorter than the shortest: that is the Lagrangian bound, valid
for any prices. They are rounded to multiples of 2**-32, and nothing is rounded after that.
"""

import numpy as np

from libc.math cimport ldexp
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from ....runtime._deadline cimport Deadline
from ._graph cimport Graph
from ....runtime._memory cimport resize, zeroed

cdef extern from *:
    ctypedef long long wide "__int128"

cdef enum:
    POINT = 32

# Costs stay within 2**53 and machine-slots within 2**28, so with this cap on prices no sum reaches 2**127.
cdef double LARGEST_PRICE = 2.0 ** 64
cdef int64_t LARGEST_BOUND = 1LL << 60


cdef inline wide fixed(int64_t value) noexcept nogil:
    return <wide>value * (1LL << POINT)


cdef inline double floating(wide value) noexcept nogil:
    return <double>value * (1.0 / (1LL << POINT))


cdef inline int64_t rounded_up(wide value) noexcept nogil:
    return <int64_t>max(min(-((-value) >> POINT), <wide>LARGEST_BOUND), <wide>-LARGEST_BOUND)


cdef class Certificate:
    """For one thread at a time. Once the deadline has passed, it proves nothing."""

    cdef Deadline deadline
    cdef object network
    cdef const int32_t[::1] durations, job_counts, machine_counts
    cdef const int64_t[::1] rates, prefix
    cdef int kinds, groups
    cdef wide* prices
    cdef wide* forward
    cdef wide* backward
    cdef wide* total
    cdef wide all_prices

    def __init__(self, network, const double[::1] prices, Deadline deadline not None):
        cdef int kind
        cdef Py_ssize_t nodes = len(network.prefix)
        self.network, self.deadline = network, deadline
        self.durations, self.job_counts = network.durations, network.job_counts
        self.machine_counts, self.rates, self.prefix = network.machine_counts, network.rates, network.prefix
        self.kinds, self.groups = len(network.durations), len(network.rates)
        if prices.shape[0] != self.kinds:
            raise ValueError("one price a duration is needed")
        self.prices = <wide*>zeroed(self.kinds + 3 * nodes, sizeof(wide))
        self.forward = self.prices + self.kinds
        self.backward = self.forward + nodes
        self.total = self.backward + nodes
        for kind in range(self.kinds):
            if -LARGEST_PRICE < prices[kind] < LARGEST_PRICE:
                self.prices[kind] = <wide>ldexp(prices[kind], POINT)
            self.all_prices += self.job_counts[kind] * self.prices[kind]

    def __dealloc__(self):
        free(self.prices)

    cdef inline wide before(self, int group, int node) noexcept nogil:
        """The cost of all the slots before `node`."""
        return fixed(self.rates[group] * self.prefix[node])

    cdef void find_forward(self, int group, int horizon) noexcept nogil:
        """Shortest paths from node 0, less `before`. A job's arc is then minus its price, wherever it lies."""
        cdef int node, kind, fitting = 0
        cdef wide least
        cdef wide* forward = self.forward
        forward[0] = 0
        for node in range(1, horizon + 1):
            fitting += fitting < self.kinds and self.durations[fitting] <= node
            least = forward[node - 1] + self.before(group, node - 1) - self.before(group, node)
            for kind in range(fitting):
                least = min(least, forward[node - self.durations[kind]] - self.prices[kind])
            forward[node] = least

    cdef void find_backward(self, int group, int horizon) noexcept nogil:
        """The least excess of a path through each node."""
        cdef int node, kind, fitting = 0
        cdef wide least
        cdef wide* backward = self.backward
        backward[horizon] = -self.forward[horizon]
        for node in range(horizon - 1, -1, -1):
            fitting += fitting < self.kinds and self.durations[fitting] <= horizon - node
            least = backward[node + 1] + self.before(group, node) - self.before(group, node + 1)
            for kind in range(fitting):
                least = min(least, backward[node + self.durations[kind]] - self.prices[kind])
            backward[node] = least
        for node in range(horizon + 1):
            backward[node] += self.forward[node]

    def bounds(self, int horizon):
        """Return the bound, rounded up, of every horizon to `horizon`, and how far the last one was rounded."""
        cdef int group, node
        if not 0 <= horizon < self.prefix.shape[0]:
            raise ValueError("no such horizon")
        bounds = np.empty(horizon + 1, np.int64)
        cdef int64_t[::1] view = bounds
        with nogil:
            for node in range(horizon + 1):
                self.total[node] = self.all_prices
            for group in range(self.groups):
                if self.deadline.passed():
                    break
                self.find_forward(group, horizon)
                for node in range(horizon + 1):
                    self.total[node] += self.machine_counts[group] * (self.forward[node] + self.before(group, node))
            for node in range(horizon + 1):
                view[node] = rounded_up(self.total[node])
        if self.deadline.passed():
            return np.full(horizon + 1, -LARGEST_BOUND, np.int64), 0.0
        return bounds, floating(fixed(view[horizon]) - self.total[horizon])

    def shortest_paths(self, int horizon):
        """The length of each group's, as a float."""
        cdef int group
        if not 0 <= horizon < self.prefix.shape[0]:
            raise ValueError("no such horizon")
        cdef double[::1] lengths = np.zeros(self.groups)
        with nogil:
            for group in range(self.groups):
                self.find_forward(group, horizon)
                lengths[group] = floating(self.forward[horizon] + self.before(group, horizon))
                if self.deadline.passed():
                    break
        return np.asarray(lengths)

    def graph(self, int horizon, double reach, int most_arcs):
        """The arcs on paths of excess up to `reach`, or None if there are more than `most_arcs`."""
        cdef int group
        if not 0 < horizon < self.prefix.shape[0] or not 0 <= reach < LARGEST_PRICE:
            raise ValueError("no such horizon or reach")
        cdef Graph graph = Graph(self.network, reach)
        cdef int32_t[::1] label = np.empty(horizon + 1, np.int32)
        # A little more than asked for, so that no rounding of `reach` loses an arc.
        cdef wide limit = <wide>ldexp(reach * (1 + 1e-12), POINT) + 1
        with nogil:
            for group in range(self.groups):
                self.find_forward(group, horizon)
                self.find_backward(group, horizon)
                self.label_nodes(graph, horizon, limit, &label[0])
                self.add_arcs(graph, group, horizon, limit, &label[0], most_arcs)
                graph.first_arc[group + 1], graph.first_node[group + 1] = graph.arc_count, graph.node_count
                if graph.arc_count > most_arcs or self.deadline.passed():
                    break
        return graph if graph.arc_count <= most_arcs and not self.deadline.passed() else None

    cdef inline wide job_excess(self, int kind, int end) noexcept nogil:
        return self.forward[end - self.durations[kind]] - self.prices[kind] - self.forward[end]

    cdef int label_nodes(self, Graph graph, int horizon, wide limit, int32_t* label) except -1 nogil:
        cdef int node, kind
        for node in range(horizon + 1):
            label[node] = node == 0 or node == horizon
            if self.backward[node] > limit:
                continue
            for kind in range(self.kinds):
                if self.durations[kind] > node:
                    break
                if self.job_excess(kind, node) + self.backward[node] <= limit:
                    label[node] = label[node - self.durations[kind]] = 1
        resize(&graph.first_in, graph.node_count + horizon + 2, sizeof(int32_t))
        resize(&graph.time, graph.node_count + horizon + 1, sizeof(int32_t))
        for node in range(horizon + 1):
            label[node] = graph.node_count if label[node] else -1
            if label[node] >= 0:
                graph.time[graph.node_count] = node
                graph.node_count += 1
        return 0

    cdef int add_arcs(self, Graph graph, int group, int horizon, wide limit, int32_t* label, int most) except -1 nogil:
        cdef int node, kind, last = 0
        cdef wide excess
        graph.first_in[label[0]] = graph.first_in[label[0] + 1] = graph.arc_count
        for node in range(1, horizon + 1):
            if label[node] < 0 or graph.arc_count > most:
                continue
            excess = self.forward[last] + self.before(group, last) - self.before(group, node) - self.forward[node]
            if excess + self.backward[node] <= limit:
                graph.add_arc(label[last], label[node], self.kinds, group, floating(excess))
            for kind in range(self.kinds):
                if self.durations[kind] > node:
                    break
                excess = self.job_excess(kind, node)
                if excess + self.backward[node] <= limit:
                    graph.add_arc(label[node - self.durations[kind]], label[node], kind, group, floating(excess))
            graph.first_in[label[node] + 1] = graph.arc_count
            last = node
        return 0
