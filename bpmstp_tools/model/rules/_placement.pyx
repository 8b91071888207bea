"""The walk along each machine, which checks a placement, costs it, and on request says what fills each slot.

Unlike the other kernels, it trusts no value.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport qsort

from ...runtime._memory cimport Scratch
from ._rules cimport Fault, Rules, Run
from ._tables cimport Calendar, Link, Mode, Use

cdef enum:
    # Enough for an index below any of the model's limits.
    BITS = 20
    MASK = (1 << BITS) - 1


cpdef enum Filling:
    WORK
    PAUSE  # of a job, over closed slots
    CHANGEOVER
    WAIT  # of a standby machine: before each changeover or job, and after the last. It may have no slots


cdef int compare(const void* left, const void* right) noexcept nogil:
    cdef int64_t a = (<const int64_t*>left)[0], b = (<const int64_t*>right)[0]
    return (a > b) - (a < b)


@cython.final
cdef class Measure:
    """A placement, judged by the rules. The objectives hold only if there are no faults.

    `cost` is that of the machines at the plain prices. What they share, but for the links, is left to SiteMeasure.
    `fees` is the part of it that lies in no slot: the costs of changeovers, and of the jobs that are left out.
    A job with no place is left out if it has a drop cost, and is otherwise `unplaced`.

    If it `is_traced`, `stretches` has each (machine, first, end, Filling, job, late slots), by machine and in time
    order. The job of a changeover or a wait is the next one, or -1. Only a job's last stretch has late slots.
    A batch's stretches have its leader as their job.
    """

    cdef readonly Rules rules
    cdef readonly object machine, start
    cdef Scratch memory
    cdef const int32_t[::1] hosts, starts
    cdef int32_t* job_begins
    cdef int32_t* job_ends
    cdef int32_t* job_holds
    cdef int32_t* job_leaders
    cdef int32_t* job_mates
    cdef Use* uses
    cdef readonly int makespan, unplaced
    cdef readonly int64_t cost, fees
    cdef readonly list stretches
    cdef bint is_traced
    cdef int fault_count
    cdef int32_t* found  # a fault, its job and the job before that
    cdef int64_t* order
    cdef double* least

    def __init__(self, Rules rules not None, machine not None, start not None, bint is_traced=False):
        cdef int placed, host, index = 0
        cdef int links = rules.site.first_before[rules.job_count]
        self.hosts, self.starts = machine, start
        if self.hosts.shape[0] != rules.job_count or self.starts.shape[0] != rules.job_count:
            raise ValueError("a schedule needs one machine and one start for each job")
        self.rules, self.machine, self.start, self.memory = rules, machine, start, Scratch()
        self.is_traced = is_traced
        self.stretches = [] if is_traced else None
        self.found = <int32_t*>self.memory.zeros(3 * rules.job_count + rules.machine_count + links, 3 * sizeof(int32_t))
        self.job_begins = <int32_t*>self.memory.zeros(5 * rules.job_count, sizeof(int32_t))
        self.job_ends, self.job_holds = self.job_begins + rules.job_count, self.job_begins + 2 * rules.job_count
        self.job_leaders, self.job_mates = self.job_holds + rules.job_count, self.job_holds + 2 * rules.job_count
        if rules.has_batches:
            self.uses = <Use*>self.memory.zeros(rules.most_uses, sizeof(Use))
        self.order = <int64_t*>self.memory.zeros(rules.job_count, sizeof(int64_t))
        if rules.most_off_states:
            self.least = <double*>self.memory.zeros(
                (rules.slot_count + 1) * (rules.most_off_states + 1), sizeof(double)
            )
        with nogil:
            placed = self.sort()
            self.cost = self.fees
            for host in range(rules.machine_count):
                index = self.walk(host, index, placed)
            if links:
                self.check_links()

    @property
    def begins(self):
        """For each job, when its changeover begins, or its start if it has none."""
        return self.by_job(self.job_begins)

    @property
    def ends(self):
        return self.by_job(self.job_ends)

    @property
    def holds(self):
        """For each job, from when it holds what its family needs."""
        return self.by_job(self.job_holds)

    @property
    def leaders(self):
        """For each job, the longest one of its batch. A job that is alone or has no place is its own."""
        return self.by_job(self.job_leaders)

    @property
    def mates(self):
        """As the rules take them. After the leader, they are in rising order."""
        return self.by_job(self.job_mates)

    cdef by_job(self, const int32_t* values):
        return np.frombuffer((<char*>values)[: self.rules.job_count * sizeof(int32_t)], np.int32)

    @property
    def faults(self):
        """Each as its Fault, its job, and the job before it on the machine or in its link, or -1.

        A fault within a batch has its leader in place of that job. One of a machine with no job has -1 and the machine.
        """
        return [tuple([self.found[3 * index + part] for part in range(3)]) for index in range(self.fault_count)]

    cdef void note(self, Fault fault, int job, int before) noexcept nogil:
        cdef int32_t* entry = self.found + 3 * self.fault_count
        entry[0], entry[1], entry[2] = fault, job, before
        self.fault_count += 1

    cdef int sort(self) noexcept nogil:
        """Order the jobs by machine and start, and return their number."""
        cdef int job, placed = 0
        for job in range(self.rules.job_count):
            self.job_leaders[job], self.job_mates[job] = job, -1
            if self.hosts[job] < 0 and self.starts[job] < 0:
                self.unplaced += self.rules.jobs[job].drop_cost < 0
                self.fees += max(self.rules.jobs[job].drop_cost, 0)
            elif self.hosts[job] < 0 or self.starts[job] < 0:
                self.note(Fault.HALF_PLACED, job, -1)
            elif self.hosts[job] >= self.rules.machine_count:
                self.note(Fault.NO_SUCH_MACHINE, job, -1)
            elif self.starts[job] >= self.rules.slot_count:
                self.note(Fault.PAST_THE_SLOTS, job, -1)
            else:
                self.order[placed] = (<int64_t>self.hosts[job] << 2 * BITS) | (<int64_t>self.starts[job] << BITS) | job
                placed += 1
        qsort(self.order, placed, sizeof(int64_t), compare)
        return placed

    cdef int walk(self, int host, int index, int placed) except -1 nogil:
        """Judge one machine, whose jobs begin at `index` of the order. Return where the next one's begin."""
        cdef int job, count, before = -1, free = self.rules.machines[host].first_slot
        cdef Mode mode
        cdef Run run
        while index < placed and self.order[index] >> 2 * BITS == host:
            count = self.batch_size(index, placed) if self.rules.machines[host].takes_batches else 1
            job = self.gather(host, index, count) if count > 1 else self.order[index] & MASK
            mode = self.rules.mode(job, host)
            run = self.rules.run(job, &mode, self.starts[job])
            if run.fault != Fault.ALLOWED:
                self.note(run.fault, job, -1)
            self.job_ends[job] = run.end
            if run.end and (before >= 0 or self.starts[job] >= free):
                self.cross_gap(host, before, free, job)
            if count > 1:
                run.cost = self.check_batch(job, &mode, run)
            self.pay(run.cost)
            if self.is_traced and not self.fault_count:
                self.trace_job(host, job, run.end)
            if run.end > free:
                before, free = job, run.end
            index += count
        if before >= 0:
            self.makespan = max(self.makespan, free)
        if not self.wait(host, before, free, -1, self.rules.slot_count):
            if before >= 0:
                self.note(Fault.NO_TIME_TO_SWITCH_OFF, before, -1)
            else:
                self.note(Fault.NEVER_OFF, -1, host)
        return index

    cdef int batch_size(self, int index, int placed) noexcept nogil:
        """How many jobs have the machine and the start of the one at `index` of the order."""
        cdef int end = index + 1
        while end < placed and self.order[end] >> BITS == self.order[index] >> BITS:
            end += 1
        return end - index

    cdef int gather(self, int host, int index, int count) noexcept nogil:
        """Chain so many jobs of the order to the first of the longest, and return that one."""
        cdef int place, job, leader = self.order[index] & MASK
        for place in range(index + 1, index + count):
            job = self.order[place] & MASK
            if self.rules.mode(job, host).duration > self.rules.mode(leader, host).duration:
                leader = job
        for place in range(index + count - 1, index - 1, -1):
            job = self.order[place] & MASK
            if job != leader:
                self.job_leaders[job], self.job_mates[job] = leader, self.job_mates[leader]
                self.job_mates[leader] = job
        return leader

    cdef int64_t check_batch(self, int leader, const Mode* mode, Run run) noexcept nogil:
        """Judge the other jobs of a batch whose leader has that run. Return the whole batch's cost."""
        cdef int job = self.job_mates[leader], start = self.starts[leader]
        cdef Run own
        if self.rules.room(leader, self.job_mates, mode.machine) < 0:
            self.note(Fault.OVERFULL, leader, leader)
        while job >= 0:
            self.job_begins[job], self.job_holds[job] = self.job_begins[leader], self.job_holds[leader]
            own = self.rules.run_in(job, mode, start)
            self.job_ends[job] = run.end
            if own.fault != Fault.ALLOWED:
                self.note(own.fault, job, leader)
            if not self.rules.may_share(job, leader):
                self.note(Fault.MIXED_RECIPES, job, leader)
            job = self.job_mates[job]
        if self.fault_count:
            return 0
        cdef int count = self.rules.batch_uses(leader, self.job_mates, mode, start, self.uses)
        return self.rules.uses_cost(self.uses, count) + self.rules.batch_penalty(leader, self.job_mates, mode, start)

    cdef inline void pay(self, int64_t cost) noexcept nogil:
        """Only a placement with no fault is sure to have a cost that fits."""
        self.cost += 0 if self.fault_count else cost

    cdef void check_links(self) noexcept nogil:
        """Those between jobs that have an end."""
        cdef int job, index, wait
        cdef const Link* link
        for job in range(self.rules.job_count):
            for index in range(self.rules.site.first_before[job], self.rules.site.first_before[job + 1]):
                link = self.rules.site.links_before + index
                if not self.job_ends[job] or not self.job_ends[link.job]:
                    continue
                wait = self.starts[job] - self.job_ends[link.job]
                if wait < link.min_wait:
                    self.note(Fault.WAIT_TOO_SHORT, job, link.job)
                elif wait > link.max_wait:
                    self.note(Fault.WAIT_TOO_LONG, job, link.job)

    cdef int cross_gap(self, int host, int before, int free, int job) except -1 nogil:
        """The wait and the changeover between the job `before`, which ends at `free`, and this one."""
        cdef int start = self.starts[job], begin = start - self.rules.changeover(host, before, job)
        cdef Fault fault = self.rules.gap_fault(host, before, free, job, start)
        self.job_begins[job] = begin
        if fault == Fault.ALLOWED and not self.wait(host, before, free, job, begin):
            fault = Fault.NO_TIME_TO_SWITCH_ON
        if fault != Fault.ALLOWED:
            self.note(fault, job, before)
            return 0
        self.pay(self.rules.changeover_fee(host, before, job))
        self.fees += 0 if self.fault_count else self.rules.changeover_fee(host, before, job)
        self.job_holds[job] = self.rules.held_from(host, before, free, job, start)
        if begin < start:
            self.pay(<int64_t>self.rules.changeover_cost(host, begin, start))
            if self.is_traced:
                self.trace(host, begin, start, CHANGEOVER, job, 0)
        return 0

    cdef inline int wait(self, int host, int before, int first, int after, int end) except -1 nogil:
        """Pay for standby between those jobs. False if the machine has no path through those slots."""
        if not self.rules.machines[host].off_count:
            return True
        cdef double cost = self.rules.standby_cost(host, NULL, self.least, before, first, after, end)
        if cost == INFINITY:
            return False
        self.pay(<int64_t>cost)
        if self.is_traced:
            self.trace(host, first, end, WAIT, after, 0)
        return True

    cdef int trace_job(self, int host, int job, int end) except -1 nogil:
        cdef const Calendar* calendar = self.rules.calendar(host)
        cdef int time, following, first = self.starts[job]
        for time in range(calendar.open_before[first], calendar.open_before[end] - 1):
            following = calendar.open_slot[time + 1]
            if following > calendar.open_slot[time] + 1:
                self.trace(host, first, calendar.open_slot[time] + 1, WORK, job, 0)
                self.trace(host, calendar.open_slot[time] + 1, following, PAUSE, job, 0)
                first = following
        return self.trace(host, first, end, WORK, job, self.rules.late_slots(job, end))

    cdef int trace(self, int host, int first, int end, Filling kind, int job, int64_t late_slots) except -1 with gil:
        self.stretches.append((host, first, end, <int>kind, job, late_slots))
        return 0
