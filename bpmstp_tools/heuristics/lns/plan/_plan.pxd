cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from ....model.rules._tables cimport Use
from ....runtime._random cimport below
from ..timing._costs cimport Costs
from ..timing._sequences cimport Sequences
from ..timing._windows cimport Window, overlap, window_in_order
from ._standby cimport Standby
from ._usage cimport Sums, Usage


cdef enum:
    # The states of a gap.
    OPEN  # nothing of it is in the usage
    BROKEN  # the rules refuse it, and nothing of it is in the usage
    UNSETTLED  # its changeover is in the usage, and its standby not yet
    SETTLED


cdef struct Gap:
    # Between two jobs of a machine, of which either may be -1.
    int machine, before, after


cdef struct Change:
    int32_t* address
    int32_t old


cdef struct Mark:
    # A point in the trail to which the plan can go back.
    Py_ssize_t changes, entries
    Sums sums
    int broken, waiting, left_out


@cython.final
cdef class Plan(Sequences):
    cdef readonly bint is_tied
    cdef Costs plain_costs
    cdef Costs costs  # against the other machines. Unless they are tied, these are the plain ones
    cdef Usage usage
    cdef Standby standby
    cdef uint64_t random
    # By job.
    cdef int32_t* end
    cdef int32_t* begin  # of its changeover
    cdef int32_t* held_from  # set only for a job whose family holds something
    # By gap: the one before each job, and then the last of each machine.
    cdef int32_t* gap_states
    cdef int32_t* is_pending
    cdef int32_t* pending
    cdef int pending_count
    cdef int32_t[:, ::1] paths  # by machine and slot: the transition that begins then, as in _standby.pxd
    cdef int broken  # how many gaps
    cdef int waiting, left_out  # how many jobs have no place, of those that must run and of the optional ones
    cdef Use* uses
    cdef Change* trail
    cdef Py_ssize_t changes, room

    cdef inline Gap gap_after(self, int machine, int before) noexcept nogil:
        return Gap(machine, before, self.next[before] if before >= 0 else self.first_job[machine])

    cdef inline Gap gap_before(self, int job) noexcept nogil:
        return Gap(self.machine[job], self.previous[job], job)

    cdef inline Gap gap_round(self, int job) noexcept nogil:
        """The one that it would leave."""
        return Gap(self.machine[job], self.previous[job], self.next[job])

    cdef inline int gap_index(self, Gap gap) noexcept nogil:
        return gap.after if gap.after >= 0 else self.rules.job_count + gap.machine

    cdef inline int ready(self, Gap gap) noexcept nogil:
        """When a changeover or a job can begin in it."""
        return self.end[gap.before] if gap.before >= 0 else self.rules.on_times[gap.machine].earliest

    cdef inline int wait_first(self, Gap gap) noexcept nogil:
        return self.end[gap.before] if gap.before >= 0 else self.rules.machines[gap.machine].first_slot

    cdef inline int wait_end(self, Gap gap) noexcept nogil:
        return self.begin[gap.after] if gap.after >= 0 else self.rules.slot_count

    cdef inline Window widest_window(self, int job) noexcept nogil:
        cdef Window window = window_in_order(&self.rules.site, job, self.horizon)
        while self.mates[job] >= 0:
            job = self.mates[job]
            window = overlap(window, window_in_order(&self.rules.site, job, self.horizon))
        return window

    cdef inline int draw_host(self, int job) noexcept nogil:
        """Only an optional job can have no host. Any machine then serves as a place at which it does not fit."""
        cdef int count = self.rules.host_count(job)
        return self.rules.host(job, below(&self.random, count)) if count else 0

    cdef inline int64_t work_done(self) noexcept nogil:
        return self.usage.work + self.timing.work

    cdef inline Mark mark(self) noexcept nogil:
        return Mark(self.changes, self.usage.entries, self.usage.sums, self.broken, self.waiting, self.left_out)

    cdef inline double rise(self, const Mark* mark) noexcept nogil:
        """Of the cost with the penalties, since then."""
        return (self.usage.sums.cost - mark.sums.cost) + (self.usage.sums.penalties - mark.sums.penalties)

    cdef inline bint is_valid(self) noexcept nogil:
        return not (self.waiting or self.broken or self.usage.sums.overloads)

    cdef inline int64_t cost(self) noexcept nogil:
        """The true one, of the jobs that are placed or left out."""
        return self.usage.sums.cost + self.usage.charges()

    cdef int recount(self) except -1 nogil
    cdef int set(self, int32_t* address, int value) except -1 nogil
    cdef void undo(self, const Mark* mark) noexcept nogil
    cdef void commit(self) noexcept nogil
    cdef int place(self, int job, Gap gap, int start) except -1 nogil
    cdef int take_out(self, int job) except -1 nogil
    cdef int lift(self, Gap gap) except -1 nogil
    cdef int paste(self, Gap gap, const int32_t* jobs, int count, const int32_t* starts) except -1 nogil
    cdef int assign(self, int job, int machine, int start) except -1 nogil
    cdef void count_absent(self, int job, int sign) noexcept nogil
    cdef int join(self, Gap gap) except -1 nogil
    cdef int add_job(self, int job, int sign) except -1 nogil
    cdef int add_changeover(self, Gap gap, int sign) except -1 nogil
    cdef int add_path(self, Gap gap, int sign) except -1 nogil
    cdef int open_gap(self, Gap gap) except -1 nogil
    cdef int close_gap(self, Gap gap) except -1 nogil
    cdef int settle(self) except -1 nogil
    cdef int settle_gap(self, Gap gap) except -1 nogil
    cdef Window window(self, int job) noexcept nogil
    cdef Window within_links(self, int job, Window window) noexcept nogil
    cdef bint keeps_links(self, int job) noexcept nogil
    cdef Window nearest_run(self, int job, Gap gap, Window window, int step) noexcept nogil
