"""The timing program on a segment of one machine, against the others' load and within the windows that links leave."""

cimport cython
from libc.math cimport INFINITY

from ....model.rules._rules cimport Calendar, Machine
from .._timing cimport Segment, put
from ._plan cimport Gap, Mark, Plan
from ._prices cimport Window


@cython.final
cdef class Retiming:
    """For one thread."""

    def __init__(self, Plan plan not None):
        self.plan, self.timing, self.segment = plan, plan.sequences.timing, plan.sequences.segment
        self.starts = plan.new_numbers(plan.rules.job_count)

    cdef int retime(self, int machine, int time) except -1 nogil:
        """Give the jobs round that time their cheapest starts. Whether it could."""
        cdef Mark mark = self.plan.mark()
        self.cut(machine, time)
        if self.timing.update(self.segment) < INFINITY:
            self.keep(0)
            if self.paste():
                return True
        self.plan.undo(&mark)
        return False

    cdef int try_segment(self, int job, int machine, int time) except -1 nogil:
        """Keep the waiting job's cheapest position round that time as the `best`, if it is."""
        cdef Segment* segment = self.segment
        cdef Mark mark = self.plan.mark()
        cdef Window window = self.plan.window(job)
        cdef int position, best_position = -1
        cdef double cost, least = self.best.rise
        self.cut(machine, time)
        window.first_start, window.last_end = max(window.first_start, segment.begin), min(window.last_end, segment.end)
        self.plan.costs.windows[job] = window
        if segment.count < self.timing.capacity and self.timing.update(segment) < INFINITY:
            for position in range(segment.count + 1):
                cost = self.timing.insertion_cost(segment, job, position) - segment.cost
                if cost < least:
                    least, best_position = cost, position
        if best_position >= 0:
            put(segment, best_position, job)
            self.keep(least)
        self.plan.undo(&mark)
        return 0

    cdef int cut(self, int machine, int time) except -1 nogil:
        """Take a segment out of the load, and price it."""
        cdef const Machine* own = self.plan.rules.machines + machine
        cdef Segment* segment = self.segment
        cdef int most = min(self.most_jobs, <int>MOST_JOBS, self.timing.capacity)
        self.plan.sequences.cut(segment, machine, self.plan.sequences.first_near(machine, time, most), most)
        self.set_windows()
        self.lift(Gap(machine, segment.before, segment.after))
        self.plan.costs.forget()
        if own.first_changeover >= 0:
            self.plan.costs.price_changeovers(machine, segment.begin, segment.end)
        cdef int end = segment.end if segment.after >= 0 else self.plan.rules.slot_count
        if own.off_count:
            self.plan.standby.price(machine, segment.begin, end)
        return 0

    cdef void set_windows(self) noexcept nogil:
        """Only starts that leave the other jobs room are worth pricing."""
        cdef const Calendar* calendar = self.plan.rules.calendar(self.segment.machine)
        cdef int index, job, before = 0, rest = 0
        cdef Window* window
        for index in range(self.segment.count):
            job = self.segment.jobs[index]
            rest += calendar.open_before[self.plan.end[job]] - calendar.open_before[self.plan.start[job]]
        for index in range(self.segment.count):
            job = self.segment.jobs[index]
            window = self.plan.costs.windows + job
            window[0] = self.plan.window(job)
            window.first_start = max(window.first_start, self.segment.begin + before, self.plan.start[job] - self.reach)
            window.last_start = min(window.last_start, self.segment.end - rest, self.plan.start[job] + self.reach)
            before += calendar.open_before[self.plan.end[job]] - calendar.open_before[self.plan.start[job]]
            rest -= calendar.open_before[self.plan.end[job]] - calendar.open_before[self.plan.start[job]]

    cdef int lift(self, Gap gap) except -1 nogil:
        """Take all between those two jobs out of the load."""
        cdef Gap inner = self.plan.gap_after(gap.machine, gap.before)
        self.plan.open_gap(inner)
        while inner.after != gap.after:
            self.plan.add_job(inner.after, -1)
            inner = self.plan.gap_after(gap.machine, inner.after)
            self.plan.open_gap(inner)
        return 0

    cdef void keep(self, double rise) noexcept nogil:
        cdef const Segment* segment = self.segment
        cdef int index
        if not self.timing.find_starts(self.segment, self.starts):
            return
        self.best.gap = Gap(segment.machine, segment.before, segment.after)
        self.best.count, self.best.rise = segment.count, rise
        for index in range(segment.count):
            self.best.jobs[index], self.best.starts[index] = segment.jobs[index], self.starts[segment.jobs[index]]

    cdef int apply_best(self) except -1 nogil:
        """Whether it could be done. If not, nothing has changed."""
        cdef Mark mark = self.plan.mark()
        if self.best.rise == INFINITY:
            return False
        self.lift(self.best.gap)
        if self.paste():
            return True
        self.plan.undo(&mark)
        return False

    cdef int paste(self) except -1 nogil:
        """Put the best in place of what was lifted. False if two linked jobs have both moved, and too far."""
        cdef int index, job, machine = self.best.gap.machine, before = self.best.gap.before
        for index in range(self.best.count):
            job = self.best.jobs[index]
            self.plan.waiting -= self.plan.machine[job] < 0
            self.plan.set(self.plan.machine + job, machine)
            self.plan.set(self.plan.start + job, self.best.starts[index])
            self.plan.join(Gap(machine, before, job))
            self.plan.add_job(job, 1)
            self.plan.close_gap(Gap(machine, before, job))
            before = job
        self.plan.join(Gap(machine, before, self.best.gap.after))
        self.plan.close_gap(Gap(machine, before, self.best.gap.after))
        for index in range(self.best.count):
            if not self.plan.keeps_links(self.best.jobs[index]):
                return False
        return True
