"""Ruin and recreate with simulated annealing (after Christiaens and Vanden Berghe, 2020), on sequences.

An *LNS subproblem* is a few segments of a few machines; in a small instance, all of every machine. A *round* takes
strings of jobs out of some of them, and puts each job back where the segment's best timing gets dearer by the least.
A job that fits nowhere waits. While any does, a round is judged by the weight of those that wait, and a job's weight
grows as it waits, so that the hard ones come to be placed first.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, log, pow
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcpy

from ...model.rules._rules cimport Rules
from ...runtime._deadline cimport Deadline
from ...runtime._random cimport below, random_state, uniform
from ._sequences cimport Sequences
from ._timing cimport Segment, Timing, put

cdef enum:
    # A subproblem's size. More gives a job more places to go to, but each round takes longer.
    MOST_SEGMENTS = 8
    SEGMENT_JOBS = 24
    # A round takes out two or three strings, of up to four jobs.
    MOST_STRINGS = 3
    LONGEST_STRING = 4
    # Of the jobs that wait, a subproblem has so many.
    MOST_WAITING = 6
    MOST_LOOSE = MOST_STRINGS * LONGEST_STRING + MOST_WAITING
    # What a round takes beside its timing, in units of about a nanosecond.
    ROUND_WORK = 200


cdef struct Params:
    # As in RoundParams.
    int least_rounds
    double rounds_a_job, aligned, skipped, blink, tie, mild_noise, wild_noise, wild, ageing


cdef struct Saved:
    # A segment's jobs, to go back to.
    int count
    double cost
    int32_t* jobs


@cython.final
cdef class RuinAndRecreate:
    """For one thread. It changes `sequences`."""

    cdef Params params
    cdef Sequences sequences
    cdef Timing timing
    cdef Rules rules
    cdef uint64_t random
    cdef Segment* segments
    cdef Saved[MOST_SEGMENTS] accepted, best
    cdef bint[MOST_SEGMENTS] is_changed
    cdef int segment_count, size, waiting_count, loose_count, left_count, others_waiting
    cdef int32_t[MOST_LOOSE] waiting, loose, left
    cdef double[MOST_LOOSE] loose_key
    # Costs are counted from that of the sequences as they were given.
    cdef double cost, best_cost, temperature
    cdef bint has_new_best
    cdef int32_t[::1] best_machine, best_start, machines
    cdef const double[::1] sizes
    cdef double[::1] weight

    def __init__(self, Sequences sequences not None, const double[::1] sizes, params):
        cdef int index
        self.params = params._asdict()
        self.sequences, self.timing, self.rules, self.sizes = sequences, sequences.timing, sequences.rules, sizes
        self.segments = self.timing.new_segments(min(self.rules.machine_count, MOST_SEGMENTS))
        for index in range(MOST_SEGMENTS):
            self.accepted[index].jobs = <int32_t*>self.timing.memory.zeros(2 * self.timing.capacity, sizeof(int32_t))
            self.best[index].jobs = self.accepted[index].jobs + self.timing.capacity
        self.best_machine, self.best_start = np.zeros((2, self.rules.job_count), np.int32)
        self.machines = np.zeros(self.rules.machine_count, np.int32)
        self.weight = np.zeros(self.rules.job_count)

    def run(
        self, int64_t rounds, double hot, double cold, uint64_t seed, Deadline deadline not None, int64_t patience=0
    ):
        """Anneal from one temperature to the other. Return the best whole placement met, or None.

        With it comes what it saves against the first whole one, as the moves' own costs add up. While jobs wait, it
        goes on for up to `patience` rounds more.
        """
        cdef int64_t done = 0
        cdef int index
        self.random, self.cost, self.best_cost = random_state(seed, 0), 0, INFINITY
        for index in range(self.rules.machine_count):
            self.machines[index] = index
        for index in range(self.rules.job_count):
            self.weight[index] = self.rules.jobs[index].duration
        with nogil:
            self.choose_waiting()
            if not self.waiting_count:
                self.best_cost = 0
                self.keep_sequences()
            while done < rounds + patience * (self.best_cost == INFINITY) and not deadline.passed():
                self.choose_subproblem(deadline)
                for _ in range(<int>(self.params.rounds_a_job * self.size) + self.params.least_rounds):
                    if done >= rounds + patience * (self.best_cost == INFINITY) or deadline.passed():
                        break
                    self.temperature = hot * pow(cold / hot, min(done / (rounds + 1.0), 1))
                    self.try_round()
                    done += 1
                self.close_subproblem()
        if self.best_cost == INFINITY:
            return None
        return np.array(self.best_machine), np.array(self.best_start), -self.best_cost

    cdef void keep_sequences(self) noexcept nogil:
        memcpy(&self.best_machine[0], &self.sequences.machine[0], self.rules.job_count * sizeof(int32_t))
        memcpy(&self.best_start[0], &self.sequences.start[0], self.rules.job_count * sizeof(int32_t))

    cdef void choose_subproblem(self, Deadline deadline) noexcept nogil:
        """Segments round one time, or each round a time of its own, on machines drawn at random."""
        cdef int index, other, time = below(&self.random, self.sequences.horizon + 1)
        cdef bint is_aligned = uniform(&self.random) < self.params.aligned
        self.choose_waiting()
        self.segment_count, self.size = min(self.rules.machine_count, <int>MOST_SEGMENTS), self.waiting_count
        for index in range(self.segment_count):
            if index and deadline.passed():
                self.segment_count = index
                break
            other = index + below(&self.random, self.rules.machine_count - index)
            self.machines[index], self.machines[other] = self.machines[other], self.machines[index]
            if not is_aligned:
                time = below(&self.random, self.sequences.horizon + 1)
            self.cut_round(self.segments + index, self.machines[index], time)
            self.timing.update(self.segments + index)
            save(self.accepted + index, self.segments + index)
            self.size += self.segments[index].count

    cdef void choose_waiting(self) noexcept nogil:
        cdef int job, place, seen = 0
        self.timing.work += self.rules.job_count
        for job in range(self.rules.job_count):
            if self.sequences.machine[job] < 0:
                seen += 1
                place = seen - 1 if seen <= MOST_WAITING else below(&self.random, seen)
                if place < MOST_WAITING:
                    self.waiting[place] = job
        self.waiting_count = min(seen, MOST_WAITING)
        self.others_waiting = seen - self.waiting_count

    cdef void cut_round(self, Segment* segment, int machine, int time) noexcept nogil:
        """The jobs nearest to that time."""
        cdef int most = min(<int>SEGMENT_JOBS, self.timing.capacity)
        self.sequences.cut(segment, machine, self.sequences.first_near(machine, time, most), most)

    cdef void note_best(self) noexcept nogil:
        cdef int index
        if self.waiting_count or self.others_waiting:
            return
        if self.best_cost == INFINITY:
            self.cost = 0
        if self.cost < self.best_cost:
            self.best_cost, self.has_new_best = self.cost, True
            for index in range(self.segment_count):
                save(self.best + index, self.segments + index)

    cdef void close_subproblem(self) noexcept nogil:
        cdef int index
        if self.has_new_best:
            for index in range(self.segment_count):
                restore(self.segments + index, self.best + index)
                self.sequences.paste(self.segments + index)
                restore(self.segments + index, self.accepted + index)
            self.keep_sequences()
            self.has_new_best = False
        for index in range(self.segment_count):
            self.sequences.paste(self.segments + index)
        for index in range(self.waiting_count):
            self.sequences.machine[self.waiting[index]] = self.sequences.start[self.waiting[index]] = -1

    cdef void try_round(self) noexcept nogil:
        cdef int index
        cdef double rise = 0, weight = 0
        self.timing.work += ROUND_WORK
        self.loose_count = self.left_count = 0
        for index in range(self.waiting_count):
            self.weight[self.waiting[index]] += self.params.ageing * self.rules.jobs[self.waiting[index]].duration
            weight += self.weight[self.waiting[index]]
            self.loosen(self.waiting[index])
        cdef bint is_accepted = self.ruin() and self.recreate(&weight)
        for index in range(self.segment_count):
            rise += self.segments[index].cost - self.accepted[index].cost
        is_accepted = is_accepted and (weight > 1e-6 or rise <= -self.temperature * log(1 - uniform(&self.random)))
        for index in range(self.segment_count):
            if self.is_changed[index] and is_accepted:
                save(self.accepted + index, self.segments + index)
            elif self.is_changed[index]:
                restore(self.segments + index, self.accepted + index)
            self.is_changed[index] = False
        if is_accepted:
            self.cost, self.waiting_count = self.cost + rise, self.left_count
            memcpy(self.waiting, self.left, self.left_count * sizeof(int32_t))
            self.note_best()

    cdef inline void loosen(self, int job) noexcept nogil:
        self.loose[self.loose_count] = job
        self.loose_count += 1

    cdef bint ruin(self) noexcept nogil:
        """False if what is left cannot be timed, as a changeover has grown."""
        cdef int index, position, length
        cdef Segment* segment
        for _ in range(2 + below(&self.random, MOST_STRINGS - 1)):
            index = self.draw_segment()
            segment = self.segments + index
            if not segment.count:
                continue
            position = below(&self.random, segment.count)
            length = min(1 + below(&self.random, LONGEST_STRING), segment.count)
            position = min(max(position - <int>below(&self.random, length), 0), segment.count - length)
            for _ in range(length):
                self.loosen(take(segment, position))
            self.is_changed[index] = True
        for index in range(self.segment_count):
            if self.is_changed[index] and self.timing.update(self.segments + index) == INFINITY:
                return False
        return True

    cdef int draw_segment(self) noexcept nogil:
        """Mostly one whose machine can run a loose job."""
        cdef int index = 0
        for _ in range(4):
            index = below(&self.random, self.segment_count)
            if not self.loose_count or self.can_run(index, self.loose[below(&self.random, self.loose_count)]):
                break
        return index

    cdef inline bint can_run(self, int index, int job) noexcept nogil:
        return self.timing.costs.row(job, self.segments[index].machine, 0).last >= 0

    cdef bint recreate(self, double* weight) noexcept nogil:
        """Take the weight of the jobs that fit nowhere from `weight`. False once that is used up."""
        cdef int index, other, job
        cdef bint is_wild = uniform(&self.random) < self.params.wild
        cdef double noise = self.params.wild_noise if is_wild else self.params.mild_noise
        for index in range(self.loose_count):
            self.loose_key[index] = self.sizes[self.loose[index]] * pow(noise, uniform(&self.random))
        for _ in range(self.loose_count):
            index = 0
            for other in range(self.loose_count):
                index = other if self.loose_key[other] > self.loose_key[index] else index
            job, self.loose_key[index] = self.loose[index], -1
            if not self.insert(job):
                weight[0] -= self.weight[job]
                if weight[0] < -1e-6 or self.left_count == MOST_WAITING:
                    return False
                self.left[self.left_count] = job
                self.left_count += 1
        return True

    cdef bint insert(self, int job) noexcept nogil:
        cdef int index, position, best_index = -1, best_position = 0
        cdef double cost, best_cost = 0, least = INFINITY
        cdef Segment* segment
        cdef int turn, offset = below(&self.random, self.segment_count)
        # The ruined segments come first, as they have room.
        for turn in range(2 * self.segment_count):
            index = (turn + offset) % self.segment_count
            segment = self.segments + index
            if self.is_changed[index] != (turn < self.segment_count) or segment.count == self.timing.capacity:
                continue
            if not self.is_changed[index] and uniform(&self.random) < self.params.skipped:
                continue
            # Where waiting is free, a job adds at least its own cost.
            cost = self.timing.costs.row(job, segment.machine, 0).cheapest
            if cost == INFINITY or cost > least and not self.rules.machines[segment.machine].off_count:
                continue
            self.timing.update(segment)
            for position in range(segment.count + 1):
                cost = self.timing.insertion_cost(segment, job, position)
                if cost - segment.cost <= least and cost < INFINITY:
                    if uniform(&self.random) < (self.params.blink if cost - segment.cost < least else self.params.tie):
                        continue
                    least, best_cost, best_index, best_position = cost - segment.cost, cost, index, position
        if best_index < 0:
            return False
        segment = self.segments + best_index
        put(segment, best_position, job)
        segment.cost, self.is_changed[best_index] = best_cost, True
        return True


cdef inline int take(Segment* segment, int position) noexcept nogil:
    cdef int index, job = segment.jobs[position]
    segment.count -= 1
    for index in range(position, segment.count):
        segment.jobs[index] = segment.jobs[index + 1]
    segment.is_current = False
    return job


cdef inline void save(Saved* saved, const Segment* segment) noexcept nogil:
    saved.count, saved.cost = segment.count, segment.cost
    memcpy(saved.jobs, segment.jobs, segment.count * sizeof(int32_t))


cdef inline void restore(Segment* segment, const Saved* saved) noexcept nogil:
    segment.count, segment.cost, segment.is_current = saved.count, saved.cost, False
    memcpy(segment.jobs, saved.jobs, saved.count * sizeof(int32_t))
