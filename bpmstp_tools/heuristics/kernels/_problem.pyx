"""An instance as the heuristics' kernels read it."""

cimport cython
from cpython.pythread cimport (
    WAIT_LOCK,
    PyThread_acquire_lock,
    PyThread_allocate_lock,
    PyThread_free_lock,
    PyThread_release_lock,
)
from libc.stdlib cimport qsort

from ...runtime._memory cimport Scratch
from ._windows cimport Window, cheaper, leading_zeros, scan_windows, table_entry


cdef int compare_dearest_first(const void* left, const void* right) noexcept nogil:
    """Order two slots for qsort by falling price. Each is given as a pointer into the prefix sums of the prices."""
    cdef const int64_t* one = (<const int64_t**>left)[0]
    cdef const int64_t* other = (<const int64_t**>right)[0]
    return (one[1] - one[0] < other[1] - other[0]) - (one[1] - one[0] > other[1] - other[0])


cdef void fill_table(WindowTable* table, int32_t slots) noexcept nogil:
    cdef int32_t blocks = max(slots - table.duration + 1, 0) >> table.shift
    cdef int32_t block, level = 0
    cdef Window best
    while 1 << level <= blocks:
        for block in range(blocks - (1 << level) + 1):
            if level == 0:
                best = scan_windows(table.prefix, table.duration, block << table.shift, (block + 1) << table.shift)
            else:
                best = cheaper(
                    table_entry(table, level - 1, block), table_entry(table, level - 1, block + (1 << (level - 1)))
                )
            table.starts[level * table.blocks + block] = best.start
            table.ties[level * table.blocks + block] = best.ties
        level += 1


@cython.final
cdef class Problem:
    """What every horizon of an instance shares. Threads may use one at the same time."""

    def __cinit__(
        self,
        bytes durations_data not None,
        bytes rates_data not None,
        bytes prefix_data not None,
        Py_ssize_t table_budget=1 << 21,
    ):
        """Takes the bytes of an int32 array of durations, and of int64 arrays of rates and of price prefix sums."""
        cdef const int32_t* durations = <const int32_t*><const char*>durations_data
        cdef const int64_t* rates = <const int64_t*><const char*>rates_data
        cdef const int64_t* prefix = <const int64_t*><const char*>prefix_data
        cdef int32_t index
        self.jobs = len(durations_data) // sizeof(int32_t)
        self.machines = len(rates_data) // sizeof(int64_t)
        self.slots = <int32_t>(len(prefix_data) // sizeof(int64_t)) - 1
        if self.slots < 0:
            raise ValueError("the price prefix sums must start with 0")
        self.memory = Scratch()
        self.duration = <int32_t*>self.memory.zeros(self.jobs, sizeof(int32_t))
        self.rate = <int64_t*>self.memory.zeros(self.machines, sizeof(int64_t))
        self.prefix = <int64_t*>self.memory.zeros(self.slots + 1, sizeof(int64_t))
        for index in range(self.jobs):
            if durations[index] < 1:
                raise ValueError("durations must be positive")
            # All jobs that outlast the prices are alike: they fit nowhere.
            self.duration[index] = min(durations[index], self.slots + 1)
        for index in range(self.machines):
            if rates[index] < 0:
                raise ValueError("rates must not be negative")
            self.rate[index] = rates[index]
        for index in range(self.slots + 1):
            self.prefix[index] = prefix[index]
        self.rank_slots()
        self.group_jobs()
        self.reserve_tables(table_budget)

    def __dealloc__(self):
        if self.table_lock != NULL:
            PyThread_free_lock(self.table_lock)

    cdef int rank_slots(self) except -1:
        cdef Scratch memory = Scratch()
        cdef const int64_t** sums = <const int64_t**>memory.zeros(self.slots, sizeof(int64_t*))
        cdef int32_t index
        self.rank = <int32_t*>self.memory.zeros(self.slots, sizeof(int32_t))
        self.ranked_price = <int64_t*>self.memory.zeros(self.slots, sizeof(int64_t))
        for index in range(self.slots):
            sums[index] = self.prefix + index
        qsort(sums, self.slots, sizeof(int64_t*), compare_dearest_first)
        for index in range(self.slots):
            self.rank[sums[index] - self.prefix] = index
            self.ranked_price[index] = sums[index][1] - sums[index][0]
        self.highest_price, self.lowest_price = self.ranked_price[0], self.ranked_price[max(self.slots - 1, 0)]
        return 0

    cdef int group_jobs(self) except -1:
        cdef Scratch memory = Scratch()
        cdef int32_t* position = <int32_t*>memory.zeros(self.slots + 2, sizeof(int32_t))
        cdef int32_t job, duration, count
        self.grouped = <int32_t*>self.memory.zeros(self.jobs, sizeof(int32_t))
        self.group_begin = <int32_t*>self.memory.zeros(self.jobs + 1, sizeof(int32_t))
        for job in range(self.jobs):
            position[self.duration[job]] += 1
        for duration in range(self.slots + 1, 0, -1):
            count = position[duration]
            if count:
                position[duration] = self.group_begin[self.groups]
                self.groups += 1
                self.group_begin[self.groups] = position[duration] + count
        for job in range(self.jobs):
            self.grouped[position[self.duration[job]]] = job
            position[self.duration[job]] += 1
        return 0

    cdef int reserve_tables(self, Py_ssize_t budget) except -1:
        """Choose the smallest blocks with which all the tables hold at most `budget` entries."""
        cdef int32_t group, blocks, shift = 0
        while True:
            blocks = max(self.slots >> shift, 1)
            self.table_size = blocks * (32 - leading_zeros(blocks))
            if blocks == 1 or self.table_size * self.groups <= budget:
                break
            shift += 1
        self.tables = <WindowTable*>self.memory.zeros(self.groups, sizeof(WindowTable))
        self.table_entries = <int32_t*>self.memory.zeros(2 * self.table_size * self.groups, sizeof(int32_t))
        for group in range(self.groups):
            self.tables[group] = WindowTable(
                self.prefix, self.duration[self.grouped[self.group_begin[group]]], shift, blocks, NULL, NULL
            )
        self.table_lock = PyThread_allocate_lock()
        if self.table_lock == NULL:
            raise MemoryError
        return 0

    cdef const WindowTable* windows(self, int32_t group) noexcept nogil:
        """A group's table of windows. It is filled on first use, so that the deadline is checked between tables."""
        cdef WindowTable* table = &self.tables[group]
        PyThread_acquire_lock(self.table_lock, WAIT_LOCK)
        if table.starts == NULL:
            table.starts = self.table_entries + 2 * group * self.table_size
            table.ties = table.starts + self.table_size
            fill_table(table, self.slots)
        PyThread_release_lock(self.table_lock)
        return table
