from libc.stdint cimport int64_t

from ....runtime._deadline cimport Deadline


cdef class Pricing:
    cdef int job_classes, machine_classes, horizon
    cdef int64_t work
    cdef double[::1] length

    cdef double find_path(
        self, int machine_class, const double* multipliers, double* counts, Deadline deadline
    ) noexcept nogil
    cdef double unused_cost(self, int machine_class) noexcept nogil
