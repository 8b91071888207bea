"""The cheapest path of a standby machine through a wait, priced against what the other machines draw."""

from ....model.costs.switches import switches_along

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t

from ....model.rules._rules cimport BACKWARDS
from ....model.rules._tables cimport ON, POWER, Transition, Use
from ._usage cimport Usage


@cython.final
cdef class Standby:
    """For one thread. Its `prices` are those of the machine that was last priced, and within those slots."""

    def __init__(self, Usage usage not None):
        cdef int index, most = 0
        cdef Py_ssize_t times = usage.rules.slot_count + 1
        self.usage, self.rules = usage, usage.rules
        for index in range(self.rules.machine_count):
            most = max(most, self.rules.machines[index].transition_count)
        self.prices = <double**>usage.memory.zeros(most, sizeof(double*))
        for index in range(most):
            self.prices[index] = usage.new_slots()
        self.least = <double*>usage.memory.zeros(times * (self.rules.most_off_states + 1), sizeof(double))
        self.path = <int32_t*>usage.memory.zeros(times, sizeof(int32_t))

    cdef void price(self, int machine, int first, int end) noexcept nogil:
        cdef int index, slot
        cdef const Transition* transition
        cdef double* sums
        for index in range(self.rules.machines[machine].transition_count):
            transition, sums = self.rules.transitions(machine) + index, self.prices[index]
            if not transition.slots:
                continue
            sums[first] = 0
            for slot in range(first, end):
                sums[slot + 1] = self.rules.drawn(transition.rate, slot, slot + 1)
            if transition.rate:
                self.usage.price(Use(POWER, first, end, transition.rate), sums + 1)
                for slot in range(first, end):
                    sums[slot + 1] += sums[slot]
            self.usage.work += 2 * (end - first)

    cdef bint find_path(self, int machine, int first, int end, int source, int target) noexcept nogil:
        """Price those slots, and set `path` in them. False if no path leads from the one state to the other."""
        cdef const Transition* table = self.rules.transitions(machine)
        cdef const Transition* one
        cdef int index, best = 0, time = first, count = self.rules.machines[machine].transition_count
        cdef int width = self.rules.machines[machine].off_count + 1
        cdef double cost, least
        self.price(machine, first, end)
        self.rules.find_paths(machine, self.prices, self.least, target, first, end, BACKWARDS)
        self.usage.work += 4 * (end - first) * count
        if self.least[(end - first) * width + source] == INFINITY:
            return False
        while time < end:
            least = INFINITY
            for index in range(count):
                one = table + index
                if not 0 < one.slots <= end - time or not self.rules.allows(one.barred, time, time + one.slots):
                    continue
                cost = self.prices[index][time + one.slots] - self.prices[index][time]
                cost += self.least[(end - time - one.slots) * width + one.target]
                # Where staying off costs the same as idling, it saves energy.
                if cost < least or cost == least and one.source == one.target and one.rate < table[best].rate:
                    if self.is_at_once(machine, source, one.source):
                        least, best = cost, index
            self.path[time] = 1 + best
            source, time = table[best].target, time + table[best].slots
        return True

    cdef bint is_at_once(self, int machine, int source, int target) noexcept nogil:
        """Whether the transitions that take no time lead from one state to the other."""
        cdef const Transition* one = self.rules.transitions(machine) + self.rules.machines[machine].transition_count - 1
        cdef bint is_on = source == ON, is_there = target == ON
        if source == target:
            return True
        while not one.slots:
            is_on |= one.source == source and one.target == ON
            is_there |= one.source == ON and one.target == target
            one -= 1
        return is_on and is_there

    cdef list switches(self, int machine, const int32_t* path):
        """As a schedule has them, from the path through all the machine's slots."""
        cdef int time = self.rules.machines[machine].first_slot, last = -1
        cdef Transition one
        cdef list steps = []
        while time < self.rules.slot_count:
            one = Transition(ON, ON, 1, 0, -1)
            if path[time] != BUSY:
                one = self.rules.transitions(machine)[path[time] - 1]
            if path[time] != last or one.source != one.target:
                steps.append((time, one.source, one.target))
            last, time = path[time], time + one.slots
        first_state, last_state = self.rules.state_after(machine, -1), self.rules.state_before(machine, -1)
        return switches_along(first_state, steps, time, last_state)
