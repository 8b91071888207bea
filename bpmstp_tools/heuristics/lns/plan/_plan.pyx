"""The sequences with what they use and cost, and a trail by which any change is undone.

The jobs that are placed keep to their own rules, their links and the horizon. A limit may be overloaded, and within a
move a *gap* between two jobs may be broken.
Here a job stands for the whole batch that it leads, placed or not. _batches.pyx changes which jobs a batch has.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t
from libc.stdlib cimport free

from ....model.rules._rules cimport Fault
from ....model.rules._tables cimport POWER, Calendar, Link, Mode, Site, Transition, Use
from ....runtime._memory cimport resize
from ..timing._costs cimport Costs, Row
from ..timing._sequences cimport Sequences
from ..timing._timing cimport Timing
from ..timing._windows cimport Range, Window, is_within, open_starts
from ._prices cimport PricedCosts
from ._standby cimport BUSY, Standby
from ._usage cimport Usage

cdef enum:
    RUN_WORK = 20


@cython.final
cdef class Plan(Sequences):
    """For one thread. After a method of Sequences has changed it, it must `recount`."""

    def __init__(self, Costs costs not None, Usage usage not None, bint is_tied):
        self.is_tied, self.plain_costs, self.usage, self.standby = is_tied, costs, usage, Standby(usage)
        self.costs = PricedCosts(costs, self.standby) if is_tied else costs
        Sequences.__init__(self, Timing(self.costs))
        if is_tied:
            (<PricedCosts>self.costs).mates = self.mates
        cdef int gaps = self.rules.job_count + self.rules.machine_count
        self.end, self.begin = self.new_numbers(self.rules.job_count), self.new_numbers(self.rules.job_count)
        self.held_from = self.new_numbers(self.rules.job_count)
        self.gap_states = self.new_numbers(gaps)
        self.is_pending, self.pending = self.new_numbers(gaps), self.new_numbers(gaps)
        slots = self.rules.slot_count if self.rules.most_off_states else 0
        self.paths = np.zeros((self.rules.machine_count, slots), np.int32)
        self.uses = <Use*>self.memory.zeros(self.rules.most_uses, sizeof(Use))

    def __dealloc__(self):
        free(self.trail)

    @property
    def work(self):
        return self.work_done()

    cdef int recount(self) except -1 nogil:
        """Work out everything afresh from the sequences. It leaves the gaps to be settled."""
        cdef int index
        cdef Gap gap
        self.usage.clear()
        self.broken = self.waiting = self.left_out = self.pending_count = 0
        for index in range(self.rules.job_count):
            self.count_absent(index, self.machine[index] < 0)
        for index in range(self.rules.job_count + self.rules.machine_count):
            self.gap_states[index], self.is_pending[index] = OPEN, False
        for index in range(self.rules.machine_count):
            if self.rules.machines[index].off_count:
                self.paths[index, :] = BUSY
            gap = self.gap_after(index, -1)
            while gap.after >= 0:
                self.add_job(gap.after, 1)
                self.close_gap(gap)
                gap = self.gap_after(index, gap.after)
            self.close_gap(gap)
            self.commit()
        return 0

    cdef int set(self, int32_t* address, int value) except -1 nogil:
        if self.changes == self.room:
            resize(&self.trail, 2 * self.room + 64, sizeof(Change))
            self.room = 2 * self.room + 64
        self.trail[self.changes] = Change(address, address[0])
        self.changes += 1
        address[0] = value
        return 0

    cdef void undo(self, const Mark* mark) noexcept nogil:
        """A gap that was unsettled at the mark must not have been settled since."""
        while self.changes > mark.changes:
            self.changes -= 1
            self.trail[self.changes].address[0] = self.trail[self.changes].old
        self.usage.undo(mark.entries)
        self.usage.sums, self.broken, self.waiting, self.left_out = mark.sums, mark.broken, mark.waiting, mark.left_out

    cdef void commit(self) noexcept nogil:
        """Drop all marks."""
        self.changes = self.usage.entries = 0
        self.usage.sums.penalties = 0

    cdef int place(self, int job, Gap gap, int start) except -1 nogil:
        """At a start that the job's own rules allow."""
        self.open_gap(gap)
        self.assign(job, gap.machine, start)
        self.join(Gap(gap.machine, gap.before, job))
        self.join(Gap(gap.machine, job, gap.after))
        self.add_job(job, 1)
        self.close_gap(Gap(gap.machine, gap.before, job))
        return self.close_gap(Gap(gap.machine, job, gap.after))

    cdef int take_out(self, int job) except -1 nogil:
        cdef Gap gap = self.gap_round(job)
        self.open_gap(Gap(gap.machine, gap.before, job))
        self.open_gap(Gap(gap.machine, job, gap.after))
        self.add_job(job, -1)
        self.assign(job, -1, -1)
        self.join(gap)
        return self.close_gap(gap)

    cdef int lift(self, Gap gap) except -1 nogil:
        """Take all that lies between those two jobs out of the usage. It must be undone, or followed by `paste`."""
        cdef Gap inner = self.gap_after(gap.machine, gap.before)
        self.open_gap(inner)
        while inner.after != gap.after:
            self.add_job(inner.after, -1)
            inner = self.gap_after(gap.machine, inner.after)
            self.open_gap(inner)
        return 0

    cdef int paste(self, Gap gap, const int32_t* jobs, int count, const int32_t* starts) except -1 nogil:
        """Put those jobs in place of what was lifted, with `starts` by job. The caller sees to the jobs that left."""
        cdef int index, job, before = gap.before
        for index in range(count):
            job = jobs[index]
            self.assign(job, gap.machine, starts[job])
            self.join(Gap(gap.machine, before, job))
            self.add_job(job, 1)
            self.close_gap(Gap(gap.machine, before, job))
            before = job
        self.join(Gap(gap.machine, before, gap.after))
        return self.close_gap(Gap(gap.machine, before, gap.after))

    cdef int assign(self, int job, int machine, int start) except -1 nogil:
        """On machine -1, the job waits, or is left out if it is optional."""
        while job >= 0:
            self.count_absent(job, (machine < 0) - (self.machine[job] < 0))
            self.set(self.machine + job, machine)
            self.set(self.start + job, start)
            job = self.mates[job]
        return 0

    cdef inline void count_absent(self, int job, int sign) noexcept nogil:
        if self.rules.jobs[job].is_optional:
            self.left_out += sign
            self.usage.sums.cost += sign * self.rules.jobs[job].drop_cost
        else:
            self.waiting += sign

    cdef int join(self, Gap gap) except -1 nogil:
        self.set(self.next + gap.before if gap.before >= 0 else self.first_job + gap.machine, gap.after)
        return self.set(self.previous + gap.after if gap.after >= 0 else self.last_job + gap.machine, gap.before)

    cdef int add_job(self, int job, int sign) except -1 nogil:
        """To the usage, or with a sign of -1 from it."""
        if self.mates[job] < 0:
            return self.set(self.end + job, self.usage.add_job(job, self.machine[job], self.start[job], sign))
        cdef int end = self.usage.add_batch(job, self.mates, self.machine[job], self.start[job], sign)
        while job >= 0 and sign > 0:
            self.set(self.end + job, end)
            job = self.mates[job]
        return 0

    cdef int add_changeover(self, Gap gap, int sign) except -1 nogil:
        """With its fee, and with what the campaign of the next job holds before that starts."""
        cdef int job = gap.after
        if job < 0 or self.rules.machines[gap.machine].first_changeover < 0:
            return 0
        self.usage.sums.cost += sign * self.rules.changeover_fee(gap.machine, gap.before, job)
        cdef int count = self.rules.changeover_uses(gap.machine, self.begin[job], self.start[job], self.uses)
        if self.rules.jobs[job].held_count:
            count += self.rules.held_uses(job, self.held_from[job], self.start[job], self.uses + count)
        return self.usage.add_uses(self.uses, count, sign)

    cdef int add_path(self, Gap gap, int sign) except -1 nogil:
        """Add the path that `standby` has just found, or take the gap's own away."""
        cdef int32_t* own = &self.paths[gap.machine, 0]
        cdef const int32_t* path = self.standby.path if sign > 0 else own
        cdef int entry, first, time = self.wait_first(gap), end = self.wait_end(gap)
        cdef const Transition* transition
        while time < end:
            first, entry = time, path[time]
            transition = self.rules.transitions(gap.machine) + entry - 1
            while time < end and path[time] == entry:
                self.set(own + time, entry if sign > 0 else BUSY)
                time += transition.slots
            if transition.rate:
                self.usage.add(Use(POWER, first, time, sign * transition.rate))
            self.usage.work += 2 * (time - first)
        return 0

    cdef int open_gap(self, Gap gap) except -1 nogil:
        """Take it out of the usage, before either of its jobs changes."""
        cdef int32_t* state = self.gap_states + self.gap_index(gap)
        if state[0] == BROKEN:
            self.broken -= 1
        elif state[0] != OPEN:
            self.add_changeover(gap, -1)
        if state[0] == SETTLED and self.rules.machines[gap.machine].off_count:
            self.add_path(gap, -1)
        return self.set(state, OPEN)

    cdef int close_gap(self, Gap gap) except -1 nogil:
        cdef int index = self.gap_index(gap), start = self.start[gap.after] if gap.after >= 0 else -1
        if self.rules.gap_fault(gap.machine, gap.before, self.wait_first(gap), gap.after, start) != Fault.ALLOWED:
            self.broken += 1
            return self.set(self.gap_states + index, BROKEN)
        if gap.after >= 0:
            self.set(self.begin + gap.after, start - self.rules.changeover(gap.machine, gap.before, gap.after))
            if self.rules.jobs[gap.after].held_count:
                start = self.rules.held_from(gap.machine, gap.before, self.wait_first(gap), gap.after, start)
                self.set(self.held_from + gap.after, start)
            self.add_changeover(gap, 1)
        if not self.rules.machines[gap.machine].off_count:
            return self.set(self.gap_states + index, SETTLED)
        if not self.is_pending[index]:
            self.is_pending[index], self.pending[self.pending_count] = True, index
            self.pending_count += 1
        return self.set(self.gap_states + index, UNSETTLED)

    cdef int settle(self) except -1 nogil:
        """Give each unsettled gap, in turn, the standby path that is cheapest against the usage."""
        cdef int index, jobs = self.rules.job_count
        while self.pending_count:
            self.pending_count -= 1
            index = self.pending[self.pending_count]
            self.is_pending[index] = False
            if self.gap_states[index] != UNSETTLED:
                continue
            if index < jobs:
                self.settle_gap(self.gap_before(index))
            else:
                self.settle_gap(Gap(index - jobs, self.last_job[index - jobs], -1))
        return 0

    cdef int settle_gap(self, Gap gap) except -1 nogil:
        cdef int source = self.rules.state_after(gap.machine, gap.before)
        cdef int target = self.rules.state_before(gap.machine, gap.after)
        if self.standby.find_path(gap.machine, self.wait_first(gap), self.wait_end(gap), source, target):
            self.add_path(gap, 1)
            return self.set(self.gap_states + self.gap_index(gap), SETTLED)
        self.open_gap(gap)
        self.broken += 1
        return self.set(self.gap_states + self.gap_index(gap), BROKEN)

    cdef Window window(self, int job) noexcept nogil:
        """What its links to the jobs that are placed leave it."""
        cdef Window window = self.widest_window(job)
        while job >= 0:
            window, job = self.within_links(job, window), self.mates[job]
        return window

    cdef inline Window within_links(self, int job, Window window) noexcept nogil:
        """The part of a window that the links of this one job allow."""
        cdef const Site* site = &self.rules.site
        cdef const Link* link
        cdef int index
        for index in range(site.first_before[job], site.first_before[job + 1]):
            link = site.links_before + index
            if self.machine[link.job] >= 0:
                window.first_start = max(window.first_start, self.end[link.job] + link.min_wait)
                window.last_start = min(window.last_start, self.end[link.job] + link.max_wait)
        for index in range(site.first_after[job], site.first_after[job + 1]):
            link = site.links_after + index
            if self.machine[link.job] >= 0:
                window.first_end = max(window.first_end, self.start[link.job] - link.max_wait)
                window.last_end = min(window.last_end, self.start[link.job] - link.min_wait)
        return window

    cdef bint keeps_links(self, int job) noexcept nogil:
        return is_within(self.window(job), self.start[job], self.end[job])

    cdef Window nearest_run(self, int job, Gap gap, Window window, int step) noexcept nogil:
        """The job's first run in the window, or with a step of -1 its last, as a window. It starts at -1 if none.

        The run leaves attended slots for a changeover from the job before the gap, if there is one.
        """
        cdef const Calendar* calendar = self.rules.calendar(gap.machine)
        cdef const Row* row = self.plain_costs.row(job, gap.machine, 0)
        cdef Range starts = open_starts(calendar, window, row.length)
        cdef int start, end, changeover = self.rules.changeover(gap.machine, gap.before, job) if gap.before >= 0 else 0
        starts = Range(max(starts.first, row.first, changeover), min(starts.last, row.last))
        cdef int mate = self.mates[job]
        cdef const Row* own
        cdef Mode mode
        if mate >= 0:
            mode = self.rules.mode(job, gap.machine)
        while mate >= 0:
            # A job that is stretched can have no start before its own first, and none after its own last.
            own = self.plain_costs.row(mate, gap.machine, 0)
            starts, mate = Range(max(starts.first, own.first), min(starts.last, own.last)), self.mates[mate]
            row = self.plain_costs.row(job, gap.machine, 0)
        cdef int time = starts.first if step > 0 else starts.last
        self.usage.work += RUN_WORK
        while starts.first <= time <= starts.last:
            start, end = calendar.open_slot[time], calendar.open_slot[time + row.length - 1] + 1
            if row.cost[time] < INFINITY and self.rules.is_attended(gap.machine, start - changeover, start):
                if self.mates[job] < 0 or self.rules.mates_penalty(job, self.mates, &mode, start) >= 0:
                    return Window(start, start, end, end)
            time += step
        return Window(-1, -1, -1, -1)
