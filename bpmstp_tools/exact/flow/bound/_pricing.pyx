"""The pricing problem: a machine class's shortest path, when each job's arc is cheaper by its multiplier.

This is all in floats. _certificate.pyx does the same exactly, for the multipliers that are found.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t

from ....runtime cimport _vector  # no-cython-lint
from ....runtime._deadline cimport Deadline
from ._arcs cimport Cursor, Entering

cdef extern from *:
    """
    /* least = min(least, from - multiplier), lane by lane. In C for `restrict`, which lets it be vectorised. */
    static inline void relax_lanes(double *restrict least, const double *restrict from, double multiplier) {
        _Pragma("GCC unroll 1")
        for (int lane = 0; lane < 4; lane++) {
            double via = from[lane] - multiplier;
            least[lane] = via < least[lane] ? via : least[lane];
        }
    }

    /* The lengths leave out rate * prefix, so that a job's arc is just minus its multiplier, wherever it lies. */
    BPM_CLONED static void plain_paths(
        double *length, int first, int last, const double *prefix, const double *rates,
        int job_classes, const int32_t *durations, const double *multipliers
    ) {
        int fitting = 0;
        length += 4 * (first - 1);
        for (int node = first; node <= last; node++) {
            double least[4], other[4], price = prefix[node] - prefix[node - 1];
            length += 4;
            while (fitting < job_classes && durations[fitting] <= node) fitting++;
            for (int lane = 0; lane < 4; lane++) least[lane] = other[lane] = INFINITY;
            /* Longest first, and in two chains, so that little waits for the last node. */
            int job_class = fitting - 1;
            for (; job_class > 0; job_class -= 2) {
                relax_lanes(least, length - 4 * durations[job_class], multipliers[job_class]);
                relax_lanes(other, length - 4 * durations[job_class - 1], multipliers[job_class - 1]);
            }
            if (job_class == 0) relax_lanes(least, length - 4 * durations[0], multipliers[0]);
            relax_lanes(least, other, 0);
            for (int lane = 0; lane < 4; lane++) other[lane] = length[lane - 4] - rates[lane] * price;
            relax_lanes(least, other, 0);
            for (int lane = 0; lane < 4; lane++) length[lane] = least[lane];
        }
    }
    """
    void plain_paths(
        double* length, int first, int last, const double* prefix, const double* rates,
        int job_classes, const int32_t* durations, const double* multipliers,
    ) noexcept nogil

cdef enum:
    # Machine classes whose paths are found side by side, in vector registers.
    LANES = 4
    TIMES_A_CHECK = 1024


def pricing_of(network, int horizon):
    if not 0 < horizon <= network.last:
        raise ValueError("a horizon within the network is needed")
    cdef Pricing pricing = (<object>PlainPricing if network.is_plain else <object>ArcPricing)(network, horizon)
    pricing.job_classes, pricing.machine_classes = len(network.job_counts), len(network.machine_counts)
    pricing.horizon = horizon
    return pricing


cdef class Pricing:
    """For one thread and one horizon."""

    cdef double find_path(
        self, int machine_class, const double* multipliers, double* counts, Deadline deadline
    ) noexcept nogil:
        """Return the path's own cost, and add its jobs to `counts`. Ask for the classes in rising order.

        `multipliers` has a 0 after those of the job classes, and `counts` a spare entry there.
        The cost is infinite if the deadline has passed.
        """
        return 0

    cdef double unused_cost(self, int machine_class) noexcept nogil:
        return 0


@cython.final
cdef class ArcPricing(Pricing):
    """Over the network's arcs."""

    cdef Cursor cursor

    def __init__(self, network, int horizon):
        self.cursor, self.length = Cursor(network.arcs), np.empty((horizon + 1) * network.arcs.most_states)

    cdef double unused_cost(self, int machine_class) noexcept nogil:
        return self.cursor.arcs.layouts[machine_class].unused

    cdef double find_path(
        self, int machine_class, const double* multipliers, double* counts, Deadline deadline
    ) noexcept nogil:
        self.cursor.open(machine_class)
        cdef int time, state, node = 0, states = self.cursor.layout.states, initial = self.cursor.layout.initial
        cdef double least, other, cost = 0
        cdef double* length = &self.length[0]
        cdef const Entering* arc
        cdef const Entering* end
        for time in range(self.horizon + 1):
            if not time % TIMES_A_CHECK and deadline.passed():
                return INFINITY
            self.cursor.seek(time)
            self.work += self.cursor.seek_work
            self.work += 4 * states + (self.cursor.first[states] - self.cursor.first[0]) // (1 + (states == 1))
            for state in range(states):
                arc = self.cursor.entering + self.cursor.first[state]
                end = self.cursor.entering + self.cursor.first[state + 1]
                least = other = 0 if node == initial else INFINITY
                while arc + 1 < end:
                    least = min(least, via(arc, length, multipliers))
                    other = min(other, via(arc + 1, length, multipliers))
                    arc += 2
                length[node] = min(least, other, via(arc, length, multipliers)) if arc < end else min(least, other)
                node += 1
        node -= 1
        if length[node] == INFINITY:
            return INFINITY
        while node != initial:
            self.cursor.seek(node // states)
            arc = self.cursor.entering + self.cursor.first[node % states]
            while via(arc, length, multipliers) > length[node]:
                arc += 1
            cost, node = cost + arc.cost, arc.tail
            counts[arc.job_class] += 1
        return cost


cdef inline double via(const Entering* arc, const double* length, const double* multipliers) noexcept nogil:
    return length[arc.tail] + (arc.cost - multipliers[arc.job_class])


@cython.final
cdef class PlainPricing(Pricing):
    """The fast path of the thesis's problem, which reads no table."""

    cdef const int32_t[::1] durations
    cdef const double[::1] rates, prefix

    def __init__(self, network, int horizon):
        self.durations, self.prefix = network.durations, network.prefix.astype(float)
        self.rates = np.concatenate((network.rates, np.zeros(LANES)))
        self.length = np.zeros((horizon + 1) * LANES)

    cdef double find_path(
        self, int machine_class, const double* multipliers, double* counts, Deadline deadline
    ) noexcept nogil:
        cdef int job_class, first = 1, node = self.horizon
        cdef const double* length = &self.length[machine_class % LANES]
        cdef const double* prefix = &self.prefix[0]
        cdef double cost = 0, rate = self.rates[machine_class]
        if not machine_class % LANES:
            self.work += <int64_t>self.horizon * (self.job_classes + 16) // 2
            while first <= self.horizon:
                if deadline.passed():
                    return INFINITY
                plain_paths(
                    &self.length[0], first, min(first + TIMES_A_CHECK - 1, self.horizon), prefix,
                    &self.rates[machine_class], self.job_classes, &self.durations[0], multipliers,
                )
                first += TIMES_A_CHECK
        while node > 0:
            job_class = -1
            if length[(node - 1) * LANES] - rate * (prefix[node] - prefix[node - 1]) > length[node * LANES]:
                job_class = self.last_class(length, node, multipliers)
            if job_class < 0:
                node -= 1
                continue
            counts[job_class] += 1
            cost += rate * (prefix[node] - prefix[node - self.durations[job_class]])
            node -= self.durations[job_class]
        return cost

    cdef inline int last_class(self, const double* length, int node, const double* multipliers) noexcept nogil:
        """That of the last job on a shortest path to `node`, or -1."""
        cdef int job_class
        for job_class in range(self.job_classes):
            if self.durations[job_class] > node:
                break
            if length[(node - self.durations[job_class]) * LANES] - multipliers[job_class] <= length[node * LANES]:
                return job_class
        return -1
