"""The cost of a job at each start on a machine, as the rules give it. The table is a cache, never built whole."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t

from ....model.rules._rules cimport Fault, Rules, Run
from ....model.rules._tables cimport Calendar, Mode
from ....runtime._memory cimport Scratch
from ._windows cimport Range, Window

# 64 MB for each thread. A week's plant needs a fraction of it; beyond it, the cache is emptied and filled again.
cdef int64_t MOST_CELLS = 1 << 23, MOST_ROWS = 1 << 15


cdef class Costs:
    """For one thread. Jobs of one class share a row, and so do machines."""

    def __init__(self, Rules rules not None, job_classes, machine_classes):
        self.rules, self.memory = rules, Scratch()
        self.job_class, self.machine_class = job_classes.class_of, machine_classes.class_of
        self.make_room(len(job_classes.sizes) * len(machine_classes.sizes) * (rules.family_count + 1))

    cdef int make_room(self, int64_t wanted) except -1:
        self.room = max(min(wanted, MOST_CELLS // (self.rules.slot_count + 1), MOST_ROWS), 2)
        bits = (<object>self.room).bit_length() + 2
        self.shift = 64 - bits
        self.rows = <Row*>self.memory.zeros(1 << bits, sizeof(Row))
        self.filled = <Row**>self.memory.zeros(self.room, sizeof(Row*))
        self.cells = <double*>self.memory.zeros(<int64_t>self.room * (self.rules.slot_count + 1), sizeof(double))
        return 0

    cdef void forget(self) noexcept nogil:
        while self.used:
            self.used -= 1
            self.filled[self.used].key = 0

    cdef const Row* find(self, uint64_t key, int job, int machine, int changeover) noexcept nogil:
        cdef uint64_t bucket = key * 0x9E3779B97F4A7C15ULL >> self.shift, buckets = 1ULL << (64 - self.shift)
        while self.rows[bucket].key:
            if self.rows[bucket].key == key:
                return self.rows + bucket
            bucket = (bucket + 1) & (buckets - 1)
        if self.used == self.room:
            self.forget()
            return self.find(key, job, machine, changeover)
        self.rows[bucket].key = key
        self.rows[bucket].cost = self.cells + <int64_t>self.used * (self.rules.slot_count + 1)
        self.filled[self.used] = self.rows + bucket
        self.used += 1
        self.fill(self.rows + bucket, job, machine, changeover)
        return self.rows + bucket

    cdef void fill(self, Row* row, int job, int machine, int changeover) noexcept nogil:
        cdef Mode mode = self.rules.mode(job, machine)
        cdef const Calendar* calendar = self.rules.calendar(machine)
        cdef int begin, start
        cdef Run run
        row.length = min(mode.duration + changeover, calendar.open_count + 1)
        row.first, row.last, row.cheapest = calendar.open_count + 1, -1, INFINITY
        for begin in range(calendar.open_count - row.length + 1 if mode.duration else 0):
            start = calendar.open_slot[begin + changeover]
            run = self.rules.run(job, &mode, start)
            row.cost[begin] = INFINITY
            if run.fault == Fault.ALLOWED:
                row.cost[begin] = run.cost + self.rules.changeover_cost(machine, start - changeover, start)
            if row.cost[begin] < INFINITY:
                row.first, row.last, row.cheapest = min(row.first, begin), begin, min(row.cheapest, row.cost[begin])

    cdef double changeover_cost(self, int machine, int first, int end) noexcept nogil:
        return self.rules.changeover_cost(machine, first, end)

    cdef void refresh(self) noexcept nogil:
        pass

    cdef void set_window(self, int job, Window window) noexcept nogil:
        pass

    cdef void add_mates(self, int leader, int machine, Range starts, double* costs) noexcept nogil:
        pass

    cdef void add_surcharges(self, int job, int machine, Range starts, double* costs) noexcept nogil:
        pass

    cdef void price_changeovers(self, int machine, int first, int end) noexcept nogil:
        pass

    cdef void price_holding(self, int job, int first, int end, double* sums) noexcept nogil:
        pass
