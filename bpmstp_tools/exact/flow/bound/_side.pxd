cimport cython
from libc.stdint cimport int64_t

from ._lanes cimport LanePricing


@cython.final
cdef class SideLanes:
    cdef Py_ssize_t count, uses
    cdef const int64_t[::1] use, slot, first_of_peak
    cdef const double[::1] limit, least, most, peak_prices

    cdef void project(self, double* multipliers) noexcept nogil
    cdef void set_surcharges(self, LanePricing pricing, const double* multipliers) noexcept nogil
    cdef void find_excess(self, LanePricing pricing, double* excess) noexcept nogil
