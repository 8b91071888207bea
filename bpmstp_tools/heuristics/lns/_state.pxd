cimport cython
from libc.stdint cimport int32_t, int64_t

from .insertion._orders cimport Orders
from .insertion._selection cimport Selection
from .plan._plan cimport Plan


@cython.final
cdef class SearchState:
    cdef Plan plan
    cdef Orders orders
    cdef Selection selection
    # By job: its shortest duration, and how much is at stake in its place.
    cdef const int32_t[::1] durations
    cdef const double[::1] sizes
    # Those of a typical job.
    cdef double job_cost, duration
    # By job: what a move pays for leaving it without a place. An optional job has its drop cost instead.
    cdef double[::1] weights
    cdef double weight_a_slot, weight_growth, weight_decay
    cdef int64_t best_cost  # INT64_MAX until a valid plan is met
    cdef int32_t[::1] best_machine, best_start
    cdef int32_t[:, ::1] best_paths

    cpdef reset(self)
    cdef void note_best(self) noexcept nogil
    cdef void adapt_weights(self, double periods) noexcept nogil
