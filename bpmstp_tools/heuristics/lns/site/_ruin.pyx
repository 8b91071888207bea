"""Takes out jobs that are likely to be in each other's way: on the same machines, at the same time, or linked."""

cimport cython

from ....model.rules._rules cimport POWER, Need, Site
from ....runtime._random cimport below, uniform
from ._load cimport Spot
from ._plan cimport Plan
from ._prices cimport Window

cdef enum:
    # In the search for a job that overloads a slot.
    MOST_MACHINES = 32
    STRING_WORK = 60


@cython.final
cdef class Ruin:
    """For one thread."""

    def __init__(self, Plan plan not None, params):
        self.plan, self.params = plan, params._asdict()
        self.shares_load = plan.load.is_metered or plan.rules.site.row_count > 1

    cdef int ruin(self, int strings, int longest, int steps) except -1 nogil:
        """So many strings of up to `longest` jobs. Each takes up to `steps` linked jobs with it."""
        cdef int first, machine, time, job = self.draw_seed()
        cdef const Loose* anchor
        self.count = self.string_count = 0
        if self.plan.machine[job] < 0:
            self.loosen(job)
            self.loosen_links(0, steps)
        for _ in range(min(strings, <int>MOST_STRINGS)):
            machine, time = self.plan.machine[job], self.plan.start[job]
            if self.count:
                anchor = self.loose + below(&self.plan.random, self.count)
                machine = self.plan.draw_host(anchor.job)
                time = anchor.start + below(&self.plan.random, anchor.end - anchor.start)
                if uniform(&self.plan.random) >= self.params.aligned:
                    job = below(&self.plan.random, self.plan.rules.job_count)
                    time = self.plan.start[job] if self.plan.machine[job] >= 0 else time
                elif self.shares_load and uniform(&self.plan.random) < self.params.any_machine:
                    machine = below(&self.plan.random, self.plan.rules.machine_count)
            first = self.count
            self.take_string(machine, time, 1 + below(&self.plan.random, longest))
            self.loosen_links(first, steps)
        return 0

    cdef int loosen(self, int job) except -1 nogil:
        """Unless it is loose already, or too many are."""
        cdef int index, start
        cdef Window window
        for index in range(self.count):
            if self.loose[index].job == job:
                return 0
        if self.count == MOST_LOOSE:
            return 0
        if self.plan.machine[job] >= 0:
            self.loose[self.count] = Loose(job, self.plan.machine[job], self.plan.start[job], self.plan.end[job], False)
            self.plan.remove(job)
        else:
            window = self.plan.window(job)
            window.last_start = min(window.last_start, window.last_end, self.plan.rules.jobs[job].latest_start)
            window.last_start = min(window.last_start, self.plan.rules.jobs[job].due)
            start = window.first_start + below(&self.plan.random, max(window.last_start - window.first_start, 0) + 1)
            self.loose[self.count] = Loose(job, self.plan.draw_host(job), start, start + 1, True)
        self.count += 1
        return 0

    cdef int loosen_links(self, int first, int most) except -1 nogil:
        """Up to `most` jobs that links lead to from the loose ones, from the `first` on. The nearest come first."""
        cdef const Site* site = &self.plan.rules.site
        cdef int index, job, enough = self.count + most
        while first < self.count < enough:
            job = self.loose[first].job
            for index in range(site.first_after[job], site.first_after[job + 1]):
                if self.count < enough:
                    self.loosen(site.links_after[index].job)
            for index in range(site.first_before[job], site.first_before[job + 1]):
                if self.count < enough:
                    self.loosen(site.links_before[index].job)
            first += 1
        return 0

    cdef int take_string(self, int machine, int time, int length) except -1 nogil:
        """Jobs in a row, among them the one nearest to that time."""
        cdef int after, job = self.plan.first_job[machine]
        self.machines[self.string_count], self.times[self.string_count] = machine, time
        self.string_count += 1
        self.plan.load.work += STRING_WORK
        if job < 0:
            return 0
        while self.plan.next[job] >= 0 and self.plan.start[self.plan.next[job]] - time <= time - self.plan.end[job]:
            job = self.plan.next[job]
            self.plan.load.work += 1
        for _ in range(below(&self.plan.random, length)):
            job = self.plan.previous[job] if self.plan.previous[job] >= 0 else job
        while job >= 0 and length:
            after = self.plan.next[job]
            self.loosen(job)
            job, length = after, length - 1
        return 0

    cdef int draw_seed(self) noexcept nogil:
        """Often a job that waits, or one that adds to an overload or a peak."""
        cdef double focus = self.params.focus if self.plan.load.totals.overloads else self.params.peak_focus
        cdef int job = -1
        if self.plan.waiting and uniform(&self.plan.random) < self.params.retry:
            return self.draw_waiting()
        if uniform(&self.plan.random) < focus:
            job = self.draw_user(self.plan.load.draw_excess(&self.plan.random))
        return job if job >= 0 else below(&self.plan.random, self.plan.rules.job_count)

    cdef int draw_waiting(self) noexcept nogil:
        cdef int job = -1, left = 1 + below(&self.plan.random, self.plan.waiting)
        while left:
            job += 1
            left -= self.plan.machine[job] < 0
        self.plan.load.work += job // 2
        return job

    cdef int draw_user(self, Spot spot) noexcept nogil:
        """A job that takes from that row in or near that slot, or -1."""
        cdef int index, job, found = -1, seen = 0, machines = self.plan.rules.machine_count
        cdef int offset = below(&self.plan.random, machines)
        for index in range(machines if spot.slot >= 0 else 0):
            if seen and index >= MOST_MACHINES:
                break
            job = self.plan.first_job[(index + offset) % machines]
            while job >= 0 and self.plan.end[job] <= spot.slot:
                job = self.plan.next[job]
                self.plan.load.work += 1
            if job >= 0 and self.uses(job, spot):
                seen += 1
                found = found if below(&self.plan.random, seen) else job
        return found

    cdef bint uses(self, int job, Spot spot) noexcept nogil:
        """For a job that ends after the slot. Its changeover and its warm-up count."""
        cdef const Need* needs = <const Need*>(self.plan.rules.tables + self.plan.rules.jobs[job].first_need)
        cdef int index
        if spot.slot < self.plan.begin[job]:
            return spot.row == POWER and self.plan.rules.machines[self.plan.machine[job]].off_count > 0
        if spot.row == POWER or spot.slot < self.plan.start[job]:
            return True
        for index in range(self.plan.rules.jobs[job].need_count):
            if needs[index].row == spot.row:
                return needs[index].slots > spot.slot - self.plan.start[job] or self.plan.rules.jobs[job].is_pausable
        return False
