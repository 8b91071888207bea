"""Depth-first branch and bound over the whole flows of a small tied network, in exact integers.

The machine that is furthest behind takes its next arc, so jobs are placed in the order of their starts. A partial flow
is dropped if it passes a loose limit, breaks a precedence, or has a lower bound above the cutoff. That bound is the
bill of the load so far, plus the least that each waiting job and the rest of each machine's path can add.
"""

import numpy as np

cimport cython
from libc.stdint cimport int32_t, int64_t

from ....model.rules._rules cimport Rules
from ....model.rules._tables cimport Link
from ....runtime._deadline cimport Deadline

cdef enum:
    # The columns of an ArcList's arcs, and those of its uses.
    START = 1
    END = 3
    ROW = 1
    FIRST_SLOT = 2
    END_SLOT = 3
    AMOUNT = 4
    # The clock is read once in so many steps.
    STEPS_A_CHECK = 1024

# The cost of what cannot be done. Real costs stay within 2**53.
cdef int64_t NEVER = 1LL << 60


@cython.final
cdef class FlowEnumeration:
    """Goes through the flows on `listed` that cost at most `cutoff`. `arcs` are the same arcs with numbered nodes.

    `members` has a row of an arc and a job class for each job of each arc, in the order of the arcs.
    """

    cdef readonly int64_t cutoff
    # `on_flow` adds its own work to this.
    cdef public int64_t work
    cdef Rules rules
    cdef Deadline deadline
    cdef const int64_t[:, ::1] arcs, uses
    cdef const int32_t[::1] class_of_job, job_of_class
    # For each arc: its head, its first use, its first member, and the part of its cost that is on no row's bill.
    cdef const int64_t[::1] head, first_use, first_member, own_cost
    cdef const int64_t[::1] member_classes
    # The arcs that leave node n are leaving[first_leaving[n]:first_leaving[n + 1]].
    cdef const int64_t[::1] leaving, first_leaving
    # For each machine: its sink. For each node: the least cost from it to the sink, where jobs count as free.
    cdef int64_t[::1] sink, to_go
    # For each time and job class: its least cost from then on, or its drop cost. A batch's jobs pay equal parts.
    cdef const int64_t[:, ::1] cheapest
    # The partial flow: each machine's node, the loads by row and slot, and each job class's waiting jobs and last end.
    cdef int64_t[::1] node, waiting, ended
    cdef int64_t[:, ::1] loads
    cdef const int64_t[:, ::1] limits
    cdef int64_t own_costs
    # For each depth of the search: the machine that moves, the node that it leaves, and its arc's place in `leaving`.
    cdef int64_t[::1] mover, origin, choice

    def __init__(self, network, listed, arcs, members, int64_t cutoff, Deadline deadline not None):
        self.rules, self.cutoff, self.deadline = network.instance.rules, cutoff, deadline
        site = self.rules.site_arrays
        self.arcs, self.uses, self.head = listed.arcs, listed.uses, arcs.head
        self.class_of_job, self.job_of_class = network.class_of_job, network.first_jobs
        self.first_use = np.searchsorted(listed.uses[:, 0], np.arange(len(arcs.cost) + 1))
        member_arcs, member_classes = members.T.copy()
        first_member = np.searchsorted(member_arcs, np.arange(len(arcs.cost) + 1))
        self.first_member, self.member_classes, job_counts = first_member, member_classes, np.diff(first_member)
        own_cost = arcs.cost - listed_costs(listed, site.prices)
        # No further load adds less to a slot's bill than at the lower of its two prices.
        least_cost = own_cost + listed_costs(listed, np.minimum(site.prices, site.sell_prices))
        leaving = np.lexsort((least_cost, arcs.tail))
        self.own_cost, self.leaving = own_cost, leaving
        self.first_leaving = np.searchsorted(arcs.tail[leaving], np.arange(arcs.node_count + 1))
        self.node, self.sink = (np.repeat(ends, network.machine_counts) for ends in (arcs.sources, arcs.sinks))
        self.waiting, self.ended = network.job_counts.astype(np.int64), np.zeros(len(network.job_counts), np.int64)
        self.loads, self.limits = site.base.copy(), site.loose_limits
        self.mover, self.origin, self.choice = np.zeros((3, arcs.node_count * len(network.machines) + 1), np.int64)
        cheapest = np.full((self.rules.slot_count + 1, len(network.job_counts)), NEVER)
        parts = least_cost[member_arcs] // job_counts[member_arcs]
        np.minimum.at(cheapest, (listed.arcs[member_arcs, START], member_classes), parts)
        cheapest[self.rules.slot_count] = np.minimum(network.drop_costs, NEVER)
        self.cheapest = np.minimum.accumulate(cheapest[::-1])[::-1].copy()
        self.find_costs_to_go(np.where(job_counts, 0, least_cost))

    cdef int find_costs_to_go(self, const int64_t[::1] costs) except -1:
        cdef Py_ssize_t node, place, arc
        self.to_go = np.full(self.first_leaving.shape[0] - 1, NEVER)
        np.asarray(self.to_go)[self.sink] = 0
        for node in range(self.to_go.shape[0] - 1, -1, -1):
            for place in range(self.first_leaving[node], self.first_leaving[node + 1]):
                arc = self.leaving[place]
                if self.to_go[self.head[arc]] != NEVER:
                    self.to_go[node] = min(self.to_go[node], costs[arc] + self.to_go[self.head[arc]])
        return 0

    def run(self, int64_t work, on_flow):
        """Pass each flow within the cutoff and its cost to `on_flow`, which returns the new cutoff. Call it once.

        Return whether the search ended within `work`. If so, every flow within the last cutoff has been passed on.
        """
        cdef Py_ssize_t depth = 0
        cdef int64_t cost, steps = 0
        with nogil:
            self.open(0)
            while depth >= 0:
                steps += 1
                if self.work > work or not steps % STEPS_A_CHECK and self.deadline.passed():
                    break
                if self.choice[depth] == self.first_leaving[self.origin[depth] + 1]:
                    depth -= 1
                elif self.advance(depth):
                    if self.open(depth + 1):
                        depth += 1
                        continue
                    cost = self.lower_bound(self.rules.slot_count)
                    if cost <= self.cutoff and self.keeps_requirements():
                        with gil:
                            self.cutoff = on_flow(self.flow(depth + 1), cost)
                if depth >= 0:
                    self.retreat(depth)
        return depth < 0

    cdef bint open(self, Py_ssize_t depth) noexcept nogil:
        """Choose the machine that moves at that depth. False if all are at their sinks."""
        cdef Py_ssize_t machine, behind = -1
        for machine in range(self.node.shape[0]):
            if self.node[machine] != self.sink[machine] and (behind < 0 or self.node[machine] < self.node[behind]):
                behind = machine
        if behind < 0:
            return False
        self.mover[depth], self.origin[depth] = behind, self.node[behind]
        self.choice[depth] = self.first_leaving[self.node[behind]]
        if depth and self.origin[depth - 1] == self.origin[depth]:
            # Machines at one node are interchangeable, so they take its arcs in order.
            self.choice[depth] = self.choice[depth - 1]
        return True

    cdef bint advance(self, Py_ssize_t depth) noexcept nogil:
        """Take the arc that is chosen at that depth. Return whether the partial flow is still worth extending."""
        cdef int64_t member, job, arc = self.leaving[self.choice[depth]]
        cdef bint is_allowed = self.add_arc(arc, 1)
        self.node[self.mover[depth]] = self.head[arc]
        for member in range(self.first_member[arc], self.first_member[arc + 1] if is_allowed else 0):
            self.ended[self.member_classes[member]] = self.arcs[arc, END]
        for member in range(self.first_member[arc], self.first_member[arc + 1]):
            job = self.job_of_class[self.member_classes[member]]
            is_allowed = is_allowed and self.follows_in_time(job, self.arcs[arc, START])
        return is_allowed and self.lower_bound(self.arcs[arc, START]) <= self.cutoff

    cdef void retreat(self, Py_ssize_t depth) noexcept nogil:
        """Give that arc back, and choose the next."""
        self.add_arc(self.leaving[self.choice[depth]], -1)
        self.node[self.mover[depth]] = self.origin[depth]
        self.choice[depth] += 1

    cdef bint add_arc(self, int64_t arc, int sign) noexcept nogil:
        """Return whether its jobs were still waiting, and the loads that it changes are within the loose limits."""
        cdef int64_t member, use, row, slot
        cdef bint is_within = True
        self.own_costs += sign * self.own_cost[arc]
        for member in range(self.first_member[arc], self.first_member[arc + 1]):
            self.waiting[self.member_classes[member]] -= sign
            is_within &= self.waiting[self.member_classes[member]] >= 0
        for use in range(self.first_use[arc], self.first_use[arc + 1]):
            row = self.uses[use, ROW]
            for slot in range(self.uses[use, FIRST_SLOT], self.uses[use, END_SLOT]):
                self.loads[row, slot] += sign * self.uses[use, AMOUNT]
                is_within &= self.loads[row, slot] <= self.limits[row, slot]
            self.work += self.uses[use, END_SLOT] - self.uses[use, FIRST_SLOT]
        self.work += self.node.shape[0]
        return is_within

    cdef bint follows_in_time(self, int job, int64_t start) noexcept nogil:
        """Its predecessors start before it, so they must be placed by now. Each is a job class of its own."""
        cdef const Link* link
        cdef int index, before
        for index in range(self.rules.site.first_before[job], self.rules.site.first_before[job + 1]):
            link = self.rules.site.links_before + index
            before = self.class_of_job[link.job]
            if self.waiting[before] or not link.min_wait <= start - self.ended[before] <= link.max_wait:
                return False
        return True

    cdef int64_t lower_bound(self, int64_t now) noexcept nogil:
        """On the cost of any whole flow that extends this one with arcs from `now` on.

        At the end of the slots no job can start, so for a whole flow it is then the exact cost.
        """
        cdef Py_ssize_t index
        cdef int64_t bound = self.own_costs
        self.work += self.waiting.shape[0] + self.node.shape[0]
        for index in range(self.waiting.shape[0]):
            if self.waiting[index] and self.cheapest[now, index] == NEVER:
                return NEVER
            bound += self.waiting[index] * self.cheapest[now, index]
        for index in range(self.node.shape[0]):
            if self.to_go[self.node[index]] == NEVER:
                return NEVER
            bound += self.to_go[self.node[index]]
        for index in range(self.rules.site.row_count):
            bound += self.rules.row_cost(index, &self.loads[index, 0])
        self.work += self.rules.slot_count * (self.rules.site.row_count + self.rules.site.charge_count)
        return bound

    cdef bint keeps_requirements(self) noexcept nogil:
        """Whether every job that runs has those that it requires. Each linked job is a job class of its own."""
        cdef int job, index
        for job in range(self.rules.job_count):
            for index in range(0 if self.waiting[self.class_of_job[job]] else self.rules.jobs[job].required_count):
                if self.waiting[self.class_of_job[self.rules.required(job)[index]]]:
                    return False
        return True

    cdef object flow(self, Py_ssize_t depth):
        taken = np.asarray(self.leaving)[np.asarray(self.choice)[:depth]]
        return np.bincount(taken, minlength=self.arcs.shape[0])


cdef object listed_costs(listed, prices):
    """For each arc, the cost of the uses that it lists, at those prices by row and slot."""
    arc, row, first, end, amount = listed.uses.T
    prefix, costs = np.pad(np.cumsum(prices, axis=1), ((0, 0), (1, 0))), np.zeros(len(listed.arcs), np.int64)
    np.add.at(costs, arc, amount * (prefix[row, end] - prefix[row, first]))
    return costs
