"""The pricing problem for sixteen horizons at once, each in a *lane* of a vector register with its own multipliers.

An arc is read once for all of them. Single precision is enough, as _certificate.pyx works each bound out again.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy

from ....model.rules._tables cimport Use
from ....runtime cimport _vector  # no-cython-lint
from ....runtime._deadline cimport Deadline
from ....runtime._memory cimport Scratch
from ._arcs cimport Arcs, Cursor, Entering
from ._knapsacks cimport Packing
from ._whole cimport FRACTIONAL, WholeSearch

cdef extern from *:
    """
    /* The same layouts as Entering and Use. */
    typedef struct { int32_t tail, job_class; double cost; } LaneArc;
    typedef struct { int row, first, end; int64_t amount; } LaneUse;
    #define EACH_LANE _Pragma("GCC unroll 1") for (int lane = 0; lane < 16; lane++)
    /* Half of the lanes. As a loop over lanes, GCC would merge two uses into scalar code. As one vector of all, it
       would pass each sum through memory on a processor with AVX2 alone. */
    typedef float Half __attribute__((vector_size(32), aligned(4), may_alias));

    /* The nodes of one time. */
    BPM_CLONED static void relax_nodes(
        float *lengths, int node, int states, int initial, const void *entering, const int32_t *first,
        const void *uses, const int32_t *first_use, const float *multipliers, const float *surcharges, size_t times
    ) {
        for (int state = 0; state < states; state++, node++) {
            float least[16], via[16];
            EACH_LANE least[lane] = node == initial ? 0 : INFINITY;
            for (int index = first[state]; index < first[state + 1]; index++) {
                const LaneArc *arc = (const LaneArc *)entering + index;
                const float *from = lengths + 16 * (size_t)arc->tail;
                const Half *own = (const Half *)multipliers + 2 * arc->job_class;
                Half low = (float)arc->cost - own[0], high = (float)arc->cost - own[1];
                if (uses) for (int at = first_use[index]; at < first_use[index + 1]; at++) {
                    const LaneUse *use = (const LaneUse *)uses + at;
                    const Half *sums = (const Half *)surcharges + 2 * use->row * times;
                    low += (float)use->amount * (sums[2 * use->end] - sums[2 * use->first]);
                    high += (float)use->amount * (sums[2 * use->end + 1] - sums[2 * use->first + 1]);
                }
                ((Half *)via)[0] = low, ((Half *)via)[1] = high;
                EACH_LANE {
                    float length = from[lane] + via[lane];
                    least[lane] = length < least[lane] ? length : least[lane];
                }
            }
            EACH_LANE lengths[16 * (size_t)node + lane] = least[lane];
        }
    }
    """
    void relax_nodes(
        float* lengths, int node, int states, int initial, const void* entering, const int32_t* first,
        const void* uses, const int32_t* first_use, const float* multipliers, const float* surcharges, size_t times,
    ) noexcept nogil

cdef enum:
    TIMES_A_CHECK = 256
    # The work of a node, of a use, and of following one lane's path along one arc.
    NODE_WORK = 3
    USE_WORK = 2
    TRACE_WORK = 30
    # That of listing an item of a knapsack, of solving it, and of trying one filling.
    LISTING_WORK = 5
    SOLVING_WORK = 12
    FILLING_WORK = 12


@cython.final
cdef class LanePricing:
    """For one thread. Set the multipliers and value the knapsacks. Then find and trace each machine class's paths."""

    def __init__(self, Arcs arcs not None, horizons, int uses):
        if len(horizons) != WIDTH or not 0 <= min(horizons) <= max(horizons) <= arcs.last:
            raise ValueError("a horizon within the network is needed for each lane")
        self.cursor, self.memory, self.horizons = Cursor(arcs), Scratch(), horizons
        self.last, self.times = arcs.end_of(max(horizons)), arcs.rules.slot_count + 1
        self.lengths = aligned_rows(self.memory, <Py_ssize_t>(self.last + 1) * arcs.most_states)
        self.multipliers = aligned_rows(self.memory, arcs.label_count())
        self.masked = aligned_rows(self.memory, arcs.label_count())
        self.prices, self.packing = aligned_rows(self.memory, arcs.knapsacks.count), Packing(arcs.knapsacks)
        self.fillings = <int64_t*>self.memory.zeros(arcs.knapsacks.count, WIDTH * sizeof(int64_t))
        self.whole = WholeSearch(self.packing)
        self.surcharges = aligned_rows(self.memory, <Py_ssize_t>uses * self.times)
        self.counts = <double*>self.memory.zeros(arcs.job_classes + 1, WIDTH * sizeof(double))
        self.rises = <double*>self.memory.zeros(<Py_ssize_t>uses * self.times, WIDTH * sizeof(double))

    cdef bint value_knapsacks(self, Deadline deadline) noexcept nogil:
        """False at the deadline."""
        cdef Py_ssize_t index, at
        cdef float* values = self.multipliers + (self.cursor.arcs.job_classes + 1) * WIDTH
        for index in range(self.packing.knapsacks.count):
            if not index % TIMES_A_CHECK and deadline.passed():
                return False
            if self.packing.knapsacks.knapsacks[index].start < self.last:
                self.packing.open(index)
                at = index * WIDTH
                self.packing.solve(self.multipliers, values + at, self.prices + at)
                self.whole.solve(self.prices + at, values + at, self.fillings + at)
                for at in range(at, at + WIDTH):
                    values[at] += self.packing.discount
                self.work += (LISTING_WORK + SOLVING_WORK) * self.packing.count + TRACE_WORK
                self.work += FILLING_WORK * self.whole.nodes
        return True

    cdef bint find_lengths(self, int machine_class, Deadline deadline) noexcept nogil:
        """Of the shortest path to each node. False at the deadline."""
        self.cursor.open(machine_class)
        cdef int time, first, end, states = self.cursor.layout.states
        cdef const float* multipliers = self.multipliers
        if self.cursor.arcs.goes_on:
            multipliers = <float*>memcpy(
                self.masked, multipliers, self.cursor.arcs.label_count() * WIDTH * sizeof(float)
            )
        for time in range(self.last + 1):
            if not time % TIMES_A_CHECK and deadline.passed():
                return False
            self.cursor.seek(time)
            first, end = self.cursor.first[0], self.cursor.first[states]
            self.work += NODE_WORK * states + self.cursor.seek_work + end - first
            if self.cursor.uses:
                self.work += USE_WORK * (self.cursor.first_use[end] - self.cursor.first_use[first])
            relax_nodes(
                self.lengths, time * states, states, self.cursor.layout.initial, self.cursor.entering,
                self.cursor.first, self.cursor.uses, self.cursor.first_use, multipliers, self.surcharges, self.times,
            )
            if self.cursor.arcs.goes_on:
                bar_jobs(self, time)
        return True

    cdef void trace(self, double machines) noexcept nogil:
        """Add each lane's path, taken by so many machines. A lane that has none gets an infinite cost."""
        cdef int lane, time, index, latest, states = self.cursor.layout.states, initial = self.cursor.layout.initial
        cdef int[WIDTH] nodes
        for lane in range(WIDTH):
            nodes[lane] = (self.cursor.arcs.end_of(self.horizons[lane]) + 1) * states - 1
            if not -INFINITY < self.lengths[<Py_ssize_t>nodes[lane] * WIDTH + lane] < INFINITY:
                nodes[lane], self.costs[lane] = initial, INFINITY
        while (latest := latest_node(nodes)) > initial:
            time = latest // states
            self.cursor.seek(time)
            self.work += WIDTH + self.cursor.seek_work
            for lane in range(WIDTH):
                while nodes[lane] >= time * states and nodes[lane] != initial:
                    index = best_arc(self, time, nodes[lane] - time * states, lane)
                    take(self, index, lane, machines)
                    if self.sample_count < self.sample_room:
                        sample(self, index)
                    nodes[lane] = before_idling(self, self.cursor.entering[index].tail, lane)
                    self.work += TRACE_WORK


cdef inline int latest_node(const int* nodes) noexcept nogil:
    cdef int lane, latest = 0
    for lane in range(WIDTH):
        latest = max(latest, nodes[lane])
    return latest


cdef inline int before_idling(LanePricing pricing, int node, int lane) noexcept nogil:
    """The first node from which its path can idle for free. Such a state's lengths only fall, so it can gallop."""
    cdef int states = pricing.cursor.layout.states, stride = states
    cdef const float* lengths = pricing.lengths + lane
    cdef float length = lengths[<Py_ssize_t>node * WIDTH]
    if not pricing.cursor.layout.idles_free[node % states]:
        return node
    while stride <= node and lengths[<Py_ssize_t>(node - stride) * WIDTH] == length:
        node, stride = node - stride, 2 * stride
    while stride > states:
        stride //= 2
        if stride <= node and lengths[<Py_ssize_t>(node - stride) * WIDTH] == length:
            node -= stride
    return node


cdef inline void bar_jobs(LanePricing pricing, int time) noexcept nogil:
    """From the lanes whose horizon is that time."""
    cdef int lane, label
    for lane in range(WIDTH):
        if pricing.horizons[lane] == time:
            for label in range(pricing.cursor.arcs.label_count()):
                pricing.masked[label * WIDTH + lane] = -INFINITY
            pricing.masked[pricing.cursor.arcs.job_classes * WIDTH + lane] = 0


cdef inline int best_arc(LanePricing pricing, int time, int state, int lane) noexcept nogil:
    """Its sums are those of `relax_nodes`, in the same order. The moves come before the jobs."""
    cdef int index, last = pricing.cursor.first[state + 1] - 1
    cdef float least = pricing.lengths[(<Py_ssize_t>time * pricing.cursor.layout.states + state) * WIDTH + lane]
    for index in range(pricing.cursor.first[state], last):
        if length_by(pricing, index, lane) <= least:
            return index
    return last


cdef inline float length_by(LanePricing pricing, int index, int lane) noexcept nogil:
    cdef int at, job_class = pricing.cursor.entering[index].job_class
    cdef const Use* use
    cdef const float* sums
    cdef float via = <float>pricing.cursor.entering[index].cost - pricing.multipliers[job_class * WIDTH + lane]
    if pricing.cursor.uses:
        for at in range(pricing.cursor.first_use[index], pricing.cursor.first_use[index + 1]):
            use = pricing.cursor.uses + at
            sums = pricing.surcharges + <Py_ssize_t>use.row * pricing.times * WIDTH + lane
            via += <float>use.amount * (sums[use.end * WIDTH] - sums[use.first * WIDTH])
    return pricing.lengths[<Py_ssize_t>pricing.cursor.entering[index].tail * WIDTH + lane] + via


cdef void take_batch(LanePricing pricing, Py_ssize_t knapsack, int lane, double machines) noexcept nogil:
    cdef Py_ssize_t at = knapsack * WIDTH + lane
    cdef double* counts = pricing.counts + lane
    cdef double cost
    pricing.packing.open(knapsack)
    if pricing.fillings[at] == FRACTIONAL:
        cost = pricing.packing.add_counts(pricing.multipliers + lane, pricing.prices[at], machines, counts)
    else:
        cost = pricing.whole.add_counts(pricing.fillings[at], machines, counts)
    pricing.costs[lane] += cost - machines * pricing.packing.discount
    pricing.work += 2 * LISTING_WORK * pricing.packing.count


cdef inline void take(LanePricing pricing, int index, int lane, double machines) noexcept nogil:
    cdef int at, knapsack = pricing.cursor.entering[index].job_class - pricing.cursor.arcs.job_classes - 1
    cdef const Use* use
    cdef double* rises
    pricing.costs[lane] += machines * pricing.cursor.entering[index].cost
    if knapsack < 0:
        pricing.counts[pricing.cursor.entering[index].job_class * WIDTH + lane] += machines
    else:
        take_batch(pricing, knapsack, lane, machines)
    if pricing.cursor.uses:
        for at in range(pricing.cursor.first_use[index], pricing.cursor.first_use[index + 1]):
            use = pricing.cursor.uses + at
            rises = pricing.rises + <Py_ssize_t>use.row * pricing.times * WIDTH + lane
            rises[use.first * WIDTH] += machines * use.amount
            rises[use.end * WIDTH] -= machines * use.amount


cdef inline void sample(LanePricing pricing, int index) noexcept nogil:
    cdef const Entering* arc = pricing.cursor.entering + index
    cdef int host = pricing.cursor.layout - pricing.cursor.arcs.layouts
    cdef int32_t* row = &pricing.samples[pricing.sample_count, 0]
    if arc.job_class >= pricing.cursor.arcs.job_classes:
        return
    row[0], row[1], row[2] = arc.job_class, host, arc.tail // pricing.cursor.layout.states
    pricing.sample_count += 1


cdef float* aligned_rows(Scratch memory, Py_ssize_t rows) except NULL:
    """A row that straddles two cache lines takes twice as long to read."""
    cdef size_t size = WIDTH * sizeof(float), address = <size_t>memory.zeros(rows + 1, size)
    return <float*>((address + size - 1) // size * size)
