cimport cython
from libc.stdint cimport int32_t

from ._gaps cimport Gaps
from ..plan._plan cimport Plan
from ..timing._windows cimport Range, Window


cdef enum:
    MOST_STEPS = 16


cdef struct Step:
    int job
    # For each start within `starts`, the least cost of the job and those that follow it. NULL until that is known.
    double* least
    Range starts


@cython.final
cdef class Orders:
    cdef Plan plan
    cdef Gaps gaps
    cdef Step[MOST_STEPS] steps
    cdef double* tables[MOST_STEPS]
    cdef int count
    cdef int32_t* rank
    cdef double* ahead
    cdef double* spare

    cdef int find(self, int job) noexcept nogil
    cdef bint gather(self, int job) noexcept nogil
    cdef bint admit(self, int job) noexcept nogil
    cdef void keep_only(self, int job) noexcept nogil
    cdef int insert(self, bint must_place_all) except -1 nogil
    cdef bint follows_any(self, int job) noexcept nogil
    cdef int tabulate(self, int index) except -1 nogil
    cdef Window look_ahead(self, int job, Window window, bint heeds_others) noexcept nogil
    cdef int place_step(self, int index) except -1 nogil
    cdef int try_window(self, int job, Window window, bint heeds_others) except -1 nogil
