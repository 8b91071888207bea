"""The sequences with the load that they make, and a trail by which any change is undone.

The jobs that are placed keep to their own rules, their links and the horizon. A limit may be overloaded, and within a
move a *gap* between two jobs may be broken.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t
from libc.stdlib cimport free

from ....model.rules._rules cimport POWER, Calendar, Link, Machine, Mode, Run, Site, Use
from ....runtime._memory cimport resize
from .._costs cimport Row
from .._sequences cimport Sequences
from ._prices cimport LoadCosts, Range, Window, is_within, open_starts
from ._standby cimport BUSY, ON, Move

cdef enum:
    JOB_WORK = 40


@cython.final
cdef class Plan:
    """For one thread. It changes `sequences`, whose timing has LoadCosts."""

    def __init__(self, Sequences sequences not None):
        cdef int gaps = sequences.rules.job_count + sequences.rules.machine_count
        if not sequences.rules.job_count:
            raise ValueError("a plan needs a job")
        self.sequences, self.rules, self.costs = sequences, sequences.rules, <LoadCosts?>sequences.timing.costs
        self.load, self.standby = self.costs.load, self.costs.standby
        self.machine, self.start = &sequences.machine[0], &sequences.start[0]
        self.previous, self.next = &sequences.previous[0], &sequences.next[0]
        self.first_job, self.last_job = &sequences.first_job[0], &sequences.last_job[0]
        self.end, self.begin = self.new_numbers(self.rules.job_count), self.new_numbers(self.rules.job_count)
        self.gap_states = self.new_numbers(gaps)
        self.is_pending, self.pending = self.new_numbers(gaps), self.new_numbers(gaps)
        self.ways = np.zeros((self.rules.machine_count, self.rules.slot_count * bool(self.rules.most_off_states)), "i4")
        self.uses = <Use*>self.load.memory.zeros(self.rules.most_uses, sizeof(Use))

    def __dealloc__(self):
        free(self.trail)

    @property
    def work(self):
        return self.work_done()

    def placement(self):
        return self.sequences.placement()

    cdef int32_t* new_numbers(self, Py_ssize_t count) except NULL:
        return <int32_t*>self.load.memory.zeros(count, sizeof(int32_t))

    cdef int clear(self, int horizon) except -1 nogil:
        """Every job waits."""
        cdef int index
        self.horizon = self.sequences.horizon = horizon
        self.load.clear()
        self.penalties, self.broken, self.waiting, self.pending_count = 0, 0, self.rules.job_count, 0
        self.ways[:, :] = BUSY
        for index in range(self.rules.job_count + self.rules.machine_count):
            self.gap_states[index], self.is_pending[index] = OPEN, False
        for index in range(self.rules.job_count):
            self.machine[index] = self.start[index] = -1
        for index in range(self.rules.machine_count):
            self.first_job[index] = self.last_job[index] = -1
            self.close_gap(Gap(index, -1, -1))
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
        self.load.undo(mark.entries)
        self.load.totals, self.penalties = mark.totals, mark.penalties
        self.broken, self.waiting = mark.broken, mark.waiting

    cdef void commit(self) noexcept nogil:
        """Drop all marks."""
        self.changes = self.load.entries = 0
        self.load.totals.fines = 0

    cdef int place(self, int job, Gap gap, int start) except -1 nogil:
        """At a start that the job's own rules allow."""
        self.open_gap(gap)
        self.set(self.machine + job, gap.machine)
        self.set(self.start + job, start)
        self.join(Gap(gap.machine, gap.before, job))
        self.join(Gap(gap.machine, job, gap.after))
        self.add_job(job, 1)
        self.close_gap(Gap(gap.machine, gap.before, job))
        self.close_gap(Gap(gap.machine, job, gap.after))
        self.waiting -= 1
        return 0

    cdef int remove(self, int job) except -1 nogil:
        cdef Gap gap = Gap(self.machine[job], self.previous[job], self.next[job])
        self.open_gap(Gap(gap.machine, gap.before, job))
        self.open_gap(Gap(gap.machine, job, gap.after))
        self.add_job(job, -1)
        self.set(self.machine + job, -1)
        self.set(self.start + job, -1)
        self.join(gap)
        self.close_gap(gap)
        self.waiting += 1
        return 0

    cdef int join(self, Gap gap) except -1 nogil:
        self.set(self.next + gap.before if gap.before >= 0 else self.first_job + gap.machine, gap.after)
        return self.set(self.previous + gap.after if gap.after >= 0 else self.last_job + gap.machine, gap.before)

    cdef int add_job(self, int job, int sign) except -1 nogil:
        """To the load, or with a sign of -1 from it."""
        cdef Mode mode = self.rules.mode(job, self.machine[job])
        cdef Run run = self.rules.run(job, &mode, self.start[job])
        cdef int index
        self.set(self.end + job, run.end)
        self.penalties += sign * run.penalty
        for index in range(self.rules.uses(job, &mode, self.start[job], self.uses)):
            self.uses[index].amount *= sign
            self.load.add(self.uses[index])
        self.load.work += JOB_WORK
        return 0

    cdef int add_changeover(self, int job, int sign) except -1 nogil:
        cdef int index
        if job < 0 or self.begin[job] == self.start[job]:
            return 0
        for index in range(self.rules.changeover_uses(self.machine[job], self.begin[job], self.start[job], self.uses)):
            self.uses[index].amount *= sign
            self.load.add(self.uses[index])
        return 0

    cdef int add_way(self, Gap gap, int sign) except -1 nogil:
        """Add the way that `standby` has just found, or take the gap's own away."""
        cdef int32_t* own = &self.ways[gap.machine, 0]
        cdef const int32_t* way = self.standby.way if sign > 0 else own
        cdef int index, first, time = self.wait_first(gap), end = self.wait_end(gap)
        cdef const Move* move
        while time < end:
            first, index = time, way[time]
            move = self.standby.moves[gap.machine] + index
            while time < end and way[time] == index:
                self.set(own + time, index if sign > 0 else BUSY)
                time += move.slots
            if move.rate:
                self.load.add(Use(POWER, first, time, sign * move.rate))
            self.load.work += 2 * (time - first)
        return 0

    cdef int open_gap(self, Gap gap) except -1 nogil:
        """Take it out of the load, before either of its jobs changes."""
        cdef int32_t* state = self.gap_states + self.gap_index(gap)
        if state[0] == BROKEN:
            self.broken -= 1
        elif state[0] != OPEN:
            self.add_changeover(gap.after, -1)
        if state[0] == SETTLED and self.rules.machines[gap.machine].off_count:
            self.add_way(gap, -1)
        return self.set(state, OPEN)

    cdef int close_gap(self, Gap gap) except -1 nogil:
        cdef int index = self.gap_index(gap), changeover = self.changeover(gap.machine, gap.before, gap.after)
        if not self.holds(gap, changeover):
            self.broken += 1
            return self.set(self.gap_states + index, BROKEN)
        if gap.after >= 0:
            self.set(self.begin + gap.after, self.start[gap.after] - changeover)
            self.add_changeover(gap.after, 1)
        if not self.rules.machines[gap.machine].off_count:
            return self.set(self.gap_states + index, SETTLED)
        if not self.is_pending[index]:
            self.is_pending[index], self.pending[self.pending_count] = True, index
            self.pending_count += 1
        return self.set(self.gap_states + index, UNSETTLED)

    cdef bint holds(self, Gap gap, int changeover) noexcept nogil:
        cdef const Machine* own = self.rules.machines + gap.machine
        cdef int begin, down = 0
        if gap.after >= 0:
            begin = self.start[gap.after] - changeover
            return begin >= self.ready(gap) and self.rules.is_attended(gap.machine, begin, begin + changeover)
        if not own.off_count:
            return True
        if gap.before >= 0 or own.is_on:
            down = self.rules.off_states[own.first_off].down_slots
        return self.wait_first(gap) + down <= self.rules.slot_count

    cdef int settle(self) except -1 nogil:
        """Give each unsettled gap, in turn, the way that is cheapest against the load."""
        cdef int index, source, jobs = self.rules.job_count
        cdef Gap gap
        while self.pending_count:
            self.pending_count -= 1
            index = self.pending[self.pending_count]
            self.is_pending[index] = False
            if self.gap_states[index] == UNSETTLED:
                gap = self.gap_before(index) if index < jobs else Gap(index - jobs, self.last_job[index - jobs], -1)
                source = ON if gap.before >= 0 else self.standby.first_state(gap.machine)
                self.standby.find_way(gap.machine, self.wait_first(gap), self.wait_end(gap), source, gap.after < 0)
                self.add_way(gap, 1)
                self.set(self.gap_states + index, SETTLED)
        return 0

    cdef int wait_first(self, Gap gap) noexcept nogil:
        return self.end[gap.before] if gap.before >= 0 else self.rules.machines[gap.machine].first_slot

    cdef int wait_end(self, Gap gap) noexcept nogil:
        return self.begin[gap.after] if gap.after >= 0 else self.rules.slot_count

    cdef Window widest_window(self, int job) noexcept nogil:
        """Wherever the other jobs are."""
        cdef int first = min(self.rules.site.heads[job], self.horizon)
        cdef int last = max(self.horizon - self.rules.site.tails[job], 0)
        return Window(first, last - 1, first + 1, last)

    cdef Window window(self, int job) noexcept nogil:
        """What its links to the jobs that are placed leave it."""
        cdef Window window = self.widest_window(job)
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

        Somebody is there to change over from the gap's first job, if it has one.
        """
        cdef const Calendar* calendar = self.rules.calendar(gap.machine)
        cdef const Row* row = self.costs.plain.row(job, gap.machine, 0)
        cdef Range starts = open_starts(calendar, window, row.length)
        cdef int start, end, changeover = self.changeover(gap.machine, gap.before, job) if gap.before >= 0 else 0
        starts = Range(max(starts.first, row.first, changeover), min(starts.last, row.last))
        cdef int time = starts.first if step > 0 else starts.last
        self.load.work += JOB_WORK // 2
        while starts.first <= time <= starts.last:
            start, end = calendar.open_slot[time], calendar.open_slot[time + row.length - 1] + 1
            if row.cost[time] < INFINITY and self.rules.is_attended(gap.machine, start - changeover, start):
                return Window(start, start, end, end)
            time += step
        return Window(-1, -1, -1, -1)
