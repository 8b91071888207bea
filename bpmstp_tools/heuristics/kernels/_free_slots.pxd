from libc.stdint cimport int32_t, int64_t, uint64_t

from ...runtime._memory cimport Scratch
from ._placement cimport Placement
from ._problem cimport Problem
from ._windows cimport Window, WindowTable


# A run of free slots, [begin, end). It stands for all the locations that start in it.
cdef struct Gap:
    int32_t begin
    int32_t end
    int32_t machine
    int32_t earlier
    int32_t later
    int32_t best_start
    int64_t least_price  # no location that starts here has a lower sum of prices
    bint cut_short  # some of its starts have too few free slots after them for a location


# A node of the tournament over the gaps. An even rank is twice a lower bound on a cost, and an odd
# one is twice an exact cost plus one, so a bound is always resolved before a cost that ties with it.
cdef struct Winner:
    int64_t rank
    int64_t ties  # the locations of this rank


cdef struct Location:
    int32_t gap  # NONE where there is no location
    int32_t machine
    int32_t start
    int64_t cost


cdef class FreeSlots:
    cdef Problem problem
    cdef Scratch memory
    cdef Gap* gaps
    cdef int32_t gap_count
    cdef Winner* tree
    cdef int32_t leaves
    cdef const WindowTable* windows
    cdef int32_t* last_gap

    cdef void load(self, Placement placement, int32_t shortest) noexcept nogil
    cdef void turn_to(self, int32_t group) noexcept nogil
    cdef Location cheapest(self, uint64_t* random) noexcept nogil
    cdef int32_t end_of(self, Location location) noexcept nogil
    cdef void occupy(self, Location location) noexcept nogil
    cdef void pass_over(self, Location location) noexcept nogil

    cdef int32_t add_gap(self, int32_t machine, int32_t begin, int32_t end, int32_t earlier) noexcept nogil
    cdef void drop_gap(self, int32_t index) noexcept nogil
    cdef Window tally(self, Gap* gap, int32_t start, int32_t stop) noexcept nogil
    cdef int32_t tied_start(self, Gap* gap, int32_t pick) noexcept nogil
    cdef void evaluate(self, int32_t index) noexcept nogil
    cdef void enter(self, int32_t index, Winner winner) noexcept nogil
