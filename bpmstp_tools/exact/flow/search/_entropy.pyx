"""The most random way to draw paths whose jobs and reduced cost come out right on average.

A path's *tally* is its count of each job class, and its reduced cost. Drawn with weight exp(pull . tally), all
machines' tallies have a mean and a covariance that one pass over the graph gives, and Newton's method finds the pull
that puts the mean on target. The covariance tells which miscounts are hard to mend: those along which few paths vary.
"""

import numpy as np

from libc.math cimport INFINITY, expf, logf, sqrt
from libc.stdint cimport int64_t
from libc.string cimport memset

from ....runtime._deadline cimport Deadline
from ....runtime._vector cimport add_short_multiple
from ..bound._graph cimport Arc, Graph

# Keeps the metric finite in directions in which no path varies.
cdef double RIDGE = 0.02
# Keeps the pull finite where the target is on the edge of what paths can reach.
cdef double RESTRAINT = 1e-3


cdef class MaxEntropy:
    """The maximum-entropy distribution over the paths of a graph."""

    def __init__(self, Graph graph, double tolerance):
        self.tolerance = tolerance
        self.graph, self.size = graph, graph.job_classes + 1
        self.scale = max(graph.limit, 0.5)
        self.target = np.append(graph.job_counts, 0.0)
        self.pull, self.trial, self.step, self.gradient = np.zeros((4, self.size))
        self.covariance, self.metric, self.factor = np.zeros((3, self.size, self.size))
        self.chance, self.bias = np.zeros((2, graph.arc_count))
        self.log_mass, self.visits = np.zeros((2, graph.node_count))
        self.before = np.zeros((np.diff(graph.first_node).max(), self.size))
        self.pull[graph.job_classes] = -8

    cdef void fit(self, double reduced_cost, Deadline deadline) noexcept nogil:
        """Set `chance`, of each arc among those into its head, and `metric`, the inverse of the covariance."""
        cdef int index
        cdef double decrease, length = 1, tried = 0, value
        self.target[self.size - 1] = reduced_cost / self.scale
        value = self.weigh(&self.pull[0])
        for _ in range(60):
            self.work += <int64_t>self.graph.arc_count * (self.size + 40)
            self.work += <int64_t>self.size * self.size * self.size // 4
            self.measure()
            self.factorise(RESTRAINT)
            for index in range(self.size):
                self.step[index] = self.gradient[index]
            self.solve(&self.step[0])
            decrease = 0
            for index in range(self.size):
                decrease += self.step[index] * self.gradient[index]
            if not decrease > self.tolerance or deadline.passed():
                break
            length = min(1.0, 3 * length)
            while length > 1e-12:
                for index in range(self.size):
                    self.trial[index] = self.pull[index] - length * self.step[index]
                tried = self.weigh(&self.trial[0])
                if tried <= value - 0.2 * length * decrease:
                    break
                length *= 0.3
            value = tried
            for index in range(self.size):
                self.pull[index] = self.trial[index]
        self.factorise(RIDGE)
        memset(&self.metric[0, 0], 0, self.size * self.size * sizeof(double))
        for index in range(self.size):
            self.metric[index, index] = 1
            self.solve(&self.metric[index, 0])

    cdef double weigh(self, const double* pull) noexcept nogil:
        """Set the chances for `pull`. Return the convex function whose minimum is the fit."""
        cdef int index, node, machine_class, first, last, job_classes = self.graph.job_classes
        cdef double most, mass, value = 0, cost_pull = pull[job_classes] / self.scale
        cdef const Arc* arcs = self.graph.arcs
        cdef double* chance = &self.chance[0]
        for index in range(self.size):
            value += pull[index] * (0.5 * RESTRAINT * pull[index] - self.target[index])
        for machine_class in range(self.graph.machine_classes):
            for node in range(self.graph.first_node[machine_class] + 1, self.graph.first_node[machine_class + 1]):
                first, last, most, mass = self.graph.first_in[node], self.graph.first_in[node + 1], -INFINITY, 0
                for index in range(first, last):
                    chance[index] = self.log_mass[arcs[index].tail] + self.bias[index]
                    chance[index] += cost_pull * self.graph.reduced_cost[index]
                    chance[index] += pull[arcs[index].job_class] if arcs[index].job_class < job_classes else 0
                    most = max(most, chance[index])
                if last == first + 1:
                    self.log_mass[node], chance[first] = most, 1
                    continue
                for index in range(first, last):
                    chance[index] = expf(<float>max(chance[index] - most, -60.0))
                    mass += chance[index]
                self.log_mass[node] = most + logf(<float>mass)
                mass = 1 / mass
                for index in range(first, last):
                    chance[index] *= mass
            last = self.graph.first_node[machine_class + 1] - 1
            value += self.graph.machine_counts[machine_class] * self.log_mass[last]
        return value

    cdef void measure(self) noexcept nogil:
        """Set the gradient, which is the mean less the target, and the covariance."""
        cdef int row, column, machine_class
        memset(&self.covariance[0, 0], 0, self.size * self.size * sizeof(double))
        memset(&self.visits[0], 0, self.graph.node_count * sizeof(double))
        for row in range(self.size):
            self.gradient[row] = RESTRAINT * self.pull[row] - self.target[row]
        for machine_class in range(self.graph.machine_classes):
            self.measure_class(machine_class)
        for row in range(self.size):
            for column in range(row + 1):
                self.covariance[row, column] += self.covariance[column, row]
                self.covariance[column, row] = self.covariance[row, column]

    cdef void measure_class(self, int machine_class) noexcept nogil:
        """Adds half of the covariance; its transpose is the other half. `before` is the mean tally up to a node."""
        cdef int index, row, size = self.size, job_classes = self.graph.job_classes
        cdef int machines = self.graph.machine_counts[machine_class]
        cdef int source = self.graph.first_node[machine_class], sink = self.graph.first_node[machine_class + 1] - 1
        cdef double flow, reduced_cost
        cdef const Arc* arc
        cdef double* tail
        cdef double* head
        cdef double* half = &self.covariance[0, 0]
        memset(&self.before[0, 0], 0, (sink - source + 1) * size * sizeof(double))
        self.visits[sink] = machines
        for index in range(self.graph.first_arc[machine_class + 1] - 1, self.graph.first_arc[machine_class] - 1, -1):
            arc = self.graph.arcs + index
            self.visits[arc.tail] += self.visits[arc.head] * self.chance[index]
        for index in range(self.graph.first_arc[machine_class], self.graph.first_arc[machine_class + 1]):
            arc = self.graph.arcs + index
            tail, head = &self.before[arc.tail - source, 0], &self.before[arc.head - source, 0]
            flow, reduced_cost = self.visits[arc.head] * self.chance[index], self.graph.reduced_cost[index] / self.scale
            add_short_multiple(head, tail, self.chance[index], size)
            if arc.job_class < job_classes:
                head[arc.job_class] += self.chance[index]
                add_short_multiple(half + arc.job_class * size, tail, flow, size)
                half[arc.job_class * size + arc.job_class] += 0.5 * flow
                half[arc.job_class * size + job_classes] += flow * reduced_cost
            if reduced_cost > 1e-7:
                head[job_classes] += self.chance[index] * reduced_cost
                add_short_multiple(half + job_classes * size, tail, flow * reduced_cost, size)
                half[job_classes * size + job_classes] += 0.5 * flow * reduced_cost * reduced_cost
        head = &self.before[sink - source, 0]
        add_short_multiple(&self.gradient[0], head, machines, size)
        for row in range(size):
            add_short_multiple(half + row * size, head, -0.5 * machines * head[row], size)

    cdef void factorise(self, double ridge) noexcept nogil:
        """Cholesky's factor of the covariance plus `ridge`."""
        cdef int row, column, index
        cdef double rest
        for row in range(self.size):
            for column in range(row + 1):
                rest = self.covariance[row, column]
                for index in range(column):
                    rest -= self.factor[row, index] * self.factor[column, index]
                self.factor[row, column] = (
                    sqrt(max(rest, 0.0) + ridge) if column == row else rest / self.factor[column, column]
                )

    cdef void solve(self, double* vector) noexcept nogil:
        cdef int row, index
        for row in range(self.size):
            for index in range(row):
                vector[row] -= self.factor[row, index] * vector[index]
            vector[row] /= self.factor[row, row]
        for row in range(self.size - 1, -1, -1):
            vector[row] /= self.factor[row, row]
            add_short_multiple(vector, &self.factor[row, 0], -vector[row], row)
