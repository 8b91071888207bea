"""The optimum of a horizon by dynamic programming over the subsets of a few jobs, in exact integers.

This is where the linear bound is weakest, as a path there gains most by running one job twice. One table holds what
each subset costs on one machine. The machines then take subsets in turn, pruned by the jobs' multipliers.
"""

import numpy as np

from libc.stdint cimport int32_t, int64_t

from ....runtime._deadline cimport Deadline

cdef extern from *:
    int lowest_bit "__builtin_ctz"(unsigned int) noexcept nogil
    int bit_count "__builtin_popcount"(unsigned int) noexcept nogil

cdef int64_t NEVER = 1LL << 61


cdef class Subsets:
    """After `fill`, safe to use from any thread."""

    cdef const int32_t[::1] durations
    cdef const int64_t[::1] prefix
    # The least sum of slot prices that a subset of the jobs can take on one machine by a given end.
    cdef int64_t[:, ::1] table
    cdef int everything

    def __init__(self, durations, prefix):
        if len(durations) > 24:
            raise ValueError("too many jobs for a table of their subsets")
        self.durations, self.prefix, self.everything = durations, prefix, (1 << len(durations)) - 1
        self.table = np.zeros((len(prefix), self.everything + 1), np.int64)

    def fill(self):
        cdef int end, job, jobs, duration, bit, block, count = self.everything + 1
        cdef int64_t price
        cdef int64_t* row
        cdef const int64_t* earlier
        with nogil:
            for end in range(self.table.shape[0]):
                row = &self.table[end, 0]
                for jobs in range(1, count):
                    row[jobs] = self.table[end - 1, jobs] if end else NEVER
                for job in range(self.durations.shape[0]):
                    duration, bit = self.durations[job], 1 << job
                    if duration > end:
                        continue
                    earlier, price = &self.table[end - duration, 0], self.prefix[end] - self.prefix[end - duration]
                    for block in range(count >> job + 1):
                        for jobs in range(block << job + 1, (block << job + 1) + bit):
                            row[jobs + bit] = min(row[jobs + bit], earlier[jobs] + price)

    def solve(self, int horizon, rates, multipliers, int64_t cutoff, Deadline deadline not None):
        """Each job's machine and start in a cheapest schedule. None if that costs over `cutoff`, or at the deadline.

        `multipliers` are any whole numbers, one a job, of which the sizes sum to less than 2**54.
        """
        if not 0 <= horizon < self.table.shape[0] or len(multipliers) != self.durations.shape[0]:
            raise ValueError("a horizon within the table and one multiplier a job are needed")
        worth = np.zeros(1, np.int64)
        for multiplier in multipliers:
            worth = np.concatenate((worth, worth + multiplier))
        alone = np.asarray(self.table[horizon])
        fits = alone < NEVER // 2
        priced = {rate: np.where(fits, rate * (alone * fits) - worth, NEVER) for rate in set(rates)}
        limit = cutoff - int(worth[self.everything]) - sum([int(priced[rate].min()) for rate in rates])
        if limit < 0:
            return None
        reduced_cost = {rate: costs - costs.min() for rate, costs in priced.items()}
        taken = self.share([reduced_cost[rate] for rate in rates], min(limit, NEVER // 4), deadline)
        return None if taken is None else self.placement(taken, horizon)

    cdef list share(self, list reduced_costs, int64_t limit, Deadline deadline):
        """The subset of each machine, for the least total reduced cost if that is within `limit`."""
        cdef int jobs = self.everything
        least, choices = np.full(jobs + 1, NEVER), []
        least[0] = 0
        for reduced_cost in reduced_costs:
            within = np.flatnonzero(reduced_cost <= limit)
            after, choice = np.full(jobs + 1, NEVER), np.zeros(jobs + 1, np.int32)
            order = within[np.argsort(reduced_cost[within], kind="stable")]
            is_last = len(choices) == len(reduced_costs) - 1
            self.extend(least, after, choice, reduced_cost, order, limit, is_last, deadline)
            least = after
            choices.append(choice)
        if least[jobs] > limit or deadline.passed():
            return None
        taken = []
        for choice in reversed(choices):
            taken.insert(0, int(choice[jobs]))
            jobs ^= taken[0]
        return taken

    cdef void extend(
        self, const int64_t[::1] before, int64_t[::1] after, int32_t[::1] choice, const int64_t[::1] reduced_cost,
        const int64_t[::1] order, int64_t limit, bint is_last, Deadline deadline,
    ) noexcept:
        """Add one machine. It tries subsets by rising reduced cost, or those of the jobs left if they are fewer."""
        cdef int done, left, jobs, index
        with nogil:
            for done in range(self.everything + 1):
                if not done & 1023 and deadline.passed():
                    break
                if before[done] > limit:
                    continue
                jobs = left = self.everything ^ done
                if is_last or 1 << bit_count(left) < order.shape[0]:
                    while True:
                        if before[done] + reduced_cost[jobs] < after[done | jobs]:
                            after[done | jobs], choice[done | jobs] = before[done] + reduced_cost[jobs], jobs
                        if is_last or not jobs:
                            break
                        jobs = (jobs - 1) & left
                    continue
                for index in range(order.shape[0]):
                    jobs = <int>order[index]
                    if before[done] + reduced_cost[jobs] > limit:
                        break
                    if not jobs & done and before[done] + reduced_cost[jobs] < after[done | jobs]:
                        after[done | jobs], choice[done | jobs] = before[done] + reduced_cost[jobs], jobs

    cdef tuple placement(self, list taken, int horizon):
        cdef int jobs, end, job
        machine, start = np.zeros((2, self.durations.shape[0]), np.int32)
        for index, jobs in enumerate(taken):
            end = horizon
            while jobs:
                while self.table[end - 1, jobs] == self.table[end, jobs]:
                    end -= 1
                job = self.last_job(jobs, end)
                jobs, end = jobs ^ 1 << job, end - self.durations[job]
                machine[job], start[job] = index, end
        return machine, start

    cdef int last_job(self, int jobs, int end) except -1:
        cdef int job, begin, rest = jobs
        while rest:
            job = lowest_bit(rest)
            begin, rest = end - self.durations[job], rest ^ 1 << job
            if begin >= 0:
                if self.table[begin, jobs ^ 1 << job] + self.prefix[end] - self.prefix[begin] == self.table[end, jobs]:
                    return job
        raise AssertionError("the table does not add up")
