cimport cython
from libc.stdint cimport int32_t, int64_t

from ....model.rules._rules cimport Rules
from ._load cimport Load


cdef enum:
    ON = 0  # a state. Off state k is state 1 + k
    BUSY = 0  # the move of a slot that belongs to no wait


cdef struct Move:
    int source, target, slots
    int64_t rate


@cython.final
cdef class Standby:
    cdef Rules rules
    cdef Load load
    cdef Move** moves  # by machine
    cdef double** sums  # by move: of its costs in the slots before each time
    cdef double* least
    cdef int32_t* way  # by slot: the move that begins then

    cdef inline int move_count(self, int machine) noexcept nogil:
        return 2 + 3 * self.rules.machines[machine].off_count

    cdef inline int first_state(self, int machine) noexcept nogil:
        return ON if self.rules.machines[machine].is_on else 1

    cdef void price(self, int machine, int first, int end) noexcept nogil
    cdef void wait(self, int machine, double* least, int origin, int goal) noexcept nogil
    cdef void spread(self, int machine, double* least, int state, int origin, int goal) noexcept nogil
    cdef void find_way(self, int machine, int first, int end, int source, int target) noexcept nogil
    cdef bint is_at_once(self, int machine, int source, int target) noexcept nogil
    cdef list switches(self, int machine, const int32_t* way)
