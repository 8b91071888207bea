"""The best prices for the durations, by column generation over the whole network.

With a price on each duration, each group is one shortest path. The master mixes such paths so that the jobs add up,
and its duals are the next prices. This is all in floats; _certificate.pyx turns prices into an exact bound.
"""

import numpy as np

from libc.math cimport INFINITY, fabs, sqrt
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy, memset

from ....runtime._deadline cimport Deadline
from ._master cimport (
    UNIT, Column, Entry, Master, add_column, add_unit, copy_master, forget_columns, free_master, new_master, objective,
    optimise, reset_basis,
)

cdef enum:
    # Groups whose paths are found side by side, in vector registers.
    LANES = 4

cdef extern from *:
    """
    /* least = min(least, from - price), lane by lane. Written in C for `restrict`, which lets it be vectorised. */
    static inline void relax_lanes(double *restrict least, const double *restrict from, double price) {
        for (int lane = 0; lane < 4; lane++) {
            double via = from[lane] - price;
            least[lane] = via < least[lane] ? via : least[lane];
        }
    }
    """
    void relax_lanes(double* least, const double* source, double price) noexcept nogil

# The share of the best prices so far in the next ones tried, and the first half-width of the box round them.
cdef double SMOOTHING = 0.7, NARROWEST_BOX = 0.02, WIDEST_BOX = 1e7


cdef class Relaxation:
    """The linear relaxation of one horizon. It starts from `prices`, and from the paths of a `shorter` horizon's."""

    cdef const int32_t[::1] durations, job_counts, machine_counts
    cdef const double[::1] rates, prefix
    cdef double[::1] centre, trial, column, length
    cdef int kinds, groups, horizon
    cdef double unit
    cdef Master* master
    cdef readonly int64_t work
    cdef readonly double bound

    def __init__(self, network, int horizon, prices, Relaxation shorter=None):
        self.durations, self.job_counts = network.durations, network.job_counts
        self.machine_counts = network.machine_counts
        self.kinds, self.groups, self.horizon = len(network.durations), len(network.rates), horizon
        if not 0 < horizon < len(network.prefix) or len(prices) != self.kinds:
            raise ValueError("a horizon within the slots and one price a duration are needed")
        if shorter is None:
            self.choose_unit(network)
            self.open_master()
        elif shorter.horizon > horizon or (shorter.kinds, shorter.groups) != (self.kinds, self.groups):
            raise ValueError("only the paths of a shorter horizon of the same network can be kept")
        else:
            self.unit, self.rates, self.prefix = shorter.unit, shorter.rates, shorter.prefix
            self.master = copy_master(shorter.master, 0)
        self.centre = np.array(prices, float) / self.unit
        self.trial = np.empty(self.kinds)
        self.column = np.zeros(self.kinds + self.groups)

    cdef int choose_unit(self, network) except -1:
        """In this unit an average slot on an average machine costs about 1."""
        rate_unit = float(np.mean(network.rates)) or 1.0
        price_unit = float(np.mean(np.abs(np.diff(network.prefix)))) or 1.0
        self.unit = rate_unit * price_unit
        self.rates = np.concatenate((network.rates / rate_unit, np.zeros(LANES)))
        self.prefix = network.prefix / price_unit
        return 0

    def __dealloc__(self):
        free_master(self.master)

    cdef int open_master(self) except -1:
        cdef int row
        self.master = new_master(self.kinds + self.groups)
        for row in range(self.kinds + self.groups):
            self.master.rhs[row] = self.job_counts[row] if row < self.kinds else self.machine_counts[row - self.kinds]
            # A group's +1 column is an idle machine. Its -1 column, a machine that is not there, is never worth it.
            add_unit(self.master, row, 1, 0)
            add_unit(self.master, row, -1, 1e30)
        reset_basis(self.master)
        return 0

    def solve(self, double enough, double ceiling, Deadline deadline not None):
        """Return the best prices found. Stops within `enough` of the optimum, or once the bound passes `ceiling`."""
        self.length = np.empty((self.horizon + 1) * LANES)
        with nogil:
            self.generate(enough / self.unit, ceiling / self.unit, deadline)
        self.length = None
        self.work += self.master.work
        return np.asarray(self.centre) * self.unit

    cdef int generate(self, double enough, double ceiling, Deadline deadline) except -1 nogil:
        """Keeps the duals in a box round the best prices so far, and prices at a point between the two."""
        cdef int kind, known
        cdef bint is_stalled
        cdef double bound, weight = SMOOTHING, width = NARROWEST_BOX
        cdef Master* master = self.master
        self.set_box(width)
        optimise(master, 1e-10)
        cdef double best = self.price(&self.centre[0], deadline)
        cdef bint was_exact = False
        while best <= ceiling and not deadline.passed():
            is_stalled = not optimise(master, 1e-10) and was_exact
            if master.column_count > 5 * master.rows + 20:
                forget_columns(master, master.rows + 10)
            if objective(master) - best <= max(enough, 1e-11 * fabs(best)) or is_stalled:
                if not self.is_boxed_in() or width >= WIDEST_BOX:
                    break
                width *= 4
                self.set_box(width)
                optimise(master, 1e-10)
            for kind in range(self.kinds):
                self.trial[kind] = weight * self.centre[kind] + (1 - weight) * master.dual[kind]
            known = master.column_count
            bound = self.price(&self.trial[0], deadline)
            if bound > best:
                best = bound
                memcpy(&self.centre[0], &self.trial[0], self.kinds * sizeof(double))
            was_exact = weight == 0
            weight = SMOOTHING if master.column_count > known else max(weight - 0.4, 0.0)
        self.bound = best * self.unit
        return 0

    cdef void set_box(self, double width) noexcept nogil:
        cdef int index
        cdef Column* column
        cdef Entry entry
        for index in range(self.master.column_count):
            column = self.master.columns + index
            entry = self.master.entries[column.first]
            if column.tag == UNIT and entry.row < self.kinds:
                column.cost = entry.value * self.centre[entry.row] + width * sqrt(self.durations[entry.row])

    cdef bint is_boxed_in(self) noexcept nogil:
        cdef int row
        cdef Column* column
        for row in range(self.master.rows):
            column = self.master.columns + self.master.basis[row]
            if column.tag == UNIT and self.master.entries[column.first].row < self.kinds:
                if self.master.value[row] > 1e-7:
                    return True
        return False

    cdef double price(self, const double* prices, Deadline deadline) except? -INFINITY nogil:
        """The bound that `prices` give. Each group's shortest path joins the master if it improves on it."""
        cdef int kind, group, lane, end = self.horizon
        cdef double shortest, bound = 0
        self.work += <int64_t>self.horizon * self.kinds * (self.groups // LANES + 1)
        for kind in range(self.kinds):
            bound += self.master.rhs[kind] * prices[kind]
        for group in range(self.groups):
            lane = group % LANES
            if lane == 0:
                if group and deadline.passed():
                    return -INFINITY
                self.shortest_paths(group, prices)
            shortest = self.length[end * LANES + lane] + self.rates[group] * self.prefix[end]
            bound += self.machine_counts[group] * shortest
            self.offer_path(group, prices)
        return bound

    cdef void shortest_paths(self, int first_group, const double* prices) noexcept nogil:
        """`length` leaves out rate * prefix, so that a job's arc is just minus its price, wherever it lies."""
        cdef int node, kind, lane, fitting = 0
        cdef double least[LANES]
        cdef double other[LANES]
        cdef double slot_price
        cdef double* length = &self.length[0]
        cdef const double* rates = &self.rates[first_group]
        cdef const int32_t* durations = &self.durations[0]
        memset(length, 0, LANES * sizeof(double))
        for node in range(1, self.horizon + 1):
            length += LANES
            fitting += fitting < self.kinds and durations[fitting] <= node
            slot_price = self.prefix[node] - self.prefix[node - 1]
            for lane in range(LANES):
                least[lane] = other[lane] = INFINITY
            # Longest first, and in two chains, so that little waits for the last node.
            kind = fitting - 1
            while kind > 0:
                relax_lanes(least, length - durations[kind] * LANES, prices[kind])
                relax_lanes(other, length - durations[kind - 1] * LANES, prices[kind - 1])
                kind -= 2
            if kind == 0:
                relax_lanes(least, length - durations[0] * LANES, prices[0])
            relax_lanes(least, other, 0)
            for lane in range(LANES):
                other[lane] = length[lane - LANES] - rates[lane] * slot_price
            relax_lanes(least, other, 0)
            memcpy(length, least, LANES * sizeof(double))

    cdef int offer_path(self, int group, const double* prices) except -1 nogil:
        cdef int kind, node = self.horizon
        cdef const double* length = &self.length[group % LANES]
        cdef double cost = 0, worth = self.master.dual[self.kinds + group]
        memset(&self.column[0], 0, self.master.rows * sizeof(double))
        while node > 0:
            kind = self.last_kind(length, node, self.rates[group], prices)
            if kind < 0:
                node -= 1
                continue
            self.column[kind] += 1
            worth += self.master.dual[kind]
            cost += self.rates[group] * (self.prefix[node] - self.prefix[node - self.durations[kind]])
            node -= self.durations[kind]
        if cost < worth - 1e-10:
            self.column[self.kinds + group] = 1
            add_column(self.master, cost, &self.column[0], 0)
        return 0

    cdef inline int last_kind(self, const double* length, int node, double rate, const double* prices) noexcept nogil:
        """The kind of the last arc on the shortest path to `node`, or -1 if that is idle."""
        cdef int kind
        cdef double reached = length[node * LANES]
        if length[(node - 1) * LANES] - rate * (self.prefix[node] - self.prefix[node - 1]) <= reached:
            return -1
        for kind in range(self.kinds):
            if self.durations[kind] > node:
                break
            if length[(node - self.durations[kind]) * LANES] - prices[kind] <= reached:
                return kind
        return -1
