"""What a multiplier for each job class proves, in exact integer arithmetic.

A schedule has each job once, so its cost is the sum of all the jobs' multipliers, plus its machines' path lengths when
each job's arc is cheaper by its multiplier. No path is shorter than the shortest: that is the Lagrangian bound, valid
for any multipliers. They are rounded to multiples of 2**-32, and nothing is rounded after that.
"""

import numpy as np

cimport cython
from libc.math cimport ldexp
from libc.stdint cimport int32_t, int64_t

from ....runtime._deadline cimport Deadline
from ....runtime._memory cimport Scratch
from ._arcs cimport Arcs, Cursor, Entering
from ._graph cimport Graph

cdef extern from *:
    ctypedef long long wide "__int128"

cdef enum:
    POINT = 32
    # A pass reads the clock once in so many times.
    TIMES_A_CHECK = 256

# Costs stay within 2**53 and machine-slots within 2**28, so with this cap on multipliers no path reaches 2**115, and no
# sum of paths 2**125. A node that no path reaches stays above 2**119, however many arcs lead on from it.
cdef double LARGEST_MULTIPLIER = 2.0 ** 64
cdef wide UNREACHED = <wide>1 << 120
cdef int64_t LARGEST_BOUND = 1LL << 60


cdef inline wide fixed(int64_t value) noexcept nogil:
    return <wide>value * (1LL << POINT)


cdef inline double floating(wide value) noexcept nogil:
    return <double>value * (1.0 / (1LL << POINT))


cdef inline int64_t rounded_up(wide value) noexcept nogil:
    return <int64_t>max(min(-((-value) >> POINT), <wide>LARGEST_BOUND), <wide>-LARGEST_BOUND)


@cython.final
cdef class Certificate:
    """For one thread at a time. Once the deadline has passed, it proves nothing."""

    cdef Deadline deadline
    cdef object network
    cdef Arcs arcs
    cdef Cursor cursor
    cdef Scratch memory
    cdef const int32_t[::1] machine_counts
    cdef wide* multipliers
    cdef wide* forward
    cdef wide all_multipliers

    def __init__(self, network, const double[::1] multipliers, Deadline deadline not None):
        cdef int job_class
        cdef const int32_t[::1] job_counts = network.job_counts
        self.network, self.deadline, self.arcs, self.memory = network, deadline, network.arcs, Scratch()
        self.cursor, self.machine_counts = Cursor(self.arcs), network.machine_counts
        if multipliers.shape[0] != self.arcs.job_classes:
            raise ValueError("one multiplier a job class is needed")
        self.multipliers = <wide*>self.memory.zeros(self.arcs.job_classes + 1, sizeof(wide))
        self.forward = <wide*>self.memory.zeros(self.nodes(self.arcs.last), sizeof(wide))
        for job_class in range(self.arcs.job_classes):
            if -LARGEST_MULTIPLIER < multipliers[job_class] < LARGEST_MULTIPLIER:
                self.multipliers[job_class] = <wide>ldexp(multipliers[job_class], POINT)
            self.all_multipliers += job_counts[job_class] * self.multipliers[job_class]

    cdef int nodes(self, int horizon) except -1:
        if not 0 <= horizon <= self.arcs.last:
            raise ValueError("no such horizon")
        return (horizon + 1) * self.arcs.most_states

    cdef inline wide length(self, const Entering* arc) noexcept nogil:
        return fixed(<int64_t>arc.cost) - self.multipliers[arc.job_class]

    cdef inline wide shortest(self, int horizon) noexcept nogil:
        return self.forward[(horizon + 1) * self.cursor.layout.states - 1]

    cdef bint find_forward(self, int machine_class, int horizon) noexcept nogil:
        """The shortest path to each node. False at the deadline."""
        cdef int time, state, index, node = 0
        cdef wide least
        cdef const Entering* arc
        self.cursor.open(machine_class)
        for time in range(horizon + 1):
            if not time % TIMES_A_CHECK and self.deadline.passed():
                return False
            self.cursor.seek(time)
            for state in range(self.cursor.layout.states):
                least = 0 if node == self.cursor.layout.initial else UNREACHED
                for index in range(self.cursor.first[state], self.cursor.first[state + 1]):
                    arc = self.cursor.entering + index
                    least = min(least, self.forward[arc.tail] + self.length(arc))
                self.forward[node] = least
                node += 1
        return True

    cdef void find_backward(self, int horizon, wide limit, wide* backward) noexcept nogil:
        """The least reduced cost of a path through each node, where that is within the limit."""
        cdef int time, state, index, node = (horizon + 1) * self.cursor.layout.states
        cdef wide rest
        cdef const Entering* arc
        for index in range(node):
            backward[index] = UNREACHED
        backward[node - 1] = -self.forward[node - 1]
        for time in range(horizon, -1, -1):
            if not time % TIMES_A_CHECK and self.deadline.passed():
                return
            self.cursor.seek(time)
            for state in range(self.cursor.layout.states - 1, -1, -1):
                node -= 1
                rest = backward[node]
                backward[node] += self.forward[node]
                for index in range(self.cursor.first[state], self.cursor.first[state + 1] * (backward[node] <= limit)):
                    arc = self.cursor.entering + index
                    backward[arc.tail] = min(backward[arc.tail], rest + self.length(arc))

    def bounds(self, int horizon, int last):
        """Return the bound, rounded up, of every horizon to `last`, and how far that of `horizon` was rounded."""
        cdef int machine_class, time
        self.nodes(last), self.nodes(last - horizon)
        cdef wide* total = <wide*>self.memory.zeros(last + 1, sizeof(wide))
        cdef int64_t[::1] bounds = np.empty(last + 1, np.int64)
        with nogil:
            for machine_class in range(self.arcs.machine_classes):
                if not self.find_forward(machine_class, last):
                    break
                for time in range(last + 1):
                    total[time] += self.machine_counts[machine_class] * self.shortest(time)
            for time in range(last + 1):
                bounds[time] = rounded_up(total[time] + self.all_multipliers)
        if self.deadline.passed():
            return np.full(last + 1, -LARGEST_BOUND, np.int64), 0.0
        return np.asarray(bounds), floating(fixed(bounds[horizon]) - total[horizon] - self.all_multipliers)

    def graph(self, int horizon, double limit, int most_arcs):
        """The arcs on paths of reduced cost up to `limit`, or None if there are more than `most_arcs`."""
        return self.find_graph(horizon, limit, most_arcs, False)

    def whole_graph(self, int horizon, int most_arcs):
        """The arcs of all paths, with their own costs in place of reduced costs."""
        return self.find_graph(horizon, LARGEST_MULTIPLIER / 2, most_arcs, True)

    cdef Graph find_graph(self, int horizon, double limit, int most_arcs, bint has_own_costs):
        cdef int machine_class, nodes = self.nodes(horizon)
        if not horizon or not 0 <= limit < LARGEST_MULTIPLIER:
            raise ValueError("no such horizon or limit")
        cdef Graph graph = Graph(self.network, limit)
        cdef wide* backward = <wide*>self.memory.zeros(nodes, sizeof(wide))
        cdef int32_t* label = <int32_t*>self.memory.zeros(nodes, sizeof(int32_t))
        cdef double* carried = <double*>self.memory.zeros(nodes, sizeof(double))
        # A little more than asked for, so that no rounding of `limit` loses an arc.
        cdef wide most = <wide>ldexp(limit * (1 + 1e-12), POINT) + 1
        with nogil:
            for machine_class in range(self.arcs.machine_classes):
                self.find_forward(machine_class, horizon)
                self.find_backward(horizon, most, backward)
                if self.deadline.passed():
                    break
                self.add_arcs(graph, machine_class, horizon, most, backward, most_arcs, has_own_costs)
                if graph.arc_count > most_arcs or self.deadline.passed():
                    break
                graph.close_class(machine_class, self.cursor.layout.states, horizon, label, carried)
        return graph if graph.arc_count <= most_arcs and not self.deadline.passed() else None

    cdef int add_arcs(
        self, Graph graph, int machine_class, int horizon, wide limit, const wide* backward, int most_arcs,
        bint has_own_costs,
    ) except -1 nogil:
        """With the network's own numbers for their nodes."""
        cdef int time, state, index, node = 0
        cdef wide reduced_cost
        cdef double cost
        cdef const Entering* arc
        for time in range(horizon + 1):
            if graph.arc_count > most_arcs or not time % TIMES_A_CHECK and self.deadline.passed():
                break
            self.cursor.seek(time)
            for state in range(self.cursor.layout.states):
                for index in range(self.cursor.first[state], self.cursor.first[state + 1] * (backward[node] <= limit)):
                    arc = self.cursor.entering + index
                    reduced_cost = self.forward[arc.tail] + self.length(arc) - self.forward[node]
                    if reduced_cost + backward[node] <= limit:
                        cost = arc.cost if has_own_costs else floating(reduced_cost)
                        graph.add_arc(arc.tail, node, arc.job_class, machine_class, cost)
                node += 1
        return 0
