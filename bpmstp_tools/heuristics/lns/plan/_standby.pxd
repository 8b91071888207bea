cimport cython
from libc.stdint cimport int32_t

from ....model.rules._rules cimport Rules
from ._usage cimport Usage


cdef enum:
    # In a path by slot, transition i stands as 1 + i, and a slot of a job or a changeover as this.
    BUSY = 0


@cython.final
cdef class Standby:
    cdef Rules rules
    cdef Usage usage
    cdef double** prices  # by transition: the sums of its costs in the slots before each time
    cdef double* least
    cdef int32_t* path  # by slot: the transition that begins then

    cdef void price(self, int machine, int first, int end) noexcept nogil
    cdef bint find_path(self, int machine, int first, int end, int source, int target) noexcept nogil
    cdef bint is_at_once(self, int machine, int source, int target) noexcept nogil
    cdef list switches(self, int machine, const int32_t* path)
