"""The cheapest start of a job in the gaps between the others, which stay or are pushed aside, or in a batch.

What a push costs is only guessed, and standby is left out. The move is judged by its true cost afterwards.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint64_t

from ....model.rules._rules cimport Fault, Run
from ....model.rules._tables cimport Mode
from ....runtime._random cimport below, random_state, uniform
from ....runtime._vector cimport least_sum
from ..timing._costs cimport Row
from ..plan._batches cimport add_mate, bind, can_lead, has_room, is_linked
from ..plan._plan cimport Gap, Mark, Plan
from ..timing._windows cimport Range, Window, is_within, open_starts, overlap
from ._slack cimport Slack

cdef enum:
    GAP_WORK = 4
    FIT_WORK = 40


@cython.final
cdef class Gaps:
    """For one thread. Whoever uses it sets its `params` first."""

    def __init__(self, Plan plan not None):
        self.plan, self.slack = plan, Slack(plan)
        self.costs, self.zeros = plan.usage.new_slots(), plan.usage.new_slots()
        self.held, self.capacity_shares = plan.usage.new_slots(), np.zeros(plan.rules.machine_count)
        for machine in range(plan.rules.machine_count):
            if plan.rules.machines[machine].takes_batches:
                self.capacity_shares[machine] = <double>plan.rules.volume(plan.rules.machines[machine].capacity)
        self.capacity_shares = np.divide(self.capacity_shares, max(np.max(self.capacity_shares), 1))

    cdef Window window_of(self, int job) noexcept nogil:
        cdef Window window = self.slack.window(job, self.params.depth) if self.params.depth else self.plan.window(job)
        window.first_start = max(window.first_start, self.params.span.first)
        window.last_start = min(window.last_start, self.params.span.last)
        return window

    cdef int scan(self, int job, Window window, const double* ahead, double* least) except -1 nogil:
        """Find the `best` place, where `ahead` has a further cost for each end. Return whether there is one.

        Given `least`, it lowers that to the cost of each start instead.
        """
        cdef int count
        self.job, self.window, self.firm, self.ahead, self.least = job, window, self.plan.window(job), ahead, least
        self.best.cost, self.least_ahead = INFINITY, -INFINITY
        if self.plan.rules.has_batches and self.plan.mates[job] < 0:
            # A batch that is there mostly costs nothing more, which then rules out all gaps.
            self.scan_hosts(True)
            if self.best.cost < INFINITY:
                count = window.last_end - window.first_end + 1
                self.least_ahead = least_sum(ahead + window.first_end, self.zeros, self.zeros, count)
        self.scan_hosts(False)
        return self.best.cost < INFINITY

    cdef int scan_hosts(self, bint of_batches) except -1 nogil:
        """Their batches, or else their gaps."""
        cdef uint64_t random = random_state(self.params.seed, self.job)
        cdef int index, machine, count = self.plan.rules.host_count(self.job), offset = below(&random, count)
        cdef int tried = min(count, self.params.drawn_hosts + self.params.given_count)
        for index in range(tried):
            if tried == count:
                machine = self.plan.rules.host(self.job, (index + offset) % count)
            elif index < self.params.given_count:
                machine = self.params.given_hosts[index]
            else:
                machine = self.plan.rules.host(self.job, below(&random, count))
            if not of_batches:
                self.scan_machine(machine)
            elif self.plan.rules.machines[machine].takes_batches:
                self.scan_batches(machine)
        return 0

    cdef int scan_machine(self, int machine) except -1 nogil:
        cdef const Row* row = self.plan.plain_costs.row(self.job, machine, 0)
        cdef Gap gap = self.plan.gap_after(machine, -1)
        cdef int duration = row.length, pushed = self.params.depth > 0
        self.plan.usage.work += FIT_WORK // 2
        if row.last < 0 or self.is_beaten(row.cheapest + self.least_ahead):
            return 0
        if self.plan.mates[self.job] >= 0 and not can_lead(self.plan, self.job, machine):
            return 0
        cdef int first = self.window.first_start + (0 if pushed else duration)
        cdef int last = self.window.last_start + (duration if pushed else 0)
        while gap.after >= 0 and (self.plan.end if pushed else self.plan.start)[gap.after] < first:
            gap = self.plan.gap_after(machine, gap.after)
            self.plan.usage.work += 1
        while gap.before < 0 or self.plan.start[gap.before] <= last:
            if pushed or gap.after < 0 or self.plan.start[gap.after] - self.plan.ready(gap) >= duration:
                self.scan_gap(gap, duration)
            if gap.after < 0:
                break
            gap = self.plan.gap_after(machine, gap.after)
            self.plan.usage.work += GAP_WORK
        return 0

    cdef int scan_gap(self, Gap gap, int duration) except -1 nogil:
        cdef Range starts = self.starts_in(gap, self.window, self.job, duration)
        if starts.first > starts.last:
            return 0
        if self.params.most_starts and starts.last - starts.first >= self.params.most_starts:
            if below(&self.plan.random, 2):
                starts.first += below(&self.plan.random, starts.last - starts.first - self.params.most_starts + 2)
            starts.last = starts.first + self.params.most_starts - 1
        cdef double forgone = self.params.capacity_value * duration * (1 - self.capacity_shares[gap.machine])
        self.price_runs(self.job, gap.machine, starts, duration, forgone)
        if self.params.depth:
            self.price_pushes(gap, self.firm, starts, duration)
        if self.plan.rules.machines[gap.machine].first_changeover >= 0:
            # Among many batches it is not worth looking for a job that would shorten a changeover.
            if self.plan.rules.has_batches and self.is_beaten(self.cheapest(starts)):
                return 0
            self.price_changeovers(gap, starts, duration)
        self.offer(self.job, gap, starts, duration, -1)
        return 0

    cdef int scan_batches(self, int machine) except -1 nogil:
        """Those that have room for the job, and lie in its window or near enough to be moved there."""
        cdef int leader = self.plan.first_job[machine], reach
        cdef double spare, capacity = <double>self.plan.rules.volume(self.plan.rules.machines[machine].capacity)
        cdef double size = <double>self.plan.rules.size(self.job)
        cdef int first = max(self.window.first_start, self.plan.rules.jobs[self.job].release)
        if self.plan.plain_costs.row(self.job, machine, 0).last < 0:
            return 0
        while leader >= 0:
            reach = self.plan.end[leader] - self.plan.start[leader]
            if self.plan.start[leader] - reach > self.window.last_start:
                break
            self.plan.usage.work += 2
            if self.plan.start[leader] + reach >= first and has_room(self.plan, leader, machine, self.job):
                spare = <double>self.plan.rules.room(leader, self.plan.mates, machine) - size
                spare *= self.params.spare_cost / max(capacity, 1.0)
                if uniform(&self.plan.random) >= self.params.blink and not self.join_in_place(leader, spare):
                    self.join_and_move(leader, spare)
            leader = self.plan.next[leader]
        return 0

    cdef bint join_in_place(self, int leader, double extra) noexcept nogil:
        """Offer the batch as it is, if the job adds nothing to it. Return whether moving it could not help the job."""
        cdef int start = self.plan.start[leader], end = self.plan.end[leader]
        cdef Mode mode = self.plan.rules.mode(leader, self.plan.machine[leader])
        self.plan.usage.work += FIT_WORK
        if not is_within(overlap(self.window, self.firm), start, end):
            return False
        cdef Run run = self.plan.rules.run_in(self.job, &mode, start)
        if run.fault != Fault.ALLOWED or self.plan.rules.mode(self.job, mode.machine).duration > mode.duration:
            return False
        if not self.plan.rules.draws_as(self.job, leader, &mode):
            return False
        cdef double cost = run.penalty + self.ahead[end] + extra
        if self.least:
            self.least[start] = min(self.least[start], cost)
        elif cost < self.best.cost:
            self.best = Place(self.plan.gap_round(leader), start, end, 0, cost, leader)
        # It moves by its own length at most, and then ends where it now starts.
        return run.penalty == self.plan.rules.lateness_cost(self.job, start)

    cdef int join_and_move(self, int leader, double extra) except -1 nogil:
        """Offer the starts near its own that the batch could have with the job. Its changeovers stay the same."""
        cdef Gap gap = self.plan.gap_round(leader)
        cdef int start = self.plan.start[leader], reach = self.plan.end[leader] - start
        cdef int own = self.plan.rules.mode(self.job, gap.machine).duration
        cdef int duration = max(own, self.plan.rules.mode(leader, gap.machine).duration)
        if duration > min(self.plan.rules.jobs[self.job].max_duration, self.plan.rules.jobs[leader].max_duration):
            return 0
        if is_linked(self.plan, self.job, leader):
            return 0
        cdef Window window = overlap(self.window, self.window_of(leader))
        cdef Window firm = overlap(self.firm, self.plan.window(leader))
        window.first_start = max(window.first_start, start - max(reach, own))
        window.last_start = min(window.last_start, start + reach)
        cdef Range starts = self.starts_in(gap, window, self.job if own == duration else leader, duration)
        if starts.first > starts.last:
            return 0
        cdef Mark mark = self.plan.mark()
        self.plan.add_job(leader, -1)
        cdef int joined = bind(self.plan, self.job, leader, gap.machine)
        cdef const Row* row = self.plan.plain_costs.row(joined, gap.machine, 0)
        starts = Range(max(starts.first, row.first), min(starts.last, row.last))
        if starts.first <= starts.last:
            self.price_runs(joined, gap.machine, starts, duration, extra + self.plan.rise(&mark))
            if self.params.depth:
                self.price_pushes(gap, firm, starts, duration)
            self.offer(joined, gap, starts, duration, leader)
        self.plan.undo(&mark)
        return 0

    cdef inline Range starts_in(self, Gap gap, Window window, int job, int duration) noexcept nogil:
        """The open times at which the job may start there. Now and then it passes over a gap that has some."""
        cdef int end = self.plan.last_end(gap.machine), start = self.plan.ready(gap)
        if gap.before >= 0:
            start = self.slack.earliest_end(gap.before, self.params.depth)
        if gap.after >= 0:
            end = self.slack.latest_start(gap.after, self.params.depth)
        window.first_start = max(window.first_start, start + self.plan.rules.changeover(gap.machine, gap.before, job))
        window.last_end = min(window.last_end, end - self.plan.rules.changeover(gap.machine, job, gap.after))
        cdef Range starts = open_starts(self.plan.rules.calendar(gap.machine), window, duration)
        self.plan.usage.work += 2 * GAP_WORK
        if starts.first > starts.last or uniform(&self.plan.random) < self.params.blink:
            return Range(0, -1)
        cdef const Row* row = self.plan.plain_costs.row(job, gap.machine, 0)
        return Range(max(starts.first, row.first), min(starts.last, row.last))

    cdef inline void price_runs(self, int job, int machine, Range starts, int duration, double extra) noexcept nogil:
        """Set `costs`, by the open time of the start. Each is higher by `extra`."""
        cdef const int32_t* last_slot = self.plan.rules.calendar(machine).open_slot + duration - 1
        cdef const double* own = self.plan.plain_costs.row(job, machine, 0).cost
        cdef const double* ahead = self.ahead + 1
        cdef double* costs = self.costs
        cdef int time, shift = last_slot[starts.first] - starts.first
        self.plan.usage.work += FIT_WORK + (starts.last - starts.first) // 2
        if last_slot[starts.last] - starts.last == shift:
            for time in range(starts.first, starts.last + 1):
                costs[time] = own[time] + ahead[time + shift] + extra
        else:
            for time in range(starts.first, starts.last + 1):
                costs[time] = own[time] + ahead[last_slot[time]] + extra
        if self.plan.mates[job] >= 0:
            self.plan.costs.add_mates(job, machine, starts, costs)

    cdef void price_pushes(self, Gap gap, Window firm, Range starts, int duration) noexcept nogil:
        cdef const int32_t* slot = self.plan.rules.calendar(gap.machine).open_slot
        cdef int time, pushed, following, end = firm.last_end
        cdef int start = self.plan.ready(gap) + self.plan.rules.changeover(gap.machine, gap.before, self.job)
        start = max(start, firm.first_start)
        if gap.after >= 0:
            following = self.plan.rules.changeover(gap.machine, self.job, gap.after)
            end = min(end, self.plan.start[gap.after] - following)
        for time in range(starts.first, starts.last + 1):
            pushed = max(start - slot[time], 0) + max(slot[time + duration - 1] + 1 - end, 0)
            self.costs[time] += self.params.push_cost * pushed
        self.plan.usage.work += starts.last - starts.first

    cdef inline void offer(self, int job, Gap gap, Range starts, int duration, int batch) noexcept nogil:
        """Add the surcharges to the `costs`, and pass those on to the `best` place or to `least`."""
        cdef const int32_t* slot = self.plan.rules.calendar(gap.machine).open_slot
        cdef int time
        if self.plan.costs.has_surcharges:
            if not self.least and self.is_beaten(self.cheapest(starts)):
                return
            self.plan.costs.add_surcharges(job, gap.machine, starts, self.costs)
        if not self.least:
            self.note_best(gap, starts, duration, batch)
            return
        for time in range(starts.first, starts.last + 1):
            self.least[slot[time]] = min(self.least[slot[time]], self.costs[time])
        self.plan.usage.work += starts.last - starts.first

    cdef int price_changeovers(self, Gap gap, Range starts, int duration) except -1 nogil:
        """The job's own and the next job's, less the one that the gap has now."""
        cdef const int32_t* slot = self.plan.rules.calendar(gap.machine).open_slot
        cdef int time, start, own = self.plan.rules.changeover(gap.machine, gap.before, self.job)
        cdef int following = self.plan.rules.changeover(gap.machine, self.job, gap.after)
        cdef int first = slot[starts.first] - own, end = slot[starts.last]
        cdef Mark mark = self.plan.mark()
        cdef double rest = 0
        self.plan.open_gap(gap)
        if following:
            start = max(self.plan.start[gap.after], slot[starts.first + duration - 1] + 1 + following)
            first, end = min(first, start - following), max(end, start)
        self.plan.costs.price_changeovers(gap.machine, first, end)
        if following:
            rest = self.plan.costs.changeover_cost(gap.machine, start - following, start)
        if self.plan.rules.jobs[self.job].held_count or gap.after >= 0 and self.plan.rules.jobs[gap.after].held_count:
            self.price_holding(gap, starts, duration)
        rest += self.plan.rules.changeover_fee(gap.machine, gap.before, self.job)
        rest += self.plan.rules.changeover_fee(gap.machine, self.job, gap.after)
        rest += self.plan.rise(&mark)
        self.plan.undo(&mark)
        for time in range(starts.first, starts.last + 1):
            self.costs[time] += rest + self.plan.costs.changeover_cost(gap.machine, slot[time] - own, slot[time])
        self.plan.usage.work += FIT_WORK + 2 * (starts.last - starts.first)
        return 0

    cdef void price_holding(self, Gap gap, Range starts, int duration) noexcept nogil:
        """What the job's campaign holds before its start, and that of the next job after its end."""
        cdef const int32_t* slot = self.plan.rules.calendar(gap.machine).open_slot
        cdef int time, start, free = min(self.plan.wait_first(gap), slot[starts.first])
        cdef int first = self.plan.rules.held_from(gap.machine, gap.before, free, self.job, slot[starts.first])
        self.plan.costs.price_holding(self.job, first, slot[starts.last], self.held)
        for time in range(starts.first, starts.last + 1):
            first = self.plan.rules.held_from(gap.machine, gap.before, free, self.job, slot[time])
            self.costs[time] += self.held[slot[time]] - self.held[first]
        if gap.after < 0:
            return
        start = self.plan.start[gap.after]
        free = min(slot[starts.first + duration - 1] + 1, start)
        first = max(self.plan.rules.held_from(gap.machine, self.job, free, gap.after, start), 0)
        self.plan.costs.price_holding(gap.after, first, start, self.held)
        for time in range(starts.first, starts.last + 1):
            free = min(slot[time + duration - 1] + 1, start)
            first = max(self.plan.rules.held_from(gap.machine, self.job, free, gap.after, start), 0)
            self.costs[time] += self.held[start] - self.held[first]
        self.plan.usage.work += 4 * (starts.last - starts.first)

    cdef inline bint is_beaten(self, double cost) noexcept nogil:
        """Whether a place that has this cost at the plain prices cannot be the best."""
        return cost > self.best.cost and not self.plan.costs.has_discounts

    cdef double cheapest(self, Range starts) noexcept nogil:
        return least_sum(self.costs + starts.first, self.zeros, self.zeros, starts.last - starts.first + 1)

    cdef void note_best(self, Gap gap, Range starts, int duration, int batch) noexcept nogil:
        """Of equal places, it keeps the one that lies closest to a neighbour."""
        cdef const int32_t* slot = self.plan.rules.calendar(gap.machine).open_slot
        cdef int time = starts.first
        cdef double cost = self.cheapest(starts)
        if cost > self.best.cost or cost == INFINITY:
            return
        while self.costs[time] > cost:
            time += 1
        cdef int end = slot[time + duration - 1] + 1
        cdef int limit = self.plan.start[gap.after] if gap.after >= 0 else self.plan.horizon
        cdef int fit = min(slot[time] - self.plan.ready(gap), limit - end)
        if cost < self.best.cost or fit < self.best.fit:
            self.best = Place(gap, slot[time], end, fit, cost, batch)

    cdef int place_best(self) except -1 nogil:
        """Return whether it could be done. If not, nothing has changed."""
        cdef Mark mark = self.plan.mark()
        cdef int job = self.job, batch = self.best.batch
        if batch >= 0:
            if self.plan.start[batch] == self.best.start and self.plan.end[batch] == self.best.end:
                if is_within(self.firm, self.best.start, self.best.end):
                    add_mate(self.plan, job, batch)
                    return True
            self.plan.take_out(batch)
            job = bind(self.plan, job, batch, self.best.gap.machine)
        elif not self.params.depth:
            self.plan.place(job, self.best.gap, self.best.start)
            return True
        self.slack.forget()
        if self.slack.make_room(job, self.best.gap, self.best.start, self.best.end):
            self.plan.place(job, self.best.gap, self.best.start)
            if self.plan.broken <= mark.broken and self.plan.keeps_links(job) and is_in_turn(self.plan, job):
                return True
        self.plan.undo(&mark)
        return False


cdef inline bint is_in_turn(Plan plan, int job) noexcept nogil:
    """Whether it overlaps neither of its neighbours."""
    cdef int before = plan.previous[job], after = plan.next[job]
    return (before < 0 or plan.end[before] <= plan.start[job]) and (after < 0 or plan.end[job] <= plan.start[after])
