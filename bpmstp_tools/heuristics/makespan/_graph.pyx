"""The disjunctive graph of a schedule: each job's machine and its neighbours there. Every job starts as soon as it can.

Its *lateness* is the most by which a job misses the *target* makespan, a hard due time or its latest start. To judge
the moves of a job, it is *lifted* out and the others are timed without it. The lateness after a move is then the
greater of theirs and that of the path through its new place. That is exact where machines are always open. Closed
hours can stretch or shrink a delay, and leave only its sign exact.
"""

import numpy as np

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset

from ...model.rules._rules cimport Rules
from ...model.rules._tables cimport Link
from ...runtime._memory cimport Scratch
from ...runtime._random cimport below
from ._starts cimport NEVER, Span, Starts, last_start

cdef enum:
    # What it takes to sort or to time one job, in units of about a nanosecond.
    JOB_WORK = 12


@cython.final
cdef class Graph:
    """For one thread at a time, and an instance with steps in which every job has a machine."""

    def __init__(self, Rules rules not None, timing_classes):
        cdef int job, jobs = rules.job_count
        if rules.site_arrays is None or not jobs:
            raise ValueError("the instance has no steps")
        self.rules, self.allowed_starts, self.memory = rules, Starts(rules, timing_classes), Scratch()
        self.places = <Place*>self.memory.zeros(jobs, sizeof(Place))
        self.first_jobs = <int32_t*>self.memory.zeros(rules.machine_count, sizeof(int32_t))
        self.order = <int32_t*>self.memory.zeros(jobs, sizeof(int32_t))
        self.ranks = <int32_t*>self.memory.zeros(jobs, sizeof(int32_t))
        self.unsorted = <int32_t*>self.memory.zeros(jobs, sizeof(int32_t))
        self.marks = <uint8_t*>self.memory.zeros(jobs, sizeof(uint8_t))
        self.starts = new_times(self)
        self.own_lateness = new_times(self)
        self.dues, self.latest_starts = new_times(self), new_times(self)
        self.times = Times(new_times(self), new_times(self))
        self.rest = Times(new_times(self), new_times(self))
        for job in range(jobs):
            self.dues[job] = within_slots(rules, rules.jobs[job].deadline)
            self.latest_starts[job] = within_slots(rules, rules.jobs[job].latest_start)
            if not self.rules.host_count(job):
                raise ValueError(f"job {job} has no machine")

    def load(self, const int32_t[::1] order not None, const int32_t[::1] machines not None):
        """Append the jobs in that order, which keeps to their links. One with no machine goes where it ends soonest."""
        cdef int32_t[::1] last_jobs = np.full(self.rules.machine_count, NO_JOB, np.int32)
        cdef int job, at
        cdef Place place
        with nogil:
            memcpy(self.first_jobs, &last_jobs[0], self.rules.machine_count * sizeof(int32_t))
            for at in range(self.rules.job_count):
                job = order[at]
                place = self.soonest_place(job, machines[job], &last_jobs[0])
                self.link(job, place)
                self.times.ends[job] = self.earliest(job, &place, self.ready(job, self.times.ends), self.times.ends).end
                last_jobs[place.mode.machine] = job
            self.sort()
            self.time_forwards()

    def estimates(self, int job, int64_t target):
        """Every move of the job, as (machine, the job before it or -1, the lateness that is expected)."""
        cdef Place place, own = self.places[job]
        self.aim_at(target)
        self.lift(job)
        cdef int64_t ready = self.ready(job, self.rest.ends), needed = self.needed(job, self.rest.latest)
        moves = []
        for index in range(self.rules.host_count(job)):
            place = self.first_place(job, index)
            while place.mode.duration:
                lateness = max(self.rest_lateness, self.lateness_through(job, &place, ready, needed))
                moves.append((place.mode.machine, place.before, lateness))
                if not self.next_place(&place):
                    break
        self.link(job, own)
        return moves

    cdef Place soonest_place(self, int job, int machine, const int32_t* last_jobs) noexcept nogil:
        """At the end of that machine, or of any if it is negative. A longer duration counts twice: it delays others."""
        cdef int64_t end, soonest = 2 * NEVER, ready = self.ready(job, self.times.ends)
        cdef Place place, best
        cdef int index
        for index in range(self.rules.host_count(job)):
            if machine < 0 or machine == self.rules.host(job, index):
                place = self.place_on(job, index)
                place.before = last_jobs[place.mode.machine]
                end = self.earliest(job, &place, ready, self.times.ends).end + place.mode.duration
                if place.mode.duration and end < soonest:
                    soonest, best = end, place
        self.work += JOB_WORK * self.rules.host_count(job)
        return best

    cdef void link(self, int job, Place place) noexcept nogil:
        self.places[job] = place
        if place.before == NO_JOB:
            self.first_jobs[place.mode.machine] = job
        else:
            self.places[place.before].after = job
        if place.after != NO_JOB:
            self.places[place.after].before = job

    cdef void unlink(self, int job) noexcept nogil:
        cdef const Place* place = self.places + job
        if place.before == NO_JOB:
            self.first_jobs[place.mode.machine] = place.after
        else:
            self.places[place.before].after = place.after
        if place.after != NO_JOB:
            self.places[place.after].before = place.before

    cdef void move(self, int job, Place place) noexcept nogil:
        """Call `aim_at` before the next lift."""
        self.unlink(job)
        self.link(job, place)
        self.sort()
        self.time_forwards()

    cdef void sort(self) noexcept nogil:
        """Kahn's algorithm."""
        cdef const int32_t* first_before = self.rules.site.first_before
        cdef const int32_t* first_after = self.rules.site.first_after
        cdef int job, rank, at, count = 0
        for job in range(self.rules.job_count):
            self.unsorted[job] = 1 + first_before[job + 1] - first_before[job] + (self.places[job].before != NO_JOB)
            count = count_down(self, job, count)
        for rank in range(self.rules.job_count):
            job = self.order[rank]
            self.ranks[job] = rank
            for at in range(first_after[job], first_after[job + 1]):
                count = count_down(self, self.rules.site.links_after[at].job, count)
            if self.places[job].after != NO_JOB:
                count = count_down(self, self.places[job].after, count)
        self.work += JOB_WORK * self.rules.job_count

    cdef void time_forwards(self) noexcept nogil:
        cdef Quality quality = Quality(0, 0, 0)
        cdef int rank, job
        cdef Span run
        for rank in range(self.rules.job_count):
            job = self.order[rank]
            run = self.earliest(job, self.places + job, self.ready(job, self.times.ends), self.times.ends)
            self.starts[job] = run.start
            self.times.ends[job] = run.end
            quality.overdue = max(quality.overdue, self.lateness(job, run, self.dues[job]))
            quality.makespan = max(quality.makespan, run.end)
            quality.energy += energy(&self.places[job].mode)
        self.quality = quality
        self.work += JOB_WORK * self.rules.job_count

    cdef void aim_at(self, int64_t target) noexcept nogil:
        cdef int rank, job
        cdef Span run
        self.target = target
        for rank in reversed(range(self.rules.job_count)):
            job = self.order[rank]
            run = Span(self.starts[job], self.times.ends[job])
            self.own_lateness[job] = self.lateness(job, run, min(target, self.dues[job]))
            self.times.latest[job] = latest_start(self, job, self.times.latest)
        self.work += JOB_WORK * self.rules.job_count

    cdef void lift(self, int job) noexcept nogil:
        """Take the job out and time the others. `link` puts it back."""
        cdef int jobs = self.rules.job_count
        self.unlink(job)
        memcpy(self.rest.ends, self.times.ends, jobs * sizeof(int64_t))
        memcpy(self.rest.latest, self.times.latest, jobs * sizeof(int64_t))
        memset(self.marks, 0, jobs)
        self.rest.ends[job] = -NEVER
        self.rest.latest[job] = 2 * NEVER
        self.marks[job] = DESCENDANT | ANCESTOR
        self.rest_lateness = -NEVER
        self.retime_after(job)
        self.retime_before(job)
        self.work += JOB_WORK * jobs

    cdef void retime_after(self, int lifted) noexcept nogil:
        cdef const int32_t* first = self.rules.site.first_before
        cdef int rank, job
        cdef Span run
        for rank in range(self.ranks[lifted] + 1, self.rules.job_count):
            job = self.order[rank]
            run = self.earliest(job, self.places + job, self.ready(job, self.rest.ends), self.rest.ends)
            self.rest.ends[job] = run.end
            self.rest_lateness = max(self.rest_lateness, self.lateness(job, run, min(self.target, self.dues[job])))
            self.marks[job] = DESCENDANT & marks_of(
                self, self.places[job].before, self.rules.site.links_before, first[job], first[job + 1]
            )

    cdef void retime_before(self, int lifted) noexcept nogil:
        cdef const int32_t* first = self.rules.site.first_after
        cdef int rank, job
        for rank in reversed(range(self.ranks[lifted])):
            job = self.order[rank]
            self.rest.latest[job] = latest_start(self, job, self.rest.latest)
            self.rest_lateness = max(self.rest_lateness, self.own_lateness[job])
            self.marks[job] = ANCESTOR & marks_of(
                self, self.places[job].after, self.rules.site.links_after, first[job], first[job + 1]
            )

    cdef int critical_path(self, int32_t* path, uint64_t* random) noexcept nogil:
        """Write one at random, from a job that is latest backwards, and return its length."""
        cdef int job, last = 0, ties = 1, length = 0
        for job in range(1, self.rules.job_count):
            if self.own_lateness[job] > self.own_lateness[last]:
                last, ties = job, 1
            elif self.own_lateness[job] == self.own_lateness[last]:
                ties += 1
                last = last if below(random, ties) else job
        while last != NO_JOB:
            path[length] = last
            length += 1
            last = self.critical_before(last, random)
        return length

    cdef int critical_before(self, int job, uint64_t* random) noexcept nogil:
        """One of the jobs that it waits longest for, if any."""
        cdef const Place* place = self.places + job
        cdef const Link* links = self.rules.site.links_before
        cdef int64_t ready = self.ready(job, self.times.ends)
        cdef int64_t free = self.free(place, self.times.ends)
        free += self.rules.changeover(place.mode.machine, place.before, job)
        cdef int at, chosen = place.before if free >= ready else NO_JOB
        cdef int ties = chosen != NO_JOB
        for at in range(self.rules.site.first_before[job], self.rules.site.first_before[job + 1]):
            if self.times.ends[links[at].job] + links[at].min_wait == max(ready, free):
                ties += 1
                chosen = chosen if below(random, ties) else links[at].job
        return chosen


cdef int64_t* new_times(Graph graph) except NULL:
    return <int64_t*>graph.memory.zeros(graph.rules.job_count, sizeof(int64_t))


cdef inline int64_t within_slots(Rules rules, int64_t limit) noexcept:
    """A limit that lies past the slots binds nothing, even in a schedule that is too long."""
    return limit if limit < rules.slot_count else NEVER


cdef inline int count_down(Graph graph, int job, int count) noexcept nogil:
    """The job waits for one less, and joins the order if that was the last. Returns the order's new length."""
    graph.unsorted[job] -= 1
    if graph.unsorted[job]:
        return count
    graph.order[count] = job
    return count + 1


cdef inline int64_t latest_start(Graph graph, int job, const int64_t* latest) noexcept nogil:
    cdef const Place* place = graph.places + job
    cdef int64_t end = graph.latest_end(job, place, graph.needed(job, latest), latest)
    return last_start(place.allowed, place.mode.duration, graph.latest_starts[job], end)


cdef inline uint8_t marks_of(Graph graph, int neighbour, const Link* links, int first, int end) noexcept nogil:
    """Those of a neighbour on the machine and of the linked jobs, together."""
    cdef uint8_t marks = 0 if neighbour == NO_JOB else graph.marks[neighbour]
    cdef int at
    for at in range(first, end):
        marks |= graph.marks[links[at].job]
    return marks
