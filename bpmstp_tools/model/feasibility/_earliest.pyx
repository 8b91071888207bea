"""When a job could end if it were the only one."""

import numpy as np

from libc.stdint cimport int32_t, int64_t

from ..rules._rules cimport Calendar, Fault, Job, Mode, Rules, Run


def ends_alone(Rules rules not None, const int32_t[::1] jobs, const int32_t[::1] machines):
    """One past the slots for a job that fits nowhere. A job that lists no modes is only tried on `machines`."""
    cdef int index
    cdef int32_t[::1] ends = np.empty(jobs.shape[0], np.int32)
    with nogil:
        for index in range(jobs.shape[0]):
            ends[index] = end_anywhere(rules, jobs[index], machines)
    return np.asarray(ends)


cdef int end_anywhere(Rules rules, int job, const int32_t[::1] machines) noexcept nogil:
    cdef const Job* own = rules.jobs + job
    cdef int index, best = rules.slot_count + 1
    cdef Mode mode
    if own.mode_count >= 0:
        for index in range(own.mode_count):
            best = end_in_mode(rules, job, rules.modes + own.first_mode + index, best)
        return best
    for index in range(machines.shape[0]):
        if best <= own.release + own.duration:
            break
        mode = rules.mode(job, machines[index])
        best = end_in_mode(rules, job, &mode, best)
    return best


cdef int end_in_mode(Rules rules, int job, const Mode* mode, int best) noexcept nogil:
    """The job's earliest end in that mode, or `best` if that is earlier."""
    cdef const Calendar* calendar = rules.calendar(mode.machine)
    cdef int64_t start = max(rules.jobs[job].release, rules.earliest_on(mode.machine))
    cdef Run run
    if mode.duration > calendar.longest_stretch and not rules.jobs[job].is_pausable:
        return best
    while start + mode.duration < best:
        run = rules.run(job, mode, start)
        if run.fault == Fault.ALLOWED:
            return min(best, run.end)
        if run.fault in (Fault.LATE, Fault.AFTER_LATEST_START, Fault.PAST_THE_SLOTS):
            break
        if run.fault == Fault.CANNOT_PAUSE:
            start = last_reopening(calendar, start, run.end)
        else:
            start = next_attended(calendar, start + 1, rules.slot_count)
    return best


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
