cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from ....model.rules._rules cimport Rules
from ....model.rules._tables cimport Use
from ....runtime._memory cimport Scratch


cdef struct Penalty:
    # It is piecewise linear: a slot whose total is above its threshold costs weight * share * (the excess + step).
    double weight, step
    double* thresholds  # by slot, and NULL where there is no such penalty
    double* shares


cdef struct RowUsage:
    double* totals  # by slot. NULL if the row has no limit, no charge and no selling, so that its totals never matter
    Penalty overload
    Penalty buying  # the part of the price that only a total above 0 pays
    int overloads  # the slots over its limit
    double unit_weight  # at this weight, a typical use over the limit costs as much as a typical job, slot for slot


cdef struct Sums:
    int64_t cost  # the true cost, without the charges
    double penalties  # only their change within a move has a meaning
    int64_t overloads  # in all rows


cdef struct Entry:
    Use use
    int overloads


cdef struct Spot:
    int row, slot


cdef struct PenaltyParams:
    # As in parameters.py.
    double first_weight, least_weight, step, growth, decay, share_growth, share_decay


@cython.final
cdef class Usage:
    cdef Rules rules
    cdef Scratch memory
    cdef PenaltyParams params
    cdef int64_t work
    cdef Sums sums
    cdef RowUsage* rows
    cdef Penalty* peaks  # by charge
    cdef int64_t base_cost  # with no machine using anything
    cdef double* highest
    cdef int* most_ranks  # by charge: the most slots whose mean it may be on
    cdef Use* uses
    cdef Entry* journal
    cdef Py_ssize_t entries, room

    cdef double* new_slots(self) except NULL
    cdef int set_up_row(self, int index, double amount, double slot_cost) except -1
    cdef void clear(self) noexcept nogil
    cdef int add(self, Use use) except -1 nogil
    cdef int add_job(self, int job, int machine, int start, int sign) except -1 nogil
    cdef int add_batch(self, int leader, const int32_t* mates, int machine, int start, int sign) except -1 nogil
    cdef int add_uses(self, Use* uses, int count, int sign) except -1 nogil
    cdef int count(self, Use use) noexcept nogil
    cdef void undo(self, Py_ssize_t entries) noexcept nogil
    cdef void price(self, Use use, double* out) noexcept nogil
    cdef int64_t charges(self) noexcept nogil
    cdef double ranked_total(self, int charge, int rank) noexcept nogil
    cdef void set_level(self, int charge, double level, double weight) noexcept nogil
    cdef void charge_highest(self, double slots) noexcept nogil
    cdef void charge_peaks(self) noexcept nogil
    cdef void reset_penalties(self) noexcept nogil
    cdef void harden(self) noexcept nogil
    cdef void adapt(self, double urgency) noexcept nogil
    cdef Spot draw_overload(self, uint64_t* random) noexcept nogil
