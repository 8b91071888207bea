cimport cython
from libc.stdint cimport int64_t

from ...model.rules._rules cimport Rules
from ...model.rules._tables cimport Mode
from ...runtime._memory cimport Scratch


cdef extern from *:
    # Later than any time.
    const int64_t NEVER "(1LL << 50)"


cdef struct Span:
    int64_t start, end


cdef struct Interval:
    # A job may start in any slot from `first` to `last`, and then ends `length` slots later.
    int64_t first, last, length


cdef struct Allowed:
    # The starts of one job on one machine, by rising time. The last interval goes on for ever.
    const Interval* intervals
    int count


@cython.final
cdef class Starts:
    cdef Rules rules
    cdef Scratch memory
    cdef const int[::1] timing_class
    cdef int64_t[::1] first_entry  # by job
    cdef Allowed* entries
    cdef Interval* found

    cdef int list_starts(self, int job, const Mode* mode, Allowed* entry) except -1 nogil

    cdef inline Allowed allowed(self, int job, int index) noexcept nogil:
        """On the machine that is the job's host of that index."""
        if self.rules.jobs[job].mode_count < 0:
            index = self.timing_class[index]
        return self.entries[self.first_entry[job] + index]


cdef inline const Interval* interval_from(Allowed allowed, int64_t start) noexcept nogil:
    """The first that has a start from that slot on."""
    cdef int half
    while allowed.count > 1:
        half = allowed.count // 2
        allowed.intervals += half if allowed.intervals[half - 1].last < start else 0
        allowed.count -= half
    return allowed.intervals


cdef inline Span first_run(Allowed allowed, int64_t start) noexcept nogil:
    """The first from `start` on."""
    cdef const Interval* interval = interval_from(allowed, start)
    start = max(start, interval.first)
    return Span(start, start + interval.length)


cdef inline int64_t last_start(Allowed allowed, int64_t duration, int64_t latest, int64_t end) noexcept nogil:
    """The last start up to `latest` from which the job is done by `end`. Before its first, any slot counts as one."""
    latest = min(latest, end - duration)
    cdef const Interval* interval = interval_from(allowed, latest)
    while interval >= allowed.intervals:
        if interval.first <= min(latest, end - interval.length):
            return min(latest, end - interval.length, interval.last)
        if interval == allowed.intervals:
            break
        interval -= 1
    return min(latest, interval.first - 1)
