"""Makes a plan from any placement, finds places for the jobs that wait, and tidies a plan."""

import numpy as np

cimport cython
from libc.stdint cimport int32_t, int64_t

from ...model.rules._rules cimport Fault, Run
from ...model.rules._tables cimport POWER, Link, Machine, Mode, Site
from ...runtime._deadline cimport Deadline
from ._state cimport SearchState
from .insertion._gaps cimport Gaps, InsertionParams
from .insertion._orders cimport Orders
from .insertion._selection cimport Selection
from .plan._batches cimport bind, has_room, unbind
from .plan._plan cimport BROKEN, Gap, Mark, Plan
from .timing._costs cimport Row
from .timing._windows cimport Range, Window, is_within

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
    cdef Selection selection

    def __init__(self, SearchState state not None):
        self.orders, self.gaps, self.plan = state.orders, state.orders.gaps, state.plan
        self.selection = state.selection

    def fit(self, const int32_t[::1] machine, const int32_t[::1] start, int horizon, Deadline deadline not None):
        """Keep each job on its machine, and each machine's jobs in the order of their starts. The misfits wait.

        A machine that is tied to no other gets its cheapest starts. Otherwise each job stays near its own start.
        """
        if self.plan.is_tied:
            self.fit_near_starts(machine, start, horizon, deadline)
        else:
            self.plan.take_order(machine, start, horizon, deadline)
            with nogil:
                self.plan.recount()
        with nogil:
            self.settle_all(deadline)

    def insert_waiting(self, const int32_t[::1] order, double delay_weight, Deadline deadline not None):
        """Place the waiting jobs of `order` where they cost least, with `delay_weight` for each slot to their ends.

        An optional job goes in only if that is cheaper than leaving it out.
        """
        cdef int index, job
        with nogil:
            self.plan.usage.harden()
            for index in range(order.shape[0] if self.plan.waiting or self.plan.left_out else 0):
                job = order[index]
                if self.plan.machine[job] < 0 and not deadline.passed():
                    self.insert(job, delay_weight, DRAWN_HOSTS)
                if self.plan.machine[job] < 0 and self.plan.rules.host_count(job) > DRAWN_HOSTS:
                    if not deadline.passed():
                        self.insert(job, delay_weight, self.plan.rules.machine_count)
            self.plan.usage.reset_penalties()

    def tidy(self, Deadline deadline not None):
        """Move jobs of a valid plan to earlier starts on their machines for as long as that costs nothing."""
        cdef int32_t[::1] order
        cdef int index, job
        cdef bint has_moved = self.plan.is_valid()
        self.plan.usage.harden()
        while has_moved:
            order, has_moved = np.argsort(self.plan.placement()[1], kind="stable").astype(np.int32), False
            with nogil:
                for index in range(order.shape[0]):
                    job = order[index]
                    if self.plan.machine[job] < 0 or self.plan.leader[job] != job or deadline.passed():
                        continue
                    if self.may_advance(job):
                        has_moved |= self.advance(job)
            if has_moved and not self.plan.is_tied:
                # The timing program also moves runs of jobs, none of which could move alone.
                self.fit(*self.plan.placement(), self.plan.horizon, deadline)

    cdef int fit_near_starts(
        self, const int32_t[::1] machine, const int32_t[::1] start, int horizon, Deadline deadline
    ) except -1:
        """From the last job back, so that one which the horizon cuts off pushes the others earlier."""
        cdef int job, other, jobs = self.plan.rules.job_count
        if not machine.shape[0] == start.shape[0] == jobs or not 0 <= horizon <= self.plan.rules.slot_count:
            raise ValueError("one machine and one start a job, and a horizon within the slots, are needed")
        cdef int64_t[::1] wishes = self.wishes(machine, start)
        cdef int32_t[::1] order = np.lexsort((machine, wishes)).astype(np.int32)
        cdef int index = jobs - 1
        with nogil:
            self.plan.empty(horizon)
            self.plan.recount()
            while index >= 0 and wishes[order[index]] >= 0:
                job, index = order[index], index - 1
                while index >= 0 and self.plan.rules.machines[machine[job]].takes_batches:
                    other = order[index]
                    if machine[other] != machine[job] or wishes[other] != wishes[job]:
                        break
                    job, index = self.gather(other, job, machine[job]), index - 1
                self.put_first(job, machine[job], min(wishes[job], horizon), deadline)
                if self.plan.machine[job] < 0:
                    unbind(self.plan, job)
                self.plan.commit()
        return 0

    cdef int gather(self, int job, int leader, int machine) except -1 nogil:
        """Return the leader of the batch, which has the job too if there is room. Linked jobs have other wishes."""
        return bind(self.plan, job, leader, machine) if has_room(self.plan, leader, machine, job) else leader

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
            end = self.plan.start[gap.after] - self.plan.rules.changeover(machine, job, gap.after)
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
        if run.fault != Fault.ALLOWED or not is_within(window, start, run.end):
            return False
        return self.plan.rules.mates_penalty(job, self.plan.mates, &mode, start) >= 0

    cdef int settle_all(self, Deadline deadline) except -1 nogil:
        cdef int machine, job, left_out
        cdef Mark mark
        self.plan.usage.harden()
        for machine in range(self.plan.rules.machine_count if self.plan.broken else 0):
            self.mend(machine)
        while True:
            mark = self.plan.mark()
            for job in range(self.plan.rules.job_count if self.plan.left_out else 0):
                self.selection.enforce(job)
            self.selection.enforce_since(&mark)
            self.plan.settle()
            left_out = self.plan.left_out
            for machine in range(self.plan.rules.machine_count if self.plan.broken else 0):
                while self.mend(machine):
                    self.plan.settle()
            if self.plan.left_out == left_out:
                break
        self.plan.commit()
        # Under a shared meter, the paths that were chosen first have not seen the others yet.
        self.plan.usage.harden()
        for machine in range(self.plan.rules.machine_count if self.plan.usage.rows[POWER].totals else 0):
            self.settle_again(machine, deadline)
        self.plan.usage.reset_penalties()
        return 0

    cdef int mend(self, int machine) except -1 nogil:
        """Take out the job after each broken gap, or before it if it is the last. Return whether there was any."""
        cdef int after, job = self.plan.first_job[machine], absent = self.plan.waiting + self.plan.left_out
        cdef bint is_last_broken
        while job >= 0:
            after = self.plan.next[job]
            is_last_broken = self.plan.gap_states[self.plan.gap_index(Gap(machine, job, -1))] == BROKEN
            if self.plan.gap_states[job] == BROKEN or after < 0 and is_last_broken:
                self.plan.take_out(job)
                unbind(self.plan, job)
            job = after
        return self.plan.waiting + self.plan.left_out > absent

    cdef int settle_again(self, int machine, Deadline deadline) except -1 nogil:
        cdef Gap gap = self.plan.gap_after(machine, -1)
        while self.plan.rules.machines[machine].off_count and not deadline.passed():
            self.plan.open_gap(gap)
            self.plan.close_gap(gap)
            self.plan.settle()
            if gap.after < 0:
                break
            gap = self.plan.gap_after(machine, gap.after)
        self.plan.commit()
        return 0

    cdef int insert(self, int job, double delay_weight, int hosts) except -1 nogil:
        """The job goes in with the other waiting steps of its order, unless they are too many."""
        cdef Range anywhere = Range(0, self.plan.horizon)
        cdef Mark mark = self.plan.mark()
        self.gaps.params = InsertionParams(anywhere, delay_weight, 0, 0, 0, hosts, 0, NULL, 0, 0, 0, 0)
        if not self.orders.gather(job):
            self.orders.keep_only(job)
        self.orders.insert(False)
        if mark.left_out:
            self.selection.enforce_since(&mark)
        self.plan.settle()
        cdef bint is_needed = self.plan.waiting < mark.waiting or not self.plan.rules.jobs[job].is_optional
        cdef bint is_worse = self.plan.broken > mark.broken or self.plan.waiting > mark.waiting
        if is_worse or not is_needed and self.plan.rise(&mark) >= 0:
            self.plan.undo(&mark)
        self.plan.commit()
        return 0

    cdef bint may_advance(self, int job) noexcept nogil:
        """A quick test that spares most calls of `advance`, where a job's cost depends on nothing but its own start."""
        cdef int first, time, machine = self.plan.machine[job]
        cdef const Machine* own = self.plan.rules.machines + machine
        if self.plan.is_tied or own.off_count or own.first_changeover >= 0:
            return True
        cdef const int32_t* open_before = self.plan.rules.calendar(machine).open_before
        cdef const Row* row = self.plan.costs.row(job, machine, 0)
        cdef double cost = row.cost[open_before[self.plan.start[job]]]
        cdef Gap gap = self.plan.gap_after(machine, -1)
        while gap.after != job:
            first = max(open_before[self.plan.ready(gap)], row.first)
            for time in range(first, open_before[self.plan.start[gap.after]] - row.length + 1):
                if row.cost[time] <= cost:
                    return True
            gap = self.plan.gap_after(machine, gap.after)
        return False

    cdef int advance(self, int job) except -1 nogil:
        """Move the job to an earlier start on its machine if that costs nothing. Return whether it has moved."""
        cdef int32_t machine = self.plan.machine[job]
        cdef Range earlier = Range(0, self.plan.start[job] - 1)
        cdef int64_t cost = self.plan.cost()
        cdef Mark mark = self.plan.mark()
        self.gaps.params = InsertionParams(earlier, TIE_BREAK, 0, 0, 0, 0, 1, &machine, 0, 0, 0, 0)
        self.plan.take_out(job)
        self.orders.keep_only(job)
        self.orders.insert(True)
        self.plan.settle()
        if self.plan.machine[job] >= 0 and self.plan.is_valid() and self.plan.cost() <= cost:
            self.plan.commit()
            return True
        self.plan.undo(&mark)
        return False
