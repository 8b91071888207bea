cimport cython
from libc.stdint cimport int32_t

from ...model.rules._rules cimport Rules
from ...runtime._deadline cimport Deadline
from ._timing cimport Segment, Timing


@cython.final
cdef class Sequences:
    cdef Rules rules
    cdef Timing timing
    cdef Segment* segment
    cdef int horizon
    # Each machine's jobs are a linked list, with -1 at both ends. A job that waits to be placed is on machine -1.
    cdef int32_t[::1] machine, start, previous, next, first_job, last_job

    cdef int end(self, int job) noexcept nogil
    cdef void link(self, int machine, int before, int job) noexcept nogil
    cdef int earliest_start(self, int machine, int before, int job, int least, int* end) noexcept nogil
    cdef void fit_machine(self, int machine, Deadline deadline) noexcept nogil
    cdef bint holds(self, int machine) noexcept nogil
    cdef int first_near(self, int machine, int time, int most) noexcept nogil
    cdef void cut(self, Segment* segment, int machine, int first, int most) noexcept nogil
    cdef void paste(self, Segment* segment) noexcept nogil
    cdef void retime(self, int machine, Deadline deadline) noexcept nogil
    cdef bint hop(self, int machine, Deadline deadline) noexcept nogil
