from libc.stdint cimport int32_t

from ...runtime._memory cimport Scratch
from ._problem cimport Problem


cdef class Placement:
    cdef Problem problem
    cdef Scratch memory
    cdef readonly int32_t horizon
    cdef int32_t* machine  # NONE for an unplaced job
    cdef int32_t* start
    cdef int32_t* order
    cdef int32_t* counts

    cdef int require_whole(self) except -1
    cdef int32_t sort(self, int32_t shortest) noexcept nogil
    cdef int32_t* machine_slots(self, int32_t value) noexcept nogil
    cdef void convert(self, int32_t shortest) noexcept nogil
