"""What the annealing and its operators share: the plan, the best plan met, and the weights of the jobs that wait.

A job that must run and fits nowhere *waits*. A move pays its weight for leaving it so, and that weight grows while
it waits. The jobs that are hard to place thus come to be placed first.
"""

import numpy as np

cimport cython
from libc.math cimport pow
from libc.stdint cimport INT64_MAX, int32_t, int64_t
from libc.string cimport memcpy

from .insertion._gaps cimport Gaps
from .insertion._orders cimport Orders
from .insertion._selection cimport Selection
from .plan._plan cimport Plan

# Weights stay finite, however long a job waits.
cdef double MOST_WEIGHT = 2.0**100


@cython.final
cdef class SearchState:
    """For one thread."""

    def __init__(self, Plan plan not None, scales, params):
        self.plan, self.orders, self.selection = plan, Orders(Gaps(plan)), Selection(plan)
        self.durations, self.sizes, self.job_cost, self.duration, _ = scales
        self.weights = np.zeros(plan.rules.job_count)
        self.weight_a_slot = params.weight * self.job_cost / self.duration
        self.weight_growth, self.weight_decay = params.weight_growth, params.weight_decay
        self.best_machine, self.best_start = np.zeros((2, plan.rules.job_count), np.int32)
        # Where machines are not tied, a schedule derives its own switches.
        self.best_paths = np.zeros((plan.paths.shape[0], plan.paths.shape[1] * plan.is_tied), np.int32)

    def best(self):
        """The machines, starts and switches of the best valid plan, and the cost that the moves add up to; or None."""
        if self.best_cost == INT64_MAX:
            return None
        switches = None
        if self.best_paths.shape[1]:
            switches = [
                self.plan.standby.switches(machine, &self.best_paths[machine, 0])
                if self.plan.rules.machines[machine].off_count else None
                for machine in range(self.plan.rules.machine_count)
            ]
        return np.array(self.best_machine), np.array(self.best_start), switches, self.best_cost

    cpdef reset(self):
        """Begin anew from the plan as it is."""
        cdef int job
        for job in range(self.plan.rules.job_count):
            self.weights[job] = self.weight_a_slot * self.durations[job]
        self.best_cost = INT64_MAX
        self.note_best()

    cdef void note_best(self) noexcept nogil:
        """For a plan that is settled."""
        cdef int jobs = self.plan.rules.job_count
        cdef Py_ssize_t cells = self.best_paths.shape[0] * self.best_paths.shape[1]
        if not self.plan.is_valid():
            return
        cdef int64_t cost = self.plan.cost()
        if cost < self.best_cost:
            self.best_cost = cost
            memcpy(&self.best_machine[0], self.plan.machine, jobs * sizeof(int32_t))
            memcpy(&self.best_start[0], self.plan.start, jobs * sizeof(int32_t))
            if cells:
                memcpy(&self.best_paths[0, 0], &self.plan.paths[0, 0], cells * sizeof(int32_t))
            self.plan.usage.work += (jobs + cells) // 8

    cdef void adapt_weights(self, double periods) noexcept nogil:
        cdef int job
        if not self.plan.waiting:
            return
        cdef double growth = pow(self.weight_growth, periods), decay = pow(self.weight_decay, periods)
        for job in range(self.plan.rules.job_count):
            if self.plan.machine[job] < 0:
                self.weights[job] = min(self.weights[job] * growth, MOST_WEIGHT)
            else:
                self.weights[job] = max(self.weights[job] * decay, self.weight_a_slot * self.durations[job])
        self.plan.usage.work += self.plan.rules.job_count
