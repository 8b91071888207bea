cimport cython
from libc.stdint cimport int32_t, uint64_t

from ....model.rules._rules cimport Rules
from ....model.rules._tables cimport Link
from ..timing._windows cimport Range
from ._layout cimport Layout


cdef struct Params:
    # As in OverlapParams.
    double growth, decay, step


@cython.final
cdef class Conflicts:
    cdef Layout layout
    cdef Rules rules
    cdef Params params
    cdef double weight  # of a pair that has not been in conflict of late
    cdef double step  # in slots
    # A hash table of how many times that weight each pair has on top. `raised` lists the cells that are not 0.
    cdef double* extras
    cdef int32_t* raised
    cdef int raised_count, shift
    # The jobs that are to be moved.
    cdef int32_t* listed
    cdef int32_t* is_listed
    cdef int listed_count

    cdef inline int cell(self, int one, int other) noexcept nogil:
        """Two pairs may share one, which only blurs their weights."""
        return ((<uint64_t>min(one, other) << 32) + max(one, other)) * 0x9E3779B97F4A7C15ULL >> self.shift

    cdef inline double weight_of(self, int one, int other) noexcept nogil:
        return self.weight * (1 + self.extras[self.cell(one, other)])

    cdef void reset(self) noexcept nogil
    cdef void enlist(self, int job) noexcept nogil
    cdef int take_listed(self, uint64_t* random) noexcept nogil
    cdef bint find(self) noexcept nogil
    cdef void find_overlaps(self, int job) noexcept nogil
    cdef void note(self, int one, int other) noexcept nogil
    cdef void decay(self) noexcept nogil
    cdef bint is_unattended(self, int machine, int changeover, int start) noexcept nogil
    cdef void price(self, int job, int machine, int length, Range starts, double* costs) noexcept nogil
    cdef void price_overlaps(self, int job, int machine, int length, Range starts, double* costs) noexcept nogil
    cdef void price_unattended(self, int job, int machine, Range starts, double* costs) noexcept nogil
    cdef void price_wait(
        self, int job, const Link* link, const int32_t* slots, Range allowed, Range starts, double* costs
    ) noexcept nogil
