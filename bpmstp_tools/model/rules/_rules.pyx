"""An instance in the form that the kernels read. _rules.pxd has the rules for one job, and this those that loop."""

import numpy as np

from ..fields.lists import sealed
from ..scaling.limits import NO_LIMIT

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint8_t
from libc.string cimport memmove

from ...runtime._memory cimport Scratch
from ._tables cimport (AT_END, FIRST_OFF, HELD, ON, POWER, Calendar, Charge, Job, Link, Machine, Mode, Need, OnTimes,
                       Piece, SiteRow, Transition, Use)


# Cython turns a struct into a dict of its fields, in their order.
cdef Job any_job
cdef Mode any_mode
cdef Machine any_machine
JOB_COLUMNS = tuple(<dict>any_job)
MACHINE_COLUMNS = tuple(<dict>any_machine)
cdef object MODE_ROW = np.dtype([(name, np.int64) for name in <dict>any_mode])


@cython.final
cdef class Rules:
    """Immutable, so any thread may read it. `compile_rules` makes the arrays."""

    def __init__(self, jobs, modes, machines, transitions, tables, int family_count, prefix, calendars, site):
        self.owners, self.memory, self.family_count, self.transitions_of = [], Scratch(), family_count, transitions
        self.job_count, self.machine_count, self.slot_count = len(jobs), len(machines), len(prefix) - 1
        self.job_rows = sealed(jobs)
        self.mode_rows = sealed(np.array(modes, MODE_ROW))
        self.machine_rows = sealed(machines)
        self.open_before = [sealed(calendar.open_before.astype(np.int32)) for calendar in calendars]
        self.jobs = <const Job*>self.held(self.job_rows)
        self.modes = <const Mode*>self.held(self.mode_rows)
        self.machines = <const Machine*>self.held(self.machine_rows)
        self.tables = <const int64_t*>self.held(tables)
        self.prefix = <const int64_t*>self.held(prefix)
        self.calendars = <Calendar*>self.memory.zeros(len(calendars), sizeof(Calendar))
        for index, calendar in enumerate(calendars):
            self.calendars[<int>index] = Calendar(
                len(calendar.open_slot) - 1,
                calendar.longest_stretch,
                <const int32_t*>self.held(self.open_before[index]),
                <const int32_t*>self.held(calendar.open_slot.astype(np.int32)),
                <const int32_t*>self.held(calendar.attended_before.astype(np.int32)),
                <const int64_t*>self.held(calendar.prefix),
            )
        self.on_times = <OnTimes*>self.memory.zeros(self.machine_count, sizeof(OnTimes))
        for machine in range(self.machine_count):
            self.most_off_states = max(self.most_off_states, self.machines[machine].off_count)
            self.on_times[machine] = on_times(self, machine)
        if site is None:
            self.hold_plain_site()
        else:
            self.hold_site(site)
        self.has_batches = machines["takes_batches"].any()
        self.most_uses = most_uses(self, calendars)

    cdef const void* held(self, array) except NULL:
        """The array's numbers, in memory that lasts as long as the rules and never changes."""
        cdef bytes owner = array.tobytes()
        self.owners.append(owner)
        return <const char*>owner

    cdef int hold_site(self, arrays) except -1:
        self.site_arrays = arrays
        self.hold_rows(arrays)
        self.site.first_before = <const int32_t*>self.held(arrays.first_before)
        self.site.links_before = <const Link*>self.held(arrays.links_before)
        self.site.first_after = <const int32_t*>self.held(arrays.first_after)
        self.site.links_after = <const Link*>self.held(arrays.links_after)
        self.site.order = <const int32_t*>self.held(arrays.order)
        self.site.heads = <const int64_t*>self.held(arrays.heads)
        self.site.tails = <const int64_t*>self.held(arrays.tails)
        return 0

    cdef int hold_rows(self, arrays) except -1:
        cdef int index
        cdef SiteRow* row
        self.site.row_count, self.site.charge_count = len(arrays.limits), len(arrays.charge_rows)
        self.site.rows = <SiteRow*>self.memory.zeros(self.site.row_count, sizeof(SiteRow))
        self.site.charges = <Charge*>self.memory.zeros(self.site.charge_count, sizeof(Charge))
        for index in range(self.site.row_count):
            row = self.site.rows + index
            row.base = <const int64_t*>self.held(arrays.base[index])
            row.prefix = <const int64_t*>self.held(np.append(0, np.cumsum(arrays.prices[index])))
            if (arrays.sell_prices[index] != arrays.prices[index]).any():
                row.sell_prices = <const int64_t*>self.held(arrays.sell_prices[index])
            if (arrays.limits[index] < NO_LIMIT).any():
                row.limits = <const int64_t*>self.held(arrays.limits[index])
                row.loose_limits = <const int64_t*>self.held(arrays.loose_limits[index])
        for index in reversed(range(self.site.charge_count)):
            counted = np.flatnonzero(arrays.charge_masks[index])
            self.site.charges[index] = Charge(
                arrays.charge_rows[index],
                counted.min(initial=self.slot_count),
                counted.max(initial=-1) + 1,
                arrays.charge_prices[index],
                arrays.charge_paid[index],
                <const uint8_t*>self.held(arrays.charge_masks[index]),
            )
            row = self.site.rows + self.site.charges[index].row
            row.first_charge, row.charge_count = index, row.charge_count + 1
        return 0

    cdef int hold_plain_site(self) except -1:
        """The machines share nothing. One block of zeros serves as every array."""
        cdef void* zeros = self.memory.zeros(max(self.job_count + 1, self.slot_count), sizeof(int64_t))
        self.site.row_count, self.site.rows = 1, <SiteRow*>self.memory.zeros(1, sizeof(SiteRow))
        self.site.rows[POWER].base, self.site.rows[POWER].prefix = <const int64_t*>zeros, self.prefix
        self.site.first_before = self.site.first_after = <const int32_t*>zeros
        self.site.heads = self.site.tails = <const int64_t*>zeros
        return 0

    cdef int64_t row_cost(self, int row, const int64_t* totals) noexcept nogil:
        """The bill for that total in each slot: what is bought and sold, and the row's charges."""
        cdef int slot, index
        cdef int64_t peak, cost = 0
        cdef const Charge* charge
        for slot in range(self.slot_count):
            cost += self.slot_cost(row, slot, totals[slot])
        for index in range(self.site.rows[row].charge_count):
            charge = self.site.charges + self.site.rows[row].first_charge + index
            peak = charge.paid
            for slot in range(charge.first, charge.end):
                if charge.counts[slot]:
                    peak = max(peak, totals[slot])
            cost += self.charge_cost(charge, peak)
        return cost

    cdef int64_t wage_cost(self, int job, const Mode* mode, int began) noexcept nogil:
        """Of the needs of a job that `began` at that open time. Over a pause, it pays only for those that it holds."""
        cdef const Need* needs = <const Need*>(self.tables + self.jobs[job].first_need)
        cdef const int32_t* slot = self.calendar(mode.machine).open_slot + began
        cdef int index, time
        cdef int64_t cost = 0
        cdef Use use
        for index in range(self.jobs[job].need_count):
            use = worked_use(needs + index, mode.duration)
            if needs[index].when == HELD or slot[use.end - 1] - slot[use.first] < use.end - use.first:
                cost += self.use_cost(Use(use.row, slot[use.first], slot[use.end - 1] + 1, use.amount))
                continue
            for time in range(use.first, use.end):
                cost += self.use_cost(Use(use.row, slot[time], slot[time] + 1, use.amount))
        return cost

    cdef int64_t needs_cost(self, const Need* needs, int count, int first, int end) noexcept nogil:
        """Of taking them throughout those slots."""
        cdef int index
        cdef int64_t cost = 0
        for index in range(count):
            cost += self.use_cost(Use(needs[index].row, first, end, needs[index].amount))
        return cost

    cdef int held_uses(self, int job, int first, int end, Use* out) noexcept nogil:
        """What the job's campaign holds in those slots, which may be none."""
        cdef const Need* needs = self.held_needs(job)
        cdef int index, count = self.jobs[job].held_count if first < end else 0
        for index in range(count):
            out[index] = Use(needs[index].row, first, end, needs[index].amount)
        return count

    cdef int worked_uses(self, int job, const Mode* mode, Use* out) noexcept nogil:
        """What a job takes, by its worked slots from 0: power first, in time order. Return how many. None is 0."""
        cdef const Need* needs = <const Need*>(self.tables + self.jobs[job].first_need)
        cdef Piece whole = Piece(mode.duration, mode.rate)
        cdef const Piece* piece = &whole
        cdef int index, count = 0, worked = 0
        if mode.profile >= 0:
            piece = <const Piece*>(self.tables + mode.profile)
        while worked < mode.duration:
            if piece.rate:
                out[count] = Use(POWER, worked, min(piece.end, mode.duration), piece.rate)
                count += 1
            worked = piece.end
            piece += 1
        for index in range(self.jobs[job].need_count):
            out[count + index] = worked_use(needs + index, mode.duration)
        return count + self.jobs[job].need_count

    cdef int uses(self, int job, const Mode* mode, int start, Use* out) noexcept nogil:
        """The same by slot, for a start at which the job's run has an end. A pause splits a use that is not held."""
        return self.lay_out_uses(job, mode, start, out, self.worked_uses(job, mode, out) - self.jobs[job].held_count)

    cdef int lay_out_uses(self, int job, const Mode* mode, int start, Use* uses, int count) noexcept nogil:
        """Turn so many uses by worked slots into uses by slot, and add what the job's family holds."""
        cdef const Calendar* calendar = self.calendar(mode.machine)
        cdef int index, began = calendar.open_before[start]
        cdef int first = calendar.open_slot[began], end = calendar.open_slot[began + mode.duration - 1] + 1
        if end - first > mode.duration:
            count = split_at_pauses(calendar, began, uses, count, self.most_uses)
        else:
            for index in range(count):
                uses[index].first += first
                uses[index].end += first
        return count + self.held_uses(job, first, end, uses + count)

    cdef int batch_worked_uses(self, int leader, const int32_t* mates, const Mode* mode, Use* out) noexcept nogil:
        """As `worked_uses`. Of each row and in each slot, a batch takes the most that any of its jobs would."""
        cdef int job, worked, until, count = 0, row = POWER
        cdef int64_t most
        cdef Use* last
        if self.draws_alike(leader, mates, mode):
            return self.worked_uses(leader, mode, out)
        while row < INT32_MAX:
            worked = 0
            while worked < mode.duration:
                job, most, until = leader, 0, mode.duration
                while job >= 0:
                    most = max(most, taken(self, job, mode, row, worked, &until))
                    job = mates[job]
                last = out + count - 1
                if count and last.row == row and last.end == worked and last.amount == most:
                    last.end = until
                elif most:
                    out[count] = Use(row, worked, until, most)
                    count += 1
                worked = until
            row = next_needed_row(self, leader, mates, row)
        return count + self.held_uses(leader, 0, mode.duration, out + count)

    cdef int changeover_uses(self, int machine, int first, int end, Use* out) noexcept nogil:
        """What a changeover takes in those slots, which may be none: the idle rate, and the machine's needs."""
        cdef const Machine* own = self.machines + machine
        cdef const Need* needs = <const Need*>(self.tables + own.first_need)
        cdef int index, count = 0
        if first == end:
            return 0
        if own.idle_rate:
            out[0] = Use(POWER, first, end, own.idle_rate)
            count = 1
        for index in range(own.need_count):
            out[count + index] = Use(needs[index].row, first, end, needs[index].amount)
        return count + own.need_count

    cdef void extend_paths(
        self, int machine, double** prices, double* least, int first, int end, Direction direction
    ) noexcept nogil:
        """Extend the cheapest paths through a standby machine's states from time `first` to `end`, or back from `end`.

        `least` has a row for each time, in the order in which they are passed, with a cost for each state.
        `prices` has, for each transition, the sums of its costs before each time. NULL stands for the plain prices.
        """
        # With the direction as a constant, the compiler makes a tighter loop for each.
        if direction == FORWARDS:
            take_transitions(self, machine, prices, least, first, end - first, FORWARDS)
        else:
            take_transitions(self, machine, prices, least, end, end - first, BACKWARDS)

    cdef void find_paths(
        self, int machine, double** prices, double* least, int state, int first, int end, Direction direction
    ) noexcept nogil:
        """Fill `least` with the cheapest paths from one state at `first`, or back from one state at `end`."""
        cdef int index
        for index in range((end - first + 1) * (self.machines[machine].off_count + 1)):
            least[index] = INFINITY
        least[state] = 0
        self.extend_paths(machine, prices, least, first, end, direction)

    cdef double standby_cost(
        self, int machine, double** prices, double* least, int before, int first, int after, int end
    ) noexcept nogil:
        """Of the cheapest path through the slots from `first` to `end` between those jobs; infinite if it has none."""
        cdef int width = self.machines[machine].off_count + 1
        if width == 1:
            return 0
        first = max(first, self.machines[machine].first_slot)
        if end < first:
            return INFINITY
        self.find_paths(machine, prices, least, self.state_after(machine, before), first, end, FORWARDS)
        return least[(end - first) * width + self.state_before(machine, after)]

    def pieces(self, int64_t profile, int64_t duration):
        """Each (end, rate) of the profile of a job or a mode, given its columns of those names."""
        cdef const Piece* piece = <const Piece*>(self.tables + profile)
        found = [(piece.end, piece.rate)]
        while piece.end < duration:
            piece += 1
            found.append((piece.end, piece.rate))
        return [(min(end, duration), rate) for end, rate in found]

    def needs(self, int64_t first_need, int64_t need_count):
        """Each (row, amount, slots) of a job or a machine, given its columns of those names."""
        cdef const Need* needs = <const Need*>(self.tables + first_need)
        return [(needs[index].row, needs[index].amount, needs[index].slots) for index in range(need_count)]

    def largest_needs(self):
        """For each of the site's rows, the most that one need of a job or a changeover takes, and at least 1."""
        largest = [1] * self.site.row_count
        for rows in (self.job_rows, self.machine_rows) if self.site.row_count > 1 else ():
            for first_need, need_count in set(rows[["first_need", "need_count"]].tolist()):
                for row, amount, _ in self.needs(first_need, need_count):
                    largest[row] = max(largest[row], amount)
        return largest

    def transition_rows(self, int machine):
        """Each (source, target, slots, rate, barred) of the machine, as the kernels have it."""
        cdef const Transition* table = self.transitions(machine)
        return [
            (one.source, one.target, one.slots, one.rate, one.barred)
            for one in (<Transition*>table)[:self.machines[machine].transition_count]
        ]

    def changeover_slots(self, int machine, int before, int after):
        """Between those jobs. A job `before` of -1 stands for what the machine is set up for at first."""
        if not (0 <= machine < self.machine_count and -1 <= before < self.job_count and 0 <= after < self.job_count):
            raise ValueError("no such machine or jobs")
        return self.changeover(machine, before, after)

    def can_change_over(self, int machine, int first, int end):
        """Whether a changeover may take those slots."""
        return 0 <= first <= end <= self.slot_count and self.is_attended(machine, first, end)

    def is_allowed(self, int64_t barred, int first, int end):
        """Whether a transition with that entry `barred` may take those slots."""
        return self.allows(barred, first, end)

    def fits(self, jobs, int machine):
        """Whether the jobs' sizes add up to no more than the capacity of a machine that takes batches."""
        cdef int32_t[::1] mates = chained(jobs, self.job_count)
        return self.room(jobs[0], &mates[0], machine) >= 0

    def batch(self, jobs, int machine, int start):
        """The cost and each use, as (row, first, end, amount), of a valid batch whose first job is its leader."""
        cdef int32_t[::1] mates = chained(jobs, self.job_count)
        cdef Scratch memory = Scratch()
        cdef Use* uses = <Use*>memory.zeros(self.most_uses, sizeof(Use))
        cdef Mode mode = self.mode(jobs[0], machine)
        cdef int count = self.batch_uses(jobs[0], &mates[0], &mode, start, uses)
        cost = self.uses_cost(uses, count) + self.batch_penalty(jobs[0], &mates[0], &mode, start)
        return cost, [(use.row, use.first, use.end, use.amount) for use in uses[:count]]

    def fault_and_end(self, job, machine, start):
        """Those of one run."""
        faults, ends, _ = self.runs(*np.array([[job], [machine], [start]], np.int32))
        return int(faults[0]), int(ends[0])

    def runs(self, const int32_t[::1] jobs, const int32_t[::1] machines, const int32_t[::1] starts):
        """For each job on its machine from its start, on its own: the fault, the end and the cost."""
        cdef Py_ssize_t index, count = jobs.shape[0]
        cdef Mode mode
        cdef Run run
        if machines.shape[0] != count or starts.shape[0] != count:
            raise ValueError("one machine and one start a job are needed")
        found = np.full(count, NO_SUCH_MACHINE, np.uint8), np.full(count, -1, np.int32), np.zeros(count, np.int64)
        cdef uint8_t[::1] faults = found[0]
        cdef int32_t[::1] ends = found[1]
        cdef int64_t[::1] costs = found[2]
        for index in range(count):
            if 0 <= jobs[index] < self.job_count and 0 <= machines[index] < self.machine_count and starts[index] >= 0:
                mode = self.mode(jobs[index], machines[index])
                run = self.run(jobs[index], &mode, starts[index])
                faults[index], ends[index], costs[index] = run.fault, run.end, run.cost
        return found


cdef chained(jobs, int job_count):
    """The mates of one batch."""
    mates = np.full(job_count, -1, np.int32)
    mates[jobs[:len(jobs) - 1]] = jobs[1:]
    return mates


cdef inline Use worked_use(const Need* need, int duration) noexcept nogil:
    """By the job's worked slots, from 0."""
    cdef int slots = min(need.slots, duration)
    cdef int first = duration - slots if need.when == AT_END else 0
    return Use(need.row, first, first + slots, need.amount)


cdef int64_t taken(Rules rules, int job, const Mode* batch, int row, int worked, int* until) noexcept nogil:
    """What one job of a batch takes of a row in that worked slot. Lower `until` to where that may change."""
    cdef Mode mode = rules.mode(job, batch.machine)
    cdef const Need* needs = <const Need*>(rules.tables + rules.jobs[job].first_need)
    cdef const Piece* piece
    cdef int index
    cdef int64_t amount = 0
    cdef Use use
    if row == POWER and mode.profile < 0:
        return mode.rate
    if row == POWER:
        piece = <const Piece*>(rules.tables + mode.profile)
        while piece.end <= worked:
            piece += 1
        until[0] = min(until[0], piece.end)
        return piece.rate
    for index in range(rules.jobs[job].need_count - rules.jobs[job].held_count):
        use = worked_use(needs + index, batch.duration)
        if use.row == row and worked < use.end:
            until[0] = min(until[0], use.first if worked < use.first else use.end)
            amount += use.amount * (worked >= use.first)
    return amount


cdef int next_needed_row(Rules rules, int job, const int32_t* mates, int row) noexcept nogil:
    """The first after that one of which a job of the batch needs anything, or INT32_MAX."""
    cdef const Need* needs
    cdef int index, following = INT32_MAX
    while job >= 0:
        needs = <const Need*>(rules.tables + rules.jobs[job].first_need)
        for index in range(rules.jobs[job].need_count - rules.jobs[job].held_count):
            if needs[index].row > row:
                following = min(following, needs[index].row)
        job = mates[job]
    return following


cdef inline void take_transitions(
    Rules rules, int machine, double** prices, double* least, int origin, int steps, Direction direction
) noexcept nogil:
    """The table has the transitions that take no time last, in an order in which they can follow one another."""
    cdef const Transition* table = rules.transitions(machine)
    cdef const Transition* one
    cdef const int64_t* prefix = rules.prefix
    cdef int count = rules.machines[machine].transition_count, width = rules.machines[machine].off_count + 1
    cdef int64_t passed, index, first, end, tail, head, timed = count
    cdef double cost
    while not table[timed - 1].slots:
        timed -= 1
    for passed in range(steps + 1):
        for index in range(timed):
            one = table + index
            first = origin + passed - one.slots if direction == FORWARDS else origin - passed
            end = first + one.slots
            if one.slots <= passed and rules.allows(one.barred, first, end):
                tail = one.source if direction == FORWARDS else one.target
                head = one.target if direction == FORWARDS else one.source
                if prices:
                    cost = prices[index][end] - prices[index][first]
                else:
                    cost = one.rate * (prefix[end] - prefix[first])
                least[head] = min(least[head], least[tail - one.slots * width] + cost)
        for index in range(timed, count):
            one = table + (index if direction == FORWARDS else timed + count - 1 - index)
            tail = one.source if direction == FORWARDS else one.target
            head = one.target if direction == FORWARDS else one.source
            least[head] = min(least[head], least[tail])
        least += width


cdef OnTimes on_times(Rules rules, int machine) noexcept:
    """Only one transition leads out of the first off state, and only one into it."""
    cdef const Machine* own = rules.machines + machine
    cdef OnTimes times = OnTimes(own.first_slot, rules.slot_count)
    cdef const Transition* one
    cdef int index
    for index in range(own.transition_count):
        one = rules.transitions(machine) + index
        if one.source == FIRST_OFF and one.target == ON and not own.is_on:
            times.earliest += one.slots
            while times.earliest <= rules.slot_count:
                if rules.allows(one.barred, times.earliest - one.slots, times.earliest):
                    break
                times.earliest += 1
        elif one.source == ON and one.target == FIRST_OFF and own.last_state != ON:
            times.latest -= one.slots
            while times.latest >= 0 and not rules.allows(one.barred, times.latest, times.latest + one.slots):
                times.latest -= 1
    return times


cdef int split_at_pauses(const Calendar* calendar, int began, Use* uses, int count, Py_ssize_t room) noexcept nogil:
    """Turn the uses of a job that `began` at that open time into one for each run of slots in a row. Return how many.

    They are first moved to the end of the array, so that none is overwritten before it is read.
    """
    cdef const int32_t* slot = calendar.open_slot + began
    cdef int index, time, first, made = 0
    cdef Use use
    memmove(uses + room - count, uses, count * sizeof(Use))
    for index in range(room - count, room):
        use = uses[index]
        first = use.first
        for time in range(use.first + 1, use.end + 1):
            if time == use.end or slot[time] > slot[time - 1] + 1:
                uses[made] = Use(use.row, slot[first], slot[time - 1] + 1, use.amount)
                made += 1
                first = time
    return made


cdef Py_ssize_t most_uses(Rules rules, calendars) except -1:
    """Each pause splits one piece of a profile, and each need. A batch's use changes wherever that of a job does."""
    cdef Py_ssize_t index, pieces = 1, longest = 1, needs = 0, held = 0, stretches = 1
    cdef bint can_pause = False
    for index in range(rules.job_count):
        longest, needs = max(longest, rules.jobs[index].duration), max(needs, rules.jobs[index].need_count)
        pieces = max(pieces, rules.jobs[index].duration if rules.jobs[index].profile >= 0 else 1)
        held = max(held, rules.jobs[index].held_count)
        can_pause |= rules.jobs[index].is_pausable != 0
    for index in range(len(rules.mode_rows)):
        longest = max(longest, rules.modes[index].duration)
        pieces = max(pieces, rules.modes[index].duration if rules.modes[index].profile >= 0 else 1)
    for index in range(rules.machine_count):
        needs = max(needs, rules.machines[index].need_count + held)
    if rules.has_batches:
        if (rules.job_rows["profile"] >= 0).any() or (rules.mode_rows["profile"] >= 0).any():
            pieces = longest
        needs += 2 * sum([count for _, count in set(rules.job_rows[["first_need", "need_count"]].tolist())])
    if can_pause:
        stretches = min(max([calendar.stretch_count for calendar in calendars]), longest)
    return min(pieces, rules.slot_count) + (1 + needs) * stretches
