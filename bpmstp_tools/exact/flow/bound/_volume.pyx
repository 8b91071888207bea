"""The volume algorithm (Barahona and Anbil, 2000): multipliers step along an average of subgradients.

It needs no master, and runs for sixteen horizons at once. Its arrays have a row for each multiplier, and a column for
each horizon.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy, memset

from ....runtime._deadline cimport Deadline
from ._lanes cimport WIDTH, LanePricing
from ._side cimport SideLanes

LANES = WIDTH

cdef double LONGEST_STEP = 2
# The work of a pass for each multiplier.
cdef int ROW_WORK = 60


cdef struct Params:
    # As in VolumeParams.
    int passes, patience
    int64_t most_work
    double least_step, longer, shorter, first_share, smaller_share, least_share


cdef struct Lane:
    # `step` is a share of the way from the `best` bound to the `target`.
    double target, best, step, share
    # The share of the last step, squared, that the multipliers' ranges left of it.
    double kept
    int failures


def step_weights(network, params):
    """A long or a big job's multiplier is larger, and so must its steps be. A side row's are those of a slot."""
    side = network.side
    weights = params.side_weight / side.usual_amounts[side.use] ** 2
    return np.concatenate((network.durations * network.relative_sizes, weights))


@cython.final
cdef class Ascent:
    """From a row of `starts` for each of `horizons`. Spare lanes try the same horizons with other steps."""

    cdef Params params
    cdef LanePricing pricing
    cdef Lane[WIDTH] lanes
    cdef SideLanes side
    cdef int rows, jobs, count
    cdef double constant
    cdef const int32_t[::1] job_counts, machine_counts
    cdef const double[::1] weights, ceilings
    cdef bint has_ceilings
    cdef double[:, ::1] centre, trial, direction, subgradient
    cdef double[WIDTH] trial_bounds

    def __init__(self, network, horizons, starts, targets, steps, params):
        self.params, self.count, self.side = params._asdict(), len(horizons), SideLanes(network.side, network.is_tied)
        self.jobs, self.rows = len(network.job_counts), len(network.job_counts) + len(network.side)
        if not 0 < self.count <= WIDTH or np.shape(starts) != (self.count, self.rows):
            raise ValueError("up to sixteen horizons are needed, with all the multipliers of each")
        self.job_counts, self.machine_counts = network.job_counts, network.machine_counts
        self.weights, self.constant = step_weights(network, params), network.side.constant
        self.ceilings, self.has_ceilings = network.ceilings, np.isfinite(network.ceilings).any()
        sources = np.arange(WIDTH) % self.count
        self.pricing = LanePricing(network.arcs, horizons[sources].tolist(), self.side.uses)
        self.centre, self.trial, self.direction, self.subgradient = np.zeros((4, self.rows + 1, WIDTH))
        np.asarray(self.centre)[:self.rows] = starts[sources].T
        for lane, source in enumerate(sources):
            repeat = lane // self.count
            factor = 1.5 ** (repeat if repeat % 2 else -repeat)
            step = min(steps[source] * factor, LONGEST_STEP)
            self.lanes[<int>lane] = Lane(targets[source], -np.inf, step, self.params.first_share, 1, 0)

    @property
    def work(self):
        return self.pricing.work

    @property
    def multipliers(self):
        return np.ascontiguousarray(np.asarray(self.centre)[:self.rows, self.winners()].T)

    @property
    def bounds(self):
        return np.array([self.lanes[lane].best for lane in self.winners()])

    @property
    def steps(self):
        return np.array([self.lanes[lane].step for lane in self.winners()])

    def run(self, Deadline deadline not None):
        cdef int lane
        with nogil:
            if self.price(self.centre, deadline):
                self.direction[:, :] = self.subgradient
                for lane in range(WIDTH):
                    self.lanes[lane].best = self.trial_bounds[lane]
                self.climb(deadline)

    def sample(self, Py_ssize_t count, Deadline deadline not None):
        """Run, and return up to so many of the jobs on the paths that it met: rows of a class, a host and a start."""
        self.pricing.samples, self.pricing.sample_room = np.empty((count, 3), np.int32), count
        self.run(deadline)
        return np.asarray(self.pricing.samples)[:self.pricing.sample_count]

    cdef list winners(self):
        """The best lane of each horizon."""
        winners = list(range(self.count))
        for lane in range(self.count, WIDTH):
            if self.lanes[lane].best > self.lanes[<int>winners[lane % self.count]].best:
                winners[lane % self.count] = lane
        return winners

    cdef void climb(self, Deadline deadline) noexcept nogil:
        for _ in range(self.params.passes):
            if self.pricing.work > self.params.most_work or not self.choose_trial():
                return
            if not self.price(self.trial, deadline):
                return
            self.judge_trial()

    cdef bint choose_trial(self) noexcept nogil:
        """False once no lane has anything left to gain."""
        cdef int row, lane
        cdef bint is_moving = False
        cdef double[WIDTH] squares, lengths
        cdef Lane* own
        memset(squares, 0, sizeof(squares))
        for row in range(self.rows):
            for lane in range(WIDTH):
                squares[lane] += self.direction[row, lane] * self.direction[row, lane] * self.weights[row]
        for lane in range(WIDTH):
            own = self.lanes + lane
            if not -INFINITY < own.best < own.target or not squares[lane]:
                own.step = 0
            lengths[lane] = own.step * (own.target - own.best) if own.step else 0
            lengths[lane] /= max(own.kept * squares[lane], 1e-30)
            is_moving |= own.step >= self.params.least_step
        for row in range(self.rows):
            for lane in range(WIDTH):
                self.trial[row, lane] = self.direction[row, lane] * self.weights[row] * lengths[lane]
                self.trial[row, lane] += self.centre[row, lane]
        for row in range(self.jobs if self.has_ceilings else 0):
            for lane in range(WIDTH):
                self.trial[row, lane] = min(self.trial[row, lane], self.ceilings[row])
        if self.side.count or self.has_ceilings:
            self.side.project(&self.trial[self.jobs, 0])
            self.measure_step(squares, lengths)
        return is_moving

    cdef void measure_step(self, const double* squares, const double* lengths) noexcept nogil:
        """Most side rows are slack, and their multipliers stay at 0. They must not shorten the others' steps."""
        cdef int row, lane
        cdef double change, inverse
        cdef double[WIDTH] moved
        memset(moved, 0, sizeof(moved))
        for row in range(self.rows):
            inverse = 1 / self.weights[row]
            for lane in range(WIDTH):
                change = self.trial[row, lane] - self.centre[row, lane]
                moved[lane] += change * change * inverse
        for lane in range(WIDTH):
            if moved[lane] > 0 and lengths[lane] > 0:
                change = moved[lane] / (squares[lane] * lengths[lane] * lengths[lane])
                self.lanes[lane].kept = max(change, self.lanes[lane].kept / 4, 1e-6)

    cdef void judge_trial(self) noexcept nogil:
        cdef int row, lane
        cdef double change
        cdef double[WIDTH] slopes, shares
        cdef int64_t[WIDTH] is_better
        memset(slopes, 0, sizeof(slopes))
        for lane in range(WIDTH):
            shares[lane], is_better[lane] = self.lanes[lane].share, self.trial_bounds[lane] > self.lanes[lane].best
        for row in range(self.rows):
            for lane in range(WIDTH):
                change = self.trial[row, lane] - self.centre[row, lane]
                slopes[lane] += change * self.subgradient[row, lane]
                self.direction[row, lane] += shares[lane] * (self.subgradient[row, lane] - self.direction[row, lane])
                self.centre[row, lane] = self.trial[row, lane] if is_better[lane] else self.centre[row, lane]
        for lane in range(WIDTH):
            self.adapt(self.lanes + lane, self.trial_bounds[lane], slopes[lane])

    cdef void adapt(self, Lane* lane, double bound, double slope) noexcept nogil:
        lane.failures += 1
        if bound > lane.best:
            lane.best, lane.failures = bound, 0
            if slope >= 0:
                lane.step = min(lane.step * self.params.longer, LONGEST_STEP)
        elif lane.failures >= self.params.patience:
            lane.failures = 0
            lane.step *= self.params.shorter
            lane.share = max(lane.share * self.params.smaller_share, self.params.least_share)

    cdef bint price(self, const double[:, ::1] multipliers, Deadline deadline) noexcept nogil:
        """Set each lane's bound and subgradient. False at the deadline."""
        cdef int row, lane, machine_class
        cdef double[WIDTH] bounds
        memset(self.pricing.costs, 0, sizeof(bounds))
        memset(self.pricing.counts, 0, (self.jobs + 1) * sizeof(bounds))
        for row in range(self.jobs):
            for lane in range(WIDTH):
                self.pricing.multipliers[row * WIDTH + lane] = <float>multipliers[row, lane]
        self.side.set_surcharges(self.pricing, &multipliers[self.jobs, 0])
        if not self.pricing.value_knapsacks(deadline):
            return False
        for machine_class in range(self.machine_counts.shape[0]):
            if not self.pricing.find_lengths(machine_class, deadline):
                return False
            self.pricing.trace(self.machine_counts[machine_class])
        for row in range(self.jobs):
            for lane in range(WIDTH):
                self.subgradient[row, lane] = self.job_counts[row] - self.pricing.counts[row * WIDTH + lane]
        self.side.find_excess(self.pricing, &self.subgradient[self.jobs, 0])
        memcpy(bounds, self.pricing.costs, sizeof(bounds))
        for row in range(self.rows):
            for lane in range(WIDTH):
                bounds[lane] += multipliers[row, lane] * self.subgradient[row, lane]
        for lane in range(WIDTH):
            self.trial_bounds[lane] = bounds[lane] + self.constant if bounds[lane] < INFINITY else -INFINITY
        self.pricing.work += ROW_WORK * self.rows
        return True
