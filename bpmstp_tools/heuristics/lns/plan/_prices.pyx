"""The cost of a job at each start where machines are tied: against what the others use, and within its window."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libc.string cimport memset

import numpy as np

from ....model.rules._tables cimport Calendar, Use
from ..timing._costs cimport Costs, Row
from ..timing._windows cimport Range, Window, open_starts
from ._standby cimport Standby

cdef enum:
    # Enough for the jobs of a segment, with their changeovers.
    ROWS = 256
    ROW_WORK = 30


@cython.final
cdef class PricedCosts(Costs):
    """For one thread. Whoever changes the usage, a window or the priced changeovers must `refresh` it."""

    def __init__(self, Costs plain not None, Standby standby not None):
        self.plain, self.usage, self.standby_prices = plain, standby.usage, standby.prices
        self.rules, self.memory = plain.rules, self.usage.memory
        self.job_class, self.machine_class = np.arange(self.rules.job_count, dtype=np.int32), plain.machine_class
        self.make_room(ROWS)
        self.windows = <Window*>self.memory.zeros(self.rules.job_count, sizeof(Window))
        self.uses = <Use*>self.memory.zeros(self.rules.most_uses, sizeof(Use))
        self.surcharges, self.by_slot = self.usage.new_slots(), self.usage.new_slots()
        self.sums, self.changeover_sums = self.usage.new_slots(), self.usage.new_slots()

    cdef void forget(self) noexcept nogil:
        Costs.forget(self)
        self.priced.job = -1

    cdef void refresh(self) noexcept nogil:
        self.forget()

    cdef void set_window(self, int job, Window window) noexcept nogil:
        self.windows[job] = window

    cdef const Row* find(self, uint64_t key, int job, int machine, int changeover) noexcept nogil:
        """A block's row is made from the job's own, so both must have room."""
        if changeover:
            if self.used + 2 > self.room:
                self.forget()
            self.row(job, machine, 0)
        return Costs.find(self, key, job, machine, changeover)

    cdef void fill(self, Row* row, int job, int machine, int changeover) noexcept nogil:
        """It leaves `cheapest` out."""
        self.usage.work += ROW_WORK
        if changeover:
            self.fill_block(row, job, machine, changeover)
            return
        cdef const Row* plain = self.plain.row(job, machine, 0)
        cdef Range starts = open_starts(self.rules.calendar(machine), self.windows[job], plain.length)
        cdef int time
        row.first, row.last, row.length = max(starts.first, plain.first), min(starts.last, plain.last), plain.length
        if row.first > row.last:
            row.first, row.last = self.rules.calendar(machine).open_count + 1, -1
            return
        self.price_job(job, machine, Range(row.first, row.last))
        for time in range(row.first, row.last + 1):
            row.cost[time] = plain.cost[time] + self.surcharges[time]
        self.usage.work += (row.last - row.first) // 4

    cdef void fill_block(self, Row* row, int job, int machine, int changeover) noexcept nogil:
        cdef const Calendar* calendar = self.rules.calendar(machine)
        cdef const Row* own = self.row(job, machine, 0)
        cdef int begin, start
        row.first, row.last = max(own.first - changeover, 0), own.last - changeover
        row.length = min(own.length + changeover, calendar.open_count + 1)
        for begin in range(row.first, row.last + 1):
            start = calendar.open_slot[begin + changeover]
            row.cost[begin] = self.changeover_cost(machine, start - changeover, start) + own.cost[begin + changeover]
        self.usage.work += max(row.last - row.first, 0)

    cdef void price_job(self, int job, int machine, Range starts) noexcept nogil:
        """Set the `surcharges` of those starts: what the job costs beyond the plain prices."""
        cdef Priced wanted = Priced(job, self.rules.calendar(machine), self.rules.mode(job, machine), starts)
        cdef int index
        if is_same(&wanted, &self.priced):
            return
        self.priced = wanted
        memset(self.surcharges + starts.first, 0, (starts.last - starts.first + 1) * sizeof(double))
        for index in range(self.rules.worked_uses(job, &wanted.mode, self.uses)):
            if self.usage.rows[self.uses[index].row].totals:
                self.price_part(wanted.calendar, self.uses[index], starts)

    cdef void price_part(self, const Calendar* calendar, Use part, Range starts) noexcept nogil:
        """Add a use, which is counted in worked slots, to the surcharges."""
        cdef int time, first = starts.first + part.first, end = starts.last + part.end
        cdef Use slots = Use(part.row, calendar.open_slot[first], calendar.open_slot[end - 1] + 1, part.amount)
        cdef double total = 0
        if part.end - part.first == 1 and slots.end - slots.first == end - first:
            self.usage.price(slots, self.surcharges + starts.first - slots.first)
            return
        memset(self.by_slot + slots.first, 0, (slots.end - slots.first) * sizeof(double))
        self.usage.price(slots, self.by_slot)
        self.sums[first] = 0
        for time in range(first, end):
            total += self.by_slot[calendar.open_slot[time]]
            self.sums[time + 1] = total
        for time in range(starts.first, starts.last + 1):
            self.surcharges[time] += self.sums[time + part.end] - self.sums[time + part.first]
        self.usage.work += ROW_WORK + end - first

    cdef void price_changeovers(self, int machine, int first, int end) noexcept nogil:
        """From here on, changeovers are that machine's, and in those slots."""
        cdef double* sums = self.changeover_sums
        cdef int index, slot
        sums[first] = 0
        for slot in range(first, end):
            sums[slot + 1] = self.rules.drawn(self.rules.machines[machine].idle_rate, slot, slot + 1)
        for index in range(self.rules.changeover_uses(machine, first, end, self.uses)):
            self.usage.price(self.uses[index], sums + 1)
        for slot in range(first, end):
            sums[slot + 1] += sums[slot]
        self.usage.work += ROW_WORK + 2 * (end - first)

    cdef double changeover_cost(self, int machine, int first, int end) noexcept nogil:
        if not self.rules.is_attended(machine, first, end):
            return INFINITY
        return self.changeover_sums[end] - self.changeover_sums[first]


cdef inline bint is_same(const Priced* one, const Priced* other) noexcept nogil:
    return (
        one.job == other.job
        and one.calendar == other.calendar
        and one.mode.duration == other.mode.duration
        and one.mode.rate == other.mode.rate
        and one.mode.profile == other.mode.profile
        and one.starts.first == other.starts.first
        and one.starts.last == other.starts.last
    )
