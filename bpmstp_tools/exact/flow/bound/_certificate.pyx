"""What multipliers prove, in exact integer arithmetic.

A schedule has each job once, so its cost is the sum of all the jobs' multipliers, plus its machines' path lengths when
each job's arc is cheaper by its multiplier. The jobs that are left out cost no less, as ceilings.py holds their
multipliers. A batch's arc is cheaper by the most that its jobs can earn.
Side rows add their surcharges, as side_rows.py says.
No path is shorter than the shortest: that is the Lagrangian bound, valid for any multipliers. They are rounded to
multiples of 2**-32 and held to their ranges, and nothing is rounded after that.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, ldexp
from libc.stdint cimport int32_t, int64_t

from ....model.rules._tables cimport POWER, wide
from ....runtime._deadline cimport Deadline
from ....runtime._memory cimport Scratch
from ._arcs cimport Cursor, Entering
from ._graph cimport Graph
from ._knapsacks cimport Packing
from ._lanes cimport WIDTH
from ._whole cimport WholeSearch

cdef enum:
    # A pass reads the clock once in so many times.
    TIMES_A_CHECK = 256

# Costs stay within 2**53 and machine-slots within 2**28, so with this cap on multipliers no path reaches 2**115, and no
# sum of paths 2**125. A node that no path reaches stays above 2**119, however many arcs lead on from it.
cdef double LARGEST_MULTIPLIER = 2.0 ** 64
# A batch earns many multipliers. No path has more than 2**28 jobs in its knapsacks, so this cap does the same there.
cdef double LARGEST_IN_BATCHES = 2.0 ** 52
cdef wide UNREACHED = <wide>1 << 120
cdef int64_t LARGEST_BOUND = 1LL << 60


cdef inline wide rounded(double multiplier) noexcept nogil:
    return <wide>ldexp(multiplier, POINT) if -LARGEST_MULTIPLIER < multiplier < LARGEST_MULTIPLIER else 0


cdef inline double floating(wide value) noexcept nogil:
    return <double>value * (1.0 / (1LL << POINT))


cdef inline int64_t rounded_up(wide value) noexcept nogil:
    return <int64_t>max(min(-((-value) >> POINT), <wide>LARGEST_BOUND), <wide>-LARGEST_BOUND)


@cython.final
cdef class Certificate:
    """For one thread at a time. Once the deadline has passed, it proves nothing."""

    def __init__(self, network, const double[::1] multipliers, Deadline deadline not None):
        cdef int job_class
        cdef const int32_t[::1] job_counts = network.job_counts
        cdef const double[::1] ceilings = network.ceilings
        self.network, self.deadline, self.arcs, self.memory = network, deadline, network.arcs, Scratch()
        cdef double largest = LARGEST_IN_BATCHES if self.arcs.knapsacks.count else INFINITY
        self.cursor, self.machine_counts = Cursor(self.arcs), network.machine_counts
        if multipliers.shape[0] != self.arcs.job_classes + len(network.side):
            raise ValueError("one multiplier for each job class and each side row is needed")
        self.multipliers = <wide*>self.memory.zeros(self.arcs.label_count(), sizeof(wide))
        self.forward = <wide*>self.memory.zeros(self.nodes(self.arcs.last), sizeof(wide))
        self.constant = fixed(network.side.constant)
        for job_class in range(self.arcs.job_classes):
            self.multipliers[job_class] = rounded(min(multipliers[job_class], ceilings[job_class], largest))
            self.constant += job_counts[job_class] * self.multipliers[job_class]
        if self.arcs.knapsacks.count:
            self.value_knapsacks()
        self.idle_gains = <wide*>self.memory.zeros(self.arcs.rules.slot_count + 1, sizeof(wide))
        if self.arcs.has_uses:
            self.add_side_rows(network.side, multipliers[self.arcs.job_classes:])

    cdef int value_knapsacks(self) except -1:
        """Give each the most that a batch can earn. Only its price is found in floats, and any price is valid."""
        cdef Packing packing = Packing(self.arcs.knapsacks)
        cdef float[:, ::1] lanes = np.empty((self.arcs.job_classes, WIDTH), np.float32)
        cdef float[WIDTH] values, prices
        cdef WholeSearch whole = WholeSearch(packing)
        cdef wide* profits = <wide*>self.memory.zeros(self.arcs.knapsacks.most_items, sizeof(wide))
        cdef int index, at
        cdef wide price
        for index in range(self.arcs.job_classes):
            lanes[index, :] = floating(self.multipliers[index])
        with nogil:
            for index in range(self.arcs.knapsacks.count):
                if not index % TIMES_A_CHECK and self.deadline.passed():
                    break
                packing.open(index)
                packing.solve(&lanes[0, 0], values, prices)
                price = rounded(prices[0]) if 0 < prices[0] < LARGEST_IN_BATCHES else 0
                for at in range(packing.count):
                    profits[at] = self.multipliers[packing.items[at].job_class] - fixed(packing.items[at].cost)
                at = self.arcs.job_classes + 1 + index
                self.multipliers[at] = whole.certify(profits, price) + fixed(packing.discount)
        return 0

    cdef int add_side_rows(self, side, const double[::1] multipliers) except -1:
        cdef const int64_t[::1] use = side.use, slot = side.slot, limit = side.limit
        cdef const int64_t[::1] least = side.least, most = side.most
        cdef const int64_t[::1] first_of_peak = side.first_of_peak, peak_prices = side.peak_prices
        cdef Py_ssize_t row, at, peak = 0, times = self.arcs.rules.slot_count + 1, uses = len(side.usual_amounts)
        cdef wide multiplier, lowest, spent = 0
        self.surcharges = <wide*>self.memory.zeros(uses * times, sizeof(wide))
        for row in range(use.shape[0]):
            multiplier = min(max(rounded(multipliers[row]), fixed(least[row])), fixed(most[row]))
            while peak < peak_prices.shape[0] and row >= first_of_peak[peak + 1]:
                peak, spent = peak + 1, 0
            if peak < peak_prices.shape[0]:
                multiplier = min(multiplier, fixed(peak_prices[peak]) - spent)
                spent += multiplier
            self.surcharges[use[row] * times + slot[row] + 1] += multiplier
            self.constant -= limit[row] * multiplier
            if not self.arcs.goes_on or use[row] != POWER and not least[row]:
                # After the horizon only standby uses a row. Any other may have the multiplier that suits the bound.
                lowest = min(limit[row] * multiplier, limit[row] * fixed(least[row]), 0)
                self.idle_gains[slot[row]] += limit[row] * multiplier - lowest
        for at in range(times - 2, -1, -1):
            self.idle_gains[at] += self.idle_gains[at + 1]
        for row in range(uses):
            for at in range(row * times + 1, (row + 1) * times):
                self.surcharges[at] += self.surcharges[at - 1]
        return 0

    cdef int nodes(self, int horizon) except -1:
        if not 0 <= horizon <= self.arcs.last:
            raise ValueError("no such horizon")
        return (self.arcs.end_of(horizon) + 1) * self.arcs.most_states

    cdef bint find_forward(self, int machine_class, int horizon) noexcept nogil:
        """The shortest path to each node. False at the deadline."""
        cdef int time, state, index, node = 0
        cdef wide least
        self.cursor.open(machine_class)
        for time in range(self.arcs.end_of(horizon) + 1):
            if not time % TIMES_A_CHECK and self.deadline.passed():
                return False
            self.cursor.seek(time)
            for state in range(self.cursor.layout.states):
                least = 0 if node == self.cursor.layout.initial else UNREACHED
                for index in range(self.cursor.first[state], self.cursor.first[state + 1]):
                    if time <= horizon or not self.is_job(index):
                        least = min(least, self.forward[self.cursor.entering[index].tail] + self.length(index))
                self.forward[node] = least
                node += 1
        return True

    cdef bint find_backward(self, int horizon, wide limit, wide* backward) noexcept nogil:
        """The least reduced cost of a path through each node, where that is within the limit.

        From the node on, the path has only jobs that end by `horizon`.
        """
        cdef int time, state, index, tail, end = self.arcs.end_of(horizon)
        cdef int node = (end + 1) * self.cursor.layout.states
        cdef wide rest
        for index in range(node):
            backward[index] = UNREACHED
        backward[node - 1] = -self.forward[node - 1]
        for time in range(end, -1, -1):
            if not time % TIMES_A_CHECK and self.deadline.passed():
                return False
            self.cursor.seek(time)
            for state in range(self.cursor.layout.states - 1, -1, -1):
                node -= 1
                rest = backward[node]
                backward[node] += self.forward[node]
                if backward[node] > limit:
                    continue
                for index in range(self.cursor.first[state], self.cursor.first[state + 1]):
                    if time <= horizon or not self.is_job(index):
                        tail = self.cursor.entering[index].tail
                        backward[tail] = min(backward[tail], rest + self.length(index))
        return True

    def bounds(self, int horizon, int last):
        """Return the bound, rounded up, of every horizon to `last`, and how far that of `horizon` was rounded."""
        cdef int machine_class, time
        self.nodes(last - horizon)
        cdef wide* total = <wide*>self.memory.zeros(last + 1, sizeof(wide))
        cdef int64_t[::1] bounds = np.empty(last + 1, np.int64)
        self.through = <wide*>self.memory.zeros(self.nodes(last) * self.arcs.goes_on, sizeof(wide))
        with nogil:
            for machine_class in range(self.arcs.machine_classes):
                if not self.find_forward(machine_class, last):
                    break
                self.add_shortest(self.machine_counts[machine_class], last, total)
            for time in range(last + 1):
                total[time] += self.constant + self.idle_gains[time]
                bounds[time] = rounded_up(total[time])
        if self.deadline.passed():
            return np.full(last + 1, -LARGEST_BOUND, np.int64), 0.0
        return np.asarray(bounds), floating(fixed(bounds[horizon]) - total[horizon])

    cdef void add_shortest(self, int machines, int last, wide* total) noexcept nogil:
        """Add the shortest path of each horizon. If some class has none, the total becomes UNREACHED."""
        cdef int time, node, states = self.cursor.layout.states
        cdef wide least = UNREACHED, to_sink = self.forward[(self.arcs.end_of(last) + 1) * states - 1]
        if self.arcs.goes_on and to_sink < UNREACHED // 2:
            self.find_backward(-1, UNREACHED // 2, self.through)
        for time in range(last + 1):
            if not self.arcs.goes_on:
                least = self.forward[(time + 1) * states - 1]
            elif to_sink < UNREACHED // 2:
                # Its path leaves some node up to that time, and runs no job from there on.
                for node in range(time * states, (time + 1) * states):
                    least = min(least, self.through[node] + to_sink)
            if least > UNREACHED // 2:
                total[time] = UNREACHED << 6
            elif total[time] < UNREACHED << 6:
                total[time] += machines * least

    cdef int prepare_fixing(self, int horizon, double limit) except -1:
        if not self.arcs.end_of(horizon) or not 0 <= limit < LARGEST_MULTIPLIER:
            raise ValueError("no such horizon or limit")
        self.through = <wide*>self.memory.zeros(self.nodes(horizon), sizeof(wide))
        # A little more than asked for, so that no rounding of `limit` loses an arc.
        self.limit = <wide>ldexp(limit * (1 + 1e-12), POINT) + 1
        return 0

    cdef bint fix(self, int machine_class, int horizon) noexcept nogil:
        """Find out which of the class's arcs it `keeps`. The class must have a path. False at the deadline."""
        return self.find_forward(machine_class, horizon) and self.find_backward(horizon, self.limit, self.through)

    def graph(self, int horizon, double limit, int most_arcs):
        """The arcs on paths of reduced cost up to `limit`, or None if there are more than `most_arcs`."""
        cdef int machine_class, nodes = self.nodes(horizon), end = self.arcs.end_of(horizon)
        cdef Graph graph = Graph(self.network, limit)
        cdef int32_t* label = <int32_t*>self.memory.zeros(nodes, sizeof(int32_t))
        cdef double* carried = <double*>self.memory.zeros(nodes, sizeof(double))
        self.prepare_fixing(horizon, limit)
        with nogil:
            for machine_class in range(self.arcs.machine_classes):
                if not self.fix(machine_class, horizon):
                    break
                self.add_arcs(graph, machine_class, horizon, most_arcs)
                if graph.arc_count > most_arcs or self.deadline.passed():
                    break
                graph.close_class(machine_class, self.cursor.layout.states, end, label, carried)
        return graph if graph.arc_count <= most_arcs and not self.deadline.passed() else None

    cdef int add_arcs(self, Graph graph, int machine_class, int horizon, int most_arcs) except -1 nogil:
        """With the network's own numbers for their nodes."""
        cdef int time, state, index, node, states = self.cursor.layout.states
        cdef const Entering* arc
        for time in range(self.arcs.end_of(horizon) + 1):
            if graph.arc_count > most_arcs or not time % TIMES_A_CHECK and self.deadline.passed():
                break
            self.cursor.seek(time)
            for state in range(states):
                node = time * states + state
                if self.through[node] > self.limit:
                    continue
                for index in range(self.cursor.first[state], self.cursor.first[state + 1]):
                    if self.keeps(index, node, time > horizon):
                        arc = self.cursor.entering + index
                        graph.add_arc(
                            arc.tail, node, arc.job_class, machine_class, floating(self.reduced_cost(index, node))
                        )
        return 0
