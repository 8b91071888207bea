"""The arcs of the network, from the model's rules. They are kept in a table as far as that fits in memory."""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from ....model.rules._rules cimport Calendar, Fault, Mode, Rules, Run
from ....runtime._deadline cimport Deadline
from ....runtime._memory cimport Scratch, resize

cdef enum:
    # As in states.py.
    CHANGE_OVER = 1
    FINISH = 2
    STAY_UNUSED = 3
    TIMES_A_CHECK = 256
    # The work of making an arc that is not in the table.
    MAKING_WORK = 5

# 130 MB. A week's plant of 300 jobs on 20 machines has a twentieth of it.
cdef int64_t MOST_KEPT = 8_000_000


def changeovers_of(Rules rules not None, int machine, const int32_t[::1] jobs):
    """The families of those of `jobs` that the machine can run, and its changeovers between them."""
    cdef int index, before, after
    cdef uint8_t[::1] is_run = np.zeros(rules.family_count + 1, np.uint8)
    for index in range(jobs.shape[0] if rules.machines[machine].first_changeover >= 0 else 0):
        is_run[rules.jobs[jobs[index]].family] |= rules.mode(jobs[index], machine).duration > 0
    cdef int64_t[::1] families = np.flatnonzero(is_run)
    cdef int64_t[:, ::1] matrix = np.zeros((len(families), len(families)), np.int64)
    for before in range(families.shape[0]):
        for after in range(families.shape[0]):
            matrix[before, after] = rules.changeover(machine, families[before], families[after])
    return np.asarray(families), np.asarray(matrix)


@cython.final
cdef class Arcs:
    """Immutable, so any thread may read it. `jobs` and `machines` are one of each class."""

    def __init__(self, Rules rules not None, const int32_t[::1] jobs, const int32_t[::1] machines, states, int last):
        cdef int index
        cdef int64_t most, kept = 0
        if not 0 <= last <= rules.slot_count:
            raise ValueError("a last time within the slots is needed")
        self.rules, self.memory, self.jobs, self.last = rules, Scratch(), jobs, last
        self.layouts = <Layout*>self.memory.zeros(machines.shape[0], sizeof(Layout))
        self.job_classes, self.machine_classes = jobs.shape[0], machines.shape[0]
        for index, own in zip(range(self.machine_classes), states, strict=True):
            self.lay_out(self.layouts + index, machines[index], own)
        cdef Cursor cursor = Cursor(self)
        with nogil:
            for index in range(self.machine_classes):
                most = <int64_t>(self.job_classes + self.layouts[index].move_count) * (last + 1)
                if kept + most <= MOST_KEPT:
                    most = self.tabulate(cursor, index, most)
                    kept += most
                self.size += most

    def __dealloc__(self):
        for index in range(self.machine_classes):
            free(self.layouts[index].table)

    cdef int lay_out(self, Layout* layout, int machine, states) except -1:
        cdef int time, slots = self.rules.slot_count, width = self.rules.machines[machine].off_count + 1
        cdef const int64_t[::1] given = np.concatenate((states.ready, states.done, states.moves.ravel()))
        cdef int64_t* copy = <int64_t*>self.memory.zeros(given.shape[0], sizeof(int64_t))
        memcpy(copy, &given[0], given.shape[0] * sizeof(int64_t))
        layout.machine, layout.states, layout.initial = machine, states.total, states.initial
        layout.done_count = states.done.max() + 1
        layout.ready, layout.done = copy, copy + len(states.ready)
        layout.moves, layout.move_count = <const Move*>(layout.done + len(states.done)), len(states.moves)
        self.most_states = max(self.most_states, layout.states)
        self.most_moves = max(self.most_moves, layout.move_count)
        if width == 1:
            return 0
        cdef double[:, ::1] least = np.full((slots + 1, width), np.inf)
        least[0, 1] = 0
        self.rules.wait(machine, &least[0, 0], slots, 0)
        layout.finish, layout.unused = <double*>self.memory.zeros(slots + 1, sizeof(double)), least[slots, 1]
        for time in range(slots + 1):
            layout.finish[time] = least[slots - time, 0]
        return 0

    cdef int tabulate(self, Cursor cursor, int machine_class, int64_t room) except -1 nogil:
        """Return the number of arcs."""
        cdef Layout* layout = self.layouts + machine_class
        cdef Entering* table = NULL
        cdef int time, state, count = 0
        layout.first = <int32_t*>self.memory.zeros((self.last + 1) * layout.states + 1, sizeof(int32_t))
        resize(&table, room, sizeof(Entering))
        cursor.open(machine_class)
        for time in range(self.last + 1):
            cursor.make(time)
            for state in range(layout.states + 1):
                layout.first[time * layout.states + state] = count + cursor.first[state]
            memcpy(table + count, cursor.entering, cursor.first[layout.states] * sizeof(Entering))
            count += cursor.first[layout.states]
        layout.table = table
        resize(&layout.table, count, sizeof(Entering))
        return count

    def cheapest(self, int horizon, Deadline deadline not None):
        """The least cost of each job class by that time, of the arcs that it sees before the deadline."""
        cdef Cursor cursor = Cursor(self)
        cdef double[::1] least = np.full(self.job_classes + 1, np.inf)
        cdef int machine_class, time, index
        cdef Entering arc
        with nogil:
            for machine_class in range(self.machine_classes):
                if deadline.passed():
                    break
                cursor.open(machine_class)
                for time in range(min(horizon, self.last) + 1):
                    if not time % TIMES_A_CHECK and deadline.passed():
                        break
                    cursor.seek(time)
                    for index in range(cursor.first[0], cursor.first[cursor.layout.states]):
                        arc = cursor.entering[index]
                        least[arc.job_class] = min(least[arc.job_class], arc.cost)
        return np.asarray(least)[:self.job_classes]


@cython.final
cdef class Cursor:
    """One thread's view of the arcs into one time of one machine class."""

    def __init__(self, Arcs arcs not None):
        self.arcs, self.rules, self.memory = arcs, arcs.rules, Scratch()
        self.options = <Option*>self.memory.zeros(arcs.job_classes, sizeof(Option))
        self.made = <Entering*>self.memory.zeros(arcs.job_classes + arcs.most_moves, sizeof(Entering))
        self.made_first = <int32_t*>self.memory.zeros(arcs.most_states + 2, sizeof(int32_t))

    cdef void open(self, int machine_class) noexcept nogil:
        """Unless they are in the table, list the job classes that it can run, by the state to which they lead."""
        cdef int job_class, state, family
        cdef const Layout* layout = self.arcs.layouts + machine_class
        cdef Mode mode
        self.layout, self.option_count = layout, 0
        for state in range(0 if layout.table else layout.done_count):
            for job_class in range(self.arcs.job_classes):
                family = self.rules.jobs[self.arcs.jobs[job_class]].family
                if layout.done[family] == state:
                    mode = self.rules.mode(self.arcs.jobs[job_class], layout.machine)
                    self.options[self.option_count] = Option(mode, job_class, layout.ready[family], state)
                    self.option_count += mode.duration > 0
        self.seek_work = 0 if layout.table else MAKING_WORK * (self.option_count + layout.move_count)

    cdef void make(self, int time) noexcept nogil:
        cdef const Layout* layout = self.layout
        cdef const Calendar* calendar = self.rules.calendar(layout.machine)
        cdef const Move* move = layout.moves
        cdef const Option* option = self.options
        cdef int state, start, count = 0, worked = calendar.open_before[time]
        cdef bint can_end = time > 0 and calendar.open_before[time - 1] < worked
        cdef double cost
        cdef Run run
        self.entering, self.first = self.made, self.made_first
        for state in range(layout.states):
            self.made_first[state] = count
            while move < layout.moves + layout.move_count and move.target == state:
                cost = move_cost(self.rules, layout, move, time)
                if cost < INFINITY:
                    start = time - move.slots
                    self.made[count] = Entering(start * layout.states + move.source, self.arcs.job_classes, cost)
                    count += 1
                move += 1
            while can_end and option < self.options + self.option_count and option.done == state:
                if option.mode.duration <= worked:
                    start = calendar.open_slot[worked - option.mode.duration]
                    run = self.rules.run(self.arcs.jobs[option.job_class], &option.mode, start)
                    if run.fault == Fault.ALLOWED:
                        self.made[count] = Entering(start * layout.states + option.ready, option.job_class, run.cost)
                        count += 1
                option += 1
        self.made_first[layout.states] = count


cdef inline double move_cost(Rules rules, const Layout* layout, const Move* move, int end) noexcept nogil:
    if move.kind == FINISH:
        return layout.finish[end] if layout.finish else 0
    if move.kind == STAY_UNUSED:
        return INFINITY if end else layout.unused
    if move.slots > end or move.kind == CHANGE_OVER and not rules.is_attended(layout.machine, end - move.slots, end):
        return INFINITY
    return rules.drawn(move.rate, end - move.slots, end)
