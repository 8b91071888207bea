"""What every operator has: the jobs that its move has removed, and the order in which they go back."""

from libc.math cimport pow

from ....runtime._deadline cimport Deadline
from ....runtime._random cimport uniform
from .._state cimport SearchState


cdef class Operator:
    """For one thread. A subclass must define `propose`, `accept` and `reject`."""

    def __init__(self, SearchState state not None, params):
        self.state, self.plan, self.rules = state, state.plan, state.plan.rules
        self.rounds_a_move, self.noise = 1, params.noise

    @staticmethod
    def supports(instance):
        """Whether its moves keep to all the instance's rules, and judge its costs rightly."""
        return True

    cdef int begin(self, Deadline deadline) except -1 nogil:
        return 1

    cdef double propose(self) except? -1 nogil:
        raise NotImplementedError

    cdef int accept(self) except -1 nogil:
        raise NotImplementedError

    cdef int reject(self) except -1 nogil:
        raise NotImplementedError

    cdef int finish(self) except -1 nogil:
        return 0

    cdef void draw_priorities(self) noexcept nogil:
        """The job with most at stake goes back first, but for noise, which favours the jobs that have waited."""
        cdef int index
        cdef Removed* removed
        cdef double noise = pow(self.noise, pow(uniform(&self.plan.random), 3))
        for index in range(self.removed_count):
            removed = self.removed + index
            removed.priority = pow(noise, uniform(&self.plan.random) + removed.has_waited)
            removed.priority *= self.state.sizes[removed.job]

    cdef const Removed* take_next(self) noexcept nogil:
        cdef int index, best = 0
        cdef double highest = -1
        for index in range(self.removed_count):
            best = index if self.removed[index].priority > highest else best
            highest = max(highest, self.removed[index].priority)
        self.removed[best].priority = -1
        return self.removed + best
