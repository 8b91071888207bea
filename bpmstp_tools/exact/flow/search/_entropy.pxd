from libc.stdint cimport int64_t

from ....runtime._deadline cimport Deadline
from ..bound._graph cimport Graph


cdef class MaxEntropy:
    cdef Graph graph
    cdef int size
    cdef int64_t work
    cdef double scale, tolerance
    cdef double[::1] target, chance, bias
    cdef double[:, ::1] covariance, metric
    cdef double[::1] pull, trial, step, gradient, log_mass, visits
    cdef double[:, ::1] before, factor

    cdef void fit(self, double reduced_cost, Deadline deadline) noexcept nogil
    cdef double weigh(self, const double* pull) noexcept nogil
    cdef void measure(self) noexcept nogil
    cdef void measure_class(self, int machine_class) noexcept nogil
    cdef void factorise(self, double ridge) noexcept nogil
    cdef void solve(self, double* vector) noexcept nogil
