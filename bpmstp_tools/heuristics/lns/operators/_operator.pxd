cimport cython

from ....model.rules._rules cimport Rules
from ....runtime._deadline cimport Deadline
from ....runtime._random cimport uniform
from .._state cimport SearchState
from ..plan._plan cimport Plan


cdef enum:
    MOST_REMOVED = 48


cdef struct Removed:
    # A job that a move is to put back, and where it was. One that waited has a place at which it is likely to fit.
    int job, machine, start, end
    bint has_waited
    double priority  # the highest goes back first. It is -1 once the job has had its turn


cdef class Operator:
    cdef SearchState state
    cdef Plan plan
    cdef Rules rules
    cdef double rounds_a_move  # effort is counted in rounds, of which a quick move is a fraction
    cdef double noise
    cdef Removed[MOST_REMOVED] removed
    cdef int removed_count

    # The annealing calls `begin`, which returns the number of moves in this batch. For each move it calls `propose`,
    # which returns the rise in cost, and then `accept` or `reject`. It ends with `finish`, which must leave the plan
    # settled and committed. The operator itself has the state note each best plan.
    cdef int begin(self, Deadline deadline) except -1 nogil
    cdef double propose(self) except? -1 nogil
    cdef int accept(self) except -1 nogil
    cdef int reject(self) except -1 nogil
    cdef int finish(self) except -1 nogil

    cdef void draw_priorities(self) noexcept nogil
    cdef const Removed* take_next(self) noexcept nogil

    @cython.final
    cdef inline bint happens(self, double chance) noexcept nogil:
        return uniform(&self.plan.random) < chance
