"""The cost of a job at each start where machines are tied: against what the others use, and within its window."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcpy, memset

import numpy as np

from ....model.rules._rules cimport Fault, Run
from ....model.rules._tables cimport POWER, Calendar, Mode, Use
from ..timing._costs cimport Costs, Row
from ..timing._windows cimport Range, Window, open_starts
from ._standby cimport Standby

cdef enum:
    # Enough for the jobs of a segment, with their changeovers.
    ROWS = 256
    ROW_WORK = 30
    MATE_WORK = 5


@cython.final
cdef class PricedCosts(Costs):
    """For one thread. Whoever changes the usage, a window or the priced changeovers must `refresh` it."""

    def __init__(self, Costs plain not None, Standby standby not None):
        self.plain, self.usage, self.standby_prices = plain, standby.usage, standby.prices
        self.rules, self.memory = plain.rules, self.usage.memory
        self.job_class, self.machine_class = np.arange(self.rules.job_count, dtype=np.int32), plain.machine_class
        self.make_room(ROWS)
        cdef int32_t* no_mates = <int32_t*>self.memory.zeros(self.rules.job_count, sizeof(int32_t))
        memset(no_mates, -1, self.rules.job_count * sizeof(int32_t))
        self.mates = no_mates
        self.windows = <Window*>self.memory.zeros(self.rules.job_count, sizeof(Window))
        self.uses = <Use*>self.memory.zeros(self.rules.most_uses, sizeof(Use))
        self.by_slot, self.changeover_sums = self.usage.new_slots(), self.usage.new_slots()
        for row in range(self.rules.site.row_count):
            self.has_surcharges |= self.usage.rows[row].totals != NULL
            self.has_discounts |= self.rules.site.rows[row].sell_prices != NULL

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
        row.first, row.last, row.length = max(starts.first, plain.first), min(starts.last, plain.last), plain.length
        if row.first > row.last:
            row.first, row.last = self.rules.calendar(machine).open_count + 1, -1
            return
        memcpy(row.cost + row.first, plain.cost + row.first, (row.last - row.first + 1) * sizeof(double))
        if self.mates[job] >= 0:
            self.add_mates(job, machine, Range(row.first, row.last), row.cost)
        self.add_surcharges(job, machine, Range(row.first, row.last), row.cost)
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

    cdef void add_mates(self, int leader, int machine, Range starts, double* costs) noexcept nogil:
        """Add to the leader's `costs` of those starts, which are open times, what the rest of its batch costs.

        It leaves out the wages of what they need beyond the leader.
        """
        cdef const Calendar* calendar = self.rules.calendar(machine)
        cdef Mode own, mode = self.rules.mode(leader, machine)
        cdef int time, index, job = self.mates[leader]
        cdef Run run
        cdef Use use
        while job >= 0:
            own = self.rules.mode_in(job, &mode)
            for time in range(starts.first, starts.last + 1):
                run = self.rules.run(job, &own, calendar.open_slot[time])
                costs[time] += run.penalty if run.fault == Fault.ALLOWED else INFINITY
            self.usage.work += MATE_WORK * (starts.last - starts.first + 2)
            job = self.mates[job]
        if self.rules.draws_alike(leader, self.mates, &mode):
            return
        for time in range(starts.first, starts.last + 1):
            costs[time] -= self.rules.energy_cost(&mode, calendar.prefix + time)
        for index in range(self.rules.batch_worked_uses(leader, self.mates, &mode, self.uses)):
            use = self.uses[index]
            for time in range(starts.first, starts.last + 1 if use.row == POWER else 0):
                costs[time] += use.amount * (calendar.prefix[time + use.end] - calendar.prefix[time + use.first])
            self.usage.work += ROW_WORK + starts.last - starts.first

    cdef void add_surcharges(self, int job, int machine, Range starts, double* costs) noexcept nogil:
        """The same for what the job, with its batch, costs beyond the plain prices."""
        cdef Mode mode = self.rules.mode(job, machine)
        cdef int index
        for index in range(self.rules.batch_worked_uses(job, self.mates, &mode, self.uses) * self.has_surcharges):
            if self.usage.rows[self.uses[index].row].totals:
                self.price_part(self.rules.calendar(machine), self.uses[index], starts, costs)

    cdef void price_part(self, const Calendar* calendar, Use part, Range starts, double* costs) noexcept nogil:
        """The same for one of its uses, which is counted in worked slots."""
        cdef int time, first = starts.first + part.first, end = starts.last + part.end
        cdef Use slots = Use(part.row, calendar.open_slot[first], calendar.open_slot[end - 1] + 1, part.amount)
        cdef double* by_time = self.by_slot + slots.first - first
        cdef bint has_pause = slots.end - slots.first > end - first
        if part.end - part.first == 1 and not has_pause:
            self.usage.price(slots, costs + starts.first - slots.first)
            return
        memset(self.by_slot + slots.first, 0, (slots.end - slots.first) * sizeof(double))
        self.usage.price(slots, self.by_slot)
        for time in range(first, end if has_pause else first):
            by_time[time] = self.by_slot[calendar.open_slot[time]]
        cdef double total = 0
        for time in range(first, starts.first + part.end):
            total += by_time[time]
        for time in range(starts.first, starts.last):
            costs[time] += total
            total += by_time[time + part.end] - by_time[time + part.first]
        costs[starts.last] += total
        self.usage.work += ROW_WORK + (end - first) // 2

    cdef void price_changeovers(self, int machine, int first, int end) noexcept nogil:
        """From here on, changeovers are that machine's, and in those slots."""
        cdef double* sums = self.changeover_sums
        cdef int count = self.rules.changeover_uses(machine, first, end, self.uses)
        memset(sums + first, 0, (end - first + 1) * sizeof(double))
        self.sum_prices(count, first, end, sums)

    cdef void price_holding(self, int job, int first, int end, double* sums) noexcept nogil:
        """Set `sums`, from `first` to `end`, to those of the costs of what the job's campaign holds."""
        memset(sums + first, 0, (end - first + 1) * sizeof(double))
        self.sum_prices(self.rules.held_uses(job, first, end, self.uses), first, end, sums)

    cdef void sum_prices(self, int count, int first, int end, double* sums) noexcept nogil:
        """Of the first so many of `uses`, each of which takes all those slots."""
        cdef int index, slot
        cdef const int64_t* prefix
        for index in range(count):
            prefix = self.rules.site.rows[self.uses[index].row].prefix
            for slot in range(first, end if self.uses[index].row == POWER or prefix[end] else first):
                sums[slot + 1] += self.uses[index].amount * (prefix[slot + 1] - prefix[slot])
            self.usage.price(self.uses[index], sums + 1)
        for slot in range(first, end):
            sums[slot + 1] += sums[slot]
        self.usage.work += ROW_WORK + 2 * (end - first)

    cdef double changeover_cost(self, int machine, int first, int end) noexcept nogil:
        if not self.rules.is_attended(machine, first, end):
            return INFINITY
        return self.changeover_sums[end] - self.changeover_sums[first]
