cimport cython
from libc.stdint cimport int32_t

from ..plan._plan cimport Mark, Plan


@cython.final
cdef class Selection:
    cdef Plan plan
    cdef int32_t* stack

    cdef int leave_out(self, int job) except -1 nogil
    cdef int give_up(self, int job) except -1 nogil
    cdef bint is_required(self, int job) noexcept nogil
    cdef int enforce(self, int job) except -1 nogil
    cdef int enforce_since(self, const Mark* mark) except -1 nogil
