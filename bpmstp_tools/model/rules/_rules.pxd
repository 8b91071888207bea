# The one definition of the problem: whether a job may start on a machine at a slot, when it ends and what it costs,
# and what lies between two jobs. Costs are scaled integers. They stay within 2**53, so a double holds one exactly.

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t

from ...runtime._memory cimport Scratch
from ._tables cimport (FIRST_OFF, ON, Calendar, Charge, Job, Machine, Mode, Need, OnTimes, Piece, Site, SiteRow,
                       Transition, Use, wide)


cpdef enum Fault:
    # Of a job on its own.
    ALLOWED
    WRONG_MACHINE
    TOO_BIG
    TOO_LONG
    BEFORE_RELEASE
    PAST_THE_SLOTS
    CLOSED
    UNATTENDED
    CANNOT_PAUSE
    STILL_COLD
    LATE
    AFTER_LATEST_START
    MACHINE_NOT_FREE
    # Of a job among the others.
    HALF_PLACED
    NO_SUCH_MACHINE
    MIXED_RECIPES
    OVERFULL
    OVERLAP
    NO_TIME_TO_CHANGE
    NOBODY_TO_CHANGE
    NO_TIME_TO_SWITCH_ON
    NO_TIME_TO_SWITCH_OFF
    WAIT_TOO_SHORT
    WAIT_TOO_LONG
    # Of a machine with no job.
    NEVER_OFF


cdef enum Direction:
    FORWARDS
    BACKWARDS


cdef struct Run:
    Fault fault
    int end
    int64_t cost  # at the plain prices, with its wages and the penalty
    int64_t penalty  # the part that no row of the site has: for being late, and for being moved


@cython.final
cdef class Rules:
    cdef readonly int job_count, machine_count, slot_count, family_count, most_off_states
    cdef readonly Py_ssize_t most_uses  # of one batch or one changeover
    cdef readonly bint has_batches
    cdef const Job* jobs
    cdef const Mode* modes
    cdef const Machine* machines
    cdef const int64_t* tables  # lists of numbers that columns point into
    cdef const int64_t* prefix
    cdef Calendar* calendars
    cdef OnTimes* on_times  # by machine
    cdef Site site
    cdef Scratch memory
    cdef list owners
    cdef readonly object job_rows, mode_rows, machine_rows, open_before, site_arrays, transitions_of

    cdef const void* held(self, array) except NULL
    cdef int hold_site(self, arrays) except -1
    cdef int hold_rows(self, arrays) except -1
    cdef int hold_plain_site(self) except -1

    # One job

    cdef inline const Calendar* calendar(self, int machine) noexcept nogil:
        return self.calendars + self.machines[machine].calendar

    cdef inline Mode mode(self, int job, int machine) noexcept nogil:
        """The job's duration and rate on that machine. The modes that a job lists have both filled in."""
        cdef const Job* own = self.jobs + job
        cdef Mode mode = Mode(machine, own.duration, own.rate, own.profile)
        cdef int64_t middle, low = own.first_mode, high = own.first_mode + own.mode_count
        if own.mode_count >= 0:
            while high - low > 1:
                middle = (low + high) // 2
                low, high = (middle, high) if self.modes[middle].machine <= machine else (low, middle)
            if low == high or self.modes[low].machine != machine:
                return Mode(machine, 0, 0, -1)
            return self.modes[low]
        if mode.rate < 0:
            mode.rate = self.machines[machine].rate
        return mode

    cdef inline int host_count(self, int job) noexcept nogil:
        """How many machines can run the job."""
        return self.machine_count if self.jobs[job].mode_count < 0 else self.jobs[job].mode_count

    cdef inline int host(self, int job, int index) noexcept nogil:
        return index if self.jobs[job].mode_count < 0 else self.modes[self.jobs[job].first_mode + index].machine

    cdef inline Mode mode_at(self, int job, int index) noexcept nogil:
        """The job's mode on its host of that index."""
        return self.mode(job, index) if self.jobs[job].mode_count < 0 else self.modes[self.jobs[job].first_mode + index]

    cdef inline Run run(self, int job, const Mode* mode, int start) noexcept nogil:
        """The job in that mode from `start`, which is not negative. It has an end if it can be done within the slots.

        A new rule goes before AFTER_LATEST_START. The tabu search passes over that fault and those after it.
        """
        cdef const Job* own = self.jobs + job
        cdef const Calendar* calendar = self.calendar(mode.machine)
        if not mode.duration:
            return Run(WRONG_MACHINE, 0, 0, 0)
        if own.size > self.machines[mode.machine].capacity:
            return Run(TOO_BIG, 0, 0, 0)
        if mode.duration > own.max_duration:
            return Run(TOO_LONG, 0, 0, 0)
        if start >= self.slot_count:
            return Run(PAST_THE_SLOTS, 0, 0, 0)
        cdef int64_t first = calendar.open_before[start], last = first + mode.duration
        if last > calendar.open_count:
            return Run(CLOSED if calendar.open_before[start + 1] == first else PAST_THE_SLOTS, 0, 0, 0)
        cdef int end = calendar.open_slot[last - 1] + 1
        if start < own.release:
            return Run(BEFORE_RELEASE, end, 0, 0)
        if calendar.attended_before[start + 1] == calendar.attended_before[start]:
            return Run(CLOSED if calendar.open_before[start + 1] == first else UNATTENDED, end, 0, 0)
        if end - start > mode.duration and not own.is_pausable:
            return Run(CANNOT_PAUSE, end, 0, 0)
        if not self.allows(self.machines[mode.machine].cold, start, end):
            return Run(STILL_COLD, end, 0, 0)
        if start > own.latest_start:
            return Run(AFTER_LATEST_START, end, 0, 0)
        if start < self.machines[mode.machine].first_slot:
            return Run(MACHINE_NOT_FREE, end, 0, 0)
        if end > own.deadline:
            return Run(LATE, end, 0, 0)
        cdef int64_t penalty = self.lateness_cost(job, end)
        if own.move_cost and (start != own.planned_start or mode.machine != own.planned_machine):
            penalty += own.move_cost
        cdef int64_t wages = self.wage_cost(job, mode, first) if own.has_wages else 0
        return Run(ALLOWED, end, self.energy_cost(mode, calendar.prefix + first) + wages + penalty, penalty)

    cdef inline int64_t lateness_cost(self, int job, int end) noexcept nogil:
        cdef const Job* own = self.jobs + job
        return own.late_cost * self.late_slots(job, end) + own.late_fee * (end > own.due)

    cdef inline int64_t late_slots(self, int job, int end) noexcept nogil:
        return max(end - self.jobs[job].due, 0)

    cdef inline int64_t energy_cost(self, const Mode* mode, const int64_t* prefix) noexcept nogil:
        """Of a job in that mode. `prefix` has sums of prices in open time, from the job's start on."""
        if mode.profile < 0:
            return mode.rate * (prefix[mode.duration] - prefix[0])
        cdef const Piece* piece = <const Piece*>(self.tables + mode.profile)
        cdef int64_t cost = 0, worked = 0
        while worked < mode.duration:
            cost += piece.rate * (prefix[min(piece.end, mode.duration)] - prefix[worked])
            worked = piece.end
            piece += 1
        return cost

    cdef inline const int64_t* required(self, int job) noexcept nogil:
        return self.tables + self.jobs[job].first_required

    cdef inline const int64_t* dependents(self, int job) noexcept nogil:
        return self.tables + self.jobs[job].first_dependent

    cdef int64_t wage_cost(self, int job, const Mode* mode, int began) noexcept nogil
    cdef int worked_uses(self, int job, const Mode* mode, Use* out) noexcept nogil
    cdef int uses(self, int job, const Mode* mode, int start, Use* out) noexcept nogil
    cdef int lay_out_uses(self, int job, const Mode* mode, int start, Use* uses, int count) noexcept nogil

    # A batch: the jobs that start together on a machine. It lasts as long as its `leader`, which is its longest job.
    # `mates` chains the others to that one: it has the next job after each, or -1.

    cdef inline wide volume(self, int64_t entry) noexcept nogil:
        return self.tables[entry] + (<wide>self.tables[entry + 1] << 62)

    cdef inline wide size(self, int job) noexcept nogil:
        return self.volume(self.jobs[job].size)

    cdef inline wide room(self, int leader, const int32_t* mates, int machine) noexcept nogil:
        """What the batch leaves of the capacity of a machine that takes batches. It is negative if it is overfull."""
        cdef wide room = self.volume(self.machines[machine].capacity)
        while leader >= 0 and room >= 0:
            room -= self.size(leader)
            leader = mates[leader]
        return room

    cdef inline bint may_share(self, int job, int other) noexcept nogil:
        return self.jobs[job].recipe == self.jobs[other].recipe

    cdef inline Mode mode_in(self, int job, const Mode* batch) noexcept nogil:
        """The job's mode in a batch whose leader has that one."""
        cdef Mode mode = self.mode(job, batch.machine)
        mode.duration = batch.duration if mode.duration else 0
        return mode

    cdef inline Run run_in(self, int job, const Mode* batch, int start) noexcept nogil:
        cdef Mode mode = self.mode_in(job, batch)
        return self.run(job, &mode, start)

    cdef inline bint draws_as(self, int job, int leader, const Mode* mode) noexcept nogil:
        """Whether in a batch the job takes just what the leader does, which has that mode."""
        cdef const Job* lead = self.jobs + leader
        cdef Mode own = self.mode(job, mode.machine)
        if own.rate != mode.rate or own.profile != mode.profile:
            return False
        return self.jobs[job].first_need == lead.first_need and self.jobs[job].need_count == lead.need_count

    cdef inline bint draws_alike(self, int leader, const int32_t* mates, const Mode* mode) noexcept nogil:
        cdef int job = mates[leader]
        while job >= 0 and self.draws_as(job, leader, mode):
            job = mates[job]
        return job < 0

    cdef int batch_worked_uses(self, int leader, const int32_t* mates, const Mode* mode, Use* out) noexcept nogil

    cdef inline int batch_uses(
        self, int leader, const int32_t* mates, const Mode* mode, int start, Use* out
    ) noexcept nogil:
        if mates[leader] < 0:
            return self.uses(leader, mode, start, out)
        cdef int count = self.batch_worked_uses(leader, mates, mode, out) - self.jobs[leader].held_count
        return self.lay_out_uses(leader, mode, start, out, count)

    cdef inline int64_t mates_penalty(
        self, int leader, const int32_t* mates, const Mode* mode, int start
    ) noexcept nogil:
        """What the other jobs of the batch pay for being late or moved, or -1 if one of them may not run so."""
        cdef int job = mates[leader]
        cdef int64_t penalty = 0
        cdef Run run
        while job >= 0:
            run = self.run_in(job, mode, start)
            if run.fault != ALLOWED:
                return -1
            penalty += run.penalty
            job = mates[job]
        return penalty

    cdef inline int64_t batch_penalty(
        self, int leader, const int32_t* mates, const Mode* mode, int start
    ) noexcept nogil:
        """The same for all its jobs, which must be able to run so."""
        return self.run(leader, mode, start).penalty + self.mates_penalty(leader, mates, mode, start)

    # The gap between two neighbouring jobs of a machine. A job of -1 is none: the gap is the machine's first or last.

    cdef inline int64_t changeover(self, int machine, int before, int after) noexcept nogil:
        """Its slots, which lie straight before the start of the job `after`."""
        if after < 0 or self.machines[machine].first_changeover < 0:
            return 0
        return self.family_changeover(machine, self.jobs[before].family if before >= 0 else -1, self.jobs[after].family)

    cdef inline int64_t family_changeover(self, int machine, int source, int target) noexcept nogil:
        """On a machine that has changeovers. A source of -1 is the family that it is set up for at first."""
        cdef const Machine* own = self.machines + machine
        if source < 0:
            source = own.first_family
        return 0 if source < 0 else self.tables[own.first_changeover + source * self.family_count + target]

    cdef inline int64_t changeover_fee(self, int machine, int before, int after) noexcept nogil:
        """What it costs whenever it takes place, even in no time."""
        if after < 0 or self.machines[machine].first_fee < 0:
            return 0
        return self.family_fee(machine, self.jobs[before].family if before >= 0 else -1, self.jobs[after].family)

    cdef inline int64_t family_fee(self, int machine, int source, int target) noexcept nogil:
        cdef const Machine* own = self.machines + machine
        if source < 0:
            source = own.first_family
        if source < 0 or own.first_fee < 0:
            return 0
        return self.tables[own.first_fee + source * self.family_count + target]

    cdef inline bint goes_on_with(self, int machine, int before, int after) noexcept nogil:
        """Whether the job `after` is of the same campaign, which then lasts through the whole gap."""
        cdef int64_t family = self.jobs[before].family if before >= 0 else self.machines[machine].first_family
        return family == self.jobs[after].family

    cdef inline int held_from(self, int machine, int before, int free, int after, int start) noexcept nogil:
        """From when the job `after` holds its family's needs, if the machine is free from `free`."""
        return free if self.goes_on_with(machine, before, after) else start - self.changeover(machine, before, after)

    cdef inline const Need* held_needs(self, int job) noexcept nogil:
        cdef const Job* own = self.jobs + job
        return <const Need*>(self.tables + own.first_need) + own.need_count - own.held_count

    cdef int held_uses(self, int job, int first, int end, Use* out) noexcept nogil
    cdef int64_t needs_cost(self, const Need* needs, int count, int first, int end) noexcept nogil

    cdef inline bint is_attended(self, int machine, int first, int end) noexcept nogil:
        """Whether all those slots are open and attended, as a changeover's must be."""
        cdef const Calendar* calendar = self.calendar(machine)
        return calendar.attended_before[end] - calendar.attended_before[first] == end - first

    cdef inline double changeover_cost(self, int machine, int first, int end) noexcept nogil:
        """At the plain prices, with its wages. It is infinite if the changeover cannot lie in those slots."""
        cdef const Machine* own = self.machines + machine
        if not self.is_attended(machine, first, end):
            return INFINITY
        cdef int64_t cost = self.drawn(own.idle_rate, first, end)
        if own.need_count:
            cost += self.needs_cost(<const Need*>(self.tables + own.first_need), own.need_count, first, end)
        return cost

    cdef int changeover_uses(self, int machine, int first, int end, Use* out) noexcept nogil

    cdef inline Fault gap_fault(self, int machine, int before, int free, int after, int start) noexcept nogil:
        """The machine is free from `free`, and the job `after` starts at `start`.

        Where a transition is barred, only `standby_cost` can tell for sure that the machine has a path through the gap.
        """
        cdef const Machine* own = self.machines + machine
        if after < 0 and before >= 0:
            return NO_TIME_TO_SWITCH_OFF if free > self.on_times[machine].latest else ALLOWED
        if after < 0:
            if own.off_count and free > (self.on_times[machine].latest if own.is_on else self.slot_count):
                return NEVER_OFF
            return ALLOWED
        cdef int64_t begin = start - self.changeover(machine, before, after)
        if start < free:
            return OVERLAP
        if begin < free:
            return NO_TIME_TO_CHANGE
        if begin < start and not self.is_attended(machine, begin, start):
            return NOBODY_TO_CHANGE
        return NO_TIME_TO_SWITCH_ON if begin < self.on_times[machine].earliest else ALLOWED

    # Standby

    cdef inline const Transition* transitions(self, int machine) noexcept nogil:
        return <const Transition*>(self.tables + self.machines[machine].first_transition)

    cdef inline bint allows(self, int64_t barred, int first, int end) noexcept nogil:
        """Whether a transition with that entry `barred` may take those slots."""
        return barred < 0 or self.tables[barred + end] == self.tables[barred + first]

    cdef inline int state_after(self, int machine, int job) noexcept nogil:
        """The power state in which a gap begins."""
        return ON if job >= 0 or self.machines[machine].is_on else FIRST_OFF

    cdef inline int state_before(self, int machine, int job) noexcept nogil:
        """The power state in which a gap must end."""
        return ON if job >= 0 else self.machines[machine].last_state

    cdef void extend_paths(
        self, int machine, double** prices, double* least, int first, int end, Direction direction
    ) noexcept nogil
    cdef void find_paths(
        self, int machine, double** prices, double* least, int state, int first, int end, Direction direction
    ) noexcept nogil
    cdef double standby_cost(
        self, int machine, double** prices, double* least, int before, int first, int after, int end
    ) noexcept nogil

    # The site's rows: the power, and each resource

    cdef inline int64_t drawn(self, int64_t rate, int first, int end) noexcept nogil:
        """The cost of drawing `rate` throughout those slots, at the plain prices."""
        return rate * (self.prefix[end] - self.prefix[first])

    cdef inline int64_t use_cost(self, Use use) noexcept nogil:
        """At its row's plain prices."""
        return use.amount * (self.site.rows[use.row].prefix[use.end] - self.site.rows[use.row].prefix[use.first])

    cdef inline int64_t uses_cost(self, const Use* uses, int count) noexcept nogil:
        cdef int index
        cdef int64_t cost = 0
        for index in range(count):
            cost += self.use_cost(uses[index])
        return cost

    cdef inline int64_t slot_cost(self, int row, int slot, int64_t total) noexcept nogil:
        cdef const SiteRow* own = self.site.rows + row
        if total < 0 and own.sell_prices:
            return total * own.sell_prices[slot]
        return total * (own.prefix[slot + 1] - own.prefix[slot])

    cdef inline int64_t charge_cost(self, const Charge* charge, int64_t peak) noexcept nogil:
        return charge.price * max(peak - charge.paid, 0)

    cdef int64_t row_cost(self, int row, const int64_t* totals) noexcept nogil
