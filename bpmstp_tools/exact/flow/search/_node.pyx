"""The nodes of branch and price: column generation within a Graph, and the best schedule found in it.

All costs here are reduced costs. The master's rows are the job classes, the machine classes, then the branches.
"""

import numpy as np

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from ....runtime._deadline cimport Deadline
from ....runtime._random cimport random_state
from ..bound._generation cimport ColumnGeneration
from ..bound._graph cimport Arc, Graph
from ..bound._master cimport UNIT, Master, add_column, add_unit, new_master, objective, reset_basis
from ....runtime._memory cimport resize, zeroed

# The share of the best duals so far in the next ones tried (Wentges smoothing).
cdef double SMOOTHING = 0.5


cdef class NodeSolver(ColumnGeneration):
    """Looks for schedules of reduced cost at most `cutoff`. Each find lowers the cutoff to `step` below it.

    It stops once the cutoff is below `floor`, which is known to be the least possible reduced cost.
    """

    def __init__(self, Graph graph, double cutoff, double step, double floor, uint64_t seed, Deadline deadline):
        self.graph, self.deadline, self.random = graph, deadline, random_state(seed, 0)
        self.cutoff, self.step, self.floor = cutoff, step, floor
        self.scale = max(graph.limit, 1.0)
        self.smoothing, self.tolerance = SMOOTHING, 1e-9 * self.scale
        self.penalty = 4 * max(cutoff, self.scale)
        self.longest_path = graph.longest_path
        self.machines = np.sum(graph.machine_counts)
        self.base_rows = graph.job_classes + graph.machine_classes
        self.branches = <Branch*>zeroed(MOST_BRANCHES, sizeof(Branch))
        self.weight, self.flow = np.zeros((2, graph.arc_count))
        self.length, self.arriving = np.zeros(graph.node_count), np.zeros(graph.node_count, np.int32)
        self.multipliers, self.dense, self.centre, self.trial = np.zeros((4, self.base_rows + MOST_BRANCHES))
        self.marks, self.best_flow = np.zeros((2, graph.arc_count), np.int32)

    def __dealloc__(self):
        free(self.branches)
        free(self.paths)

    def best(self):
        """The flow on each arc in the best schedule found, or None."""
        return np.array(self.best_flow) if self.found else None

    cdef bint is_spent(self, Master* master) noexcept nogil:
        return self.work + master.work > self.work_limit or self.cutoff < self.floor or self.deadline.passed()

    cdef Master* open_master(self) except NULL nogil:
        cdef int row, job_classes = self.graph.job_classes
        cdef Master* master = new_master(self.base_rows)
        for row in range(self.base_rows):
            master.rhs[row] = self.graph.class_sizes[row]
            add_unit(master, row, 1, self.penalty if row < job_classes else 1e3 * self.penalty)
            add_unit(master, row, -1, self.penalty if row < job_classes else 1e3 * self.penalty)
        reset_basis(master)
        return master

    cdef double generate(self, Master* master, double enough) except? -1 nogil:
        """Add columns until the master is optimal or costs only `enough`. Return a lower bound on its reduced cost.

        Stops early when that bound passes the cutoff.
        """
        memset(&self.centre[0], 0, master.rows * sizeof(double))
        self.bound, self.enough = 0, enough
        self.add_columns(master, master.rows, 0)
        self.work += master.work
        master.work = 0
        return self.bound

    cdef bint is_done(self, Master* master, bint is_stalled) except -1 nogil:
        return is_stalled or objective(master) <= min(self.cutoff, max(self.enough, self.bound + 1e3 * self.tolerance))

    cdef double price(self, Master* master, const double* duals) except? -1 nogil:
        """The Lagrangian bound of `duals`, less all that rounding can have added. Offers the shortest paths."""
        cdef int row, index, machine_class, job_classes = self.graph.job_classes
        cdef double dual, bound = 0, size = 0, arc_size = self.scale, via, least
        cdef const double* weight = self.graph.reduced_cost
        cdef double* length = &self.length[0]
        cdef double* multipliers = &self.multipliers[0]
        cdef int32_t* arriving = &self.arriving[0]
        cdef const Arc* arc
        cdef Branch* branch
        cdef int head, chosen
        for row in range(job_classes):
            multipliers[row] = duals[row]
            bound += duals[row] * master.rhs[row]
            size += fabs(duals[row] * master.rhs[row])
            arc_size = max(arc_size, self.scale + fabs(duals[row]))
        multipliers[job_classes] = 0
        for row in range(self.base_rows, master.rows):
            branch, dual = self.branches + row - self.base_rows, duals[row]
            if dual * branch.sign <= 1e-12 * self.scale:
                continue
            if weight == self.graph.reduced_cost:
                weight = <double*>memcpy(&self.weight[0], weight, self.graph.arc_count * sizeof(double))
            for index in range(branch.size):
                self.weight[branch.arcs[index]] -= dual * branch.weights[index]
            bound += dual * master.rhs[row]
            size += fabs(dual * master.rhs[row])
            arc_size += fabs(dual) * branch.heaviest
        for machine_class in range(self.graph.machine_classes):
            head = self.graph.first_node[machine_class]
            length[head] = 0
            for index in range(head + 1, self.graph.first_node[machine_class + 1]):
                length[index] = INFINITY
            for index in range(self.graph.first_arc[machine_class], self.graph.first_arc[machine_class + 1]):
                arc = self.graph.arcs + index
                via = length[arc.tail] + (weight[index] - multipliers[arc.job_class])
                least = length[arc.head]
                chosen = arriving[arc.head]
                arriving[arc.head] = chosen ^ ((chosen ^ index) & -<int>(via < least))
                length[arc.head] = via if via < least else least
            self.work += 2 * (self.graph.first_arc[machine_class + 1] - self.graph.first_arc[machine_class])
            bound += master.rhs[job_classes + machine_class] * length[self.graph.first_node[machine_class + 1] - 1]
            self.offer_path(master, machine_class)
        size += arc_size * self.longest_path * <double>self.machines
        return bound - DBL_EPSILON * (self.longest_path + master.rows + 4) * size

    cdef int offer_path(self, Master* master, int machine_class) except -1 nogil:
        cdef int row, index, size = 0, node = self.graph.first_node[machine_class + 1] - 1
        cdef int job_classes = self.graph.job_classes
        cdef double cost = 0, worth = 0
        cdef Branch* branch
        if self.path_end + self.longest_path + 1 > self.path_room:
            self.path_room = 2 * (self.path_end + self.longest_path + 1)
            resize(&self.paths, self.path_room, sizeof(int32_t))
        cdef int32_t* path = self.paths + self.path_end + 1
        memset(&self.dense[0], 0, master.rows * sizeof(double))
        while node != self.graph.first_node[machine_class]:
            index = path[size] = self.arriving[node]
            size += 1
            cost += self.graph.reduced_cost[index]
            self.dense[self.graph.arcs[index].job_class] += 1
            node = self.graph.arcs[index].tail
        self.dense[job_classes] = 0
        self.dense[job_classes + machine_class] = 1
        if master.rows > self.base_rows:
            for index in range(size):
                self.marks[path[index]] = 1
            for row in range(self.base_rows, master.rows):
                branch = self.branches + row - self.base_rows
                if branch.arcs[0] <= path[0] and branch.arcs[branch.size - 1] >= path[size - 1]:
                    for index in range(branch.size):
                        self.dense[row] += self.marks[branch.arcs[index]] * branch.weights[index]
            for index in range(size):
                self.marks[path[index]] = 0
        for row in range(master.rows):
            worth += self.dense[row] * master.dual[row]
        self.work += 4 * size
        if cost < worth - 1e-9 * self.scale:
            path[-1] = size
            add_column(master, cost, &self.dense[0], self.path_end)
            self.path_end += size + 1
        return 0

    cdef bint find_flow(self, Master* master) noexcept nogil:
        """Sum the master's paths on the arcs. Return whether every arc's flow is whole."""
        cdef int row, index
        cdef const int32_t* path
        memset(&self.flow[0], 0, self.graph.arc_count * sizeof(double))
        for row in range(master.rows):
            if master.columns[master.basis[row]].tag != UNIT and master.value[row] > 1e-9:
                path = self.paths + master.columns[master.basis[row]].tag
                for index in range(1, path[0] + 1):
                    self.flow[path[index]] += master.value[row]
        self.work += self.graph.arc_count
        for index in range(self.graph.arc_count):
            if fabs(self.flow[index] - <int>(self.flow[index] + 0.5)) > 1e-6:
                return False
        return True

    cdef bint keep_if_schedule(self) noexcept nogil:
        """Keep a whole flow if it uses every machine, places every job and is within the cutoff."""
        cdef int index, count, job_classes = self.graph.job_classes
        cdef double reduced_cost = 0
        cdef const Arc* arc
        memset(&self.dense[0], 0, (self.base_rows + 1) * sizeof(double))
        for index in range(self.graph.arc_count):
            count, arc = <int>(self.flow[index] + 0.5), self.graph.arcs + index
            reduced_cost += count * self.graph.reduced_cost[index]
            self.dense[arc.job_class] += count * (arc.job_class < job_classes)
            if arc.tail == self.graph.first_node[arc.machine_class]:
                self.dense[job_classes + arc.machine_class] += count
        for index in range(self.base_rows):
            if self.dense[index] != self.graph.class_sizes[index]:
                return False
        if reduced_cost > self.cutoff:
            return False
        for index in range(self.graph.arc_count):
            self.best_flow[index] = <int>(self.flow[index] + 0.5)
        self.found, self.cutoff = True, reduced_cost - self.step
        return True
