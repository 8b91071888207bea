cimport cython
from libc.stdint cimport int32_t, int64_t

from ....model.rules._rules cimport Rules
from ....model.rules._tables cimport Mode, Use
from ....runtime._memory cimport Scratch

cdef enum:
    # A capacity has 2 to this power parts.
    PART_BITS = 24


cdef struct Item:
    # Up to `count` jobs of a class. Each fills so many parts, and has this cost beyond the arc's own.
    int32_t job_class, count, parts, leads
    int64_t cost


cdef struct Shape:
    # As in shapes.py. The mode is that of the job `leader`.
    Mode mode
    int leader, member_count, least_count, most_count
    bint is_even  # whether all its members draw alike
    Item* members
    Use* least
    Use* most
    int32_t* knapsack_at  # by start, and -1 where no batch can start


cdef struct Knapsack:
    int32_t shape, start  # the first start that has it


@cython.final
cdef class Knapsacks:
    cdef Rules rules
    cdef Scratch memory
    cdef const int32_t[::1] jobs
    cdef readonly object shapes
    cdef Shape* table
    cdef Knapsack* knapsacks
    cdef readonly int shape_count, count, most_items
    cdef readonly int64_t item_count
    # By the site's row and by time: the sums of the prices that are above 0, and of those below.
    cdef const int64_t[:, ::1] dear, cheap

    cdef int add_shape(self, Shape* shape, given, const int32_t[::1] job_counts) except -1
    cdef Use* held_uses(self, uses) except NULL
    cdef int add_knapsacks(self, int index, int last, Packing packing, Packing other) except -1 nogil


@cython.final
cdef class Packing:
    cdef Knapsacks knapsacks
    cdef Rules rules
    cdef Scratch memory
    cdef Use* uses
    # The knapsack that was opened last. Its arc may cost less than it says, by up to `discount`.
    cdef Item* items
    cdef int count
    cdef int64_t discount
    # By item and lane.
    cdef float* profits

    cdef void list_items(self, const Shape* shape, int start) noexcept nogil
    cdef void open_at(self, const Shape* shape, int start) noexcept nogil
    cdef int64_t cost_at(self, const Shape* shape, const Use* uses, int count, int start, bint is_dear) noexcept nogil
    cdef int64_t laid_out_cost(self, int count, bint is_dear) noexcept nogil
    cdef bint equals(self, Packing other) noexcept nogil
    cdef void solve(self, const float* multipliers, float* values, float* prices) noexcept nogil
    cdef double add_counts(self, const float* multipliers, float price, double weight, double* counts) noexcept nogil

    cdef inline void open(self, int knapsack) noexcept nogil:
        cdef Knapsack own = self.knapsacks.knapsacks[knapsack]
        self.open_at(self.knapsacks.table + own.shape, own.start)
