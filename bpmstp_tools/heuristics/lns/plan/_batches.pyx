"""Changes which jobs a plan's batches have."""

from libc.stdint cimport int64_t

from ....model.rules._tables cimport Mode, Site
from ..timing._windows cimport is_within
from ._plan cimport Gap, Plan

cdef enum:
    MATE_WORK = 30


cdef int remove_job(Plan plan, int job) except -1 nogil:
    """The rest of its batch keeps its start. Of those, a job that then ends too soon for a longest wait goes too."""
    cdef int leader = plan.leader[job], start = plan.start[job]
    if job != leader:
        return remove_mate(plan, job)
    cdef Gap gap = plan.gap_round(job)
    plan.take_out(job)
    if plan.mates[job] < 0:
        return 0
    leader = elect(plan, plan.mates[job], gap.machine)
    plan.set(plan.mates + job, -1)
    plan.set(plan.leader + job, job)
    plan.place(leader, gap, start)
    return 0 if plan.keeps_links(leader) else remove_stranded(plan, leader)


cdef int remove_stranded(Plan plan, int leader) except -1 nogil:
    """The jobs of a batch whose links do not hold. The leader goes last, as that shortens the batch again."""
    cdef int following, job = plan.mates[leader]
    while job >= 0:
        following = plan.mates[job]
        if not is_within(plan.within_links(job, plan.widest_window(job)), plan.start[job], plan.end[job]):
            remove_mate(plan, job)
        job = following
    return 0 if plan.keeps_links(leader) else remove_job(plan, leader)


cdef int remove_mate(Plan plan, int job) except -1 nogil:
    cdef int leader = plan.leader[job], before = leader
    cdef Mode mode = plan.rules.mode(leader, plan.machine[leader])
    cdef bint is_alike = plan.rules.draws_alike(leader, plan.mates, &mode)
    if is_alike:
        plan.usage.sums.cost -= penalty_of(plan, job, &mode)
    else:
        plan.add_job(leader, -1)
    while plan.mates[before] != job:
        before = plan.mates[before]
    plan.set(plan.mates + before, plan.mates[job])
    plan.set(plan.mates + job, -1)
    plan.set(plan.leader + job, job)
    plan.assign(job, -1, -1)
    return 0 if is_alike else plan.add_job(leader, 1)


cdef int add_mate(Plan plan, int job, int leader) except -1 nogil:
    """A waiting job joins a batch that is placed and is no shorter. The job's own rules must allow it."""
    cdef Mode mode = plan.rules.mode(leader, plan.machine[leader])
    cdef int first = plan.mates[leader]
    plan.assign(job, mode.machine, plan.start[leader])
    plan.set(plan.end + job, plan.end[leader])
    bind(plan, job, leader, mode.machine)
    if plan.rules.draws_alike(leader, plan.mates, &mode):
        plan.usage.sums.cost += penalty_of(plan, job, &mode)
        return 0
    plan.set(plan.mates + leader, first)
    plan.add_job(leader, -1)
    plan.set(plan.mates + leader, job)
    return plan.add_job(leader, 1)


cdef inline int64_t penalty_of(Plan plan, int job, const Mode* mode) noexcept nogil:
    plan.usage.work += MATE_WORK
    return plan.rules.run_in(job, mode, plan.start[job]).penalty


cdef int bind(Plan plan, int job, int leader, int machine) except -1 nogil:
    """Chain a job that is alone to a batch for that machine, and return the batch's leader. Nothing else changes."""
    if plan.rules.mode(job, machine).duration > plan.rules.mode(leader, machine).duration:
        plan.set(plan.mates + job, leader)
        return lead(plan, job)
    plan.set(plan.mates + job, plan.mates[leader])
    plan.set(plan.mates + leader, job)
    plan.set(plan.leader + job, leader)
    return leader


cdef int unbind(Plan plan, int leader) except -1 nogil:
    """Each job of a batch that has no place is alone again."""
    cdef int following, job = leader
    while job >= 0:
        following = plan.mates[job]
        plan.set(plan.mates + job, -1)
        plan.set(plan.leader + job, job)
        job = following
    return 0


cdef int elect(Plan plan, int first, int machine) except -1 nogil:
    """Move the longest of the chain that begins with `first` to its head, and return it."""
    cdef int job = first, longest = first, before = -1
    while plan.mates[job] >= 0:
        if plan.rules.mode(plan.mates[job], machine).duration > plan.rules.mode(longest, machine).duration:
            longest, before = plan.mates[job], job
        job = plan.mates[job]
    if before >= 0:
        plan.set(plan.mates + before, plan.mates[longest])
        plan.set(plan.mates + longest, first)
    return lead(plan, longest)


cdef int lead(Plan plan, int leader) except -1 nogil:
    cdef int job = leader
    while job >= 0:
        plan.set(plan.leader + job, leader)
        job = plan.mates[job]
    return leader


cdef bint can_lead(Plan plan, int leader, int machine) noexcept nogil:
    """Whether the whole batch fits into that machine, and its leader is its longest job there too."""
    cdef int job = plan.mates[leader], length = plan.rules.mode(leader, machine).duration
    if not plan.rules.machines[machine].takes_batches or plan.rules.room(leader, plan.mates, machine) < 0:
        return False
    while job >= 0 and 0 < plan.rules.mode(job, machine).duration <= length:
        job = plan.mates[job]
    return job < 0


cdef bint is_linked(Plan plan, int job, int leader) noexcept nogil:
    """Whether the job follows one of that batch, or the other way round."""
    cdef const Site* site = &plan.rules.site
    cdef int index
    for index in range(site.first_before[job], site.first_before[job + 1]):
        if plan.leader[site.links_before[index].job] == leader:
            return True
    for index in range(site.first_after[job], site.first_after[job + 1]):
        if plan.leader[site.links_after[index].job] == leader:
            return True
    return False
