cimport cython
from libc.stdint cimport int32_t

from ....model.rules._rules cimport Calendar, Mode, Use
from .._costs cimport Costs, Row
from ._load cimport Load
from ._standby cimport Standby


cdef struct Window:
    # In slots, and all inclusive.
    int first_start, last_start, first_end, last_end


cdef struct Range:
    int first, last


cdef struct Priced:
    # What the surcharges are of. A job of -1 is none.
    int job
    const Calendar* calendar
    Mode mode
    Range starts


cdef inline bint is_within(Window window, int start, int end) noexcept nogil:
    return window.first_start <= start <= window.last_start and window.first_end <= end <= window.last_end


cdef inline Range open_starts(const Calendar* calendar, Window window, int duration) noexcept nogil:
    """The open times at which a job can start to be in the window, whose ends are within the slots."""
    if window.first_start > window.last_start or window.first_end > window.last_end:
        return Range(0, -1)
    return Range(
        max(calendar.open_before[window.first_start], calendar.open_before[window.first_end - 1] + 1 - duration),
        min(calendar.open_before[window.last_start + 1] - 1, calendar.open_before[window.last_end] - duration),
    )


@cython.final
cdef class LoadCosts(Costs):
    cdef Costs plain
    cdef Load load
    cdef Standby standby
    cdef Window* windows  # by job
    cdef Priced priced
    cdef double* surcharges  # by open time
    cdef double* by_slot
    cdef double* sums
    cdef double* changeover_sums
    cdef Use* uses

    cdef void price_job(self, int job, int machine, Range starts) noexcept nogil
    cdef void price_part(self, const Calendar* calendar, Use part, Range starts) noexcept nogil
    cdef void price_changeovers(self, int machine, int first, int end) noexcept nogil
    cdef void fill_block(self, Row* row, int job, int machine, int changeover) noexcept nogil
