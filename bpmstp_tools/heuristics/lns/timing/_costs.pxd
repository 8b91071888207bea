cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from ....model.rules._rules cimport Rules
from ....runtime._memory cimport Scratch
from ._windows cimport Range, Window


cdef struct Row:
    # A *block* is a job with the changeover before it. `cost` is by the open time at which the block begins, and is
    # only set from `first` to `last`. It is infinite where the block may not begin.
    uint64_t key
    double* cost
    double cheapest
    int first, last, length


cdef class Costs:
    cdef Rules rules
    cdef Scratch memory
    cdef const int32_t[::1] job_class, machine_class
    cdef Row* rows
    cdef Row** filled
    cdef double* cells
    cdef int used, room, shift
    cdef double** standby_prices  # as `Rules.extend_paths` takes them
    cdef bint has_surcharges, has_discounts  # whether a job can cost more, or less, than at the plain prices

    @cython.final
    cdef inline const Row* row(self, int job, int machine, int64_t changeover) noexcept nogil:
        """Valid until the next call."""
        cdef uint64_t key = 1 + (<uint64_t>self.job_class[job] << 40 | <uint64_t>self.machine_class[machine] << 20)
        key += changeover
        cdef uint64_t bucket = key * 0x9E3779B97F4A7C15ULL >> self.shift
        if self.rows[bucket].key == key:
            return self.rows + bucket
        return self.find(key, job, machine, changeover)

    cdef int make_room(self, int64_t wanted) except -1
    cdef void forget(self) noexcept nogil
    cdef const Row* find(self, uint64_t key, int job, int machine, int changeover) noexcept nogil
    cdef void fill(self, Row* row, int job, int machine, int changeover) noexcept nogil
    cdef double changeover_cost(self, int machine, int first, int end) noexcept nogil

    # The plain prices never change, so these do nothing here. They are for costs that depend on the rest of the plan.
    cdef void refresh(self) noexcept nogil
    cdef void set_window(self, int job, Window window) noexcept nogil
    cdef void add_mates(self, int leader, int machine, Range starts, double* costs) noexcept nogil
    cdef void add_surcharges(self, int job, int machine, Range starts, double* costs) noexcept nogil
    cdef void price_changeovers(self, int machine, int first, int end) noexcept nogil
    cdef void price_holding(self, int job, int first, int end, double* sums) noexcept nogil
