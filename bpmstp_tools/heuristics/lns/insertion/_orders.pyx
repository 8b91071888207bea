"""Puts the waiting steps of an order into gaps, by a dynamic program along their links.

From the last step back, each gets the least cost of itself and all that follow it, for each start. The steps are then
placed from the first on. For a chain that is exact. Where steps join, each sees the whole cost of the one they share.
A job with no links is an order of one step.
"""

cimport cython
from libc.math cimport INFINITY

from ....model.rules._tables cimport Link, Site
from ._gaps cimport Gaps
from ..timing._waits cimport add_least_after
from ..timing._windows cimport Range, Window

cdef enum:
    STEP_WORK = 40


@cython.final
cdef class Orders:
    """For one thread. It holds the steps of one order at a time, each after all that it follows."""

    def __init__(self, Gaps gaps not None):
        cdef int index
        self.gaps, self.plan = gaps, gaps.plan
        self.ahead = self.plan.usage.new_slots()
        self.spare = <double*>self.plan.memory.zeros(2 * (self.plan.rules.slot_count + 1), sizeof(double))
        self.rank = self.plan.new_numbers(self.plan.rules.job_count)
        for index in range(self.plan.rules.job_count if self.plan.rules.site.order else 0):
            self.rank[self.plan.rules.site.order[index]] = index
        for index in range(MOST_STEPS):
            self.tables[index] = self.plan.usage.new_slots()

    cdef int find(self, int job) noexcept nogil:
        """Its place among the steps, or -1."""
        cdef int index
        for index in range(self.count):
            if self.steps[index].job == job:
                return index
        return -1

    cdef bint gather(self, int job) noexcept nogil:
        """Take up a waiting job, and those that links lead to through waiting jobs. Return whether all fit in."""
        cdef const Site* site = &self.plan.rules.site
        cdef int index, place, done = 0
        cdef bint is_whole = True
        self.keep_only(job)
        while done < self.count:
            job = self.steps[done].job
            for index in range(site.first_before[job], site.first_before[job + 1]):
                is_whole = is_whole and self.admit(site.links_before[index].job)
            for index in range(site.first_after[job], site.first_after[job + 1]):
                is_whole = is_whole and self.admit(site.links_after[index].job)
            done += 1
        for index in range(1, self.count):
            place, job = index, self.steps[index].job
            while place and self.rank[self.steps[place - 1].job] > self.rank[job]:
                self.steps[place].job = self.steps[place - 1].job
                place -= 1
            self.steps[place].job = job
        return is_whole

    cdef bint admit(self, int job) noexcept nogil:
        if self.plan.machine[job] >= 0 or self.find(job) >= 0:
            return True
        if self.count == MOST_STEPS:
            return False
        self.steps[self.count].job = job
        self.count += 1
        return True

    cdef void keep_only(self, int job) noexcept nogil:
        self.steps[0].job, self.count = job, 1

    cdef int insert(self, bint must_place_all) except -1 nogil:
        """Place the steps. Return whether all found a place.

        If it `must_place_all`, it gives up at the first that does not.
        """
        cdef int index
        cdef bint has_all = True
        self.gaps.slack.forget()
        for index in range(self.count):
            self.steps[index].least = NULL
        for index in range(self.count - 1, 0, -1):
            if self.follows_any(self.steps[index].job) and not self.tabulate(index) and must_place_all:
                return False
        for index in range(self.count):
            if not self.place_step(index):
                if must_place_all:
                    return False
                has_all = False
        return has_all

    cdef bint follows_any(self, int job) noexcept nogil:
        cdef const Site* site = &self.plan.rules.site
        cdef int index
        for index in range(site.first_before[job], site.first_before[job + 1]):
            if self.find(site.links_before[index].job) >= 0:
                return True
        return False

    cdef int tabulate(self, int index) except -1 nogil:
        """Whether the step has any start."""
        cdef Step* step = self.steps + index
        cdef Window window = self.look_ahead(step.job, self.gaps.window_of(step.job), True)
        cdef Range starts = Range(window.first_start, min(window.last_start, window.last_end - 1))
        cdef double* least = self.tables[index]
        cdef int slot
        for slot in range(starts.first, starts.last + 1):
            least[slot] = INFINITY
        self.gaps.scan(step.job, window, self.ahead, least)
        while starts.first <= starts.last and least[starts.last] == INFINITY:
            starts.last -= 1
        while starts.first <= starts.last and least[starts.first] == INFINITY:
            starts.first += 1
        if starts.first <= starts.last:
            step.least, step.starts = least, starts
        return step.least != NULL

    cdef Window look_ahead(self, int job, Window window, bint heeds_others) noexcept nogil:
        """Set `ahead` to the cost of each end. Return the part of the window that leaves the next steps a start."""
        cdef const Site* site = &self.plan.rules.site
        cdef const Link* link
        cdef const double* least
        cdef int index, end, other
        cdef double delay_weight = self.gaps.params.delay_weight
        cdef Window left
        cdef Range starts, ends, waits
        window.first_end = max(window.first_end, window.first_start + 1)
        for end in range(window.first_end, window.last_end + 1):
            self.ahead[end] = delay_weight * end
        self.plan.usage.work += STEP_WORK + max(window.last_end - window.first_end, 0) // 4
        for index in range(site.first_after[job], site.first_after[job + 1] if heeds_others else 0):
            link = site.links_after + index
            other = self.find(link.job)
            if other < 0 or not self.steps[other].least:
                continue
            left, starts = self.gaps.window_of(link.job), self.steps[other].starts
            starts = Range(max(starts.first, left.first_start), min(starts.last, left.last_start))
            window.first_end = max(window.first_end, starts.first - link.max_wait)
            window.last_end = min(window.last_end, starts.last - link.min_wait)
            ends, waits = Range(window.first_end, window.last_end), Range(link.min_wait, link.max_wait)
            least = self.steps[other].least
            self.plan.usage.work += add_least_after(self.ahead, ends, least, starts, waits, self.spare)
        return window

    cdef int place_step(self, int index) except -1 nogil:
        """At the best start in its table if it has one and that still holds, and else wherever it costs least."""
        cdef const Step* step = self.steps + index
        cdef Window window = self.gaps.window_of(step.job), narrow = window, firm
        cdef Range starts = Range(0, self.plan.horizon)
        cdef double least = INFINITY
        cdef int slot
        if step.least:
            firm = self.plan.window(step.job)
            for slot in range(max(firm.first_start, step.starts.first), min(firm.last_start, step.starts.last) + 1):
                if step.least[slot] < least:
                    least, starts = step.least[slot], Range(slot, slot)
        narrow.first_start = max(window.first_start, starts.first)
        narrow.last_start = min(window.last_start, starts.last)
        if narrow.first_start > window.first_start or narrow.last_start < window.last_start:
            if self.try_window(step.job, narrow, True):
                return True
        if self.try_window(step.job, window, True):
            return True
        return index + 1 < self.count and self.try_window(step.job, window, False)

    cdef int try_window(self, int job, Window window, bint heeds_others) except -1 nogil:
        window = self.look_ahead(job, window, heeds_others)
        return self.gaps.scan(job, window, self.ahead, NULL) and self.gaps.place_best()
