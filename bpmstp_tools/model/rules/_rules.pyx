"""An instance in the form that the kernels read. _rules.pxd has the rules for one job, and this those that loop."""

import numpy as np

from ..fields.lists import sealed

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport abs, free

from ...runtime._memory cimport zeroed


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

    def __init__(self, jobs, modes, machines, off_states, tables, int family_count, prefix, calendars, site):
        self.owners, self.family_count = [], family_count
        self.job_count, self.machine_count, self.slot_count = len(jobs), len(machines), len(prefix) - 1
        self.job_rows = sealed(jobs)
        self.mode_rows = sealed(np.array(modes, MODE_ROW))
        self.machine_rows = sealed(machines)
        self.open_before = [sealed(calendar.open_before.astype(np.int32)) for calendar in calendars]
        self.jobs = <const Job*>self.held(self.job_rows)
        self.modes = <const Mode*>self.held(self.mode_rows)
        self.machines = <const Machine*>self.held(self.machine_rows)
        self.off_states = <const Off*>self.held(np.array(off_states, np.int64))
        self.tables = <const int64_t*>self.held(tables)
        self.prefix = <const int64_t*>self.held(prefix)
        self.calendars = <Calendar*>zeroed(len(calendars), sizeof(Calendar))
        for index, calendar in enumerate(calendars):
            self.calendars[<int>index] = Calendar(
                len(calendar.open_slot) - 1,
                calendar.longest_stretch,
                <const int32_t*>self.held(self.open_before[index]),
                <const int32_t*>self.held(calendar.open_slot.astype(np.int32)),
                <const int32_t*>self.held(calendar.attended_before.astype(np.int32)),
                <const int64_t*>self.held(calendar.prefix),
            )
        for machine in range(self.machine_count):
            self.most_off_states = max(self.most_off_states, self.machines[machine].off_count)
        if site is not None:
            self.hold_site(site)
            self.most_uses = most_uses(self, max([calendar.stretch_count for calendar in calendars]))

    def __dealloc__(self):
        free(self.calendars)

    cdef const void* held(self, array) except NULL:
        """The array's numbers, in memory that lasts as long as the rules and never changes."""
        cdef bytes owner = array.tobytes()
        self.owners.append(owner)
        return <const char*>owner

    cdef int hold_site(self, arrays) except -1:
        self.site_arrays = arrays
        self.site.row_count, self.site.peak_count = len(arrays.limits), len(arrays.peak_prices)
        self.site.base = <const int64_t*>self.held(arrays.base)
        self.site.prices = <const int64_t*>self.held(arrays.prices)
        self.site.sell_prices = <const int64_t*>self.held(arrays.sell_prices)
        self.site.limits = <const int64_t*>self.held(arrays.limits)
        self.site.loose_limits = <const int64_t*>self.held(arrays.loose_limits)
        self.site.peak_prices = <const int64_t*>self.held(arrays.peak_prices)
        self.site.peak_paid = <const int64_t*>self.held(arrays.peak_paid)
        self.site.peak_masks = <const uint8_t*>self.held(arrays.peak_masks)
        self.site.first_before = <const int32_t*>self.held(arrays.first_before)
        self.site.links_before = <const Link*>self.held(arrays.links_before)
        self.site.first_after = <const int32_t*>self.held(arrays.first_after)
        self.site.links_after = <const Link*>self.held(arrays.links_after)
        self.site.order = <const int32_t*>self.held(arrays.order)
        self.site.heads = <const int64_t*>self.held(arrays.heads)
        self.site.tails = <const int64_t*>self.held(arrays.tails)
        return 0

    cdef int64_t meter_cost(self, const int64_t* net_load) noexcept nogil:
        """The bill for a net load in each slot: energy bought and sold, and the peak charges."""
        cdef int slot, charge
        cdef int64_t peak, cost = 0
        cdef const uint8_t* counts
        for slot in range(self.slot_count):
            cost += self.slot_cost(slot, net_load[slot])
        for charge in range(self.site.peak_count):
            counts = self.site.peak_masks + charge * self.slot_count
            peak = self.site.peak_paid[charge]
            for slot in range(self.slot_count):
                if counts[slot]:
                    peak = max(peak, net_load[slot])
            cost += self.site.peak_prices[charge] * (peak - self.site.peak_paid[charge])
        return cost

    cdef int uses(self, int job, const Mode* mode, int start, Use* out) noexcept nogil:
        """What a job takes, where its run has an end: power first, in time order. Return how many; none is of 0."""
        cdef const Calendar* calendar = self.calendar(mode.machine)
        cdef const Need* needs = <const Need*>(self.tables + self.jobs[job].first_need)
        cdef Piece whole = Piece(mode.duration, mode.rate)
        cdef const Piece* piece = &whole if mode.profile < 0 else <const Piece*>(self.tables + mode.profile)
        cdef int index, end, count = 0, worked = 0, first = calendar.open_before[start]
        while worked < mode.duration:
            end = first + piece.end
            if piece.rate:
                count += split_at_pauses(calendar, Use(POWER, first + worked, end, piece.rate), out + count)
            worked = piece.end
            piece += 1
        for index in range(self.jobs[job].need_count):
            end = first + min(needs[index].slots, mode.duration)
            count += split_at_pauses(calendar, Use(needs[index].row, first, end, needs[index].amount), out + count)
        return count

    cdef int changeover_uses(self, int machine, int first, int end, Use* out) noexcept nogil:
        """The same for a changeover in those slots, which may be none: the idle rate, and the machine's needs."""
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

    cdef void wait(self, int machine, double* least, int origin, int goal) noexcept nogil:
        """Extend cheapest ways through a standby machine's states, from time `origin` to `goal`, forwards or back.

        `least` has a row for each time from `origin` on, with a cost for on and then one for each off state.
        """
        cdef const Machine* own = self.machines + machine
        cdef const Off* off
        cdef int index, state, slots, time, width = own.off_count + 1, step = 1 if goal >= origin else -1
        cdef int64_t rate, price = 0
        cdef double* row = least
        for index in range(abs(goal - origin) + 1):
            time = origin + step * index
            if index:
                price = step * (self.prefix[time] - self.prefix[time - step])
                row[0] = min(row[0], row[-width] + own.idle_rate * price)
            for state in range(1, width):
                off = self.off_states + own.first_off + state - 1
                if index:
                    row[state] = min(row[state], row[state - width] + off.rate * price)
                slots = off.down_slots if step > 0 else off.up_slots
                if 0 < slots <= index:
                    rate = step * (off.down_rate if step > 0 else off.up_rate)
                    row[state] = min(row[state], row[-slots * width] + self.drawn(rate, time - step * slots, time))
                slots = off.up_slots if step > 0 else off.down_slots
                if slots <= index:
                    rate = step * (off.up_rate if step > 0 else off.down_rate)
                    row[0] = min(row[0], row[state - slots * width] + self.drawn(rate, time - step * slots, time))
            for state in range(1, width):
                off = self.off_states + own.first_off + state - 1
                if not (off.down_slots if step > 0 else off.up_slots):
                    row[state] = min(row[state], row[0])
            row += width

    cdef double pause(self, int machine, double* least, int first, int end, bint is_on, bint must_be_on) noexcept nogil:
        """The cost of the slots between two jobs, or infinity.

        Unless it `is_on` after a job, the machine has had none: it waits from its first slot and its initial state.
        """
        cdef const Machine* own = self.machines + machine
        cdef int index, width = own.off_count + 1
        if width == 1:
            return 0
        if not is_on:
            first, is_on = max(first, own.first_slot), own.is_on
        if end < first:
            return INFINITY
        for index in range((end - first + 1) * width):
            least[index] = INFINITY
        least[0 if is_on else 1] = 0
        self.wait(machine, least, first, end)
        return least[(end - first) * width + (0 if must_be_on else 1)]

    def pieces(self, int64_t profile, int64_t duration):
        """Each (end, rate) of the profile of a job or a mode, given its columns of those names."""
        cdef const Piece* piece = <const Piece*>(self.tables + profile)
        found = [(piece.end, piece.rate)]
        while piece.end < duration:
            piece += 1
            found.append((piece.end, piece.rate))
        return found

    def needs(self, int64_t first_need, int64_t need_count):
        """Each (row, amount, slots) of a job or a machine, given its columns of those names."""
        cdef const Need* needs = <const Need*>(self.tables + first_need)
        return [(needs[index].row, needs[index].amount, needs[index].slots) for index in range(need_count)]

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


cdef inline int split_at_pauses(const Calendar* calendar, Use use, Use* out) noexcept nogil:
    """From a use in open time, one for each stretch of slots in a row. Return how many."""
    cdef const int32_t* slot = calendar.open_slot
    cdef int time, count = 0, first = use.first
    if slot[use.end - 1] - slot[first] != use.end - 1 - first:
        for time in range(use.first + 1, use.end):
            if slot[time] > slot[time - 1] + 1:
                out[count] = Use(use.row, slot[first], slot[time - 1] + 1, use.amount)
                count += 1
                first = time
    out[count] = Use(use.row, slot[first], slot[use.end - 1] + 1, use.amount)
    return count + 1


cdef Py_ssize_t most_uses(Rules rules, Py_ssize_t open_stretches) except -1:
    """Each pause splits one piece of a profile, and each need."""
    cdef Py_ssize_t pieces = 1, longest = 1
    for rows in rules.job_rows, rules.mode_rows:
        longest = max(longest, rows["duration"].max(initial=1))
        pieces = max(pieces, rows["duration"][rows["profile"] >= 0].max(initial=1))
    cdef Py_ssize_t stretches = min(open_stretches, longest) if rules.job_rows["is_pausable"].any() else 1
    cdef Py_ssize_t needs = max([rows["need_count"].max(initial=0) for rows in (rules.job_rows, rules.machine_rows)])
    return min(pieces, rules.slot_count) + (1 + needs) * max(stretches, 1)
