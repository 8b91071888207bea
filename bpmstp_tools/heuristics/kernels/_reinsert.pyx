"""Reinsertion: a job moves to a cheapest free location, split or not, if that costs less than its own."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport qsort

from ...runtime._deadline cimport Deadline
from ...runtime._memory cimport Scratch
from ._free_slots cimport FreeSlots, Location
from ._placement cimport Placement
from ._problem cimport Problem, job_cost
from ...runtime._random cimport random_state


# The slots [begin, end) that a job left or now spans, in a list for each machine.
cdef struct Stretch:
    int32_t begin
    int32_t end
    int32_t next


cdef struct Ranked:
    int64_t cost
    int32_t job


cdef int compare_dearest_first(const void* left, const void* right) noexcept nogil:
    cdef const Ranked* one = <const Ranked*>left
    cdef const Ranked* other = <const Ranked*>right
    if one.cost != other.cost:
        return -1 if one.cost > other.cost else 1
    return one.job - other.job


def reinsert_jobs(Placement placement not None, uint64_t seed, Deadline deadline=None):
    """Offer each job a move once, longest first and then dearest first. Return the cost saved."""
    placement.require_whole()
    cdef Round moves = Round(placement.problem)
    cdef int32_t group
    moves.machine, moves.start = placement.machine, placement.start
    moves.random = random_state(seed, placement.horizon)
    with nogil:
        moves.free_slots.load(placement, 1)
        for group in range(placement.problem.groups):
            if not moves.move_group(group, deadline):
                break
        if moves.saved:
            placement.convert(1)
    return moves.saved


@cython.final
cdef class Round:
    """The slots that a job leaves are not offered in the same round, and no split job may span them.

    An idle slot inside a split job would make Convert-Schedule change the cost.
    """

    cdef Problem problem
    cdef Scratch memory
    cdef FreeSlots free_slots
    cdef uint64_t random
    cdef int32_t* machine
    cdef int32_t* start
    cdef Ranked* ranked
    cdef Stretch* stretches  # entry 0 ends every list
    cdef int32_t stretch_count
    cdef int32_t* vacated
    cdef int32_t* spanned
    cdef int64_t saved

    def __cinit__(self, Problem problem not None):
        self.problem = problem
        self.memory = Scratch()
        self.free_slots = FreeSlots(problem)
        self.ranked = <Ranked*>self.memory.zeros(problem.jobs, sizeof(Ranked))
        self.stretches = <Stretch*>self.memory.zeros(2 * problem.jobs + 1, sizeof(Stretch))
        self.vacated = <int32_t*>self.memory.zeros(problem.machines, sizeof(int32_t))
        self.spanned = <int32_t*>self.memory.zeros(problem.machines, sizeof(int32_t))

    cdef bint move_group(self, int32_t group, Deadline deadline) noexcept nogil:
        """Offer a move to each job of a group. Return False if the deadline has passed."""
        cdef int32_t index, job, count = 0
        cdef int64_t cost
        if deadline is not None and deadline.passed():
            return False
        self.free_slots.turn_to(group)
        cdef int64_t least = self.free_slots.cheapest(&self.random).cost
        for index in range(self.problem.group_begin[group], self.problem.group_begin[group + 1]):
            job = self.problem.grouped[index]
            cost = job_cost(self.problem, job, self.machine[job], self.start[job])
            if cost > least:
                self.ranked[count] = Ranked(cost, job)
                count += 1
        qsort(self.ranked, count, sizeof(Ranked), compare_dearest_first)
        for index in range(count):
            if deadline is not None and deadline.passed():
                return False
            if not self.move_job(self.ranked[index].job, self.ranked[index].cost):
                break
        return True

    cdef bint move_job(self, int32_t job, int64_t cost) noexcept nogil:
        """Try to move the job. Return whether a job that costs no more than this one might still gain by a move."""
        cdef int32_t host = self.machine[job], begin = self.start[job]
        cdef int32_t end, duration = self.problem.duration[job]
        cdef Location location
        if self.meets(self.spanned[host], begin, begin + duration):
            return True
        while True:
            location = self.free_slots.cheapest(&self.random)
            if location.cost >= cost:
                return False
            end = self.free_slots.end_of(location)
            if location.machine == host and location.start < begin < end:
                # The job would span its own slots. Re-timing finds a saving there.
                return True
            if not self.meets(self.vacated[location.machine], location.start, end):
                break
            self.free_slots.pass_over(location)
        self.free_slots.occupy(location)
        self.note(&self.vacated[host], begin, begin + duration)
        if end - location.start > duration:
            self.note(&self.spanned[location.machine], location.start, end)
        self.machine[job], self.start[job] = location.machine, location.start
        self.saved += cost - location.cost
        return True

    cdef void note(self, int32_t* first, int32_t begin, int32_t end) noexcept nogil:
        self.stretch_count += 1
        self.stretches[self.stretch_count] = Stretch(begin, end, first[0])
        first[0] = self.stretch_count

    cdef bint meets(self, int32_t index, int32_t begin, int32_t end) noexcept nogil:
        while index:
            if self.stretches[index].begin < end and begin < self.stretches[index].end:
                return True
            index = self.stretches[index].next
        return False
