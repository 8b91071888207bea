"""The loop of the overlap search. Each pass finds the conflicts, and moves every job that has a part in one.

The weights begin low, so that the prices decide where the jobs go, and rise until they outweigh the prices.
"""

import numpy as np

cimport cython
from libc.math cimport pow
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint64_t
from libc.string cimport memcpy

from ....model.rules._rules cimport Fault, Run
from ....model.rules._tables cimport Mode
from ....runtime._deadline cimport Deadline
from ....runtime._random cimport below, random_state, uniform
from ..plan._usage cimport Usage
from ..timing._windows cimport Range
from ._chains cimport MOST_STEPS, Chain
from ._conflicts cimport Conflicts
from ._layout cimport Layout

cdef enum:
    PASS_WORK = 200


cdef struct Params:
    # As in OverlapParams.
    int short_steps
    double first_weight, last_weight, whole_chains, local, margin, others, peak_slots


@cython.final
cdef class OverlapSearch:
    """For one thread."""

    cdef Chain chain
    cdef Conflicts conflicts
    cdef Layout layout
    cdef Usage usage
    cdef Params params
    cdef double slot_cost, duration
    cdef uint64_t random
    # By job: the last pass that moved it.
    cdef int64_t[::1] moved_in
    cdef int64_t passes
    cdef int64_t best_cost  # INT64_MAX until a layout has no conflict
    cdef int32_t[::1] best_machine, best_start

    def __init__(self, Chain chain not None, scales, params):
        self.chain, self.conflicts, self.layout, self.usage = chain, chain.conflicts, chain.layout, chain.layout.usage
        self.params, self.slot_cost, self.duration = params._asdict(), scales.slot_cost, scales.duration
        self.moved_in = np.zeros(self.layout.rules.job_count, np.int64)

    @property
    def work(self):
        return self.usage.work

    def run(
        self, const int32_t[::1] machine, const int32_t[::1] start, int horizon, int64_t work, int64_t patience,
        uint64_t seed, Deadline deadline not None,
    ):
        """The machines and starts of the cheapest layout with no conflict, or else of the last.

        The weights rise over `work`. Until a layout has no conflict, it goes on for up to `patience` more.
        """
        cdef int jobs = self.layout.rules.job_count
        if not machine.shape[0] == start.shape[0] == jobs or not 0 <= horizon <= self.layout.rules.slot_count:
            raise ValueError("one machine and one start a job, and a horizon within the slots, are needed")
        cdef int64_t done = 0, began = self.usage.work
        self.best_machine, self.best_start = np.zeros((2, jobs), np.int32)
        self.random, self.best_cost = random_state(seed, 0), INT64_MAX
        with nogil:
            self.load(machine, start, horizon)
            while not deadline.passed():
                if not self.conflicts.find():
                    self.note_best()
                done = self.usage.work - began
                if done >= work + (patience if self.best_cost == INT64_MAX else 0):
                    break
                self.make_pass(min(<double>done / (work + 1), 1), deadline)
            if self.best_cost == INT64_MAX:
                self.keep()
        return np.asarray(self.best_machine), np.asarray(self.best_start)

    cdef int load(self, const int32_t[::1] machine, const int32_t[::1] start, int horizon) except -1 nogil:
        """A job that breaks its own rules or the horizon gets no place."""
        cdef int job
        cdef Mode mode
        cdef Run run
        self.layout.empty(horizon)
        self.conflicts.reset()
        for job in range(self.layout.rules.job_count):
            if 0 <= machine[job] < self.layout.rules.machine_count and start[job] >= 0:
                mode = self.layout.rules.mode(job, machine[job])
                run = self.layout.rules.run(job, &mode, start[job])
                if run.fault == Fault.ALLOWED and run.end <= horizon:
                    self.layout.place(job, machine[job], start[job])
        return 0

    cdef void note_best(self) noexcept nogil:
        cdef int64_t cost = self.usage.sums.cost + self.usage.charges()
        if cost < self.best_cost:
            self.best_cost = cost
            self.keep()

    cdef void keep(self) noexcept nogil:
        memcpy(&self.best_machine[0], self.layout.machine, self.best_machine.shape[0] * sizeof(int32_t))
        memcpy(&self.best_start[0], self.layout.start, self.best_start.shape[0] * sizeof(int32_t))

    cdef int make_pass(self, double progress, Deadline deadline) except -1 nogil:
        """While the weights rise, a few jobs that have no conflict move too, to where they cost less."""
        cdef int job, row, jobs = self.layout.rules.job_count
        cdef double weight = self.params.first_weight
        weight *= pow(self.params.last_weight / weight, progress)
        self.passes += 1
        self.conflicts.weight = weight * self.slot_cost
        self.usage.adapt(1)
        self.usage.charge_highest(self.params.peak_slots)
        for row in range(self.layout.rules.site.row_count):
            self.usage.rows[row].overload.weight = weight * self.usage.rows[row].unit_weight
        for _ in range(1 + <int>(self.params.others * jobs) if progress < 1 else 0):
            self.conflicts.enlist(below(&self.random, jobs))
        while self.conflicts.listed_count and not deadline.passed():
            job = self.conflicts.take_listed(&self.random)
            if self.moved_in[job] != self.passes:
                self.move(job)
        self.usage.work += PASS_WORK
        return 0

    cdef int move(self, int job) except -1 nogil:
        """A short chain may break the waits at its ends. It also sees its changeovers to the order's other steps."""
        cdef int index, most = 1 + below(&self.random, self.params.short_steps), before = below(&self.random, most)
        if self.layout.machine[job] < 0 or uniform(&self.random) < self.params.whole_chains:
            most, before = MOST_STEPS, MOST_STEPS // 2
        self.chain.draw(job, before, most, &self.random)
        for index in range(self.chain.count):
            self.moved_in[self.chain.steps[index].job] = self.passes
        if uniform(&self.random) < self.params.local:
            return self.chain.move(self.chain.span(1 + <int>(self.params.margin * self.duration)))
        return self.chain.move(Range(0, self.layout.horizon))
