from ._master cimport Master


cdef class ColumnGeneration:
    # The best duals so far, their bound, and those to try next.
    cdef double[::1] centre, trial
    cdef double bound
    # A bound above this ends the work.
    cdef readonly double cutoff
    cdef double smoothing, tolerance

    cdef bint add_columns(self, Master* master, int rows, double weight) except -1 nogil
    cdef double price(self, Master* master, const double* duals) except? -1 nogil
    cdef bint is_spent(self, Master* master) noexcept nogil
    cdef bint is_done(self, Master* master, bint is_stalled) except -1 nogil
