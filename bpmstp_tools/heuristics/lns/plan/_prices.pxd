cimport cython

from ....model.rules._tables cimport Calendar, Mode, Use
from ..timing._costs cimport Costs, Row
from ..timing._windows cimport Range, Window
from ._usage cimport Usage


cdef struct Priced:
    # The job, its mode and the starts that `surcharges` are of. A job of -1 is none.
    int job
    const Calendar* calendar
    Mode mode
    Range starts


@cython.final
cdef class PricedCosts(Costs):
    cdef Costs plain
    cdef Usage usage
    cdef Window* windows  # by job
    cdef Priced priced
    cdef double* surcharges  # by open time
    cdef double* by_slot
    cdef double* sums
    cdef double* changeover_sums
    cdef Use* uses

    cdef void price_job(self, int job, int machine, Range starts) noexcept nogil
    cdef void price_part(self, const Calendar* calendar, Use part, Range starts) noexcept nogil
    cdef void fill_block(self, Row* row, int job, int machine, int changeover) noexcept nogil
