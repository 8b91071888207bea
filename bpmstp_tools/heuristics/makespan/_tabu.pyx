"""Tabu search on the critical path of a flexible job shop (after Mastrolilli and Gambardella, 2000).

A *move* takes one job of a critical path to another place, on any of its machines. The job may then not be moved onto
the machine that it left for some time, unless that gives the best schedule of this *walk*.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, pow
from libc.stdint cimport int32_t, int64_t, uint64_t

from ...model.rules._tables cimport Mode
from ...runtime._deadline cimport Deadline
from ...runtime._random cimport below, random_state, uniform
from ._graph cimport NO_JOB, Graph, Place, Quality, energy

cdef enum:
    # The machines that a job remembers having left.
    MEMORY = 4
    # What it takes to judge one place, in units of about a nanosecond.
    PLACE_WORK = 12


cdef struct Params:
    # As in TabuParams.
    int most_lifted, least_tenure
    double tenure_a_job, path_weight, duration_weight, energy_weight, noise


cdef struct Tabu:
    int64_t machine, until


cdef struct Move:
    double score
    int job
    Place place


@cython.final
cdef class TabuSearch:
    """For one thread at a time. It changes `graph`."""

    cdef Graph graph
    cdef Params params
    cdef uint64_t random
    cdef int64_t moves
    # Those since the walk last got shorter or less overdue.
    cdef readonly int64_t idle_moves
    cdef Tabu* tabus
    cdef int32_t* path
    # Of the moves judged so far: the best that is allowed, and the best that is tabu.
    cdef Move allowed, forbidden
    cdef double energy_unit, duration_weight
    cdef Quality best_quality
    cdef int32_t[::1] best_machine
    cdef int64_t[::1] best_start

    def __init__(self, Graph graph not None, params):
        cdef int jobs = graph.rules.job_count
        self.graph, self.params = graph, params._asdict()
        self.tabus = <Tabu*>graph.memory.zeros(MEMORY * jobs, sizeof(Tabu))
        self.path = <int32_t*>graph.memory.zeros(jobs, sizeof(int32_t))
        self.best_machine, self.best_start = np.zeros(jobs, np.int32), np.zeros(jobs, np.int64)

    def begin(self, uint64_t seed):
        """Start a walk from the graph as it is."""
        cdef int at
        self.random = random_state(seed, 0)
        self.moves = self.idle_moves = 0
        self.duration_weight = self.params.duration_weight * pow(uniform(&self.random), 2)
        for at in range(MEMORY * self.graph.rules.job_count):
            self.tabus[at].until = 0
        self.energy_unit = self.graph.quality.energy / self.graph.rules.job_count or 1
        self.keep()

    def walk(self, int64_t work, int64_t patience, int64_t goal, Deadline deadline not None):
        """Go on until the work is done, or so many moves in a row gain nothing, or the makespan is down to `goal`."""
        cdef int64_t end = self.graph.work + work
        with nogil:
            while self.graph.work < end and self.idle_moves < patience and not deadline.passed():
                if not self.best_quality.overdue and self.best_quality.makespan <= goal:
                    break
                self.step()

    def best(self):
        """Of this walk: how far overdue it is, its makespan, its energy, and each job's machine and start."""
        cdef Quality quality = self.best_quality
        return quality.overdue, quality.makespan, quality.energy, np.array(self.best_machine), np.array(self.best_start)

    cdef void step(self) noexcept nogil:
        cdef Quality best = self.best_quality
        # Until every job is on time, the makespan need not fall.
        self.graph.aim_at(max(best.makespan, self.graph.rules.slot_count) if best.overdue else best.makespan - 1)
        cdef int length = self.graph.critical_path(self.path, &self.random)
        cdef Move move = self.choose(length)
        self.moves += 1
        self.idle_moves += 1
        if move.job != NO_JOB:
            self.forbid_return(move.job, length)
            self.graph.move(move.job, move.place)
            self.keep_if_better()

    cdef Move choose(self, int length) noexcept nogil:
        """The best move of a sample of the path's jobs. It is tabu only if all are."""
        cdef int at, other
        self.allowed.score = self.forbidden.score = INFINITY
        self.allowed.job = self.forbidden.job = NO_JOB
        for at in range(min(length, self.params.most_lifted)):
            other = at + below(&self.random, length - at)
            self.path[at], self.path[other] = self.path[other], self.path[at]
            self.judge_job(self.path[at])
        return self.forbidden if self.allowed.job == NO_JOB else self.allowed

    cdef void judge_job(self, int job) noexcept nogil:
        cdef Place own = self.graph.places[job]
        cdef Place place
        cdef int index
        self.graph.lift(job)
        for index in range(self.graph.rules.host_count(job)):
            place = self.graph.first_place(job, index)
            if place.mode.duration:
                self.judge_machine(job, &own, place)
        self.graph.link(job, own)

    cdef void judge_machine(self, int job, const Place* own, Place place) noexcept nogil:
        """Every place on one machine, from this one on."""
        cdef Mode mode = place.mode
        cdef int64_t ready = self.graph.ready(job, self.graph.rest.ends)
        cdef int64_t needed = self.graph.needed(job, self.graph.rest.latest)
        cdef double burden = self.duration_weight * (mode.duration - own.mode.duration)
        burden += self.params.energy_weight * (energy(&mode) - energy(&own.mode)) / self.energy_unit
        cdef bint is_tabu = self.is_tabu(job, mode.machine)
        while True:
            if mode.machine != own.mode.machine or place.before != own.before:
                self.judge_place(job, &place, self.graph.lateness_through(job, &place, ready, needed), burden, is_tabu)
            self.graph.work += PLACE_WORK
            if not self.graph.next_place(&place):
                return

    cdef inline void judge_place(
        self, int job, const Place* place, int64_t through, double burden, bint is_tabu
    ) noexcept nogil:
        cdef int64_t lateness = max(through, self.graph.rest_lateness)
        cdef bint is_record = lateness < max(self.best_quality.overdue, 1)
        cdef Move* best = &self.forbidden if is_tabu and not is_record else &self.allowed
        cdef double score = lateness + self.params.path_weight * (through - lateness) + burden
        if score < best.score:
            score += self.params.noise * uniform(&self.random)
            if score < best.score:
                best[0] = Move(score, job, place[0])

    cdef bint is_tabu(self, int job, int machine) noexcept nogil:
        cdef int at
        for at in range(MEMORY * job, MEMORY * (job + 1)):
            if self.tabus[at].machine == machine and self.tabus[at].until > self.moves:
                return True
        return False

    cdef void forbid_return(self, int job, int length) noexcept nogil:
        """It takes the place of the job's entry that runs out first."""
        cdef int at, oldest = MEMORY * job
        for at in range(MEMORY * job, MEMORY * (job + 1)):
            if self.tabus[at].until < self.tabus[oldest].until:
                oldest = at
        cdef int tenure = self.params.least_tenure + <int>(self.params.tenure_a_job * length)
        tenure += below(&self.random, tenure)
        self.tabus[oldest] = Tabu(self.graph.places[job].mode.machine, self.moves + tenure)

    cdef void keep_if_better(self) noexcept nogil:
        cdef Quality now = self.graph.quality, best = self.best_quality
        if now.overdue < best.overdue or now.overdue == best.overdue and now.makespan < best.makespan:
            self.idle_moves = 0
            self.keep()
        elif now.overdue == best.overdue and now.makespan == best.makespan and now.energy < best.energy:
            self.keep()

    cdef void keep(self) noexcept nogil:
        cdef int job
        self.best_quality = self.graph.quality
        for job in range(self.graph.rules.job_count):
            self.best_machine[job] = self.graph.places[job].mode.machine
            self.best_start[job] = self.graph.starts[job]
