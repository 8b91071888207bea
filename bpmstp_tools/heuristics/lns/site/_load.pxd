cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from ....model.rules._rules cimport Rules, Use
from ....runtime._memory cimport Scratch


cdef struct Hinge:
    # A slot whose load is above its knee costs weight * share * (the excess + step).
    double weight, step
    double* knees
    double* shares


cdef struct Totals:
    int64_t energy  # its true cost
    double fines  # only their change within a move has a meaning
    int64_t overloads  # the slots over a limit, in all rows


cdef struct Entry:
    Use use
    int overloads


cdef struct Spot:
    int row, slot


cdef struct FineParams:
    # As in SiteParams.
    double first_fine, least_fine, fine_step, fine_growth, fine_decay, share_growth, share_decay


@cython.final
cdef class Load:
    cdef Rules rules
    cdef Scratch memory
    cdef FineParams params
    cdef int64_t work
    cdef Totals totals
    cdef double* table
    cdef int32_t* overloads  # by row
    cdef Hinge* limits  # by row
    cdef Hinge* peaks
    cdef Hinge buying
    cdef bint is_capped, can_sell, is_metered
    cdef double slot_cost
    cdef double* amounts  # by row: a typical use
    cdef double* highest
    cdef Entry* journal
    cdef Py_ssize_t entries, room

    cdef inline double* row(self, int row) noexcept nogil:
        return self.table + <int64_t>row * self.rules.slot_count

    cdef inline double unit_fine(self, int row) noexcept nogil:
        """At which a typical use costs as much as a typical job, slot for slot."""
        return self.slot_cost / self.amounts[row]

    cdef double* new_slots(self) except NULL
    cdef void note_amounts(self, int64_t first_need, int64_t count) noexcept
    cdef void clear(self) noexcept nogil
    cdef int add(self, Use use) except -1 nogil
    cdef int count(self, Use use) noexcept nogil
    cdef void undo(self, Py_ssize_t entries) noexcept nogil
    cdef void price(self, Use use, double* out) noexcept nogil
    cdef int64_t peak_cost(self) noexcept nogil
    cdef double ranked_load(self, int charge, int rank) noexcept nogil
    cdef void set_level(self, int charge, double level, double weight) noexcept nogil
    cdef void aim(self, double slots) noexcept nogil
    cdef void squeeze(self) noexcept nogil
    cdef void reset_fines(self) noexcept nogil
    cdef void harden(self) noexcept nogil
    cdef void adapt(self, double urgency) noexcept nogil
    cdef Spot draw_excess(self, uint64_t* random) noexcept nogil
