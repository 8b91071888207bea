cimport cython
from libc.stdint cimport int32_t, int64_t

from ...model.rules._rules cimport Calendar, Mode, Rules
from ...runtime._memory cimport Scratch


cdef extern from *:
    # Later than any time.
    const int64_t NEVER "(1LL << 50)"


cdef struct Span:
    int64_t start, end


cdef struct Shortcuts:
    # For each slot of one calendar. They are NULL if it is always open and attended.
    int32_t* next_start  # the first open and attended slot from there on, or the number of slots
    int32_t* previous_start  # the last one up to there, or -1
    int32_t* open_until  # the first closed slot from there on


@cython.final
cdef class Hours:
    cdef Rules rules
    cdef Scratch memory
    cdef Shortcuts* by_machine

    cdef Shortcuts shortcuts(self, const Calendar* calendar) except *

    cdef inline Span earliest(self, int job, const Mode* mode, int64_t start, int64_t changeover) noexcept nogil:
        """The job's first run from `start` on, with somebody there for the changeover straight before it."""
        cdef const Shortcuts* own = self.by_machine + mode.machine
        while own.next_start and start < self.rules.slot_count:
            if own.next_start[start] != start:
                start = own.next_start[start]
            elif changeover and not self.rules.is_attended(mode.machine, start - changeover, start):
                start += 1
            elif start + mode.duration <= own.open_until[start]:
                break
            elif self.rules.jobs[job].is_pausable:
                return Span(start, self.slot_at(mode, self.open_time(mode, start) + mode.duration - 1) + 1)
            else:
                start = own.open_until[start]
        return Span(start, start + mode.duration)

    cdef inline int64_t latest(self, int job, const Mode* mode, int64_t end) noexcept nogil:
        """The last start from which the job is done by `end`."""
        cdef const Shortcuts* own = self.by_machine + mode.machine
        cdef bint may_pause = own.next_start and self.rules.jobs[job].is_pausable
        cdef int64_t start = end - mode.duration
        if may_pause:
            start = self.slot_at(mode, self.open_time(mode, end) - mode.duration)
        start = min(start, self.latest_start(job))
        while own.next_start and 0 <= start < self.rules.slot_count:
            if own.previous_start[start] != start:
                start = own.previous_start[start]
            elif may_pause or start + mode.duration <= own.open_until[start]:
                break
            else:
                start = own.open_until[start] - mode.duration
        return start

    cdef inline int64_t latest_start(self, int job) noexcept nogil:
        cdef int64_t slot = self.rules.jobs[job].latest_start
        return slot if slot < self.rules.slot_count else NEVER

    cdef inline int64_t due(self, int job) noexcept nogil:
        """A due time that has a late cost binds nothing."""
        cdef int64_t slot = self.rules.jobs[job].due
        return slot if slot < self.rules.slot_count and self.rules.jobs[job].late_cost < 0 else NEVER

    cdef inline int64_t open_time(self, const Mode* mode, int64_t slot) noexcept nogil:
        cdef int64_t within = min(max(slot, 0), self.rules.slot_count)
        return self.rules.calendar(mode.machine).open_before[within] + slot - within

    cdef inline int64_t slot_at(self, const Mode* mode, int64_t open_time) noexcept nogil:
        cdef const Calendar* calendar = self.rules.calendar(mode.machine)
        if open_time >= calendar.open_count:
            return self.rules.slot_count + open_time - calendar.open_count
        return open_time if open_time < 0 else calendar.open_slot[open_time]
