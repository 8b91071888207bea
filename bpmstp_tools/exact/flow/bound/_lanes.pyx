"""The pricing problem for sixteen horizons at once, each in a *lane* of a vector register with its own multipliers.

An arc is read once for all of them. Single precision is enough, as _certificate.pyx works each bound out again.
"""

cimport cython
from libc.stdint cimport int32_t

from ....runtime cimport _vector  # no-cython-lint
from ....runtime._deadline cimport Deadline
from ....runtime._memory cimport Scratch
from ._arcs cimport Arcs, Cursor, Entering

cdef extern from *:
    """
    typedef struct { int32_t tail, job_class; double cost; } LaneArc;

    /* The nodes of one time. Two chains of minima, so that an arc does not wait for the one before it. */
    BPM_CLONED static void relax_nodes(
        float *lengths, const float *multipliers, const void *entering, const int32_t *first, int node, int states,
        int initial
    ) {
        for (int state = 0; state < states; state++, node++) {
            const LaneArc *arc = (const LaneArc *)entering + first[state];
            const LaneArc *end = (const LaneArc *)entering + first[state + 1];
            float least[16], other[16];
            for (int lane = 0; lane < 16; lane++) least[lane] = other[lane] = node == initial ? 0 : INFINITY;
    #define RELAX(into, by) { \\
                const float *from = lengths + 16 * (size_t)(by)->tail, *own = multipliers + 16 * (by)->job_class; \\
                float cost = (by)->cost; \\
                _Pragma("GCC unroll 1") \\
                for (int lane = 0; lane < 16; lane++) { \\
                    float via = from[lane] + (cost - own[lane]); \\
                    into[lane] = via < into[lane] ? via : into[lane]; \\
                } \\
            }
            for (; arc + 1 < end; arc += 2) { RELAX(least, arc) RELAX(other, arc + 1) }
            if (arc < end) RELAX(least, arc)
            _Pragma("GCC unroll 1")
            for (int lane = 0; lane < 16; lane++)
                lengths[16 * (size_t)node + lane] = other[lane] < least[lane] ? other[lane] : least[lane];
        }
    }
    """
    void relax_nodes(
        float* lengths, const float* multipliers, const void* entering, const int32_t* first, int node, int states,
        int initial,
    ) noexcept nogil

cdef enum:
    TIMES_A_CHECK = 256
    # The work of a node, and of following one lane's path through one time.
    NODE_WORK = 3
    TRACE_WORK = 4


@cython.final
cdef class LanePricing:
    """For one thread. Set `multipliers`, then find the lengths and trace the paths of each machine class."""

    def __init__(self, Arcs arcs not None, horizons):
        if len(horizons) != WIDTH or not 0 < min(horizons) <= max(horizons) <= arcs.last:
            raise ValueError("a horizon within the network is needed for each lane")
        self.cursor, self.memory, self.horizons, self.last = Cursor(arcs), Scratch(), horizons, max(horizons)
        self.lengths = aligned_rows(self.memory, <Py_ssize_t>(self.last + 1) * arcs.most_states)
        self.multipliers = aligned_rows(self.memory, arcs.job_classes + 1)

    cdef bint find_lengths(self, int machine_class, Deadline deadline) noexcept nogil:
        """Of the shortest path to each node. False at the deadline."""
        self.cursor.open(machine_class)
        cdef int time, states = self.cursor.layout.states
        for time in range(self.last + 1):
            if not time % TIMES_A_CHECK and deadline.passed():
                return False
            self.cursor.seek(time)
            self.work += NODE_WORK * states + self.cursor.seek_work + self.cursor.first[states] - self.cursor.first[0]
            relax_nodes(
                self.lengths, self.multipliers, self.cursor.entering, self.cursor.first, time * states, states,
                self.cursor.layout.initial,
            )
        return True

    cdef void trace(self, double machines, double* costs, double* counts) noexcept nogil:
        """Add each lane's path, taken by so many machines, to its cost and to its counts of the job classes."""
        cdef int lane, time, states = self.cursor.layout.states, initial = self.cursor.layout.initial
        cdef int[WIDTH] nodes
        cdef const Entering* arc
        for lane in range(WIDTH):
            nodes[lane] = (self.horizons[lane] + 1) * states - 1
        for time in range(self.last, -1, -1):
            self.cursor.seek(time)
            self.work += TRACE_WORK * WIDTH + self.cursor.seek_work
            for lane in range(WIDTH):
                while nodes[lane] >= time * states and nodes[lane] != initial:
                    arc = best_arc(self, nodes[lane], nodes[lane] - time * states, lane)
                    costs[lane] += machines * arc.cost
                    counts[arc.job_class * WIDTH + lane] += machines
                    nodes[lane] = arc.tail


cdef inline const Entering* best_arc(LanePricing pricing, int node, int state, int lane) noexcept nogil:
    cdef const Entering* arc = pricing.cursor.entering + pricing.cursor.first[state]
    cdef const Entering* last = pricing.cursor.entering + pricing.cursor.first[state + 1] - 1
    cdef const float* lengths = pricing.lengths + lane
    cdef const float* multipliers = pricing.multipliers + lane
    cdef float via, least = lengths[<Py_ssize_t>node * WIDTH]
    while arc < last:
        via = lengths[<Py_ssize_t>arc.tail * WIDTH] + (<float>arc.cost - multipliers[arc.job_class * WIDTH])
        if via <= least:
            break
        arc += 1
    return arc


cdef float* aligned_rows(Scratch memory, Py_ssize_t rows) except NULL:
    """A row that straddles two cache lines takes twice as long to read."""
    cdef size_t size = WIDTH * sizeof(float), address = <size_t>memory.zeros(rows + 1, size)
    return <float*>((address + size - 1) // size * size)
