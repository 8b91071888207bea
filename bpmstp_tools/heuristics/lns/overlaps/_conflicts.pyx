"""Finds the conflicts of a layout, and prices those that a job would have at each start.

Two jobs *conflict* if they overlap on a machine, leave no attended time for their changeover, or break a wait. That
costs the pair's weight for each slot by which one would have to move, and for a few slots more. A pair's weight grows
while its conflict lasts and falls afterwards, as in guided local search (Voudouris and Tsang, 1999).
"""

cimport cython
from libc.stdint cimport int32_t, uint64_t

from ....model.rules._tables cimport Link, Site
from ....runtime._random cimport below
from ....runtime._vector cimport add_tent
from ..timing._windows cimport Range
from ._layout cimport Layout

cdef enum:
    MOST_BITS = 20
    PAIR_WORK = 12

# Weights stay finite, however long a conflict lasts.
cdef double MOST_EXTRA = 2.0**40


@cython.final
cdef class Conflicts:
    """For one thread. A typical job takes `duration`."""

    def __init__(self, Layout layout not None, double duration, params):
        self.layout, self.rules, self.params = layout, layout.rules, params._asdict()
        self.step = self.params.step * duration
        bits = min(2 * (<object>self.rules.job_count).bit_length() + 2, MOST_BITS)
        self.shift, self.raised = 64 - bits, layout.new_numbers(1 << bits)
        self.extras = <double*>layout.usage.memory.zeros(1 << bits, sizeof(double))
        self.listed, self.is_listed = layout.new_numbers(self.rules.job_count), layout.new_numbers(self.rules.job_count)

    cdef void reset(self) noexcept nogil:
        while self.raised_count:
            self.raised_count -= 1
            self.extras[self.raised[self.raised_count]] = 0
        while self.listed_count:
            self.listed_count -= 1
            self.is_listed[self.listed[self.listed_count]] = False

    cdef void enlist(self, int job) noexcept nogil:
        if not self.is_listed[job]:
            self.is_listed[job], self.listed[self.listed_count] = True, job
            self.listed_count += 1

    cdef int take_listed(self, uint64_t* random) noexcept nogil:
        """One at random. There must be one."""
        cdef int index = below(random, self.listed_count), job = self.listed[index]
        self.listed_count -= 1
        self.listed[index], self.is_listed[job] = self.listed[self.listed_count], False
        return job

    cdef bint find(self) noexcept nogil:
        """List the jobs that have no place, conflict or add to an overload, and adapt the weights. False if none."""
        cdef const Site* site = &self.rules.site
        cdef const Link* link
        cdef int job, index
        self.decay()
        for job in range(self.rules.job_count):
            if self.layout.machine[job] < 0:
                self.enlist(job)
                continue
            self.find_overlaps(job)
            for index in range(site.first_before[job], site.first_before[job + 1]):
                link = site.links_before + index
                if self.layout.machine[link.job] >= 0:
                    if not link.min_wait <= self.layout.start[job] - self.layout.end[link.job] <= link.max_wait:
                        self.note(job, link.job)
            if self.layout.usage.sums.overloads and self.layout.adds_to_overload(job):
                self.enlist(job)
        self.layout.usage.work += PAIR_WORK * self.rules.job_count + 2 * self.raised_count
        return self.listed_count or self.layout.usage.sums.overloads

    cdef void find_overlaps(self, int job) noexcept nogil:
        """With the jobs that start after it."""
        cdef int changeover, machine = self.layout.machine[job], other = self.layout.next[job]
        while other >= 0:
            changeover = self.rules.changeover(machine, job, other)
            if self.layout.open_start[other] >= self.layout.open_end[job] + changeover:
                if other == self.layout.next[job] and self.is_unattended(machine, changeover, self.layout.start[other]):
                    self.note(job, other)
                return
            self.note(job, other)
            other = self.layout.next[other]

    cdef void note(self, int one, int other) noexcept nogil:
        cdef int cell = self.cell(one, other)
        if not self.extras[cell]:
            self.raised[self.raised_count] = cell
            self.raised_count += 1
        self.extras[cell] = min((1 + self.extras[cell]) * self.params.growth - 1, MOST_EXTRA)
        self.enlist(one)
        self.enlist(other)
        self.layout.usage.work += PAIR_WORK

    cdef void decay(self) noexcept nogil:
        cdef int index, cell, kept = 0
        for index in range(self.raised_count):
            cell = self.raised[index]
            self.extras[cell] = max((1 + self.extras[cell]) * self.params.decay - 1, 0.0)
            self.raised[kept] = cell
            kept += self.extras[cell] > 0
        self.raised_count = kept

    cdef inline bint is_unattended(self, int machine, int changeover, int start) noexcept nogil:
        """Whether a changeover of so many slots cannot lie straight before that start."""
        return changeover and (changeover > start or not self.rules.is_attended(machine, start - changeover, start))

    cdef void price(self, int job, int machine, int length, Range starts, double* costs) noexcept nogil:
        """Add to the `costs` of a lifted job's starts, in open time, those of its conflicts with the placed jobs."""
        cdef const Site* site = &self.rules.site
        cdef const int32_t* slots = self.rules.calendar(machine).open_slot
        cdef const Link* link
        cdef int index, time
        self.price_overlaps(job, machine, length, starts, costs)
        if self.rules.machines[machine].first_changeover >= 0:
            if not self.rules.is_attended(machine, 0, self.layout.horizon):
                self.price_unattended(job, machine, starts, costs)
        for index in range(site.first_before[job], site.first_before[job + 1]):
            link = site.links_before + index
            time = self.layout.end[link.job]
            self.price_wait(job, link, slots, Range(time + link.min_wait, time + link.max_wait), starts, costs)
        for index in range(site.first_after[job], site.first_after[job + 1]):
            link = site.links_after + index
            # This limits the job's last slot.
            time = self.layout.start[link.job] - 1
            self.price_wait(
                job, link, slots + length - 1, Range(time - link.max_wait, time - link.min_wait), starts, costs
            )

    cdef void price_overlaps(self, int job, int machine, int length, Range starts, double* costs) noexcept nogil:
        cdef int first, last, before, after, other = self.layout.first_job[machine]
        while other >= 0:
            # The last start before the other job, and the first after it.
            before = self.layout.open_start[other] - self.rules.changeover(machine, job, other) - length
            after = self.layout.open_end[other] + self.rules.changeover(machine, other, job)
            first, last = max(before + 1, starts.first), min(after - 1, starts.last)
            if first <= last:
                add_tent(costs, first, last, before, after, self.weight_of(job, other), self.step)
                self.layout.usage.work += PAIR_WORK + (last - first) // 2
            self.layout.usage.work += PAIR_WORK // 4
            other = self.layout.next[other]

    cdef void price_unattended(self, int job, int machine, Range starts, double* costs) noexcept nogil:
        """For each job of the machine: the starts straight before it, and those straight after it."""
        cdef const int32_t* slots = self.rules.calendar(machine).open_slot
        cdef int time, changeover, after, last, first = starts.first, other = self.layout.first_job[machine]
        cdef double cost
        while other >= 0:
            cost, after = self.weight_of(job, other) * (1 + self.step), self.layout.next[other]
            if self.is_unattended(machine, self.rules.changeover(machine, job, other), self.layout.start[other]):
                for time in range(first, min(self.layout.open_start[other], starts.last) + 1):
                    costs[time] += cost
            first = max(self.layout.open_start[other], starts.first)
            last = min(self.layout.open_start[after], starts.last) if after >= 0 else starts.last
            changeover = self.rules.changeover(machine, other, job)
            for time in range(first, last + 1):
                costs[time] += cost if self.is_unattended(machine, changeover, slots[time]) else 0
            self.layout.usage.work += PAIR_WORK + max(last - first, 0)
            other = after

    cdef void price_wait(
        self, int job, const Link* link, const int32_t* slots, Range allowed, Range starts, double* costs
    ) noexcept nogil:
        """The link is kept from the starts whose entries in `slots` are within `allowed`."""
        cdef int time, miss
        if self.layout.machine[link.job] < 0:
            return
        cdef double weight = self.weight_of(job, link.job)
        for time in range(starts.first, starts.last + 1):
            miss = max(allowed.first - slots[time], slots[time] - allowed.last)
            costs[time] += weight * (miss + self.step) if miss > 0 else 0
        self.layout.usage.work += PAIR_WORK + starts.last - starts.first
