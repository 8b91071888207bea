"""The best multipliers for the job classes, by column generation.

The master mixes the machine classes' paths so that the jobs add up. Its duals are the next
multipliers, stabilised by a box round the best so far and by Wentges smoothing.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, fabs, sqrt
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from ....runtime._deadline cimport Deadline
from ._generation cimport ColumnGeneration
from ._master cimport (
    UNIT, Column, Entry, Master, add_column, add_unit, copy_master, free_master, new_master, objective,
    optimise, reset_basis,
)
from ._pricing cimport Pricing

from ._pricing import pricing_of

# The half-width of the box, in slots' costs, beyond which the master counts as unbounded.
cdef double WIDEST_BOX = 1e7


@cython.final
cdef class Relaxation(ColumnGeneration):
    """The linear relaxation of one horizon, from given `multipliers`. Within it, a slot of work costs about 1."""

    cdef object network
    cdef const int32_t[::1] durations, job_counts, machine_counts
    cdef double[::1] unscaled, counts, subgradient
    cdef int job_classes, machine_classes, horizon
    cdef double unit, box, precision
    cdef Master* master
    cdef Pricing pricing
    cdef readonly int64_t work
    cdef int64_t work_limit
    cdef Deadline deadline
    cdef readonly bint is_solved

    def __init__(self, network, int horizon, multipliers, params):
        self.smoothing, self.box, self.precision = params.smoothing, params.first_box, params.precision
        self.network, self.horizon, self.unit = network, horizon, network.slot_cost
        self.durations, self.job_counts = network.durations, network.job_counts
        self.machine_counts = network.machine_counts
        self.job_classes, self.machine_classes = len(network.job_counts), len(network.machine_counts)
        if len(multipliers) != self.job_classes:
            raise ValueError("one multiplier a job class is needed")
        self.centre = np.array(multipliers, float) / self.unit
        self.trial, self.unscaled, self.counts, self.subgradient = np.zeros((4, network.rows))

    def __dealloc__(self):
        free_master(self.master)

    @property
    def multipliers(self):
        return np.asarray(self.centre) * self.unit

    @property
    def is_cut_off(self):
        return self.bound > self.cutoff

    def generate(self, Relaxation earlier, double ceiling, int64_t work, Deadline deadline not None):
        """Column generation, with the paths of an `earlier` relaxation of this horizon or a shorter one.

        It is solved near enough to the optimum, or once the bound passes `ceiling`.
        """
        is_unfit = earlier is not None and (earlier.horizon > self.horizon or earlier.network is not self.network)
        if self.master != NULL or is_unfit:
            raise ValueError("only the paths of a horizon of the same network that is no longer can be kept")
        self.pricing = pricing_of(self.network, self.horizon)
        if earlier is not None and earlier.master != NULL:
            self.master = copy_master(earlier.master, 0)
        else:
            self.open_master()
        self.cutoff = (ceiling - self.network.side.constant) / self.unit
        self.work_limit, self.deadline, self.tolerance = work, deadline, 1e-10
        with nogil:
            self.set_box()
            self.bound = self.price(self.master, &self.centre[0])
            self.is_solved = self.add_columns(self.master, self.job_classes, self.smoothing)
        self.work, self.pricing = self.work + self.pricing.work + self.master.work, None

    cdef int open_master(self) except -1:
        cdef int row, machine_class
        self.master = new_master(self.job_classes + self.machine_classes)
        for row in range(self.master.rows):
            machine_class = row - self.job_classes
            self.master.rhs[row] = self.job_counts[row] if machine_class < 0 else self.machine_counts[machine_class]
            # A machine class's +1 column is an unused machine. Its -1 column, a machine too many, is never worth it.
            add_unit(
                self.master, row, 1, 0 if machine_class < 0 else self.pricing.unused_cost(machine_class) / self.unit
            )
            add_unit(self.master, row, -1, 1e30)
        reset_basis(self.master)
        return 0

    cdef bint is_spent(self, Master* master) noexcept nogil:
        return self.deadline.passed() or self.pricing.work + master.work > self.work_limit

    cdef bint is_done(self, Master* master, bint is_stalled) except -1 nogil:
        """Where only the box holds the master back, it grows."""
        cdef double enough = max(self.precision / self.unit, 1e-11 * fabs(self.bound))
        if objective(master) - self.bound > enough and not is_stalled:
            return False
        if not self.is_boxed_in() or self.box >= WIDEST_BOX:
            return True
        self.box *= 4
        self.set_box()
        return False

    cdef int set_box(self) except -1 nogil:
        cdef int index
        cdef Column* column
        cdef Entry entry
        for index in range(self.master.column_count):
            column = self.master.columns + index
            entry = self.master.entries[column.first]
            if column.tag == UNIT and entry.row < self.job_classes:
                column.cost = entry.value * self.centre[entry.row] + self.box * sqrt(self.durations[entry.row])
        return optimise(self.master, self.tolerance)

    cdef bint is_boxed_in(self) noexcept nogil:
        cdef int row
        cdef Column* column
        for row in range(self.master.rows):
            column = self.master.columns + self.master.basis[row]
            if column.tag == UNIT and self.master.entries[column.first].row < self.job_classes:
                if self.master.value[row] > 1e-7:
                    return True
        return False

    cdef double price(self, Master* master, const double* multipliers) except? -1 nogil:
        cdef int job_class, machine_class, machines
        cdef double cost, bound = 0
        for job_class in range(self.job_classes):
            self.unscaled[job_class] = multipliers[job_class] * self.unit
            self.subgradient[job_class] = self.job_counts[job_class]
        for machine_class in range(self.machine_classes):
            memset(&self.counts[0], 0, self.counts.shape[0] * sizeof(double))
            cost = self.pricing.find_path(machine_class, &self.unscaled[0], &self.counts[0], self.deadline) / self.unit
            if cost == INFINITY:
                return -INFINITY
            machines = self.machine_counts[machine_class]
            bound += machines * cost
            for job_class in range(self.job_classes):
                self.subgradient[job_class] -= machines * self.counts[job_class]
            self.offer_path(machine_class, cost)
        for job_class in range(self.job_classes):
            bound += multipliers[job_class] * self.subgradient[job_class]
        return bound

    cdef int offer_path(self, int machine_class, double cost) except -1 nogil:
        cdef int job_class
        cdef double worth = self.master.dual[self.job_classes + machine_class]
        for job_class in range(self.job_classes):
            worth += self.counts[job_class] * self.master.dual[job_class]
        if cost < worth - 1e-10:
            self.counts[self.job_classes] = 0
            self.counts[self.job_classes + machine_class] = 1
            add_column(self.master, cost, &self.counts[0], 0)
        return 0
