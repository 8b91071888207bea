"""Adds up what a placement takes of the power and of each resource, slot by slot, and works out the whole bill."""

import numpy as np

cimport cython
from libc.stdint cimport int32_t, int64_t

from ...runtime._memory cimport Scratch
from ._rules cimport Rules
from ._tables cimport POWER, Mode, SiteRow, Use


@cython.final
cdef class SiteMeasure:
    """Of a placement whose `measure` found no fault. `waits` has (first, end, rate) for all that standby draws.

    `totals` has the net load and each resource's use, by row and slot. Unless it `is_surely_within` the rows'
    limits, only the true numbers can tell.
    """

    cdef readonly int64_t cost
    cdef readonly bint is_surely_within
    cdef readonly object totals
    cdef Rules rules
    cdef int64_t[:, ::1] table

    def __init__(self, Rules rules not None, measure, list waits):
        cdef int first, end
        if rules.site_arrays is None or measure.rules is not rules or measure.faults:
            raise ValueError("only a valid placement on a site can be measured")
        self.rules = rules
        # Each row holds its changes from slot to slot, until they are summed.
        table = np.zeros((rules.site.row_count, rules.slot_count + 1), np.int64)
        self.table = table
        self.cost = measure.fees
        self.add_jobs(measure)
        for first, end, rate in waits:
            if not 0 <= first <= end <= rules.slot_count:
                raise ValueError("no such slots")
            self.add(Use(POWER, first, end, rate))
        with nogil:
            self.sum_rows()
        self.totals = table[:, : rules.slot_count]

    cdef int add_jobs(self, measure) except -1:
        cdef const int32_t[::1] machine = measure.machine, start = measure.start, begins = measure.begins
        cdef const int32_t[::1] holds = measure.holds, leaders = measure.leaders, mates = measure.mates
        cdef Scratch memory = Scratch()
        cdef Use* uses = <Use*>memory.zeros(self.rules.most_uses, sizeof(Use))
        cdef int job, index
        cdef Mode mode
        for job in range(self.rules.job_count):
            if machine[job] < 0 or leaders[job] != job:
                continue
            mode = self.rules.mode(job, machine[job])
            self.cost += self.rules.batch_penalty(job, &mates[0], &mode, start[job])
            for index in range(self.rules.batch_uses(job, &mates[0], &mode, start[job], uses)):
                self.add(uses[index])
            for index in range(self.rules.changeover_uses(machine[job], begins[job], start[job], uses)):
                self.add(uses[index])
            for index in range(self.rules.held_uses(job, holds[job], start[job], uses)):
                self.add(uses[index])
        return 0

    cdef inline void add(self, Use use) noexcept nogil:
        self.table[use.row, use.first] += use.amount
        self.table[use.row, use.end] -= use.amount

    cdef void sum_rows(self) noexcept nogil:
        cdef int row, slot
        cdef int64_t taken
        cdef const SiteRow* own
        self.is_surely_within = True
        for row in range(self.rules.site.row_count):
            own, taken = self.rules.site.rows + row, 0
            for slot in range(self.rules.slot_count):
                taken += self.table[row, slot]
                self.table[row, slot] = own.base[slot] + taken
                if own.limits and self.table[row, slot] > own.limits[slot]:
                    self.is_surely_within = False
            self.cost += self.rules.row_cost(row, &self.table[row, 0])
