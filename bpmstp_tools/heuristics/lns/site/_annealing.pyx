"""Ruin and recreate with simulated annealing, on a plan whose machines are tied together.

A *move* takes a few jobs out and puts them back, in one of four ways that each get a share of the work. It is judged
by the true cost, with the load's fines, and a weight for each job that waits.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, log, pow
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint64_t
from libc.string cimport memcpy

from ....runtime._deadline cimport Deadline
from ....runtime._random cimport below, next_bits, random_state, uniform
from ._gaps cimport Gaps, Manner
from ._orders cimport Orders
from ._plan cimport Mark, Plan
from ._prices cimport Range
from ._retiming cimport Retiming
from ._ruin cimport MOST_LOOSE, Loose, Ruin

cdef enum Way:
    INTO_GAPS
    BY_PUSHING
    BY_TIMING
    ONLY_TIMING
    WAYS

cdef enum:
    MOVE_WORK = 150


cdef struct Params:
    # As in SiteParams.
    int moves_a_round, period, most_strings, longest_string, linked_steps, drawn_hosts, push_depth, segment_jobs
    int timed_strings, timed_string
    double[4] way_shares
    double whole_orders, local, margin, kick, blink, haste, push_cost, noise, other_host
    double first_weight, weight_growth, weight_decay, least_weight, peak_slots, last_peak_slots, closing_share, closing_growth, closing_moves


@cython.final
cdef class Annealing:
    """For one thread. `sizes` has each job's energy. `job_cost` and `duration` are those of a typical job."""

    cdef Params params
    cdef Plan plan
    cdef Gaps gaps
    cdef Orders orders
    cdef Retiming retiming
    cdef Ruin ruin
    cdef const double[::1] sizes
    cdef double job_cost, duration, temperature
    cdef double[::1] weights
    cdef double[WAYS] spent
    cdef double[MOST_LOOSE] keys
    cdef int64_t best_cost
    cdef int32_t[::1] best_machine, best_start
    cdef int32_t[:, ::1] best_ways

    def __init__(self, Orders orders not None, const double[::1] sizes, double job_cost, double duration, params):
        self.orders, self.gaps, self.plan, self.params = orders, orders.gaps, orders.plan, vars(params)
        self.retiming, self.ruin = Retiming(self.plan), Ruin(self.plan, params)
        self.sizes, self.job_cost, self.duration = sizes, job_cost, duration
        self.weights = np.zeros(self.plan.rules.job_count)
        self.best_machine, self.best_start = np.zeros((2, self.plan.rules.job_count), np.int32)
        self.best_ways = np.zeros_like(self.plan.ways)

    def run(
        self, int64_t rounds, double hot, double cold, uint64_t seed, Deadline deadline not None, int64_t patience=0
    ):
        """Anneal from one temperature to the other. Return the best valid plan met, or None.

        It comes as machines, starts, switches and the cost that the moves add up to. Until there is one, it goes on
        for up to `patience` rounds more.
        """
        cdef int64_t done = 0, moves = rounds * self.params.moves_a_round
        cdef int64_t most = moves + patience * self.params.moves_a_round
        cdef double progress
        cdef int way
        self.plan.random, self.best_cost = random_state(seed, 0), INT64_MAX
        self.weights[:] = self.params.first_weight * self.job_cost
        for way in range(<int>WAYS):
            self.spent[way] = 0 if self.params.way_shares[way] else INFINITY
        with nogil:
            self.note_best()
            while done < (moves if self.best_cost < INT64_MAX else most) and not deadline.passed():
                if done % self.params.period == 0:
                    progress = min(done / (moves + 1.0), 1)
                    self.temperature = hot * pow(cold / hot, progress)
                    self.adapt(progress, moves - done)
                self.try_move()
                done += 1
        if self.best_cost == INT64_MAX:
            return None
        return np.array(self.best_machine), np.array(self.best_start), self.best_switches(), self.best_cost

    cdef inline int64_t work(self) noexcept nogil:
        return self.plan.load.work + self.plan.sequences.timing.work

    cdef inline bint happens(self, double chance) noexcept nogil:
        return uniform(&self.plan.random) < chance

    cdef best_switches(self):
        if not self.plan.rules.most_off_states:
            return None
        return [
            self.plan.standby.switches(machine, &self.best_ways[machine, 0])
            if self.plan.rules.machines[machine].off_count else None
            for machine in range(self.plan.rules.machine_count)
        ]

    cdef void note_best(self) noexcept nogil:
        cdef int jobs = self.plan.rules.job_count
        cdef Py_ssize_t cells = self.best_ways.shape[0] * self.best_ways.shape[1]
        if not self.plan.is_valid():
            return
        cdef int64_t cost = self.plan.cost()
        if cost < self.best_cost:
            self.best_cost = cost
            memcpy(&self.best_machine[0], self.plan.machine, jobs * sizeof(int32_t))
            memcpy(&self.best_start[0], self.plan.start, jobs * sizeof(int32_t))
            if cells:
                memcpy(&self.best_ways[0, 0], &self.plan.ways[0, 0], cells * sizeof(int32_t))
            self.plan.load.work += (jobs + cells) // 8

    cdef void adapt(self, double progress, int64_t left) noexcept nogil:
        """The fines, the levels of the peaks, and the weights."""
        cdef int job
        cdef double least = self.params.least_weight * self.job_cost
        cdef bint is_closing = left < self.params.closing_moves or progress > 1 - self.params.closing_share
        self.plan.load.adapt(self.params.closing_growth if is_closing and left > -self.params.closing_moves else 1)
        self.plan.load.aim(pow(self.params.peak_slots * self.duration, 1 - progress) * pow(self.params.last_peak_slots, progress))
        for job in range(self.plan.rules.job_count):
            if self.plan.machine[job] < 0:
                self.weights[job] = min(self.weights[job] * self.params.weight_growth, 1e12 * least)
            else:
                self.weights[job] = max(self.weights[job] * self.params.weight_decay, least)
        self.plan.load.work += self.plan.rules.job_count

    cdef int try_move(self) except -1 nogil:
        cdef Mark mark = self.plan.mark()
        cdef int64_t began = self.work()
        cdef double allowed = -self.temperature * log(1 - uniform(&self.plan.random))
        cdef int other, way = 0
        for other in range(<int>WAYS):
            way = other if self.spent[other] < self.spent[way] else way
        cdef bint is_done = self.move(<Way>way, &mark, &allowed) and self.plan.broken <= mark.broken
        if is_done:
            self.plan.settle()
            is_done = self.plan.rise(&mark) <= allowed
            self.note_best()
        if is_done:
            self.plan.commit()
        else:
            self.plan.undo(&mark)
        self.plan.load.work += MOVE_WORK
        self.spent[way] += (self.work() - began) / self.params.way_shares[way]
        return 0

    cdef int move(self, Way way, const Mark* mark, double* allowed) except -1 nogil:
        """False if it was given up. It adds to `allowed` the weight of the jobs that no longer wait."""
        cdef int steps = self.params.linked_steps if self.happens(self.params.whole_orders) else 0
        if way == ONLY_TIMING:
            return self.retime_anywhere()
        if way == BY_TIMING:
            self.ruin.ruin(1 + below(&self.plan.random, self.params.timed_strings), self.params.timed_string, 0)
        else:
            self.ruin.ruin(1 + below(&self.plan.random, self.params.most_strings), self.params.longest_string, steps)
            self.choose_manner(way)
        if not self.recreate(way, mark, allowed):
            return False
        if way == BY_TIMING:
            self.retime_strings()
        return True

    cdef void choose_manner(self, Way way) noexcept nogil:
        cdef Manner* manner = &self.gaps.manner
        cdef double slot_cost = self.job_cost / self.duration
        cdef int index, margin = 1 + below(&self.plan.random, <int>(self.params.margin * self.duration) + 1)
        manner.span = Range(0, self.plan.horizon)
        if self.happens(self.params.local) and not (self.ruin.count and self.ruin.loose[0].has_waited):
            manner.span = Range(self.plan.horizon, 0)
            for index in range(self.ruin.count):
                manner.span.first = min(manner.span.first, self.ruin.loose[index].start - margin)
                manner.span.last = max(manner.span.last, self.ruin.loose[index].end + margin)
        manner.haste = self.params.haste * slot_cost * pow(2 * uniform(&self.plan.random) - 1, 5)
        manner.depth = self.params.push_depth if way == BY_PUSHING else 0
        manner.push_cost = self.params.push_cost * slot_cost * pow(uniform(&self.plan.random), 2)
        manner.blink, manner.drawn_hosts = self.params.blink, self.params.drawn_hosts
        manner.given_count, manner.given_hosts = self.ruin.string_count, self.ruin.machines
        manner.seed = next_bits(&self.plan.random)

    cdef int recreate(self, Way way, const Mark* mark, double* allowed) except -1 nogil:
        """The largest job goes back first, but for noise."""
        cdef int index, other
        cdef const Loose* loose
        cdef double noise = pow(self.params.noise, uniform(&self.plan.random))
        cdef bint is_kicked = self.happens(self.params.kick)
        cdef bint is_whole = not mark.waiting and self.params.least_weight > 50
        for index in range(self.ruin.count):
            loose = self.ruin.loose + index
            self.keys[index] = self.sizes[loose.job] * pow(noise, uniform(&self.plan.random) + loose.has_waited)
            allowed[0] += self.weights[loose.job] * loose.has_waited
        for _ in range(self.ruin.count):
            index = 0
            for other in range(self.ruin.count):
                index = other if self.keys[other] > self.keys[index] else index
            loose, self.keys[index] = self.ruin.loose + index, -1
            if self.plan.machine[loose.job] >= 0:
                continue
            if not (self.insert_timed(loose) if way == BY_TIMING else self.insert_order(loose, is_kicked, is_whole)):
                if is_whole:
                    return False
            is_kicked = False
        for index in range(self.ruin.count):
            if self.plan.machine[self.ruin.loose[index].job] < 0:
                allowed[0] -= self.weights[self.ruin.loose[index].job]
        return True

    cdef int insert_order(self, const Loose* loose, bint is_kicked, bint is_whole) except -1 nogil:
        """A *kick* starts it at a slot drawn at random, whatever that costs."""
        cdef Range starts = Range(0, self.plan.horizon)
        cdef int index, reach = loose.end - loose.start + 1
        if not self.orders.gather(loose.job) and self.orders.find(loose.job) < 0:
            self.orders.keep_only(loose.job)
        for index in range(self.ruin.count if is_kicked else 0):
            if self.ruin.loose[index].job == self.orders.steps[0].job:
                starts.first = self.ruin.loose[index].start - reach + <int>below(&self.plan.random, 2 * reach + 1)
                starts.last = starts.first
        return self.orders.insert(starts, is_whole)

    cdef int insert_timed(self, const Loose* loose) except -1 nogil:
        """Where a string was, and now and then on another machine."""
        cdef int index, machine, job = loose.job
        self.retiming.best.rise = INFINITY
        self.retiming.most_jobs = self.params.segment_jobs
        self.retiming.reach = loose.end - loose.start + <int>self.duration
        for index in range(self.ruin.string_count):
            machine = self.ruin.machines[index]
            if self.plan.costs.plain.row(job, machine, 0).last >= 0 and not self.happens(self.params.blink):
                self.retiming.try_segment(job, machine, self.ruin.times[index])
        if self.retiming.best.rise == INFINITY or self.happens(self.params.other_host):
            machine = self.plan.host(job, below(&self.plan.random, self.plan.host_count(job)))
            self.retiming.try_segment(job, machine, loose.start)
        cdef bint is_placed = self.retiming.apply_best()
        self.plan.settle()
        return is_placed

    cdef int retime_strings(self) except -1 nogil:
        cdef int index
        self.retiming.most_jobs, self.retiming.reach = self.params.segment_jobs, 1 + <int>self.duration
        for index in range(self.ruin.string_count):
            self.retiming.retime(self.ruin.machines[index], self.ruin.times[index])
            self.plan.settle()
        return 0

    cdef int retime_anywhere(self) except -1 nogil:
        cdef int job = self.ruin.draw_seed(), machine = self.plan.machine[job]
        if machine < 0 or self.happens(0.1):
            machine = below(&self.plan.random, self.plan.rules.machine_count)
        self.retiming.most_jobs = 2 * self.params.segment_jobs
        self.retiming.reach = 1 + <int>(self.duration * pow(8, uniform(&self.plan.random)))
        return self.retiming.retime(machine, self.plan.start[job])
