"""The operators that put the removed jobs back into gaps, each with the other removed steps of its order."""

cimport cython
from libc.math cimport pow

from ....runtime._random cimport below, next_bits, uniform
from .._state cimport SearchState
from ..insertion._gaps cimport InsertionParams
from ..insertion._orders cimport Orders
from ..timing._windows cimport Range
from ._operator cimport Removed
from ._ruin cimport RuinAndRecreate


cdef struct Params:
    # As in OperatorParams.
    int strings, linked_steps, drawn_hosts
    double whole_orders, local, margin, blink, delay_weight, push_cost


cdef class GapInsertion(RuinAndRecreate):
    """The other jobs stay where they are."""

    cdef Params params
    cdef Orders orders
    cdef int push_depth

    def __init__(self, SearchState state not None, params):
        RuinAndRecreate.__init__(self, state, params)
        self.orders, self.params = state.orders, params._asdict()

    cdef int move(self) except -1 nogil:
        self.ruin(self.params.strings, self.params.linked_steps if self.happens(self.params.whole_orders) else 0)
        self.draw_insertion_params()
        return self.recreate()

    cdef int insert(self, const Removed* removed, bint must_place_all) except -1 nogil:
        self.orders.gather(removed.job)
        return self.orders.insert(must_place_all)

    cdef void draw_insertion_params(self) noexcept nogil:
        """The delay weight is mostly just enough to break ties, towards earlier or later starts."""
        cdef InsertionParams* drawn = &self.orders.gaps.params
        cdef double slot_cost = self.state.job_cost / self.state.duration
        cdef bint is_local = self.happens(self.params.local) and not self.removed[0].has_waited
        drawn.span = self.ruined_span() if is_local else Range(0, self.plan.horizon)
        drawn.delay_weight = self.params.delay_weight * slot_cost * pow(2 * uniform(&self.plan.random) - 1, 5)
        drawn.depth = self.push_depth
        drawn.push_cost = self.params.push_cost * slot_cost * pow(uniform(&self.plan.random), 2)
        drawn.blink, drawn.drawn_hosts = self.params.blink, self.params.drawn_hosts
        drawn.given_count, drawn.given_hosts = self.string_count, self.machines
        drawn.seed = next_bits(&self.plan.random)

    cdef Range ruined_span(self) noexcept nogil:
        cdef int index, margin = 1 + below(&self.plan.random, <int>(self.params.margin * self.state.duration) + 1)
        cdef Range span = Range(self.plan.horizon, 0)
        for index in range(self.removed_count):
            span.first = min(span.first, self.removed[index].start - margin)
            span.last = max(span.last, self.removed[index].end + margin)
        return span


@cython.final
cdef class PushInsertion(GapInsertion):
    """A job may push the others aside, along their machines and their links."""

    def __init__(self, SearchState state not None, params):
        GapInsertion.__init__(self, state, params)
        self.push_depth = params.push_depth
