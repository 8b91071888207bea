"""A schedule as each machine's sequence of jobs, which the search cuts segments out of and pastes them back into."""

import numpy as np

cimport cython
from libc.stdint cimport int32_t

from ...model.rules._rules cimport Calendar, Fault, Machine, Mode, Run
from ...runtime._deadline cimport Deadline
from ._costs cimport Row
from ._timing cimport Segment, Timing


@cython.final
cdef class Sequences:
    """For one thread. The jobs that are placed always keep to the rules and the horizon."""

    def __init__(self, Timing timing not None):
        self.timing, self.rules, self.segment = timing, timing.rules, timing.new_segments(1)
        self.machine, self.start, self.previous, self.next = np.full((4, self.rules.job_count), -1, np.int32)
        self.first_job, self.last_job = np.zeros((2, self.rules.machine_count), np.int32)

    @property
    def work(self):
        return self.timing.work

    def placement(self):
        return np.array(self.machine), np.array(self.start)

    def load(self, const int32_t[::1] machine, const int32_t[::1] start, int horizon, Deadline deadline not None):
        """Take each machine's jobs in the order of their starts, and time them afresh. Those that do not fit wait."""
        cdef int index, job
        if not machine.shape[0] == start.shape[0] == self.rules.job_count or not 0 <= horizon <= self.rules.slot_count:
            raise ValueError("one machine and one start a job, and a horizon within the slots, are needed")
        cdef int32_t[::1] order = np.argsort(start, kind="stable").astype(np.int32)
        self.horizon = horizon
        self.first_job[:], self.last_job[:] = -1, -1
        with nogil:
            for index in range(order.shape[0]):
                job = order[index]
                self.machine[job] = self.start[job] = -1
                if 0 <= machine[job] < self.rules.machine_count and start[job] >= 0:
                    self.start[job] = start[job]
                    self.link(machine[job], self.last_job[machine[job]], job)
            for index in range(self.rules.machine_count):
                self.fit_machine(index, deadline)

    def dispatch(self, const int32_t[::1] order, const int32_t[::1] least_durations, Deadline deadline not None):
        """Append each waiting job of `order` to the machine on which it ends soonest, if there is one."""
        cdef int index, job, machine, start, end = 0, best, best_end, soonest
        cdef int32_t[::1] free = np.zeros(self.rules.machine_count, np.int32)
        with nogil:
            for machine in range(self.rules.machine_count):
                free[machine] = self.end(self.last_job[machine])
            for index in range(order.shape[0]):
                job, best, best_end = order[index], -1, self.horizon + 1
                if self.machine[job] >= 0 or deadline.passed():
                    continue
                soonest = min(self.rules.jobs[job].release + least_durations[job], best_end)
                for machine in range(self.rules.machine_count):
                    if best_end == soonest:
                        break
                    if free[machine] >= best_end - least_durations[job]:
                        continue
                    start = self.earliest_start(machine, self.last_job[machine], job, 0, &end)
                    if start >= 0 and end < best_end:
                        best, best_end, self.start[job] = machine, end, start
                if best >= 0:
                    self.link(best, self.last_job[best], job)
                    free[best] = best_end

    def tidy(self, Deadline deadline not None):
        """Move jobs to earlier starts on their machines for as long as that costs nothing."""
        cdef int machine
        with nogil:
            for machine in range(self.rules.machine_count):
                while self.hop(machine, deadline):
                    self.retime(machine, deadline)

    cdef int end(self, int job) noexcept nogil:
        cdef Mode mode
        if job < 0:
            return 0
        mode = self.rules.mode(job, self.machine[job])
        return self.rules.run(job, &mode, self.start[job]).end

    cdef void link(self, int machine, int before, int job) noexcept nogil:
        """Put a job that is in no list straight after the job `before`."""
        cdef int after = self.next[before] if before >= 0 else self.first_job[machine]
        self.machine[job] = machine
        join(self, machine, before, job)
        join(self, machine, job, after)

    cdef int earliest_start(self, int machine, int before, int job, int least, int* end) noexcept nogil:
        """The first start from `least` on that the job can have as the last one, after the job `before`; or -1."""
        cdef const Machine* own = self.rules.machines + machine
        cdef int start, horizon = self.horizon
        cdef int free = self.end(before) if before >= 0 else self.rules.earliest_on(machine)
        cdef int family = self.rules.jobs[before].family if before >= 0 else -1
        cdef int changeover = self.rules.changeover(machine, family, self.rules.jobs[job].family)
        cdef Mode mode = self.rules.mode(job, machine)
        cdef Run run
        if own.off_count:
            horizon = min(horizon, self.rules.slot_count - self.rules.off_states[own.first_off].down_slots)
        for start in range(max(free + changeover, least, self.rules.jobs[job].release), horizon):
            run = self.rules.run(job, &mode, start)
            if not run.end and run.fault != Fault.CLOSED or run.end > horizon or run.fault == Fault.LATE:
                break
            if run.fault == Fault.AFTER_LATEST_START:
                break
            if run.fault == Fault.ALLOWED and self.rules.is_attended(machine, start - changeover, start):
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

    cdef void fit_machine(self, int machine, Deadline deadline) noexcept nogil:
        cdef int end, after, job = -1 if self.holds(machine) else self.first_job[machine]
        while job >= 0:
            after = self.next[job]
            self.start[job] = self.earliest_start(machine, self.previous[job], job, 0, &end)
            if self.start[job] < 0:
                join(self, machine, self.previous[job], after)
                self.machine[job] = -1
            job = after
        self.retime(machine, deadline)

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
        cdef int begin = min(self.rules.machines[machine].first_slot, self.rules.slot_count)
        if before >= 0:
            begin = self.end(before)
        cdef int end = self.start[job] if job >= 0 else max(self.horizon, begin)
        self.timing.open(segment, machine, before, begin, job, end)
        segment.count = count

    cdef void paste(self, Segment* segment) noexcept nogil:
        """Put the segment's jobs, which can be timed, between its neighbours. The caller sees to those that left."""
        cdef int index, job, before = segment.before
        self.timing.find_starts(segment, &self.start[0])
        for index in range(segment.count):
            job = segment.jobs[index]
            self.machine[job] = segment.machine
            join(self, segment.machine, before, job)
            before = job
        join(self, segment.machine, before, segment.after)

    cdef void retime(self, int machine, Deadline deadline) noexcept nogil:
        cdef int first = self.first_job[machine]
        while first >= 0 and not deadline.passed():
            self.cut(self.segment, machine, first, self.timing.capacity)
            self.timing.find_starts(self.segment, &self.start[0])
            first = self.segment.jobs[self.segment.count // 2] if self.segment.after >= 0 else -1

    cdef bint hop(self, int machine, Deadline deadline) noexcept nogil:
        """Move jobs into earlier gaps where they cost no more. Not where the order of the jobs has a cost itself."""
        cdef const Calendar* calendar = self.rules.calendar(machine)
        cdef int time, free, other, after, job = self.first_job[machine]
        cdef const Row* row
        cdef bint has_moved = False
        cdef double cost
        if self.rules.machines[machine].off_count or self.rules.machines[machine].first_changeover >= 0:
            return False
        while job >= 0 and not deadline.passed():
            after, other, row = self.next[job], self.first_job[machine], self.timing.costs.row(job, machine, 0)
            cost = row.cost[calendar.open_before[self.start[job]]]
            while other != job:
                free = calendar.open_before[self.end(self.previous[other])]
                for time in range(max(free, row.first), calendar.open_before[self.start[other]] - row.length + 1):
                    if row.cost[time] <= cost:
                        join(self, machine, self.previous[job], after)
                        self.link(machine, self.previous[other], job)
                        self.start[job], has_moved, other = calendar.open_slot[time], True, job
                        break
                else:
                    other = self.next[other]
            job = after
        return has_moved


cdef inline void join(Sequences sequences, int machine, int before, int after) noexcept nogil:
    if before >= 0:
        sequences.next[before] = after
    else:
        sequences.first_job[machine] = after
    if after >= 0:
        sequences.previous[after] = before
    else:
        sequences.last_job[machine] = before
