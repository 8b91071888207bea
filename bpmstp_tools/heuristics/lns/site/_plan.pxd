cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from ....model.rules._rules cimport Rules, Use
from ....runtime._random cimport below
from .._sequences cimport Sequences
from ._load cimport Load, Totals
from ._prices cimport LoadCosts, Window
from ._standby cimport Standby


cdef enum:
    # The states of a gap.
    OPEN  # nothing of it is in the load
    BROKEN  # it is too short for its changeover or its switch, or nobody is there to change
    UNSETTLED  # its changeover is in the load, and its standby not yet
    SETTLED


cdef struct Gap:
    # Between two jobs of a machine, of which either may be -1.
    int machine, before, after


cdef struct Change:
    int32_t* address
    int32_t old


cdef struct Mark:
    Py_ssize_t changes, entries
    Totals totals
    int64_t penalties
    int broken, waiting


@cython.final
cdef class Plan:
    cdef Rules rules
    cdef Sequences sequences
    cdef LoadCosts costs
    cdef Load load
    cdef Standby standby
    cdef uint64_t random
    cdef int horizon
    # By job. The first four are those of `sequences`.
    cdef int32_t* machine
    cdef int32_t* start
    cdef int32_t* previous
    cdef int32_t* next
    cdef int32_t* end
    cdef int32_t* begin  # of its changeover
    cdef int32_t* first_job
    cdef int32_t* last_job
    # By gap: the one before each job, and then the last of each machine.
    cdef int32_t* gap_states
    cdef int32_t* is_pending
    cdef int32_t* pending
    cdef int pending_count
    cdef int32_t[:, ::1] ways  # by machine and slot: the standby move that begins then
    cdef int64_t penalties  # for being late or moved
    cdef int broken, waiting  # gaps, and jobs
    cdef Use* uses
    cdef Change* trail
    cdef Py_ssize_t changes, room

    cdef inline Gap gap_after(self, int machine, int before) noexcept nogil:
        return Gap(machine, before, self.next[before] if before >= 0 else self.first_job[machine])

    cdef inline Gap gap_before(self, int job) noexcept nogil:
        return Gap(self.machine[job], self.previous[job], job)

    cdef inline int gap_index(self, Gap gap) noexcept nogil:
        return gap.after if gap.after >= 0 else self.rules.job_count + gap.machine

    cdef inline int changeover(self, int machine, int before, int after) noexcept nogil:
        if after < 0 or self.rules.machines[machine].first_changeover < 0:
            return 0
        cdef int family = self.rules.jobs[before].family if before >= 0 else -1
        return self.rules.changeover(machine, family, self.rules.jobs[after].family)

    cdef inline int ready(self, Gap gap) noexcept nogil:
        """When a changeover or a job can begin in it."""
        return self.end[gap.before] if gap.before >= 0 else self.rules.earliest_on(gap.machine)

    cdef inline int last_end(self, int machine) noexcept nogil:
        """That leaves it time to switch off."""
        if not self.rules.machines[machine].off_count:
            return self.horizon
        cdef int down = self.rules.off_states[self.rules.machines[machine].first_off].down_slots
        return min(self.horizon, self.rules.slot_count - down)

    cdef inline int host_count(self, int job) noexcept nogil:
        return self.rules.machine_count if self.rules.jobs[job].mode_count < 0 else self.rules.jobs[job].mode_count

    cdef inline int host(self, int job, int index) noexcept nogil:
        if self.rules.jobs[job].mode_count < 0:
            return index
        return self.rules.modes[self.rules.jobs[job].first_mode + index].machine

    cdef inline int draw_host(self, int job) noexcept nogil:
        return self.host(job, below(&self.random, self.host_count(job)))

    cdef inline int64_t work_done(self) noexcept nogil:
        return self.load.work + self.sequences.timing.work

    cdef inline Mark mark(self) noexcept nogil:
        return Mark(self.changes, self.load.entries, self.load.totals, self.penalties, self.broken, self.waiting)

    cdef inline double rise(self, const Mark* mark) noexcept nogil:
        """Of the cost with the fines, since then."""
        cdef int64_t money = self.load.totals.energy - mark.totals.energy + self.penalties - mark.penalties
        return money + (self.load.totals.fines - mark.totals.fines)

    cdef inline bint is_valid(self) noexcept nogil:
        return not (self.waiting or self.broken or self.load.totals.overloads)

    cdef inline int64_t cost(self) noexcept nogil:
        return self.load.totals.energy + self.penalties + self.load.peak_cost()

    cdef int32_t* new_numbers(self, Py_ssize_t count) except NULL
    cdef int clear(self, int horizon) except -1 nogil
    cdef int set(self, int32_t* address, int value) except -1 nogil
    cdef void undo(self, const Mark* mark) noexcept nogil
    cdef void commit(self) noexcept nogil
    cdef int place(self, int job, Gap gap, int start) except -1 nogil
    cdef int remove(self, int job) except -1 nogil
    cdef int join(self, Gap gap) except -1 nogil
    cdef int add_job(self, int job, int sign) except -1 nogil
    cdef int add_changeover(self, int job, int sign) except -1 nogil
    cdef int add_way(self, Gap gap, int sign) except -1 nogil
    cdef int open_gap(self, Gap gap) except -1 nogil
    cdef int close_gap(self, Gap gap) except -1 nogil
    cdef bint holds(self, Gap gap, int changeover) noexcept nogil
    cdef int settle(self) except -1 nogil
    cdef int wait_first(self, Gap gap) noexcept nogil
    cdef int wait_end(self, Gap gap) noexcept nogil
    cdef Window widest_window(self, int job) noexcept nogil
    cdef Window window(self, int job) noexcept nogil
    cdef bint keeps_links(self, int job) noexcept nogil
    cdef Window nearest_run(self, int job, Gap gap, Window window, int step) noexcept nogil
