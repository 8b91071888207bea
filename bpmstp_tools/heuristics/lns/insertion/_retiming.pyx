"""The timing program on a segment of one machine, against what the others use, and within what links allow."""

cimport cython
from libc.math cimport INFINITY

from ....model.rules._tables cimport Calendar, Machine
from ..timing._timing cimport Segment, put
from ..plan._plan cimport Gap, Mark, Plan
from ..timing._windows cimport Window


@cython.final
cdef class Retiming:
    """For one thread."""

    def __init__(self, Plan plan not None):
        self.plan, self.timing, self.segment = plan, plan.timing, plan.segment
        self.starts = plan.new_numbers(plan.rules.job_count)

    cdef int retime(self, int machine, int time) except -1 nogil:
        """Give the jobs round that time their cheapest starts. Return whether it could."""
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
        self.plan.costs.set_window(job, window)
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
        """Take a segment out of the usage, and price it."""
        cdef const Machine* own = self.plan.rules.machines + machine
        cdef Segment* segment = self.segment
        cdef int most = min(self.most_jobs, <int>MOST_JOBS, self.timing.capacity)
        self.plan.cut(segment, machine, self.plan.first_near(machine, time, most), most)
        self.set_windows()
        self.plan.lift(Gap(machine, segment.before, segment.after))
        self.plan.costs.refresh()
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
        cdef Window window
        for index in range(self.segment.count):
            job = self.segment.jobs[index]
            rest += calendar.open_before[self.plan.end[job]] - calendar.open_before[self.plan.start[job]]
        for index in range(self.segment.count):
            job = self.segment.jobs[index]
            window = self.plan.window(job)
            window.first_start = max(window.first_start, self.segment.begin + before, self.plan.start[job] - self.reach)
            window.last_start = min(window.last_start, self.segment.end - rest, self.plan.start[job] + self.reach)
            self.plan.costs.set_window(job, window)
            before += calendar.open_before[self.plan.end[job]] - calendar.open_before[self.plan.start[job]]
            rest -= calendar.open_before[self.plan.end[job]] - calendar.open_before[self.plan.start[job]]

    cdef void keep(self, double rise) noexcept nogil:
        cdef const Segment* segment = self.segment
        cdef int index
        if not self.timing.find_starts(self.segment, self.starts):
            return
        self.best.gap = Gap(segment.machine, segment.before, segment.after)
        self.best.count, self.best.rise = segment.count, rise
        for index in range(segment.count):
            self.best.jobs[index] = segment.jobs[index]

    cdef int apply_best(self) except -1 nogil:
        """Return whether it could be done. If not, nothing has changed."""
        cdef Mark mark = self.plan.mark()
        if self.best.rise == INFINITY:
            return False
        self.plan.lift(self.best.gap)
        if self.paste():
            return True
        self.plan.undo(&mark)
        return False

    cdef int paste(self) except -1 nogil:
        """Put the best in place of what was lifted. False if two linked jobs have both moved, and too far."""
        cdef int index
        self.plan.paste(self.best.gap, self.best.jobs, self.best.count, self.starts)
        for index in range(self.best.count):
            if not self.plan.keeps_links(self.best.jobs[index]):
                return False
        return True
