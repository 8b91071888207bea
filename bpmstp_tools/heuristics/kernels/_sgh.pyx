"""The Split-Greedy Heuristic: each job, longest first, takes a cheapest free location."""

from libc.stdint cimport int32_t, uint64_t

from ...runtime._deadline cimport Deadline
from ._free_slots cimport FreeSlots, Location
from ._placement cimport Placement
from ._problem cimport Problem
from ...runtime._random cimport random_state
from ._windows cimport NONE


def place_jobs(Placement placement not None, uint64_t seed, Deadline deadline=None, list first_slots=None):
    """Place the unplaced jobs around the others, and tell whether all found room before the deadline.

    `first_slots` receives each job's first slot in the split schedule, before Convert-Schedule.
    """
    cdef Problem problem = placement.problem
    cdef FreeSlots free_slots = FreeSlots(problem)
    cdef uint64_t random = random_state(seed, placement.horizon)
    cdef int32_t job, group = 0
    cdef bint placed = True
    with nogil:
        free_slots.load(placement, 1)
        while placed and group < problem.groups:
            placed = place_group(placement, group, free_slots, &random, deadline)
            group += 1
        if first_slots is not None:
            with gil:
                first_slots[:] = [placement.start[job] for job in range(problem.jobs)]
        placement.convert(1)
    return placed


def place_jobs_evicting(Placement placement not None, uint64_t seed, Deadline deadline=None):
    """As `place_jobs`, but a job may take the slots of shorter ones, which are then placed in their turn."""
    cdef Problem problem = placement.problem
    cdef FreeSlots free_slots = FreeSlots(problem)
    cdef uint64_t random = random_state(seed, placement.horizon)
    cdef int32_t duration, group = 0
    cdef bint placed = True
    with nogil:
        while placed and group < problem.groups:
            if has_unplaced(placement, group):
                duration = problem.duration[problem.grouped[problem.group_begin[group]]]
                free_slots.load(placement, duration)
                placed = place_group(placement, group, free_slots, &random, deadline)
                placement.convert(duration)
                evict(placement)
            group += 1
    return placed


cdef bint has_unplaced(Placement placement, int32_t group) noexcept nogil:
    cdef int32_t index
    for index in range(placement.problem.group_begin[group], placement.problem.group_begin[group + 1]):
        if placement.machine[placement.problem.grouped[index]] == NONE:
            return True
    return False


cdef bint place_group(
    Placement placement, int32_t group, FreeSlots free_slots, uint64_t* random, Deadline deadline
) noexcept nogil:
    cdef int32_t index, job, placed = 0
    cdef Location location
    for index in range(placement.problem.group_begin[group], placement.problem.group_begin[group + 1]):
        job = placement.problem.grouped[index]
        if placement.machine[job] != NONE:
            continue
        if placed % 64 == 0 and deadline is not None and deadline.passed():
            return False
        if placed == 0:
            free_slots.turn_to(group)
        location = free_slots.cheapest(random)
        if location.gap == NONE:
            return False
        free_slots.occupy(location)
        placement.machine[job], placement.start[job] = location.machine, location.start
        placed += 1
    return True


cdef void evict(Placement placement) noexcept nogil:
    """Of any two jobs that overlap, unplace the shorter."""
    cdef const int32_t* duration = placement.problem.duration
    cdef int32_t index, job, host, rival, placed = placement.sort(1)
    cdef int32_t* last_job = placement.machine_slots(NONE)
    for index in range(placed):
        job = placement.order[index]
        host = placement.machine[job]
        rival = last_job[host]
        if rival != NONE and placement.start[rival] + duration[rival] > placement.start[job]:
            if duration[job] < duration[rival]:
                placement.machine[job] = NONE
                continue
            placement.machine[rival] = NONE
        last_job[host] = job
