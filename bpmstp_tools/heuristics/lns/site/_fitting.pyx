"""Makes a plan from nothing or from any placement, and tidies one."""

import numpy as np

cimport cython
from libc.stdint cimport int32_t, int64_t

from ....model.rules._rules cimport Fault, Link, Mode, Run, Site
from ....runtime._deadline cimport Deadline
from ._gaps cimport Gaps, Manner
from ._orders cimport Orders
from ._plan cimport BROKEN, Gap, Mark, Plan
from ._prices cimport Range, Window, is_within

cdef enum:
    # A job tries so many machines at first.
    DRAWN_HOSTS = 32

# Less than any cost, all of which are whole numbers.
cdef double TIE_BREAK = 2.0**-20


@cython.final
cdef class Fitting:
    """For one thread. It leaves the plan settled, and with no broken gap but that of a machine that is never off."""

    cdef Plan plan
    cdef Gaps gaps
    cdef Orders orders

    def __init__(self, Orders orders not None):
        self.orders, self.gaps, self.plan = orders, orders.gaps, orders.plan

    def load(self, const int32_t[::1] machine, const int32_t[::1] start, int horizon, Deadline deadline not None):
        """Keep each job on its machine and as near to its start as the others allow. Those that do not fit wait."""
        cdef int index, job, jobs = self.plan.rules.job_count
        if not machine.shape[0] == start.shape[0] == jobs or not 0 <= horizon <= self.plan.rules.slot_count:
            raise ValueError("one machine and one start a job, and a horizon within the slots, are needed")
        cdef int64_t[::1] wishes = self.wishes(machine, start)
        cdef int32_t[::1] order = np.argsort(wishes, kind="stable").astype(np.int32)
        with nogil:
            self.plan.clear(horizon)
            for index in range(jobs - 1, -1, -1):
                job = order[index]
                if wishes[job] >= 0:
                    self.put_first(job, machine[job], min(wishes[job], horizon), deadline)
                    self.plan.commit()
            for index in range(self.plan.rules.machine_count):
                self.mend(index)
            self.settle_all(deadline)

    def dispatch(self, const int32_t[::1] order, double haste, Deadline deadline not None):
        """Place the waiting jobs of `order` where they cost least, at that cost for each slot up to their ends."""
        cdef int index, job
        with nogil:
            self.plan.load.harden()
            for index in range(order.shape[0]):
                job = order[index]
                if self.plan.machine[job] < 0 and not deadline.passed():
                    self.insert(job, haste, DRAWN_HOSTS)
                if self.plan.machine[job] < 0 and self.plan.host_count(job) > DRAWN_HOSTS and not deadline.passed():
                    self.insert(job, haste, self.plan.rules.machine_count)
            self.plan.load.reset_fines()

    def tidy(self, Deadline deadline not None):
        """Move jobs of a valid plan to earlier starts on their machines for as long as that costs nothing."""
        cdef int32_t[::1] order
        cdef int index
        cdef bint has_moved = self.plan.is_valid()
        self.plan.load.harden()
        while has_moved:
            order, has_moved = np.argsort(self.plan.sequences.start, kind="stable").astype(np.int32), False
            with nogil:
                for index in range(order.shape[0]):
                    if not deadline.passed() and self.advance(order[index]):
                        has_moved = True

    cdef wishes(self, const int32_t[::1] machine, const int32_t[::1] start):
        """The starts, each put off until its shortest waits are over. They are -1 for jobs that have none."""
        cdef const Site* site = &self.plan.rules.site
        cdef const Link* link
        cdef int rank, index, job, duration
        found = np.full(self.plan.rules.job_count, -1, np.int64)
        cdef int64_t[::1] wishes = found
        for rank in range(self.plan.rules.job_count):
            job = site.order[rank]
            if not 0 <= machine[job] < self.plan.rules.machine_count or start[job] < 0:
                continue
            wishes[job] = start[job]
            for index in range(site.first_before[job], site.first_before[job + 1]):
                link = site.links_before + index
                if wishes[link.job] >= 0:
                    duration = self.plan.rules.mode(link.job, machine[link.job]).duration
                    wishes[job] = max(wishes[job], wishes[link.job] + duration + link.min_wait)
        return found

    cdef int put_first(self, int job, int machine, int wish, Deadline deadline) except -1 nogil:
        """Before all others on the machine: at the last start up to `wish`, or else at the first after it."""
        cdef Gap gap = self.plan.gap_after(machine, -1)
        cdef Window window = self.plan.window(job), early, run
        cdef int end = self.plan.last_end(machine)
        if gap.after >= 0:
            end = self.plan.start[gap.after] - self.plan.changeover(machine, job, gap.after)
        window.first_start, window.last_end = max(window.first_start, self.plan.ready(gap)), min(window.last_end, end)
        if self.can_start(job, machine, wish, window):
            return self.plan.place(job, gap, wish)
        if deadline.passed():
            return 0
        early = window
        early.last_start = min(window.last_start, wish)
        run = self.plan.nearest_run(job, gap, early, -1)
        if run.first_start < 0:
            run = self.plan.nearest_run(job, gap, window, 1)
        if run.first_start >= 0:
            self.plan.place(job, gap, run.first_start)
        return 0

    cdef bint can_start(self, int job, int machine, int start, Window window) noexcept nogil:
        cdef Mode mode = self.plan.rules.mode(job, machine)
        cdef Run run = self.plan.rules.run(job, &mode, start)
        return run.fault == Fault.ALLOWED and is_within(window, start, run.end)

    cdef int mend(self, int machine) except -1 nogil:
        """Take out the jobs that cannot be changed over to."""
        cdef int after, job = self.plan.first_job[machine]
        while job >= 0:
            after = self.plan.next[job]
            if self.plan.gap_states[job] == BROKEN:
                self.plan.remove(job)
            job = after
        return 0

    cdef int settle_all(self, Deadline deadline) except -1 nogil:
        """Twice, so that each wait has seen all the others."""
        cdef int machine
        cdef Gap gap
        self.plan.load.harden()
        self.plan.settle()
        self.plan.load.harden()
        for machine in range(self.plan.rules.machine_count):
            gap = self.plan.gap_after(machine, -1)
            while self.plan.rules.machines[machine].off_count and not deadline.passed():
                self.plan.open_gap(gap)
                self.plan.close_gap(gap)
                self.plan.settle()
                if gap.after < 0:
                    break
                gap = self.plan.gap_after(machine, gap.after)
            self.plan.commit()
        self.plan.load.reset_fines()
        return 0

    cdef int insert(self, int job, double haste, int hosts) except -1 nogil:
        """With its whole order, unless that is too large."""
        cdef Range anywhere = Range(0, self.plan.horizon)
        self.gaps.manner = Manner(anywhere, haste, 0, 0, 0, hosts, 0, NULL, 0)
        if not self.orders.gather(job):
            self.orders.keep_only(job)
        self.orders.insert(anywhere, False)
        self.plan.settle()
        self.plan.commit()
        return 0

    cdef int advance(self, int job) except -1 nogil:
        """Whether it has moved."""
        cdef int32_t machine = self.plan.machine[job]
        cdef Range earlier = Range(0, self.plan.start[job] - 1)
        cdef int64_t cost = self.plan.cost()
        cdef Mark mark = self.plan.mark()
        self.gaps.manner = Manner(earlier, TIE_BREAK, 0, 0, 0, 0, 1, &machine, 0)
        self.plan.remove(job)
        self.orders.keep_only(job)
        self.orders.insert(earlier, True)
        self.plan.settle()
        if self.plan.is_valid() and self.plan.cost() <= cost:
            self.plan.commit()
            return True
        self.plan.undo(&mark)
        return False
