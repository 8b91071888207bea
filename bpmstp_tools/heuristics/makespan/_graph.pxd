cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from ...model.rules._rules cimport Rules
from ...model.rules._tables cimport Link, Mode
from ...runtime._memory cimport Scratch
from ._starts cimport Allowed, Span, Starts, first_run


cdef enum:
    NO_JOB = -1
    # Marks, of the jobs that a path leads to from a lifted job, and of those from which one leads to it.
    DESCENDANT = 1
    ANCESTOR = 2


cdef struct Place:
    Mode mode
    Allowed allowed
    int before, after  # its neighbours on the machine


cdef struct Times:
    # For each job.
    int64_t* ends  # its earliest end
    int64_t* latest  # the latest start at which it, and all that waits for it, is on time


cdef struct Quality:
    # Better is less, in this order.
    int64_t overdue  # the most by which a job misses a hard due time or its latest start
    int64_t makespan
    double energy


@cython.final
cdef class Graph:
    cdef Rules rules
    cdef Starts allowed_starts
    cdef Scratch memory
    cdef readonly int64_t work
    cdef readonly Quality quality
    cdef int64_t target
    cdef Place* places
    cdef int32_t* first_jobs  # for each machine
    cdef int32_t* order  # topological
    cdef int32_t* ranks  # for each job: where it is in the order
    cdef int32_t* unsorted  # for each job: how many that it waits for are not yet in the order
    cdef int64_t* starts
    cdef int64_t* own_lateness  # for each job: against the target, its due time and its latest start
    # For each job: its hard due time and its latest start, or NEVER.
    cdef int64_t* dues
    cdef int64_t* latest_starts
    cdef Times times
    # While a job is lifted: the times, the marks and the lateness of the others.
    cdef Times rest
    cdef uint8_t* marks
    cdef int64_t rest_lateness

    cdef Place soonest_place(self, int job, int machine, const int32_t* last_jobs) noexcept nogil
    cdef void link(self, int job, Place place) noexcept nogil
    cdef void unlink(self, int job) noexcept nogil
    cdef void move(self, int job, Place place) noexcept nogil
    cdef void sort(self) noexcept nogil
    cdef void time_forwards(self) noexcept nogil
    cdef void aim_at(self, int64_t target) noexcept nogil
    cdef void lift(self, int job) noexcept nogil
    cdef void retime_after(self, int lifted) noexcept nogil
    cdef void retime_before(self, int lifted) noexcept nogil
    cdef int critical_path(self, int32_t* path, uint64_t* random) noexcept nogil
    cdef int critical_before(self, int job, uint64_t* random) noexcept nogil

    cdef inline Place place_on(self, int job, int index) noexcept nogil:
        """With no neighbours, on the machine that is the job's host of that index."""
        cdef Mode mode = self.rules.mode_at(job, index)
        return Place(mode, self.allowed_starts.allowed(job, index), NO_JOB, NO_JOB)

    cdef inline int64_t ready(self, int job, const int64_t* ends) noexcept nogil:
        """When its release and the jobs that it follows let it start."""
        cdef const Link* links = self.rules.site.links_before
        cdef int64_t ready = self.rules.jobs[job].release
        cdef int at
        for at in range(self.rules.site.first_before[job], self.rules.site.first_before[job + 1]):
            ready = max(ready, ends[links[at].job] + links[at].min_wait)
        return ready

    cdef inline int64_t needed(self, int job, const int64_t* latest) noexcept nogil:
        """When the target, its due time and the jobs that follow it need it to end."""
        cdef const Link* links = self.rules.site.links_after
        cdef int64_t needed = min(self.target, self.dues[job])
        cdef int at
        for at in range(self.rules.site.first_after[job], self.rules.site.first_after[job + 1]):
            needed = min(needed, latest[links[at].job] - links[at].min_wait)
        return needed

    cdef inline int64_t free(self, const Place* place, const int64_t* ends) noexcept nogil:
        """When the machine can begin the changeover."""
        return self.rules.on_times[place.mode.machine].earliest if place.before == NO_JOB else ends[place.before]

    cdef inline Span earliest(self, int job, const Place* place, int64_t ready, const int64_t* ends) noexcept nogil:
        """The job's first run that has attended slots straight before it for its changeover."""
        cdef int64_t changeover = self.rules.changeover(place.mode.machine, place.before, job)
        cdef Span run = first_run(place.allowed, max(ready, self.free(place, ends) + changeover))
        while changeover and run.start < self.rules.slot_count:
            if self.rules.is_attended(place.mode.machine, run.start - changeover, run.start):
                break
            run = first_run(place.allowed, run.start + 1)
        return run

    cdef inline int64_t latest_end(
        self, int job, const Place* place, int64_t needed, const int64_t* latest
    ) noexcept nogil:
        if place.after == NO_JOB:
            return needed
        return min(needed, latest[place.after] - self.rules.changeover(place.mode.machine, job, place.after))

    cdef inline int64_t lateness(self, int job, Span run, int64_t latest_end) noexcept nogil:
        return max(run.end - latest_end, run.start - self.latest_starts[job])

    cdef inline int64_t lateness_through(
        self, int job, const Place* place, int64_t ready, int64_t needed
    ) noexcept nogil:
        """Of the longest path through the lifted job, if it were put there."""
        cdef Span run = self.earliest(job, place, ready, self.rest.ends)
        return self.lateness(job, run, self.latest_end(job, place, needed, self.rest.latest))

    cdef inline Place first_place(self, int job, int index) noexcept nogil:
        """For the lifted job, the first place on that host that makes no cycle."""
        cdef Place place = self.place_on(job, index)
        place.after = self.first_jobs[place.mode.machine]
        while place.after != NO_JOB and self.marks[place.after] & ANCESTOR:
            place.before, place.after = place.after, self.places[place.after].after
        return place

    cdef inline bint next_place(self, Place* place) noexcept nogil:
        """Go on by one job, unless there is none or that would make a cycle."""
        if place.after == NO_JOB or self.marks[place.after] & DESCENDANT:
            return False
        place.before, place.after = place.after, self.places[place.after].after
        return True


cdef inline double energy(const Mode* mode) noexcept nogil:
    return <double>mode.rate * mode.duration
