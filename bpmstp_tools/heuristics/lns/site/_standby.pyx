"""The cheapest ways of a standby machine through its waits, against the load of the others."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t
from libc.stdlib cimport abs

from ....model.rules._rules cimport POWER, Machine, Off, Use
from ._load cimport Load


@cython.final
cdef class Standby:
    """For one thread. Ways are of the machine that was last priced, and within those slots."""

    def __init__(self, Load load not None):
        cdef int index, most_moves = 2 + 3 * load.rules.most_off_states
        cdef Py_ssize_t times = load.rules.slot_count + 1
        self.load, self.rules = load, load.rules
        self.moves = <Move**>load.memory.zeros(self.rules.machine_count, sizeof(Move*))
        for index in range(self.rules.machine_count):
            self.moves[index] = <Move*>load.memory.zeros(self.move_count(index), sizeof(Move))
            list_moves(self.rules.machines + index, self.rules.off_states, self.moves[index])
        self.sums = <double**>load.memory.zeros(most_moves, sizeof(double*))
        for index in range(most_moves):
            self.sums[index] = load.new_slots()
        self.least = <double*>load.memory.zeros(times * (self.rules.most_off_states + 1), sizeof(double))
        self.way = <int32_t*>load.memory.zeros(times, sizeof(int32_t))

    cdef void price(self, int machine, int first, int end) noexcept nogil:
        cdef int index, slot
        cdef const Move* move
        cdef double* sums
        for index in range(BUSY + 1, self.move_count(machine)):
            move, sums = self.moves[machine] + index, self.sums[index]
            if not move.slots:
                continue
            sums[first] = 0
            for slot in range(first, end):
                sums[slot + 1] = move.rate * self.rules.site.prices[slot]
            if move.rate:
                self.load.price(Use(POWER, first, end, move.rate), sums + 1)
                for slot in range(first, end):
                    sums[slot + 1] += sums[slot]
            self.load.work += 2 * (end - first)

    cdef void wait(self, int machine, double* least, int origin, int goal) noexcept nogil:
        """As `Rules.wait`."""
        cdef int index, passed, time, tail, head, step = 1 if goal >= origin else -1
        cdef int width = self.rules.machines[machine].off_count + 1, count = self.move_count(machine)
        cdef const Move* move
        cdef double cost
        for passed in range(abs(goal - origin) + 1):
            time = origin + step * passed
            for index in range(BUSY + 1, count):
                move = self.moves[machine] + index
                if 0 < move.slots <= passed:
                    tail = move.source if step > 0 else move.target
                    head = move.target if step > 0 else move.source
                    cost = step * (self.sums[index][time] - self.sums[index][time - step * move.slots])
                    least[head] = min(least[head], least[tail - move.slots * width] + cost)
            for index in range(1, width):
                if self.is_at_once(machine, index, ON) if step > 0 else self.is_at_once(machine, ON, index):
                    least[ON] = min(least[ON], least[index])
            for index in range(1, width):
                if self.is_at_once(machine, ON, index) if step > 0 else self.is_at_once(machine, index, ON):
                    least[index] = min(least[index], least[ON])
            least += width

    cdef void spread(self, int machine, double* least, int state, int origin, int goal) noexcept nogil:
        """Fill `least` with the cheapest ways from that state at `origin`, or back from it."""
        cdef int index, cells = (abs(goal - origin) + 1) * (self.rules.machines[machine].off_count + 1)
        for index in range(cells):
            least[index] = INFINITY
        least[state] = 0
        self.wait(machine, least, origin, goal)

    cdef void find_way(self, int machine, int first, int end, int source, int target) noexcept nogil:
        """Price those slots, and set `way` in them. There must be one between those states."""
        cdef int index, time = first, width = self.rules.machines[machine].off_count + 1
        cdef const Move* move
        cdef double cost, least
        self.price(machine, first, end)
        self.spread(machine, self.least, target, end, first)
        while time < end:
            least = INFINITY
            for index in range(BUSY + 1, self.move_count(machine)):
                move = self.moves[machine] + index
                if 0 < move.slots <= end - time and self.is_at_once(machine, source, move.source):
                    cost = self.sums[index][time + move.slots] - self.sums[index][time]
                    cost += self.least[(end - time - move.slots) * width + move.target]
                    if cost < least:
                        least, self.way[time] = cost, index
            move = self.moves[machine] + self.way[time]
            source, time = move.target, time + move.slots
        self.load.work += 4 * (end - first) * self.move_count(machine)

    cdef bint is_at_once(self, int machine, int source, int target) noexcept nogil:
        """Whether it gets from one state to the other in no time."""
        cdef const Off* off = self.rules.off_states + self.rules.machines[machine].first_off
        if source == target:
            return True
        return (source == ON or not off[source - 1].up_slots) and (target == ON or not off[target - 1].down_slots)

    cdef list switches(self, int machine, const int32_t* way):
        """As a schedule has them, from the moves in all the machine's slots."""
        cdef int time = self.rules.machines[machine].first_slot, state = self.first_state(machine)
        cdef const Move* move
        cdef list found = []
        while time < self.rules.slot_count:
            move = self.moves[machine] + way[time]
            found += switches_between(time, state, move.source) + switches_between(time, move.source, move.target)
            state, time = move.target, time + move.slots
        return found + switches_between(time, state, 1)


cdef void list_moves(const Machine* machine, const Off* off_states, Move* moves) noexcept:
    """Of equal ways, that with the earlier move is taken. So staying comes before switching."""
    cdef int state, count = machine.off_count
    cdef const Off* off
    moves[BUSY] = Move(ON, ON, 1, 0)
    moves[1 + count] = Move(ON, ON, 1, machine.idle_rate)
    for state in range(1, count + 1):
        off = off_states + machine.first_off + state - 1
        moves[state] = Move(state, state, 1, off.rate)
        moves[count + 2 * state] = Move(ON, state, off.down_slots, off.down_rate)
        moves[count + 2 * state + 1] = Move(state, ON, off.up_slots, off.up_rate)


cdef list switches_between(int time, int source, int target):
    """A way from one off state to another leads through on."""
    if source == target:
        return []
    return [(time, "on")] * (source != ON) + [(time, target - 1)] * (target != ON)
