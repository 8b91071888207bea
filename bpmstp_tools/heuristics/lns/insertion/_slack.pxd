cimport cython
from libc.stdint cimport int64_t

from ..plan._plan cimport Gap, Plan
from ..timing._windows cimport Window


cdef struct Known:
    int64_t stamp
    int time


@cython.final
cdef class Slack:
    cdef Plan plan
    cdef int64_t stamp
    cdef Known* latest_starts
    cdef Known* earliest_ends
    cdef int pushes

    cdef inline void forget(self) noexcept nogil:
        self.stamp += 1

    cdef int latest_start(self, int job, int depth) noexcept nogil
    cdef int earliest_end(self, int job, int depth) noexcept nogil
    cdef Window window(self, int job, int depth) noexcept nogil
    cdef int after_predecessors(self, int job, int start, int depth) noexcept nogil
    cdef int before_successors(self, int job, int end, int depth) noexcept nogil
    cdef int make_room(self, int job, Gap gap, int start, int end) except -1 nogil
    cdef int clear_after(self, int job, Gap gap, int end) except -1 nogil
    cdef int clear_before(self, int job, Gap gap, int start) except -1 nogil
    cdef int push_later(self, int job, int least_start) except -1 nogil
    cdef int push_earlier(self, int job, int most_end) except -1 nogil
    cdef int shift(self, int job, int start) except -1 nogil
