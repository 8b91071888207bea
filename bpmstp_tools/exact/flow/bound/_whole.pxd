cimport cython
from libc.stdint cimport int32_t, int64_t

from ....model.rules._tables cimport wide
from ._knapsacks cimport Packing

cdef enum:
    MOST_JOBS = 63
    # A filling has a bit for each job of a knapsack. This one says that the knapsack is fractional.
    FRACTIONAL = -1


@cython.final
cdef class WholeSearch:
    cdef Packing packing
    # The jobs of the open knapsack, each with its item.
    cdef int count, nodes
    cdef int32_t[MOST_JOBS] items, parts
    # For the exact search: each job's profit, and the most that the jobs from each on earn above their shares.
    cdef wide[MOST_JOBS + 1] profits, rest
    cdef wide price, best, highest_pruned

    cdef bint list_jobs(self) noexcept nogil
    cdef void solve(self, const float* prices, float* values, int64_t* fillings) noexcept nogil
    cdef double add_counts(self, int64_t filling, double weight, double* counts) noexcept nogil
    cdef wide certify(self, const wide* profits, wide price) noexcept nogil
    cdef void descend(self, int first, int room, wide earned) noexcept nogil
