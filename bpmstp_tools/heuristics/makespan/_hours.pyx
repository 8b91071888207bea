"""The earliest and the latest run of a job that its machine's calendar allows.

A search passes through schedules that are too long, so here a machine is always open before slot 0 and after the last.
"""

cimport cython
from libc.stdint cimport INT32_MAX, int32_t

from ...model.rules._rules cimport Calendar, Rules
from ...runtime._memory cimport Scratch


@cython.final
cdef class Hours:
    """For the machines of one instance."""

    def __init__(self, Rules rules not None):
        cdef int machine
        self.rules, self.memory = rules, Scratch()
        self.by_machine = <Shortcuts*>self.memory.zeros(rules.machine_count, sizeof(Shortcuts))
        first_with = {}
        for machine in range(rules.machine_count):
            first = first_with.setdefault(rules.machines[machine].calendar, machine)
            if first < machine:
                self.by_machine[machine] = self.by_machine[first]
            elif not rules.is_attended(machine, 0, rules.slot_count):
                self.by_machine[machine] = self.shortcuts(rules.calendar(machine))

    cdef Shortcuts shortcuts(self, const Calendar* calendar) except *:
        cdef int slot, slots = self.rules.slot_count
        cdef int32_t* block = <int32_t*>self.memory.zeros(3 * slots, sizeof(int32_t))
        cdef Shortcuts own = Shortcuts(block, block + slots, block + 2 * slots)
        cdef int32_t previous_start = -1, next_start = slots, open_until = INT32_MAX
        for slot in range(slots):
            if calendar.attended_before[slot + 1] > calendar.attended_before[slot]:
                previous_start = slot
            own.previous_start[slot] = previous_start
        for slot in reversed(range(slots)):
            if own.previous_start[slot] == slot:
                next_start = slot
            if calendar.open_before[slot + 1] == calendar.open_before[slot]:
                open_until = slot
            own.next_start[slot] = next_start
            own.open_until[slot] = open_until
        return own
