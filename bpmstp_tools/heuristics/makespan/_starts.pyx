"""The starts that the rules allow each job on each of its machines, as intervals in which the tabu search looks up.

That search passes through schedules that are overdue or too long, and measures by how much. So a start still counts
if it is only too late, and so does every start from which the job would end after the last slot.
"""

import numpy as np

cimport cython
from libc.string cimport memcpy

from ...model.rules._rules cimport Fault, Rules, Run
from ...model.rules._tables cimport Mode
from ...runtime._memory cimport Scratch


@cython.final
cdef class Starts:
    """Immutable. A job that lists no modes has the same starts on all the machines of one of the `timing_classes`."""

    def __init__(self, Rules rules not None, timing_classes):
        cdef const int[::1] machines = timing_classes.first
        cdef int job, index
        cdef Mode mode
        mode_counts = rules.job_rows["mode_count"]
        self.rules, self.memory, self.timing_class = rules, Scratch(), timing_classes.class_of
        self.first_entry = np.append(0, np.cumsum(np.where(mode_counts < 0, len(machines), mode_counts)))
        self.entries = <Allowed*>self.memory.zeros(self.first_entry[rules.job_count], sizeof(Allowed))
        self.found = <Interval*>self.memory.zeros(rules.slot_count + 1, sizeof(Interval))
        with nogil:
            for job in range(rules.job_count):
                for index in range(self.first_entry[job + 1] - self.first_entry[job]):
                    mode = rules.mode_at(job, machines[index] if rules.jobs[job].mode_count < 0 else index)
                    self.list_starts(job, &mode, self.entries + self.first_entry[job] + index)

    cdef int list_starts(self, int job, const Mode* mode, Allowed* entry) except -1 nogil:
        cdef int start, count = 0
        cdef Run run
        for start in range(self.rules.slot_count):
            run = self.rules.run(job, mode, start)
            if run.fault in (Fault.ALLOWED, Fault.LATE, Fault.AFTER_LATEST_START):
                count = add_interval(self.found, count, Interval(start, start, run.end - start))
        start = max(self.rules.slot_count + 1 - mode.duration, 0)
        count = add_interval(self.found, count, Interval(start, NEVER, mode.duration))
        cdef Interval* intervals = <Interval*>self.memory.zeros(count, sizeof(Interval))
        memcpy(intervals, self.found, count * sizeof(Interval))
        entry[0] = Allowed(intervals, count)
        return 0


cdef inline int add_interval(Interval* intervals, int count, Interval new) noexcept nogil:
    """It joins the last one if it can. Return how many there are then."""
    if count and intervals[count - 1].last + 1 == new.first and intervals[count - 1].length == new.length:
        intervals[count - 1].last = new.last
        return count
    intervals[count] = new
    return count + 1
