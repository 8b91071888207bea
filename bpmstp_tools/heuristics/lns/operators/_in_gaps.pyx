"""The operators that put the removed jobs back into gaps, each with the other removed steps of its order."""

from ....model.traits import Trait

cimport cython
from libc.math cimport pow

from ....runtime._random cimport below, next_bits, uniform
from .._state cimport SearchState
from ..insertion._gaps cimport InsertionParams
from ..insertion._orders cimport Orders
from ..plan._plan cimport Gap
from ..timing._windows cimport Range, Window
from ._operator cimport MOST_REMOVED, Removed
from ._ruin cimport RuinAndRecreate

cdef enum:
    MOST_BATCHES = 3


cdef struct Params:
    # As in OperatorParams.
    int strings, linked_steps, drawn_hosts
    double whole_orders, local, margin, blink, delay_weight, push_cost
    double longest_scan, spare_cost, capacity_value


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
        drawn.seed, drawn.spare_cost, drawn.capacity_value = next_bits(&self.plan.random), 0, 0
        drawn.most_starts = <int>(self.params.longest_scan * self.state.duration)
        if self.rules.has_batches:
            drawn.spare_cost = self.params.spare_cost * self.state.job_cost * pow(uniform(&self.plan.random), 2)
            drawn.capacity_value = self.params.capacity_value * slot_cost * pow(uniform(&self.plan.random), 2)

    cdef Range ruined_span(self) noexcept nogil:
        cdef int index, margin = 1 + below(&self.plan.random, <int>(self.params.margin * self.state.duration) + 1)
        cdef Range span = Range(self.plan.horizon, 0)
        for index in range(self.removed_count):
            span.first = min(span.first, self.removed[index].start - margin)
            span.last = max(span.last, self.removed[index].end + margin)
        return span


cdef class PushInsertion(GapInsertion):
    """A job may push the others aside, along their machines and their links."""

    def __init__(self, SearchState state not None, params):
        GapInsertion.__init__(self, state, params)
        self.push_depth = params.push_depth


@cython.final
cdef class BatchInsertion(PushInsertion):
    """A few batches go back whole, each where it costs least."""

    @staticmethod
    def supports(instance):
        return Trait.BATCHES in instance.traits

    cdef int move(self) except -1 nogil:
        cdef int leader, job = below(&self.plan.random, self.rules.job_count)
        for _ in range(1 + below(&self.plan.random, MOST_BATCHES)):
            leader = self.plan.leader[job]
            if self.plan.machine[leader] < 0:
                break
            self.machines[self.string_count] = self.plan.machine[leader]
            self.removed[self.removed_count] = Removed(
                leader, self.plan.machine[leader], self.plan.start[leader], self.plan.end[leader], False, 0
            )
            self.string_count, self.removed_count = self.string_count + 1, self.removed_count + 1
            self.plan.take_out(leader)
            job = self.job_near(self.plan.draw_host(leader), self.removed[0].start)
            if job < 0 or not self.happens(self.ruin_params.aligned):
                job = below(&self.plan.random, self.rules.job_count)
        if not self.removed_count:
            return False
        self.draw_insertion_params()
        self.draw_priorities()
        for _ in range(self.removed_count):
            self.orders.keep_only(self.take_next().job)
            if not self.orders.insert(True):
                return False
        return True


@cython.final
cdef class CrossExchange(PushInsertion):
    """Two machines swap their jobs of one span, so that campaigns move whole. Misfits go back as usual."""

    @staticmethod
    def supports(instance):
        """A swap seldom fits in full, so it needs jobs that can stay out. It would break batches up."""
        return instance.traits & (Trait.OPTIONAL_JOBS | Trait.BATCHES) == Trait.OPTIONAL_JOBS

    cdef int move(self) except -1 nogil:
        cdef int job = below(&self.plan.random, self.rules.job_count), machine = self.plan.machine[job]
        cdef int other = self.plan.draw_host(job), first = self.plan.start[job]
        if machine < 0 or machine == other:
            return False
        cdef Range span = Range(first, first + below(&self.plan.random, self.plan.horizon))
        cdef int before = self.clear(machine, span), count = self.removed_count, other_before = self.clear(other, span)
        self.fill(self.plan.gap_after(other, other_before), 0, count)
        self.fill(self.plan.gap_after(machine, before), count, self.removed_count)
        self.draw_insertion_params()
        return self.recreate()

    cdef int clear(self, int machine, Range span) except -2 nogil:
        """Remove the jobs in the span, up to half of all that a move may. Return the job before them, or -1."""
        cdef Gap gap = self.plan.gap_after(machine, -1)
        self.machines[self.string_count] = machine
        self.string_count += 1
        while gap.after >= 0 and self.plan.start[gap.after] + self.plan.end[gap.after] < 2 * span.first:
            gap = self.plan.gap_after(machine, gap.after)
        for _ in range(MOST_REMOVED // 2):
            if gap.after < 0 or self.plan.start[gap.after] > span.last:
                break
            self.remove(gap.after)
            gap = self.plan.gap_after(machine, gap.before)
        return gap.before

    cdef int fill(self, Gap gap, int first, int end) except -1 nogil:
        """Put those removed jobs into the gap in their order, each as early as it can start."""
        cdef int index, job, ready, last_end
        cdef Window run
        for index in range(first, end):
            job, last_end = self.removed[index].job, self.plan.last_end(gap.machine)
            if gap.after >= 0:
                last_end = self.plan.start[gap.after] - self.rules.changeover(gap.machine, job, gap.after)
            run = self.plan.window(job)
            ready = self.plan.ready(gap) + self.rules.changeover(gap.machine, gap.before, job)
            run.first_start, run.last_end = max(run.first_start, ready), min(run.last_end, last_end)
            run = self.plan.nearest_run(job, gap, run, 1)
            if run.first_start >= 0:
                self.plan.place(job, gap, run.first_start)
                gap.before = job
        return 0
