"""Where the jobs are. Each keeps to its own rules and the horizon, but may overlap others or break a wait.

The usage has the jobs alone, without their changeovers and standby.
"""

cimport cython
from libc.stdint cimport int32_t

from ....model.rules._tables cimport Mode, Use
from ..plan._usage cimport RowUsage, Usage

cdef enum:
    JOB_WORK = 40


@cython.final
cdef class Layout:
    """For one thread."""

    def __init__(self, Usage usage not None):
        cdef int jobs = usage.rules.job_count
        self.usage, self.rules = usage, usage.rules
        self.machine, self.start, self.end = self.new_numbers(jobs), self.new_numbers(jobs), self.new_numbers(jobs)
        self.open_start, self.open_end = self.new_numbers(jobs), self.new_numbers(jobs)
        self.first_job, self.next = self.new_numbers(self.rules.machine_count), self.new_numbers(jobs)
        self.uses = <Use*>usage.memory.zeros(self.rules.most_uses, sizeof(Use))

    cdef int32_t* new_numbers(self, Py_ssize_t count) except NULL:
        return <int32_t*>self.usage.memory.zeros(count, sizeof(int32_t))

    cdef void empty(self, int horizon) noexcept nogil:
        cdef int index
        self.horizon = horizon
        self.usage.clear()
        for index in range(self.rules.job_count):
            self.machine[index] = self.start[index] = -1
        for index in range(self.rules.machine_count):
            self.first_job[index] = -1

    cdef int place(self, int job, int machine, int start) except -1 nogil:
        cdef int32_t* link = self.first_job + machine
        while link[0] >= 0 and self.start[link[0]] < start:
            link = self.next + link[0]
            self.usage.work += 1
        self.next[job], link[0] = link[0], job
        self.machine[job], self.start[job] = machine, start
        self.add_job(job, 1)
        self.open_start[job] = self.rules.calendar(machine).open_before[start]
        self.open_end[job] = self.rules.calendar(machine).open_before[self.end[job]]
        return 0

    cdef int lift(self, int job) except -1 nogil:
        """Take it out, if it has a place."""
        if self.machine[job] < 0:
            return 0
        cdef int32_t* link = self.first_job + self.machine[job]
        while link[0] != job:
            link = self.next + link[0]
            self.usage.work += 1
        link[0] = self.next[job]
        self.add_job(job, -1)
        self.machine[job] = self.start[job] = -1
        return 0

    cdef int add_job(self, int job, int sign) except -1 nogil:
        self.end[job] = self.usage.add_job(job, self.machine[job], self.start[job], sign)
        # Nothing is ever undone here.
        self.usage.entries = 0
        return 0

    cdef bint adds_to_overload(self, int job) noexcept nogil:
        cdef Mode mode = self.rules.mode(job, self.machine[job])
        cdef const RowUsage* row
        cdef int index, slot
        self.usage.work += JOB_WORK
        for index in range(self.rules.uses(job, &mode, self.start[job], self.uses)):
            row = self.usage.rows + self.uses[index].row
            for slot in range(self.uses[index].first, self.uses[index].end if row.overloads else 0):
                if row.totals[slot] > row.overload.thresholds[slot]:
                    return True
        return False
