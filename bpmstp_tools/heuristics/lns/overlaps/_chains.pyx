"""The one move of the overlap search: a chain of linked steps takes its cheapest machines and starts.

A dynamic program along the chain keeps the waits within it. All other jobs stay, and conflicts with them are priced.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memcpy, memset

from ....model.rules._tables cimport Link, Site
from ....runtime._random cimport below
from ....runtime._vector cimport lower_to_sums
from ..plan._prices cimport PricedCosts
from ..plan._standby cimport Standby
from ..timing._costs cimport Costs, Row
from ..timing._waits cimport add_least_after
from ..timing._windows cimport Range, Window, open_starts, window_in_order
from ._conflicts cimport Conflicts

cdef enum:
    PRICE_WORK = 60


@cython.final
cdef class Chain:
    """For one thread."""

    def __init__(self, Conflicts conflicts not None, Costs plain not None):
        cdef int index
        self.conflicts, self.layout, self.rules = conflicts, conflicts.layout, conflicts.rules
        self.plain, self.priced = plain, PricedCosts(plain, Standby(self.layout.usage))
        for index in range(MOST_STEPS):
            self.steps[index].by_start = self.layout.usage.new_slots()
            self.steps[index].by_end = self.layout.usage.new_slots()
        self.costs = self.layout.usage.new_slots()
        self.spare = <double*>self.layout.usage.memory.zeros(2 * (self.rules.slot_count + 1), sizeof(double))

    cdef void draw(self, int job, int before, int most, uint64_t* random) noexcept nogil:
        """Take up to `most` steps along random links, of which up to so many come `before` the job."""
        cdef const Site* site = &self.rules.site
        cdef const Link* link
        cdef int index, count
        self.steps[0].job, self.count = job, 1
        while self.count <= before and (count := site.first_before[job + 1] - site.first_before[job]):
            link = site.links_before + site.first_before[job] + below(random, count)
            for index in range(self.count, 0, -1):
                self.steps[index].job, self.steps[index].waits = self.steps[index - 1].job, self.steps[index - 1].waits
            job = self.steps[0].job = link.job
            self.steps[0].waits = Range(link.min_wait, link.max_wait)
            self.count += 1
        job = self.steps[self.count - 1].job
        while self.count < most and (count := site.first_after[job + 1] - site.first_after[job]):
            link = site.links_after + site.first_after[job] + below(random, count)
            self.steps[self.count - 1].waits = Range(link.min_wait, link.max_wait)
            job = self.steps[self.count].job = link.job
            self.count += 1

    cdef Range span(self, int margin) noexcept nogil:
        """The starts within so many slots of the steps' own, or all if one has no place."""
        cdef Range span = Range(self.layout.horizon, 0)
        cdef int index, start
        for index in range(self.count):
            start = self.layout.start[self.steps[index].job]
            if start < 0:
                return Range(0, self.layout.horizon)
            span = Range(min(span.first, start - margin), max(span.last, start + margin))
        return span

    cdef int move(self, Range span) except -1 nogil:
        """Every step starts within the span. If they cannot, all stay."""
        cdef Step* step
        cdef int index
        for index in range(self.count):
            step = self.steps + index
            step.machine, step.start = self.layout.machine[step.job], self.layout.start[step.job]
            self.layout.lift(step.job)
        index = self.count - 1
        while index >= 0 and self.tabulate(index, span):
            index -= 1
        if index < 0:
            self.choose()
        for index in range(self.count):
            step = self.steps + index
            if step.machine >= 0:
                self.layout.place(step.job, step.machine, step.start)
        return 0

    cdef bint tabulate(self, int index, Range span) noexcept nogil:
        """Fill the step's tables from those of the next. Return whether its window has room."""
        cdef Step* step = self.steps + index
        cdef Window* window = &step.window
        cdef Range starts, ends
        cdef int slot
        window[0] = window_in_order(&self.rules.site, step.job, self.layout.horizon)
        window.first_start, window.last_start = max(window.first_start, span.first), min(window.last_start, span.last)
        window.first_end = window.first_start + 1
        if index + 1 < self.count:
            starts = Range(step[1].window.first_start, step[1].window.last_start)
            window.first_end = max(window.first_end, starts.first - step.waits.last)
            window.last_end = min(window.last_end, starts.last - step.waits.first)
        window.last_start = min(window.last_start, window.last_end - 1)
        if window.first_start > window.last_start or window.first_end > window.last_end:
            return False
        ends = Range(window.first_end, window.last_end)
        memset(step.by_end + ends.first, 0, (ends.last - ends.first + 1) * sizeof(double))
        if index + 1 < self.count:
            self.layout.usage.work += add_least_after(
                step.by_end, ends, step[1].by_start, starts, step.waits, self.spare
            )
        for slot in range(window.first_start, window.last_start + 1):
            step.by_start[slot] = INFINITY
        for index in range(self.rules.host_count(step.job)):
            self.tabulate_machine(step, self.rules.host(step.job, index))
        return True

    cdef void tabulate_machine(self, Step* step, int machine) noexcept nogil:
        cdef Range starts = self.price(step.job, machine, step.window)
        cdef const int32_t* slots = self.rules.calendar(machine).open_slot
        cdef int time, slot, length = self.plain.row(step.job, machine, 0).length
        cdef int count = starts.last - starts.first + 1
        if count <= 0:
            return
        slot = slots[starts.first]
        if slots[starts.last + length - 1] - slot == count + length - 2:
            lower_to_sums(step.by_start + slot, self.costs + starts.first, step.by_end + slot + length, count)
            return
        for time in range(starts.first, starts.last + 1):
            slot = slots[time]
            step.by_start[slot] = min(step.by_start[slot], self.costs[time] + step.by_end[slots[time + length - 1] + 1])
        self.layout.usage.work += count

    cdef Range price(self, int job, int machine, Window window) noexcept nogil:
        """Set the `costs` of the job's starts within the window, and return those starts. Both are in open time."""
        cdef const Row* row = self.plain.row(job, machine, 0)
        cdef int earliest = self.rules.on_times[machine].earliest + self.rules.changeover(machine, -1, job)
        window.first_start = max(window.first_start, earliest)
        window.last_end = min(window.last_end, self.rules.on_times[machine].latest)
        cdef Range starts = open_starts(self.rules.calendar(machine), window, row.length)
        starts = Range(max(starts.first, row.first), min(starts.last, row.last))
        self.layout.usage.work += PRICE_WORK
        cdef int count = starts.last - starts.first + 1
        if count > 0:
            memcpy(self.costs + starts.first, row.cost + starts.first, count * sizeof(double))
            self.conflicts.price(job, machine, row.length, starts, self.costs)
            self.priced.add_surcharges(job, machine, starts, self.costs)
            self.layout.usage.work += count // 2
        return starts

    cdef void choose(self) noexcept nogil:
        """Trace the cheapest way through the tables. If there is none, the first step has no start, and all stay."""
        cdef Range starts = Range(0, self.layout.horizon)
        cdef Step* step
        cdef int index, slot, start, end
        cdef double least
        for index in range(self.count):
            step, least = self.steps + index, INFINITY
            starts = Range(max(starts.first, step.window.first_start), min(starts.last, step.window.last_start))
            for slot in range(starts.first, starts.last + 1):
                if step.by_start[slot] < least:
                    least, start = step.by_start[slot], slot
            self.layout.usage.work += max(starts.last - starts.first, 0)
            if least == INFINITY:
                return
            end = self.choose_machine(step, start)
            starts = Range(end + step.waits.first, end + step.waits.last)

    cdef int choose_machine(self, Step* step, int start) noexcept nogil:
        """Give the step that start, on the machine from which its table has the cost. Return its end."""
        cdef Window window = Window(start, start, step.window.first_end, step.window.last_end)
        cdef int index, machine, end, best_end = 0
        cdef double least = INFINITY
        cdef Range starts
        for index in range(self.rules.host_count(step.job)):
            machine = self.rules.host(step.job, index)
            starts = self.price(step.job, machine, window)
            if starts.first == starts.last:
                end = starts.first + self.plain.row(step.job, machine, 0).length
                end = self.rules.calendar(machine).open_slot[end - 1] + 1
                if self.costs[starts.first] + step.by_end[end] < least:
                    least = self.costs[starts.first] + step.by_end[end]
                    step.machine, step.start, best_end = machine, start, end
        return best_end
