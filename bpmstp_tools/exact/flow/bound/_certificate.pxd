cimport cython
from libc.stdint cimport int32_t, int64_t

from ....model.rules._tables cimport Use, wide
from ....runtime._deadline cimport Deadline
from ....runtime._memory cimport Scratch
from ._arcs cimport Arcs, Cursor
from ._graph cimport Graph

cdef enum:
    POINT = 32


cdef inline wide fixed(int64_t value) noexcept nogil:
    return <wide>value * (1LL << POINT)


@cython.final
cdef class Certificate:
    cdef Deadline deadline
    cdef object network
    cdef Arcs arcs
    cdef Cursor cursor
    cdef Scratch memory
    cdef const int32_t[::1] machine_counts
    cdef wide* multipliers  # by label
    # For each use and each time: the sum of the side rows' multipliers before it.
    cdef wide* surcharges
    # For each horizon: what the side rows of the slots after it add to the bound.
    cdef wide* idle_gains
    cdef wide* forward
    # For each node: the least reduced cost of a path through it, where that is within `limit`.
    cdef wide* through
    cdef wide constant, limit

    cdef int value_knapsacks(self) except -1
    cdef int add_side_rows(self, side, const double[::1] multipliers) except -1
    cdef int nodes(self, int horizon) except -1
    cdef bint find_forward(self, int machine_class, int horizon) noexcept nogil
    cdef bint find_backward(self, int horizon, wide limit, wide* backward) noexcept nogil
    cdef void add_shortest(self, int machines, int last, wide* total) noexcept nogil
    cdef int prepare_fixing(self, int horizon, double limit) except -1
    cdef bint fix(self, int machine_class, int horizon) noexcept nogil
    cdef int add_arcs(self, Graph graph, int machine_class, int horizon, int most_arcs) except -1 nogil

    cdef inline wide length(self, int index) noexcept nogil:
        """Of one of the cursor's arcs."""
        cdef int at
        cdef const Use* use
        cdef const wide* sums
        cdef wide length = fixed(<int64_t>self.cursor.entering[index].cost)
        if self.cursor.uses:
            for at in range(self.cursor.first_use[index], self.cursor.first_use[index + 1]):
                use = self.cursor.uses + at
                sums = self.surcharges + <Py_ssize_t>use.row * (self.arcs.rules.slot_count + 1)
                length += use.amount * (sums[use.end] - sums[use.first])
        return length - self.multipliers[self.cursor.entering[index].job_class]

    cdef inline bint is_job(self, int index) noexcept nogil:
        return self.cursor.entering[index].job_class != self.arcs.job_classes

    cdef inline wide reduced_cost(self, int index, int head) noexcept nogil:
        return self.forward[self.cursor.entering[index].tail] + self.length(index) - self.forward[head]

    cdef inline bint keeps(self, int index, int head, bint is_past_horizon) noexcept nogil:
        """After `fix`: whether the arc lies on a path within the limit."""
        if self.through[head] > self.limit or is_past_horizon and self.is_job(index):
            return False
        return self.reduced_cost(index, head) + self.through[head] <= self.limit
