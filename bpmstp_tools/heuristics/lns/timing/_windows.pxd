# The times between which a job may start and end.

from ....model.rules._tables cimport Calendar, Site


cdef struct Window:
    # In slots, and all inclusive.
    int first_start, last_start, first_end, last_end


cdef struct Range:
    int first, last


cdef inline bint is_within(Window window, int start, int end) noexcept nogil:
    return window.first_start <= start <= window.last_start and window.first_end <= end <= window.last_end


cdef inline Window overlap(Window one, Window other) noexcept nogil:
    return Window(
        max(one.first_start, other.first_start), min(one.last_start, other.last_start),
        max(one.first_end, other.first_end), min(one.last_end, other.last_end),
    )


cdef inline Window window_in_order(const Site* site, int job, int horizon) noexcept nogil:
    """What the steps before and after the job leave it, wherever they are placed."""
    cdef int first = min(site.heads[job], horizon), last = max(horizon - site.tails[job], 0)
    return Window(first, last - 1, first + 1, last)


cdef inline Range open_starts(const Calendar* calendar, Window window, int duration) noexcept nogil:
    """The open times at which a job can start to be in the window, whose ends are within the slots."""
    if window.first_start > window.last_start or window.first_end > window.last_end:
        return Range(0, -1)
    return Range(
        max(calendar.open_before[window.first_start], calendar.open_before[window.first_end - 1] + 1 - duration),
        min(calendar.open_before[window.last_start + 1] - 1, calendar.open_before[window.last_end] - duration),
    )
