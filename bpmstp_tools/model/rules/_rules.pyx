"""An instance in the form that the kernels read. _rules.pxd has the rules for one job, and this the one for standby."""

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

    def __init__(self, jobs, modes, machines, off_states, tables, int family_count, prefix, calendars):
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

    def __dealloc__(self):
        free(self.calendars)

    cdef const void* held(self, array) except NULL:
        """The array's numbers, in memory that lasts as long as the rules and never changes."""
        cdef bytes owner = array.tobytes()
        self.owners.append(owner)
        return <const char*>owner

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
        """The cost of the slots between two jobs, or infinity. A machine that is not on is in its first off state."""
        cdef int index, width = self.machines[machine].off_count + 1
        if width == 1:
            return 0
        for index in range((end - first + 1) * width):
            least[index] = INFINITY
        least[0 if is_on else 1] = 0
        self.wait(machine, least, first, end)
        return least[(end - first) * width + (0 if must_be_on else 1)]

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
