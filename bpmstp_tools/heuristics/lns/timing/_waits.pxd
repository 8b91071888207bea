# One step of the dynamic program along an order: from the next step's cost by its start, to that by this step's end.

from libc.math cimport INFINITY
from libc.string cimport memcpy

from ....runtime._vector cimport add_window_minima
from ._windows cimport Range


cdef inline int add_least_after(
    double* by_end, Range ends, const double* by_start, Range starts, Range waits, double* spare
) noexcept nogil:
    """Add to each end's cost the least cost of the starts that those waits allow. Return the work.

    `spare` has room for twice the slots.
    """
    cdef int end, start = starts.last, count = ends.last - ends.first + 1
    cdef double least = INFINITY
    if count <= 0:
        return 0
    if ends.first + waits.last >= starts.last or waits.first > waits.last:
        for end in range(ends.last, ends.first - 1, -1):
            while start >= max(end + waits.first, starts.first) and waits.first <= waits.last:
                least = min(least, by_start[start])
                start -= 1
            by_end[end] += least
        return count + starts.last - start
    cdef Range reached = Range(ends.first + waits.first, ends.last + waits.last)
    for start in range(reached.last - reached.first + 1):
        spare[start] = INFINITY
    starts = Range(max(starts.first, reached.first), min(starts.last, reached.last))
    if starts.first <= starts.last:
        count = starts.last - starts.first + 1
        memcpy(spare + starts.first - reached.first, by_start + starts.first, count * sizeof(double))
    add_window_minima(by_end + ends.first, spare, ends.last - ends.first + 1, waits.last - waits.first + 1)
    return reached.last - reached.first
