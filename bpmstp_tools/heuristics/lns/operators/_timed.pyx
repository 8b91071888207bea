"""The operator that runs the timing program on one segment at a time, against what the other machines use."""

cimport cython
from libc.math cimport INFINITY

from .._state cimport SearchState
from ..insertion._retiming cimport Retiming
from ._operator cimport Removed
from ._ruin cimport RuinAndRecreate


cdef struct Params:
    # As in OperatorParams.
    int timed_strings, segment_jobs


@cython.final
cdef class TimedInsertion(RuinAndRecreate):
    """Each removed job goes back at the position where its segment's cheapest timing gets dearer by the least."""

    cdef Params params
    cdef Retiming retiming

    def __init__(self, SearchState state not None, params):
        RuinAndRecreate.__init__(self, state, params)
        self.retiming, self.params = Retiming(self.plan), params._asdict()

    cdef int move(self) except -1 nogil:
        cdef int index
        self.ruin(self.params.timed_strings, 0)
        if not self.recreate():
            return False
        self.retiming.begin(self.params.segment_jobs, 1 + <int>self.state.duration)
        for index in range(self.string_count):
            self.retiming.retime(self.machines[index], self.times[index])
            self.plan.settle()
        return True

    cdef int insert(self, const Removed* removed, bint must_place_all) except -1 nogil:
        """It tries the segments in which the strings were. If it fits in none, it tries one on a random machine."""
        cdef int index, machine, job = removed.job
        self.retiming.begin(self.params.segment_jobs, removed.end - removed.start + <int>self.state.duration)
        for index in range(self.string_count):
            machine = self.machines[index]
            if self.plan.plain_costs.row(job, machine, 0).last >= 0:
                self.retiming.try_segment(job, machine, self.times[index])
        if self.retiming.best.rise == INFINITY:
            self.retiming.try_segment(job, self.plan.draw_host(job), removed.start)
        cdef bint is_placed = self.retiming.apply_best()
        self.plan.settle()
        return is_placed
