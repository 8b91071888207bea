cimport cython
from libc.stdint cimport int32_t

from ....model.rules._tables cimport Calendar, Use
from ..timing._costs cimport Costs, Row
from ..timing._windows cimport Range, Window
from ._usage cimport Usage


@cython.final
cdef class PricedCosts(Costs):
    cdef Costs plain
    cdef Usage usage
    cdef const int32_t* mates  # as in Sequences, and all -1 until a plan puts its own here
    cdef Window* windows  # by job
    cdef double* by_slot
    cdef double* changeover_sums
    cdef Use* uses

    cdef void price_part(self, const Calendar* calendar, Use part, Range starts, double* costs) noexcept nogil
    cdef void sum_prices(self, int count, int first, int end, double* sums) noexcept nogil
    cdef void fill_block(self, Row* row, int job, int machine, int changeover) noexcept nogil
