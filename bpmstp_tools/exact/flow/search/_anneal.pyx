"""Finds schedules by annealing a whole flow in a Graph until its jobs add up.

A move re-routes one machine between two nodes, by arcs drawn from the maximum-entropy distribution of paths. The energy
is the squared Mahalanobis distance of the flow's tally (the jobs of each class, and its reduced cost) from its target.
Each cycle of cooling starts afresh under another random bias, because a flow that is nearly right can be far from any
that is right.
"""

import numpy as np

from libc.math cimport exp, pow, sqrt
from libc.stdint cimport INT32_MAX, UINT32_MAX, int32_t, int64_t, uint32_t, uint64_t
from libc.stdlib cimport abs
from libc.string cimport memcpy, memset

from ....runtime._deadline cimport Deadline
from ....runtime._random cimport below, next_bits, random_state, uniform
from ..bound._graph cimport Arc, Graph
from ._entropy cimport MaxEntropy

cdef enum:
    LONGEST_DETOUR = 64
    STAGES = 32
    CHOICES_A_NODE = 4
    WORK_A_MOVE = 100


cdef struct Params:
    # As in AnnealingParams.
    int cycles_a_fit
    double damping, cycle, growth, hot, cold, frozen, longer, mending
    double class_bias, arc_bias, level_bias, favour, favour_chance


cdef struct Move:
    int olds, news, job_classes
    int old[LONGEST_DETOUR]
    int new[LONGEST_DETOUR]
    # The job classes whose counts change, and by how much.
    int job_class[2 * LONGEST_DETOUR]
    int amount[2 * LONGEST_DETOUR]
    double reduced_cost


cdef class Annealer:
    """Looks for schedules of reduced cost at most `cutoff`. Each find lowers the cutoff to `step` below it.

    It stops once the cutoff is below `floor`.
    """

    cdef Params params
    cdef Graph graph
    cdef MaxEntropy paths
    cdef Deadline deadline
    cdef uint64_t random
    cdef double cutoff, step, floor, reduced_cost, coldness
    cdef int64_t moves
    cdef int miscount, wrong_count, choice_count
    # The jobs too many and too few in `best`: 0 if it is a schedule.
    cdef readonly int least_miscount
    cdef int32_t[::1] flow, best_flow, through, surplus, choices, change
    # The arcs in order of job class, and for each job class a place among its arcs.
    cdef int32_t[::1] by_class, first_of_class, cursor, wrong_classes
    cdef uint32_t[::1] threshold
    cdef double[::1] force, freedom

    def __init__(
        self, Graph graph not None, double cutoff, double step, double floor, uint64_t seed, Deadline deadline not None,
        params,
    ):
        self.params = params._asdict()
        self.graph, self.deadline, self.random = graph, deadline, random_state(seed, 0)
        self.cutoff, self.step, self.floor, self.least_miscount = cutoff, step, floor, INT32_MAX
        self.paths = MaxEntropy(graph, params.fit_tolerance)
        self.flow, self.best_flow = np.zeros((2, graph.arc_count), np.int32)
        self.threshold = np.zeros(graph.arc_count, np.uint32)
        self.through, self.freedom = np.zeros(graph.node_count, np.int32), np.zeros(graph.node_count)
        self.choices = np.zeros(graph.node_count * CHOICES_A_NODE + 1, np.int32)
        self.surplus, self.change, self.wrong_classes, self.cursor = np.zeros((4, graph.job_classes + 1), np.int32)
        job_classes = graph.tables()[0][:, 2]
        self.by_class = np.argsort(job_classes, kind="stable").astype(np.int32)
        arc_counts = np.bincount(job_classes, minlength=graph.job_classes)
        self.first_of_class = np.append(0, np.cumsum(arc_counts)).astype(np.int32)
        self.force = np.zeros(graph.job_classes + 1)

    @property
    def work(self):
        return self.spent()

    def best(self):
        """The flow of the best schedule found, or else the flow nearest to one, or None."""
        return np.array(self.best_flow) if self.least_miscount < INT32_MAX else None

    def run(self, int64_t work):
        """Anneal for about `work`, and at least one cycle. The first cycle costs about as much as its fit."""
        cdef int cycle = 0
        cdef double length = self.params.cycle * min(self.graph.job_classes, 30) * self.weighted_arcs()
        length += np.sum(self.graph.job_counts)
        with nogil:
            while not cycle or (self.spent() < work and not self.is_over()):
                if not cycle % self.params.cycles_a_fit:
                    self.refit(cycle > 0)
                self.restart()
                self.cool(<int64_t>(length / STAGES) + 1)
                length *= self.params.growth
                cycle += 1

    cdef void refit(self, bint is_biased) noexcept nogil:
        if is_biased:
            self.shake()
        self.paths.fit(self.cutoff, self.deadline)
        self.set_thresholds()
        self.set_choices()

    cdef double class_weight(self, int machine_class) noexcept nogil:
        """Most arcs of a large class only put the same jobs in another order, so each deserves fewer moves."""
        cdef int arcs = self.graph.first_arc[machine_class + 1] - self.graph.first_arc[machine_class]
        return pow(min(self.graph.arc_count / (2.0 * self.graph.machine_classes * arcs), 1), self.params.damping)

    cdef double weighted_arcs(self) noexcept nogil:
        cdef int index
        cdef double total = 0
        for index in range(self.graph.machine_classes):
            total += self.class_weight(index) * (self.graph.first_arc[index + 1] - self.graph.first_arc[index])
        return total

    cdef double energy(self) noexcept nogil:
        cdef int job_class, job_classes = self.graph.job_classes
        cdef double twice = self.force[job_classes] * (self.reduced_cost - self.cutoff) / self.paths.scale
        for job_class in range(job_classes):
            twice += self.force[job_class] * self.surplus[job_class]
        return twice / 2

    cdef inline int64_t spent(self) noexcept nogil:
        return WORK_A_MOVE * self.moves + self.paths.work

    cdef inline bint is_over(self) noexcept nogil:
        return self.cutoff < self.floor or self.deadline.passed()

    cdef void cool(self, int64_t length) noexcept nogil:
        cdef int job_class
        cdef double widest = 1
        cdef Move move
        for job_class in range(self.graph.job_classes):
            widest = max(widest, self.paths.covariance[job_class, job_class])
        cdef double cooling = pow(self.params.cold * widest / self.params.hot, 1 / (STAGES - 1.0))
        self.coldness = self.params.hot / cooling
        for _ in range(STAGES):
            self.coldness *= cooling
            self.moves += length
            for _ in range(length if self.choice_count else 1):
                if self.miscount == 0 and self.reduced_cost <= self.cutoff:
                    self.keep(0)
                    self.cutoff = self.reduced_cost - self.step
                    if self.cutoff < self.floor:
                        return
                if self.choice_count and self.draw_move(&move):
                    self.count_changes(&move)
                    if self.accepts(&move):
                        self.apply(&move)
            if self.is_over() or self.energy() * self.coldness > self.params.frozen * self.paths.size:
                break
        if max(self.miscount, 1) < self.least_miscount:
            self.keep(max(self.miscount, 1))

    cdef void keep(self, int miscount) noexcept nogil:
        memcpy(&self.best_flow[0], &self.flow[0], self.graph.arc_count * sizeof(int32_t))
        self.least_miscount = miscount

    cdef void shake(self) noexcept nogil:
        """Draw a new random bias. It may favour one arc with a reduced cost, as some schedules need a rare arc."""
        cdef int index, favourite = -1
        cdef uint64_t state, salt = next_bits(&self.random)
        cdef double bias, level, rank, highest = 0, strength = 2 * uniform(&self.random)
        cdef const Arc* arc
        for index in range(self.graph.arc_count):
            arc = self.graph.arcs + index
            state = salt + <uint64_t>arc.machine_class * 1000003 + arc.job_class
            bias = self.params.class_bias * (uniform(&state) - 0.5)
            bias += self.params.arc_bias * (uniform(&self.random) - 0.5)
            if self.graph.reduced_cost[index] > 1e-4 * self.paths.scale:
                state = ~salt + <uint64_t>arc.machine_class * 1000003
                state += <uint64_t>(1000 * self.graph.reduced_cost[index] / self.paths.scale + 0.5)
                level = uniform(&state)
                bias += self.params.level_bias * (level - 0.5)
                rank = level + 1e-6 * uniform(&self.random)
                if rank > highest:
                    favourite, highest = index, rank
            self.paths.bias[index] = strength * bias
        if favourite >= 0 and uniform(&self.random) < self.params.favour_chance:
            self.paths.bias[favourite] += self.params.favour

    cdef void set_thresholds(self) noexcept nogil:
        """Set the thresholds for drawing arcs, and each node's `freedom`: its use times how varied its arcs are."""
        cdef int node, index
        cdef double total, square
        for node in range(self.graph.node_count):
            total = square = 0
            for index in range(self.graph.first_in[node], self.graph.first_in[node + 1]):
                total += self.paths.chance[index]
                square += self.paths.chance[index] * self.paths.chance[index]
                self.threshold[index] = <uint32_t>(total * UINT32_MAX) if total < 1 else UINT32_MAX
            self.freedom[node] = 0
            if self.graph.first_in[node + 1] > self.graph.first_in[node]:
                self.threshold[self.graph.first_in[node + 1] - 1] = UINT32_MAX
                if square < 1:
                    self.freedom[node] = min(self.paths.visits[node], 4.0) * sqrt(1 - square)

    cdef void set_choices(self) noexcept nogil:
        """List the nodes at which a move may end, each a number of times in proportion to its `freedom`."""
        cdef int node, machine_class
        cdef double weight, total = 0, carry = 0
        self.choice_count = 0
        for machine_class in range(self.graph.machine_classes):
            weight = self.class_weight(machine_class)
            for node in range(self.graph.first_node[machine_class], self.graph.first_node[machine_class + 1]):
                self.freedom[node] *= weight
                total += self.freedom[node]
        if not total > 1e-30:
            return
        for node in range(self.graph.node_count):
            carry += self.freedom[node] / total * CHOICES_A_NODE * self.graph.node_count
            while carry > 0.5 and self.choice_count < self.choices.shape[0]:
                self.choices[self.choice_count] = node
                self.choice_count += 1
                carry -= 1

    cdef inline int draw(self, int node) noexcept nogil:
        cdef uint32_t ticket = <uint32_t>next_bits(&self.random)
        cdef int index, arc = self.graph.first_in[node]
        for index in range(arc, self.graph.first_in[node + 1]):
            arc += self.threshold[index] < ticket
        return arc

    cdef void restart(self) noexcept nogil:
        cdef int machine_class, node, arc, job_class, other, job_classes = self.graph.job_classes
        memset(&self.flow[0], 0, self.graph.arc_count * sizeof(int32_t))
        memset(&self.through[0], 0, self.graph.node_count * sizeof(int32_t))
        self.reduced_cost = 0
        for job_class in range(job_classes):
            self.surplus[job_class] = -self.graph.job_counts[job_class]
        for machine_class in range(self.graph.machine_classes):
            for _ in range(self.graph.machine_counts[machine_class]):
                node = self.graph.first_node[machine_class + 1] - 1
                while node != self.graph.first_node[machine_class]:
                    arc = self.draw(node)
                    self.flow[arc] += 1
                    self.through[node] += 1
                    self.surplus[self.graph.arcs[arc].job_class] += 1
                    self.reduced_cost += self.graph.reduced_cost[arc]
                    node = self.graph.arcs[arc].tail
        for job_class in range(job_classes + 1):
            self.force[job_class] = self.paths.metric[job_class, job_classes] * (self.reduced_cost - self.cutoff)
            self.force[job_class] /= self.paths.scale
            for other in range(job_classes):
                self.force[job_class] += self.paths.metric[job_class, other] * self.surplus[other]
        self.list_wrong_classes()

    cdef inline int draw_mending_arc(self) noexcept nogil:
        """An arc in use of a job class that has too many, or any arc of one that has too few; else -1."""
        cdef int job_class, first, count, arc = -1
        if not self.miscount:
            return -1
        job_class = self.wrong_classes[below(&self.random, self.wrong_count)]
        first = self.first_of_class[job_class]
        count = self.first_of_class[job_class + 1] - first
        if self.surplus[job_class] > 0:
            if not self.flow[self.by_class[first + self.cursor[job_class]]] or not below(&self.random, 32):
                self.advance_cursor(job_class, first, count)
            return self.by_class[first + self.cursor[job_class]]
        for _ in range(8 if count else 0):
            arc = self.by_class[first + below(&self.random, count)]
            if self.through[self.graph.arcs[arc].head]:
                break
        return arc

    cdef inline void advance_cursor(self, int job_class, int first, int count) noexcept nogil:
        """Move the job class's cursor to its next arc that carries flow. It must have one."""
        cdef int place = self.cursor[job_class]
        while True:
            place = place + 1 if place + 1 < count else 0
            if self.flow[self.by_class[first + place]]:
                break
        self.cursor[job_class] = place

    cdef inline void list_wrong_classes(self) noexcept nogil:
        cdef int job_class, count = 0, miscount = 0
        for job_class in range(self.graph.job_classes):
            self.wrong_classes[count] = job_class
            count += self.surplus[job_class] != 0
            miscount += abs(self.surplus[job_class])
        self.wrong_count, self.miscount = count, miscount

    cdef inline bint draw_move(self, Move* move) noexcept nogil:
        """Walk back from one node along the flow and along drawn arcs, until the two walks meet."""
        cdef int rank, old_node, new_node, olds = 0, news = 0
        cdef int arc = self.draw_mending_arc() if uniform(&self.random) < self.params.mending else -1
        cdef double reduced_cost = 0
        old_node = self.choices[below(&self.random, self.choice_count)] if arc < 0 else self.graph.arcs[arc].head
        new_node = old_node
        if not self.through[old_node]:
            return False
        if arc >= 0 and self.surplus[self.graph.arcs[arc].job_class] > 0:
            move.old[0], old_node, olds, reduced_cost = arc, self.graph.arcs[arc].tail, 1, -self.graph.reduced_cost[arc]
        elif arc >= 0:
            move.new[0], new_node, news, reduced_cost = arc, self.graph.arcs[arc].tail, 1, self.graph.reduced_cost[arc]
        while olds < LONGEST_DETOUR and news < LONGEST_DETOUR:
            if old_node >= new_node:
                rank, arc = below(&self.random, self.through[old_node]), self.graph.first_in[old_node]
                while rank >= self.flow[arc]:
                    rank -= self.flow[arc]
                    arc += 1
                move.old[olds], old_node = arc, self.graph.arcs[arc].tail
                olds += 1
                reduced_cost -= self.graph.reduced_cost[arc]
            else:
                arc = self.draw(new_node)
                move.new[news], new_node = arc, self.graph.arcs[arc].tail
                news += 1
                reduced_cost += self.graph.reduced_cost[arc]
            if old_node == new_node:
                if olds == 1 and news == 1:
                    return False
                if not self.through[old_node] or uniform(&self.random) > self.params.longer:
                    move.olds, move.news, move.reduced_cost = olds, news, reduced_cost
                    return True
        return False

    cdef inline void count_changes(self, Move* move) noexcept nogil:
        cdef int index, job_class, count = 0
        cdef const Arc* arcs = self.graph.arcs
        cdef int32_t* change = &self.change[0]
        for index in range(move.olds):
            change[arcs[move.old[index]].job_class] -= 1
        for index in range(move.news):
            change[arcs[move.new[index]].job_class] += 1
        change[self.graph.job_classes] = 0
        for index in range(move.olds + move.news):
            job_class = arcs[move.old[index] if index < move.olds else move.new[index - move.olds]].job_class
            move.job_class[count], move.amount[count] = job_class, change[job_class]
            count += change[job_class] != 0
            change[job_class] = 0
        move.job_classes = count

    cdef inline bint accepts(self, const Move* move) noexcept nogil:
        """Whether the annealing accepts the move. `force` is the gradient of the energy."""
        cdef int index, other, job_class, job_classes = self.graph.job_classes
        cdef const double* metric
        cdef double slope, scaled = move.reduced_cost / self.paths.scale
        cdef double curvature = self.paths.metric[job_classes, job_classes]
        cdef double rise = scaled * (self.force[job_classes] + 0.5 * scaled * curvature)
        for index in range(move.job_classes):
            job_class = move.job_class[index]
            metric = &self.paths.metric[job_class, 0]
            slope = self.force[job_class] + scaled * metric[job_classes] + 0.5 * move.amount[index] * metric[job_class]
            for other in range(index):
                slope += move.amount[other] * metric[move.job_class[other]]
            rise += move.amount[index] * slope
        rise *= self.coldness
        return rise <= 0 or (rise < 14 and uniform(&self.random) < exp(-rise))

    cdef inline void apply(self, const Move* move) noexcept nogil:
        cdef int index, other, job_class, job_classes = self.graph.job_classes
        cdef double scaled = move.reduced_cost / self.paths.scale
        self.reduced_cost += move.reduced_cost
        for other in range(job_classes + 1):
            self.force[other] += scaled * self.paths.metric[job_classes, other]
        for index in range(move.job_classes):
            job_class = move.job_class[index]
            self.surplus[job_class] += move.amount[index]
            for other in range(job_classes + 1):
                self.force[other] += move.amount[index] * self.paths.metric[job_class, other]
        if move.job_classes:
            self.list_wrong_classes()
        for index in range(move.olds):
            self.flow[move.old[index]] -= 1
            self.through[self.graph.arcs[move.old[index]].head] -= 1
        for index in range(move.news):
            self.flow[move.new[index]] += 1
            self.through[self.graph.arcs[move.new[index]].head] += 1
