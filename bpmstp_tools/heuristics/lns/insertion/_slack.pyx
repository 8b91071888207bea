"""How far jobs can be pushed along their machines and their links, and the pushing itself.

A push passes on through shortest waits. A longest wait stops it. A batch moves whole, and its leader stands for it.
"""

cimport cython

from ....model.rules._tables cimport Link, Site
from ..plan._plan cimport Gap, Plan
from ..timing._windows cimport Window

cdef enum:
    MOST_PUSHES = 64


@cython.final
cdef class Slack:
    """For one thread. Times hold until it is told to `forget` them. Jobs more than `depth` pushes away stay."""

    def __init__(self, Plan plan not None):
        self.plan, self.stamp = plan, 1
        self.latest_starts = <Known*>plan.memory.zeros(plan.rules.job_count, sizeof(Known))
        self.earliest_ends = <Known*>plan.memory.zeros(plan.rules.job_count, sizeof(Known))

    cdef int latest_start(self, int job, int depth) noexcept nogil:
        if not depth:
            return self.plan.start[job]
        if self.latest_starts[job].stamp == self.stamp:
            return self.latest_starts[job].time
        cdef Window window = self.plan.window(job)
        cdef int machine = self.plan.machine[job], after = self.plan.next[job], end = self.plan.last_end(machine)
        if after >= 0:
            end = self.latest_start(after, depth - 1) - self.plan.rules.changeover(machine, job, after)
        end = self.before_successors(job, end, depth - 1)
        window.first_start, window.last_end = self.plan.start[job], min(end, self.plan.widest_window(job).last_end)
        window = self.plan.nearest_run(job, self.plan.gap_before(job), window, -1)
        self.latest_starts[job] = Known(self.stamp, max(window.last_start, self.plan.start[job]))
        return self.latest_starts[job].time

    cdef int earliest_end(self, int job, int depth) noexcept nogil:
        if not depth:
            return self.plan.end[job]
        if self.earliest_ends[job].stamp == self.stamp:
            return self.earliest_ends[job].time
        cdef Window window = self.plan.window(job)
        cdef Gap gap = self.plan.gap_before(job)
        cdef int start = self.earliest_end(gap.before, depth - 1) if gap.before >= 0 else self.plan.ready(gap)
        start += self.plan.rules.changeover(gap.machine, gap.before, job)
        start = self.after_predecessors(job, start, depth - 1)
        window.first_start, window.last_end = max(start, self.plan.widest_window(job).first_start), self.plan.end[job]
        window = self.plan.nearest_run(job, gap, window, 1)
        self.earliest_ends[job] = Known(self.stamp, window.last_end if window.last_end >= 0 else self.plan.end[job])
        return self.earliest_ends[job].time

    cdef Window window(self, int job, int depth) noexcept nogil:
        """What its links leave a job, if the others are pushed."""
        cdef Window window = self.plan.window(job), widest = self.plan.widest_window(job)
        window.first_start = self.after_predecessors(job, widest.first_start, depth)
        window.last_end = self.before_successors(job, widest.last_end, depth)
        return window

    cdef inline int after_predecessors(self, int job, int start, int depth) noexcept nogil:
        """The first start from `start` on that they allow."""
        cdef const Site* site = &self.plan.rules.site
        cdef const Link* link
        cdef int index
        while job >= 0:
            for index in range(site.first_before[job], site.first_before[job + 1]):
                link = site.links_before + index
                if self.plan.machine[link.job] >= 0:
                    start = max(start, self.earliest_end(self.plan.leader[link.job], depth) + link.min_wait)
            job = self.plan.mates[job]
        return start

    cdef inline int before_successors(self, int job, int end, int depth) noexcept nogil:
        cdef const Site* site = &self.plan.rules.site
        cdef const Link* link
        cdef int index
        while job >= 0:
            for index in range(site.first_after[job], site.first_after[job + 1]):
                link = site.links_after + index
                if self.plan.machine[link.job] >= 0:
                    end = min(end, self.latest_start(self.plan.leader[link.job], depth) - link.min_wait)
            job = self.plan.mates[job]
        return end

    cdef int make_room(self, int job, Gap gap, int start, int end) except -1 nogil:
        """For a job that waits. Whether all the pushes could be made; one may still have undone another."""
        self.pushes = 0
        return self.clear_after(job, gap, end) and self.clear_before(job, gap, start)

    cdef int clear_after(self, int job, Gap gap, int end) except -1 nogil:
        cdef const Site* site = &self.plan.rules.site
        cdef const Link* link
        cdef int index
        if not self.push_later(gap.after, end + self.plan.rules.changeover(gap.machine, job, gap.after)):
            return False
        while job >= 0:
            for index in range(site.first_after[job], site.first_after[job + 1]):
                link = site.links_after + index
                if not self.push_later(self.plan.leader[link.job], end + link.min_wait):
                    return False
            job = self.plan.mates[job]
        return True

    cdef int clear_before(self, int job, Gap gap, int start) except -1 nogil:
        cdef const Site* site = &self.plan.rules.site
        cdef const Link* link
        cdef int index
        if not self.push_earlier(gap.before, start - self.plan.rules.changeover(gap.machine, gap.before, job)):
            return False
        while job >= 0:
            for index in range(site.first_before[job], site.first_before[job + 1]):
                link = site.links_before + index
                if not self.push_earlier(self.plan.leader[link.job], start - link.min_wait):
                    return False
            job = self.plan.mates[job]
        return True

    cdef int push_later(self, int job, int least_start) except -1 nogil:
        if job < 0 or self.plan.machine[job] < 0 or self.plan.start[job] >= least_start:
            return True
        cdef Gap gap = self.plan.gap_round(job)
        cdef Window run = self.plan.window(job)
        run.first_start, run.last_end = least_start, self.plan.widest_window(job).last_end
        run = self.plan.nearest_run(job, gap, run, 1)
        self.pushes += 1
        if run.first_start < 0 or self.pushes > MOST_PUSHES:
            return False
        return self.clear_after(job, gap, run.last_end) and self.shift(job, run.first_start)

    cdef int push_earlier(self, int job, int most_end) except -1 nogil:
        if job < 0 or self.plan.machine[job] < 0 or self.plan.end[job] <= most_end:
            return True
        cdef Gap gap = self.plan.gap_before(job)
        cdef Window run = self.plan.window(job)
        run.first_start, run.last_end = self.plan.widest_window(job).first_start, most_end
        run = self.plan.nearest_run(job, gap, run, -1)
        self.pushes += 1
        if run.first_start < 0 or self.pushes > MOST_PUSHES:
            return False
        return self.clear_before(job, gap, run.first_start) and self.shift(job, run.first_start)

    cdef int shift(self, int job, int start) except -1 nogil:
        cdef Gap before = self.plan.gap_before(job), after = self.plan.gap_after(before.machine, job)
        self.plan.open_gap(before)
        self.plan.open_gap(after)
        self.plan.add_job(job, -1)
        self.plan.assign(job, before.machine, start)
        self.plan.add_job(job, 1)
        self.plan.close_gap(before)
        self.plan.close_gap(after)
        return True
