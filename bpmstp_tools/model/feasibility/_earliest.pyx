"""When a job could start and end if it were the only one, or if only its links tied it to others.

On a machine that takes batches, a longer job may keep it there past its own end. That can meet a longest wait, or a
crew that unloads. So such a job may end at any later time, and the limits do not count if it has a need at its end.
"""

import numpy as np

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t

from ...runtime._memory cimport Scratch
from ..rules._rules cimport Fault, Rules, Run
from ..rules._tables cimport AT_END, Calendar, Job, Link, Mode, Need, SiteRow, Use


cdef struct Times:
    int64_t start, end


def ends_alone(Rules rules not None, const int32_t[::1] jobs, const int32_t[::1] machines, rows=range(0)):
    """One past the slots for a job that fits nowhere. A job that lists no modes is only tried on `machines`.

    It must keep within the site's limits in those `rows`.
    """
    cdef Search search = Search(rules, machines, rows)
    cdef int index
    cdef int32_t[::1] ends = np.empty(jobs.shape[0], np.int32)
    with nogil:
        for index in range(jobs.shape[0]):
            ends[index] = search.earliest(jobs[index], Times(0, 0), Times(0, rules.slot_count + 1)).end
    return np.asarray(ends)


def times_in_routes(Rules rules not None, const int32_t[::1] jobs, const int32_t[::1] machines, int most_passes):
    """The earliest starts and ends by job, within all the site's limits. `jobs` are in topological order.

    A longest wait delays the step before it, which takes a further pass. The times are lower bounds after any pass.
    They stop at the first job that fits nowhere, whose times are one past the slots.
    """
    cdef Search search = Search(rules, machines, range(rules.site.row_count))
    cdef int32_t[::1] starts = np.zeros(rules.job_count, np.int32), ends = np.zeros(rules.job_count, np.int32)
    cdef int64_t[::1] least_ends = np.zeros(rules.job_count, np.int64)
    with nogil:
        while most_passes and search.pass_forwards(jobs, starts, ends, least_ends):
            if not delay_for_longest_waits(rules, jobs, starts, ends, least_ends):
                break
            most_passes -= 1
    return np.asarray(starts), np.asarray(ends)


cdef bint delay_for_longest_waits(
    Rules rules, const int32_t[::1] jobs, const int32_t[::1] starts, const int32_t[::1] ends, int64_t[::1] least_ends
) noexcept nogil:
    """Whether any job must now end later."""
    cdef int place, job, index
    cdef const Link* link
    cdef bint is_delayed = False
    for place in range(jobs.shape[0]):
        job = jobs[place]
        for index in range(rules.site.first_before[job], rules.site.first_before[job + 1]):
            link = rules.site.links_before + index
            if starts[job] - link.max_wait > ends[link.job]:
                least_ends[link.job] = max(least_ends[link.job], starts[job] - link.max_wait)
                is_delayed = True
    return is_delayed


@cython.final
cdef class Search:
    """Tries a job's starts in rising order, on the given machines or in its own modes."""

    cdef Rules rules
    cdef const int32_t[::1] machines
    cdef int first_row, end_row
    cdef Scratch memory
    cdef Use* uses
    cdef int64_t* least_room  # for each row, over all slots

    def __init__(self, Rules rules, const int32_t[::1] machines, rows):
        cdef int row, slot
        self.rules, self.machines, self.first_row, self.end_row = rules, machines, rows.start, rows.stop
        if not rows:
            return
        if not 0 <= self.first_row < self.end_row <= rules.site.row_count:
            raise ValueError("the site has no such rows")
        self.memory = Scratch()
        self.uses = <Use*>self.memory.zeros(rules.most_uses, sizeof(Use))
        self.least_room = <int64_t*>self.memory.zeros(rules.site.row_count, sizeof(int64_t))
        for row in range(rules.site.row_count):
            self.least_room[row] = INT64_MAX
            for slot in range(rules.slot_count if self.first_row <= row < self.end_row else 0):
                self.least_room[row] = min(self.least_room[row], self.room(row, slot))

    cdef bint pass_forwards(
        self, const int32_t[::1] jobs, int32_t[::1] starts, int32_t[::1] ends, const int64_t[::1] least_ends
    ) noexcept nogil:
        """Whether all the jobs fit."""
        cdef int place, job, index, never = self.rules.slot_count + 1
        cdef const Link* link
        cdef Times least, found
        for place in range(jobs.shape[0]):
            job = jobs[place]
            least = Times(starts[job], max(least_ends[job], 1))
            for index in range(self.rules.site.first_before[job], self.rules.site.first_before[job + 1]):
                link = self.rules.site.links_before + index
                least.start = max(least.start, ends[link.job] + link.min_wait)
            if least.start > starts[job] or least.end > ends[job]:
                found = self.earliest(job, least, Times(never, never))
                starts[job], ends[job] = found.start, found.end
            if ends[job] == never:
                return False
        return True

    cdef Times earliest(self, int job, Times least, Times best) noexcept nogil:
        """The job's earliest start and its earliest end, from the `least` on, or the `best` where that is earlier."""
        cdef const Job* own = self.rules.jobs + job
        cdef int index
        cdef Mode mode
        least.start = max(least.start, own.release)
        if own.mode_count >= 0:
            for index in range(own.mode_count):
                best = self.earliest_in_mode(job, self.rules.modes + own.first_mode + index, least, best)
            return best
        for index in range(self.machines.shape[0]):
            if best.start <= least.start and best.end <= least.start + own.duration:
                break
            mode = self.rules.mode(job, self.machines[index])
            best = self.earliest_in_mode(job, &mode, least, best)
        return best

    cdef Times earliest_in_mode(self, int job, const Mode* mode, Times least, Times best) noexcept nogil:
        cdef const Calendar* calendar = self.rules.calendar(mode.machine)
        cdef int64_t start = max(least.start, self.rules.on_times[mode.machine].earliest)
        cdef int following
        cdef Run run
        cdef bint may_stay = self.rules.machines[mode.machine].takes_batches
        cdef int64_t least_end = 0 if may_stay else least.end
        cdef bint keeps_limits = not (may_stay and needs_at_end(self.rules, job))
        if not self.rules.jobs[job].is_pausable:
            if mode.duration > calendar.longest_stretch:
                return best
            start = max(start, least_end - mode.duration)
        while start < best.start or start + mode.duration < best.end:
            run = self.rules.run(job, mode, start)
            if run.fault == Fault.ALLOWED:
                following = start + (run.end < least_end)
                if following == start and keeps_limits:
                    following = self.start_within_limits(job, mode, start)
                if following == start:
                    return Times(min(best.start, start), min(best.end, max(run.end, least.end)))
                start = following
            elif run.fault in (
                Fault.TOO_BIG, Fault.TOO_LONG, Fault.LATE, Fault.AFTER_LATEST_START, Fault.PAST_THE_SLOTS
            ):
                break
            elif run.fault == Fault.CANNOT_PAUSE:
                start = last_reopening(calendar, start, run.end)
            else:
                start = next_attended(calendar, start + 1, self.rules.slot_count)
        return best

    cdef int start_within_limits(self, int job, const Mode* mode, int start) noexcept nogil:
        """`start` if the job keeps within the limits from there, or else a later start, before which it cannot."""
        cdef int index, slot
        cdef const Use* use
        for index in range(self.rules.uses(job, mode, start, self.uses) if self.uses else 0):
            use = self.uses + index
            if use.amount <= self.least_room[use.row]:
                continue
            for slot in range(use.end - 1, use.first - 1, -1):
                if use.amount > self.room(use.row, slot):
                    # A use that begins with the job covers that slot from every start up to it.
                    return slot + 1 if use.first == start else start + 1
        return start

    cdef inline int64_t room(self, int row, int slot) noexcept nogil:
        cdef const SiteRow* own = self.rules.site.rows + row
        return own.loose_limits[slot] - own.base[slot] if own.loose_limits else INT64_MAX


cdef bint needs_at_end(Rules rules, int job) noexcept nogil:
    cdef const Need* needs = <const Need*>(rules.tables + rules.jobs[job].first_need)
    cdef int index
    for index in range(rules.jobs[job].need_count):
        if needs[index].when == AT_END:
            return True
    return False


cdef int last_reopening(const Calendar* calendar, int start, int end) noexcept nogil:
    """The slot after the last closed one from `start` to `end`. A job that starts before it would have to pause too."""
    cdef int middle, low = start, high = end
    while high - low > 1:
        middle = (low + high) // 2
        if calendar.open_before[end] - calendar.open_before[middle] == end - middle:
            high = middle
        else:
            low = middle
    return high


cdef int next_attended(const Calendar* calendar, int first, int slots) noexcept nogil:
    """The first slot from `first` on that is open and attended, or `slots`."""
    cdef int middle, low = first, high = slots
    while low < high:
        middle = (low + high) // 2
        if calendar.attended_before[middle + 1] > calendar.attended_before[first]:
            high = middle
        else:
            low = middle + 1
    return low
