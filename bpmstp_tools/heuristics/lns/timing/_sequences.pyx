"""A schedule as each machine's sequence of jobs. It knows nothing of what the machines share: Plan adds that.

A batch stands in a sequence as its leader. That is its longest job, so it has the times of the whole batch.
"""

import numpy as np

from libc.stdint cimport int32_t

from ....model.rules._rules cimport Fault, Run
from ....runtime._deadline cimport Deadline
from ....runtime._memory cimport Scratch
from ._timing cimport Segment, Timing


cdef class Sequences:
    """For one thread, and an instance with jobs. The jobs that are placed keep to their own rules and the horizon."""

    def __init__(self, Timing timing not None):
        cdef int jobs = timing.rules.job_count, machines = timing.rules.machine_count
        if not jobs:
            raise ValueError("sequences need a job")
        self.timing, self.rules, self.memory, self.segment = timing, timing.rules, Scratch(), timing.new_segments(1)
        self.machine, self.start = self.new_numbers(jobs), self.new_numbers(jobs)
        self.leader, self.mates = self.new_numbers(jobs), self.new_numbers(jobs)
        self.previous, self.next = self.new_numbers(jobs), self.new_numbers(jobs)
        self.first_job, self.last_job = self.new_numbers(machines), self.new_numbers(machines)

    def placement(self):
        cdef int jobs = self.rules.job_count
        return np.array(<int32_t[:jobs]>self.machine), np.array(<int32_t[:jobs]>self.start)

    def take_order(self, const int32_t[::1] machine, const int32_t[::1] start, int horizon, Deadline deadline not None):
        """Take each machine's jobs in the order of their starts, and time them afresh. Those that do not fit wait."""
        cdef int index, job
        if not machine.shape[0] == start.shape[0] == self.rules.job_count or not 0 <= horizon <= self.rules.slot_count:
            raise ValueError("one machine and one start a job, and a horizon within the slots, are needed")
        cdef int32_t[::1] order = np.argsort(start, kind="stable").astype(np.int32)
        with nogil:
            self.empty(horizon)
            for index in range(order.shape[0]):
                job = order[index]
                if 0 <= machine[job] < self.rules.machine_count and start[job] >= 0:
                    self.append(machine[job], job, start[job])
            for index in range(self.rules.machine_count):
                self.fit_machine(index)
                self.retime(index, deadline)

    def append_all(
        self, const int32_t[::1] order, const int32_t[::1] least_durations, int horizon, Deadline deadline not None
    ):
        """From nothing, append each job of `order` to the machine on which it ends soonest, if there is one."""
        cdef int index, job, machine, start, end = 0, best, best_start = 0, best_end, soonest
        cdef int32_t[::1] free = np.zeros(self.rules.machine_count, np.int32)
        with nogil:
            self.empty(horizon)
            for index in range(order.shape[0]):
                if deadline.passed():
                    break
                job, best, best_end = order[index], -1, horizon + 1
                soonest = min(self.rules.jobs[job].release + least_durations[job], best_end)
                for machine in range(self.rules.machine_count):
                    if best_end == soonest:
                        break
                    if free[machine] >= best_end - least_durations[job]:
                        continue
                    start = self.earliest_start(machine, self.last_job[machine], job, 0, &end)
                    if start >= 0 and end < best_end:
                        best, best_start, best_end = machine, start, end
                if best >= 0:
                    self.append(best, job, best_start)
                    free[best] = best_end

    cdef int32_t* new_numbers(self, Py_ssize_t count) except NULL:
        return <int32_t*>self.memory.zeros(count, sizeof(int32_t))

    cdef void empty(self, int horizon) noexcept nogil:
        """Every job waits."""
        cdef int index
        self.horizon = horizon
        for index in range(self.rules.job_count):
            self.machine[index] = self.start[index] = self.mates[index] = -1
            self.leader[index] = index
        for index in range(self.rules.machine_count):
            self.first_job[index] = self.last_job[index] = -1

    cdef int free_after(self, int machine, int job) noexcept nogil:
        """When the job ends, or with no job, when the machine is first free."""
        return self.run(job, machine, self.start[job]).end if job >= 0 else self.rules.machines[machine].first_slot

    cdef void append(self, int machine, int job, int start) noexcept nogil:
        self.machine[job], self.start[job] = machine, start
        join(self, machine, self.last_job[machine], job)
        join(self, machine, job, -1)

    cdef int earliest_start(self, int machine, int before, int job, int least, int* end) noexcept nogil:
        """The first start from `least` on that the job can have as the last one, after the job `before`; or -1."""
        cdef int start, free = self.free_after(machine, before), last_end = self.last_end(machine)
        cdef int ready = max(free, self.rules.on_times[machine].earliest) + self.rules.changeover(machine, before, job)
        cdef Run run
        for start in range(max(ready, least, self.rules.jobs[job].release), last_end):
            run = self.run(job, machine, start)
            if not run.end and run.fault != Fault.CLOSED or run.end > last_end:
                break
            if run.fault in (Fault.LATE, Fault.AFTER_LATEST_START):
                break
            if run.fault == Fault.ALLOWED and self.rules.gap_fault(machine, before, free, job, start) == Fault.ALLOWED:
                end[0] = run.end
                return start
        return -1

    cdef bint holds(self, int machine) noexcept nogil:
        """Whether the machine's jobs may start where they do."""
        cdef int end, job = self.first_job[machine]
        while job >= 0:
            if self.earliest_start(machine, self.previous[job], job, self.start[job], &end) != self.start[job]:
                return False
            job = self.next[job]
        return True

    cdef void fit_machine(self, int machine) noexcept nogil:
        """Unless the starts hold as they are, each job starts as early as it can, and one that cannot fit waits."""
        cdef int end, after, job = -1 if self.holds(machine) else self.first_job[machine]
        while job >= 0:
            after = self.next[job]
            self.start[job] = self.earliest_start(machine, self.previous[job], job, 0, &end)
            if self.start[job] < 0:
                join(self, machine, self.previous[job], after)
                self.machine[job] = -1
            job = after

    cdef int first_near(self, int machine, int time, int most) noexcept nogil:
        """The first of the `most` jobs in a row that start nearest to that time, or -1."""
        cdef int first = self.first_job[machine], last = first
        for _ in range(most):
            last = self.next[last] if last >= 0 else -1
        while last >= 0 and self.start[last] - time < time - self.start[first]:
            first, last = self.next[first], self.next[last]
        return first

    cdef void cut(self, Segment* segment, int machine, int first, int most) noexcept nogil:
        """Copy up to `most` jobs, from the job `first` on, into the segment."""
        cdef int count = 0, job = first, before = self.previous[first] if first >= 0 else self.last_job[machine]
        while job >= 0 and count < most:
            segment.jobs[count], job = job, self.next[job]
            count += 1
        cdef int begin = min(self.free_after(machine, before), self.rules.slot_count)
        cdef int end = self.start[job] if job >= 0 else max(self.horizon, begin)
        self.timing.open(segment, machine, before, begin, job, end)
        segment.count = count

    cdef void retime(self, int machine, Deadline deadline) noexcept nogil:
        """Give the machine's jobs the earliest of their cheapest starts. A long sequence takes overlapping segments."""
        cdef int first = self.first_job[machine]
        while first >= 0 and not deadline.passed():
            self.cut(self.segment, machine, first, self.timing.capacity)
            self.timing.find_starts(self.segment, self.start)
            first = self.segment.jobs[self.segment.count // 2] if self.segment.after >= 0 else -1


cdef inline void join(Sequences sequences, int machine, int before, int after) noexcept nogil:
    if before >= 0:
        sequences.next[before] = after
    else:
        sequences.first_job[machine] = after
    if after >= 0:
        sequences.previous[after] = before
    else:
        sequences.last_job[machine] = before
