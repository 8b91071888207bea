cimport cython
from libc.stdint cimport int32_t, int64_t

from ....runtime._deadline cimport Deadline
from ....runtime._memory cimport Scratch
from ._arcs cimport Cursor
from ._knapsacks cimport Packing
from ._whole cimport WholeSearch

cdef enum:
    # Sixteen floats fill one vector register, or two.
    WIDTH = 16


@cython.final
cdef class LanePricing:
    cdef Cursor cursor
    cdef Scratch memory
    cdef int[WIDTH] horizons
    cdef int last, times
    cdef int64_t work
    # All of these have rows of WIDTH entries. First those that the caller sets: for each job class and one more, and
    # for each use and time, where a surcharge is the sum of the side rows' multipliers before that time.
    cdef float* multipliers
    cdef float* surcharges
    # What `trace` adds to: the paths' own costs, their jobs of each class, and by how much each use rises at each time.
    cdef double[WIDTH] costs
    cdef double* counts
    cdef double* rises
    # While there is room, `trace` also lists its paths' jobs: their job and machine classes, and their starts.
    cdef int32_t[:, ::1] samples
    cdef Py_ssize_t sample_count, sample_room
    # For each node; and the multipliers, less those of the lanes whose horizons have passed.
    cdef float* lengths
    cdef float* masked
    # The knapsacks' values follow the multipliers. These are their prices, and their best fillings.
    cdef float* prices
    cdef int64_t* fillings
    cdef Packing packing
    cdef WholeSearch whole

    cdef bint value_knapsacks(self, Deadline deadline) noexcept nogil
    cdef bint find_lengths(self, int machine_class, Deadline deadline) noexcept nogil
    cdef void trace(self, double machines) noexcept nogil
