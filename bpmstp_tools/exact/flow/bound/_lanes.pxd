cimport cython
from libc.stdint cimport int64_t

from ....runtime._deadline cimport Deadline
from ....runtime._memory cimport Scratch
from ._arcs cimport Cursor

cdef enum:
    # Sixteen floats fill one vector register, or two.
    WIDTH = 16


@cython.final
cdef class LanePricing:
    cdef Cursor cursor
    cdef Scratch memory
    cdef int[WIDTH] horizons
    cdef int last
    cdef int64_t work
    # Each has a row of WIDTH entries: for each node, and for each job class and one more.
    cdef float* lengths
    cdef float* multipliers

    cdef bint find_lengths(self, int machine_class, Deadline deadline) noexcept nogil
    cdef void trace(self, double machines, double* costs, double* counts) noexcept nogil
