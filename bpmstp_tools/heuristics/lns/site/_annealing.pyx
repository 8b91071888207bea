"""Ruin and recreate with simulated annealing, on a plan whose machines are tied together.

A *move* takes a few jobs out and puts them back, in one of several ways that each get a share of the work. It is
judged by the true cost, with the load's fines and a weight for each job that waits.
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

# Weights stay finite, however long a job waits.
cdef double MOST_WEIGHT = 2.0**100


cdef struct Params:
    # As in SiteParams.
    int moves_a_round, period, strings, longest_string, timed_strings, linked_steps, drawn_hosts, push_depth
    int segment_jobs, closing_moves
    double[4] way_shares
    double whole_orders, local, margin, kick, blink, haste, push_cost, noise, other_host, longest_reach, squeeze
    double weight, weight_growth, weight_decay, first_peak_slots, last_peak_slots, closing_share, closing_growth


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
        self.orders, self.gaps, self.plan, self.params = orders, orders.gaps, orders.plan, params._asdict()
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
        cdef int64_t most_moves = moves + patience * self.params.moves_a_round
        cdef double progress
        cdef int way
        self.plan.random, self.best_cost = random_state(seed, 0), INT64_MAX
        self.weights[:] = self.params.weight * self.job_cost
        for way in range(<int>WAYS):
            self.spent[way] = 0 if self.params.way_shares[way] else INFINITY
        with nogil:
            self.note_best()
            while done < (moves if self.best_cost < INT64_MAX else most_moves) and not deadline.passed():
                if done % self.params.period == 0:
                    progress = min(done / (moves + 1.0), 1)
                    self.temperature = between(hot, cold, progress)
                    self.adapt_load(progress, moves - done)
                    self.adapt_weights()
                self.try_move()
                done += 1
        if self.best_cost == INT64_MAX:
            return None
        return np.array(self.best_machine), np.array(self.best_start), self.best_switches(), self.best_cost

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

    cdef void adapt_load(self, double progress, int64_t moves_left) noexcept nogil:
        """Towards the end fines grow faster, so that it ends on a valid plan."""
        cdef bint is_closing = moves_left < self.params.closing_moves or progress > 1 - self.params.closing_share
        cdef double first_slots = self.params.first_peak_slots * self.duration
        is_closing = is_closing and moves_left > -self.params.closing_moves
        self.plan.load.adapt(self.params.closing_growth if is_closing else 1)
        if self.happens(self.params.squeeze * progress):
            self.plan.load.squeeze()
        else:
            self.plan.load.aim(between(first_slots, self.params.last_peak_slots, progress))

    cdef void adapt_weights(self) noexcept nogil:
        """The jobs that are hard to place come to weigh most."""
        cdef int job
        cdef double least = self.params.weight * self.job_cost
        for job in range(self.plan.rules.job_count if self.plan.waiting else 0):
            if self.plan.machine[job] < 0:
                self.weights[job] = min(self.weights[job] * self.params.weight_growth, MOST_WEIGHT)
            else:
                self.weights[job] = max(self.weights[job] * self.params.weight_decay, least)
            self.plan.load.work += 1

    cdef int try_move(self) except -1 nogil:
        cdef Mark mark = self.plan.mark()
        cdef int64_t began = self.plan.work_done()
        cdef double allowed = -self.temperature * log(1 - uniform(&self.plan.random))
        cdef int other, way = 0
        for other in range(<int>WAYS):
            way = other if self.spent[other] < self.spent[way] else way
        cdef bint is_made = self.move(<Way>way) and self.plan.broken <= mark.broken
        if is_made:
            self.plan.settle()
            self.note_best()
        if is_made and self.plan.rise(&mark) + self.weight_rise(<Way>way) <= allowed:
            self.plan.commit()
        else:
            self.plan.undo(&mark)
        self.plan.load.work += MOVE_WORK
        self.spent[way] += (self.plan.work_done() - began) / self.params.way_shares[way]
        return 0

    cdef double weight_rise(self, Way way) noexcept nogil:
        cdef int index
        cdef double rise = 0
        cdef const Loose* loose
        for index in range(self.ruin.count if way != ONLY_TIMING else 0):
            loose = self.ruin.loose + index
            rise += self.weights[loose.job] * ((self.plan.machine[loose.job] < 0) - loose.has_waited)
        return rise

    cdef int move(self, Way way) except -1 nogil:
        """False if it was given up. Once all jobs have a place, none may lose it."""
        cdef bint must_place_all = not self.plan.waiting
        cdef int steps = self.params.linked_steps if self.happens(self.params.whole_orders) else 0
        if way == ONLY_TIMING:
            return self.retime_anywhere()
        if way != BY_TIMING:
            self.ruin.ruin(1 + below(&self.plan.random, self.params.strings), self.params.longest_string, steps)
            self.choose_manner(way)
            return self.recreate(way, must_place_all)
        self.ruin.ruin(1 + below(&self.plan.random, self.params.timed_strings), self.params.longest_string, 0)
        return self.recreate(way, must_place_all) and self.retime_strings()

    cdef void choose_manner(self, Way way) noexcept nogil:
        """Haste is mostly just enough to break ties, one way or the other."""
        cdef Manner* manner = &self.gaps.manner
        cdef double slot_cost = self.job_cost / self.duration
        cdef bint is_local = self.happens(self.params.local) and not self.ruin.loose[0].has_waited
        manner.span = self.ruined_span() if is_local else Range(0, self.plan.horizon)
        manner.haste = self.params.haste * slot_cost * pow(2 * uniform(&self.plan.random) - 1, 5)
        manner.depth = self.params.push_depth if way == BY_PUSHING else 0
        manner.push_cost = self.params.push_cost * slot_cost * pow(uniform(&self.plan.random), 2)
        manner.blink, manner.drawn_hosts = self.params.blink, self.params.drawn_hosts
        manner.given_count, manner.given_hosts = self.ruin.string_count, self.ruin.machines
        manner.seed = next_bits(&self.plan.random)

    cdef Range ruined_span(self) noexcept nogil:
        cdef int index, margin = 1 + below(&self.plan.random, <int>(self.params.margin * self.duration) + 1)
        cdef Range span = Range(self.plan.horizon, 0)
        for index in range(self.ruin.count):
            span.first = min(span.first, self.ruin.loose[index].start - margin)
            span.last = max(span.last, self.ruin.loose[index].end + margin)
        return span

    cdef int recreate(self, Way way, bint must_place_all) except -1 nogil:
        """The largest job goes back first, but for noise, which favours those that have waited."""
        cdef int index
        cdef const Loose* loose
        cdef double noise = pow(self.params.noise, pow(uniform(&self.plan.random), 3))
        cdef Range anywhere = Range(0, self.plan.horizon)
        cdef bint is_placed, is_kicked = self.happens(self.params.kick)
        for index in range(self.ruin.count):
            loose = self.ruin.loose + index
            self.keys[index] = self.sizes[loose.job] * pow(noise, uniform(&self.plan.random) + loose.has_waited)
        for _ in range(self.ruin.count):
            loose = self.take_next()
            if self.plan.machine[loose.job] >= 0:
                continue
            if way == BY_TIMING:
                is_placed = self.insert_timed(loose)
            else:
                self.orders.gather(loose.job)
                is_placed = self.orders.insert(self.kick() if is_kicked else anywhere, must_place_all)
            if must_place_all and not is_placed:
                return False
            is_kicked = False
        return True

    cdef const Loose* take_next(self) noexcept nogil:
        cdef int other, index = 0
        for other in range(self.ruin.count):
            index = other if self.keys[other] > self.keys[index] else index
        self.keys[index] = -1
        return self.ruin.loose + index

    cdef Range kick(self) noexcept nogil:
        """A start for the order's first step, drawn near its old one whatever that costs."""
        cdef int index, reach, start
        cdef const Loose* loose
        for index in range(self.ruin.count):
            loose = self.ruin.loose + index
            if loose.job == self.orders.steps[0].job:
                reach = loose.end - loose.start + 1
                start = loose.start - reach + <int>below(&self.plan.random, 2 * reach + 1)
                return Range(start, start)
        return Range(0, self.plan.horizon)

    cdef int insert_timed(self, const Loose* loose) except -1 nogil:
        """Where a string was, and now and then on another machine. Whether it found a place."""
        cdef int index, machine, job = loose.job
        self.retiming.begin(self.params.segment_jobs, loose.end - loose.start + <int>self.duration)
        for index in range(self.ruin.string_count):
            machine = self.ruin.machines[index]
            if self.plan.costs.plain.row(job, machine, 0).last >= 0 and not self.happens(self.params.blink):
                self.retiming.try_segment(job, machine, self.ruin.times[index])
        if self.retiming.best.rise == INFINITY or self.happens(self.params.other_host):
            self.retiming.try_segment(job, self.plan.draw_host(job), loose.start)
        cdef bint is_placed = self.retiming.apply_best()
        self.plan.settle()
        return is_placed

    cdef int retime_strings(self) except -1 nogil:
        cdef int index
        self.retiming.begin(self.params.segment_jobs, 1 + <int>self.duration)
        for index in range(self.ruin.string_count):
            self.retiming.retime(self.ruin.machines[index], self.ruin.times[index])
            self.plan.settle()
        return True

    cdef int retime_anywhere(self) except -1 nogil:
        """A longer segment, whose jobs may move further. A machine with no job still has its standby to choose."""
        cdef int job = self.ruin.draw_seed(), machine = self.plan.machine[job]
        cdef double reach = between(1, self.params.longest_reach, uniform(&self.plan.random)) * self.duration
        if machine < 0 or self.happens(self.params.other_host):
            machine = below(&self.plan.random, self.plan.rules.machine_count)
        self.retiming.begin(2 * self.params.segment_jobs, 1 + <int>reach)
        return self.retiming.retime(machine, self.plan.start[job])


cdef inline double between(double first, double last, double share) noexcept nogil:
    """On a geometric scale."""
    return first * pow(last / first, share)
