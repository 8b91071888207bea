"""Branch and price within a Graph: proves that no schedule is within the cutoff, or finds the best that is.

It branches on *features*: sums of arc flows that are whole in any schedule (see features.py). A node is cut off only
by its Lagrangian bound, less a margin for rounding, so the proof does not rest on the simplex method.
"""

import numpy as np

from libc.math cimport INFINITY, fabs, floor
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from ....runtime._random cimport uniform
from ..bound._master cimport UNIT, Master, add_row, copy_master, free_master, objective
from ....runtime._memory cimport zeroed
from ._node cimport MOST_BRANCHES, Branch, NodeSolver


cdef class Tree(NodeSolver):
    """Depth-first search with strong branching."""

    # Feature f is the sum of weights[i] * flow[members[i]] for i from first[f] to first[f + 1].
    cdef const int32_t[::1] first, members, weights, family
    cdef double[::1] values, score
    # What branching on each feature, down and up, has added to the bound, and how often that was tried.
    cdef double[:, ::1] gains, trials
    cdef bint is_complete
    # Strong branching tries so many features at a node, and four times as many near the root.
    cdef int candidates

    def prove(self, features, int64_t work, int candidates):
        """Return whether the search ended within `work`, so that no schedule is left within the cutoff."""
        cdef Master* root
        self.candidates = candidates
        self.first, self.members, self.weights, self.family = features
        self.values, self.score = np.zeros((2, self.family.shape[0]))
        self.gains, self.trials = np.zeros((2, self.family.shape[0], 2))
        self.work_limit, self.is_complete = self.work + work, True
        with nogil:
            root = self.open_master()
            self.explore(root, self.generate(root, 1e-6))
            free_master(root)
        return self.is_complete

    cdef int explore(self, Master* master, double bound) except -1 nogil:
        cdef int feature, sign = 1
        cdef double value
        cdef Master* child
        cdef int64_t path_end = self.path_end
        if bound > self.cutoff or self.cutoff < self.floor:
            return 0
        if self.is_spent(master) or master.rows - self.base_rows >= MOST_BRANCHES - 1:
            self.is_complete = False
            return 0
        if self.find_flow(master):
            if self.keep_if_schedule():
                return self.explore(master, self.generate(master, 0))
            self.is_complete = False
            return 0
        feature = self.choose(master, &sign)
        if feature < 0:
            self.is_complete = False
            return 0
        value = self.values[feature]
        for _ in range(2):
            child = self.branch(master, feature, value, sign)
            self.explore(child, self.generate(child, objective(master) + 1e-6))
            free_master(child)
            self.path_end, sign = path_end, -sign
        return 0

    cdef int choose(self, Master* master, int* sign) except -2 nogil:
        """The feature that raises both children's bounds most, and the sign of the more promising child."""
        cdef int feature, best = -1
        cdef double down, up, best_score = -INFINITY, level = objective(master), tiny = 1e-3 * self.scale
        self.evaluate()
        self.estimate()
        for _ in range(self.candidates * (4 if master.rows - self.base_rows < 3 else 1)):
            feature = self.take_candidate()
            if feature < 0:
                break
            down, up = self.try_branch(master, feature, -1), self.try_branch(master, feature, 1)
            if (down + tiny) * (up + tiny) > best_score:
                best, best_score = feature, (down + tiny) * (up + tiny)
                sign[0] = 1 if up <= down + tiny else -1
            if min(down, up) > self.cutoff - level:
                break
        return best

    cdef void estimate(self) noexcept nogil:
        """Score the fractional features by pseudocosts. An untried one gets a guess that is lower in later families."""
        cdef int feature
        cdef double part, guess
        for feature in range(self.values.shape[0]):
            part = self.values[feature] - floor(self.values[feature])
            self.score[feature] = -INFINITY
            if 1e-6 < part < 1 - 1e-6:
                guess = 0.3 * self.scale / (1 + self.family[feature])
                self.score[feature] = (
                    part * (self.gains[feature, 0] + guess) / (self.trials[feature, 0] + 1)
                    * (1 - part) * (self.gains[feature, 1] + guess) / (self.trials[feature, 1] + 1)
                    * (1 + 0.1 * uniform(&self.random))
                )

    cdef int take_candidate(self) noexcept nogil:
        cdef int feature, best = -1
        cdef double highest = -INFINITY
        for feature in range(self.score.shape[0]):
            if self.score[feature] > highest:
                best, highest = feature, self.score[feature]
        if best >= 0:
            self.score[best] = -INFINITY
        self.work += self.score.shape[0]
        return best

    cdef double try_branch(self, Master* master, int feature, int sign) except -1 nogil:
        """The rise in the cost of `master` in one child. A pruned child counts as more than the gap to the cutoff."""
        cdef int64_t path_end = self.path_end
        cdef double gain, level = objective(master), part = self.values[feature] - floor(self.values[feature])
        cdef Master* child = self.branch(master, feature, self.values[feature], sign)
        if self.generate(child, level + 1e-6) > self.cutoff:
            gain = 2 * max(self.cutoff - level, 0.0) + 0.1 * self.scale
        else:
            gain = max(min(objective(child), self.cutoff) - level, 0.0)
        free_master(child)
        self.path_end = path_end
        self.gains[feature, sign > 0] += gain / max(1 - part if sign > 0 else part, 0.1)
        self.trials[feature, sign > 0] += 1
        return gain

    cdef void evaluate(self) noexcept nogil:
        cdef int feature, index
        cdef double total
        for feature in range(self.values.shape[0]):
            total = 0
            for index in range(self.first[feature], self.first[feature + 1]):
                total += self.weights[index] * self.flow[self.members[index]]
            self.values[feature] = total
        self.work += 2 * self.members.shape[0]

    cdef Master* branch(self, Master* master, int feature, double value, int sign) except NULL nogil:
        cdef int index, column, first = self.first[feature]
        cdef Branch* branch = self.branches + master.rows - self.base_rows
        cdef const int32_t* path
        branch[0] = Branch(&self.members[first], &self.weights[first], self.first[feature + 1] - first, sign, 0)
        cdef Master* child = copy_master(master, 1)
        cdef double* coefficients = <double*>zeroed(child.column_count, sizeof(double))
        for index in range(branch.size):
            self.marks[branch.arcs[index]] = branch.weights[index]
            branch.heaviest = max(branch.heaviest, fabs(branch.weights[index]))
        for column in range(child.column_count):
            if child.columns[column].tag != UNIT:
                path = self.paths + child.columns[column].tag
                if branch.arcs[0] <= path[1] and branch.arcs[branch.size - 1] >= path[path[0]]:
                    for index in range(1, path[0] + 1):
                        coefficients[column] += self.marks[path[index]]
                    self.work += path[0]
        for index in range(branch.size):
            self.marks[branch.arcs[index]] = 0
        add_row(child, coefficients, floor(value) + (sign > 0), -sign, self.penalty)
        free(coefficients)
        return child
