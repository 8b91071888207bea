cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t

from ..timing._timing cimport Segment, Timing
from ..plan._plan cimport Gap, Plan


cdef enum:
    MOST_JOBS = 24


cdef struct Timed:
    # The jobs that are to fill a gap, and by how much that raises the cost.
    Gap gap
    int count
    int32_t[MOST_JOBS + 1] jobs
    double rise


@cython.final
cdef class Retiming:
    cdef Plan plan
    cdef Timing timing
    cdef Segment* segment
    cdef int32_t* starts  # by job, of the best
    cdef Timed best
    cdef int most_jobs, reach

    cdef inline void begin(self, int most_jobs, int reach) noexcept nogil:
        """Forget the best. From here on a segment has up to `most_jobs`, each of which may move by `reach` slots."""
        self.most_jobs, self.reach, self.best.rise = most_jobs, reach, INFINITY

    cdef int retime(self, int machine, int time) except -1 nogil
    cdef int try_segment(self, int job, int machine, int time) except -1 nogil
    cdef int cut(self, int machine, int time) except -1 nogil
    cdef void set_windows(self) noexcept nogil
    cdef void keep(self, double rise) noexcept nogil
    cdef int apply_best(self) except -1 nogil
    cdef int paste(self) except -1 nogil
