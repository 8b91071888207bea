"""The arcs of the network, from the model's rules. They are kept in a table as far as that fits in memory."""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memmove

from ....model.rules._rules cimport BACKWARDS, Fault, Rules, Run
from ....model.rules._tables cimport ON, POWER, Calendar, Machine, Mode, Use
from ....runtime._deadline cimport Deadline
from ....runtime._memory cimport Scratch, resize
from ._knapsacks cimport PART_BITS, Item, Knapsacks, Packing, Shape

cdef enum:
    # As in states.py.
    CHANGE_OVER = 1
    FINISH = 2
    STAY_UNUSED = 3
    BEGIN = 4
    WORK = 5
    GO_ON = 6
    TIMES_A_CHECK = 256
    # The work of making an arc that is not in the table.
    MAKING_WORK = 5
    # The marks of a node: some path from the source gets to it, and some path from it gets to the last state.
    REACHED = 1
    LEADS_ON = 2
    ON_A_PATH = 3

# In arcs, of 16 bytes each: 130 MB. A week's plant of 300 jobs on 20 machines has a twentieth of it.
cdef int64_t MOST_KEPT = 8_000_000


def changeovers_of(Rules rules not None, int machine, const int32_t[::1] jobs):
    """The families of those of `jobs` that the machine can run, and the slots and the fees of its changeovers.

    The two matrices have a last row for before the first job.
    """
    cdef int index, before, after
    cdef uint8_t[::1] is_run = np.zeros(rules.family_count + 1, np.uint8)
    for index in range(jobs.shape[0] if rules.machines[machine].first_changeover >= 0 else 0):
        is_run[rules.jobs[jobs[index]].family] |= rules.mode(jobs[index], machine).duration > 0
    families = np.flatnonzero(is_run)
    cdef int64_t[::1] rows = np.append(families, -1)
    cdef int64_t[:, ::1] matrix = np.zeros((len(rows), len(families)), np.int64)
    cdef int64_t[:, ::1] fees = np.zeros_like(matrix)
    for before in range(rows.shape[0]):
        for after in range(rows.shape[0] - 1):
            matrix[before, after] = rules.family_changeover(machine, rows[before], rows[after])
            fees[before, after] = rules.family_fee(machine, rows[before], rows[after])
    return families, np.asarray(matrix), np.asarray(fees)


# Its tables are freed through `memory`, so the garbage collector must not drop that first.
@cython.no_gc_clear
@cython.final
cdef class Arcs:
    """Immutable, so any thread may read it. `jobs` and `machines` are one of each class.

    With `has_uses`, arcs list what they take of the resources; of the power too if `is_metered`; and on a route, of
    their machine.
    """

    def __init__(
        self, Rules rules not None, const int32_t[::1] jobs, const int32_t[::1] machines, states, int last,
        bint goes_on, bint has_uses, bint is_metered, Knapsacks knapsacks not None,
    ):
        cdef int index
        cdef int64_t most, kept = 0
        if not 0 <= last <= rules.slot_count:
            raise ValueError("a last time within the slots is needed")
        self.rules, self.memory, self.jobs, self.last = rules, Scratch(), jobs, rules.slot_count if goes_on else last
        self.goes_on, self.has_uses, self.is_metered, self.knapsacks = goes_on, has_uses, is_metered, knapsacks
        self.layouts = <Layout*>self.memory.zeros(machines.shape[0], sizeof(Layout))
        self.job_classes, self.machine_classes = jobs.shape[0], machines.shape[0]
        for index, own in zip(range(self.machine_classes), states, strict=True):
            self.lay_out(self.layouts + index, machines[index], own)
        cdef Cursor cursor = Cursor(self)
        with nogil:
            for index in range(self.machine_classes):
                most = <int64_t>(self.layouts[index].option_count + self.layouts[index].move_count) * (self.last + 1)
                if kept + most * (1 + has_uses * (rules.most_uses + 1)) <= MOST_KEPT:
                    kept += self.tabulate(cursor, index, most)
                    most = self.layouts[index].table.first[(self.last + 1) * self.layouts[index].states]
                self.size += most

    def __dealloc__(self):
        for index in range(self.machine_classes):
            free(self.layouts[index].table.arcs)
            free(self.layouts[index].table.uses)
            free(self.layouts[index].table.first_use)

    cdef int lay_out(self, Layout* layout, int machine, states) except -1:
        cdef const int64_t[::1] given = np.concatenate((states.ready, states.done, states.moves.ravel()))
        cdef int64_t* copy = <int64_t*>self.memory.zeros(given.shape[0], sizeof(int64_t))
        cdef Move move
        memcpy(copy, &given[0], given.shape[0] * sizeof(int64_t))
        layout.machine, layout.host, layout.states, layout.initial = machine, states.host, states.total, states.initial
        layout.done_count, layout.option_count = states.done.max(initial=-1) + 1, self.job_classes
        layout.ready, layout.done = copy, copy + len(states.ready)
        layout.moves, layout.move_count = <const Move*>(layout.done + len(states.done)), len(states.moves)
        layout.idles_free = <bint*>self.memory.zeros(layout.states, sizeof(bint))
        for move in layout.moves[:layout.move_count]:
            if move.source == move.target and move.slots == 1 and move.kind != WORK:
                layout.idles_free[move.target] |= not move.rate and move.barred < 0 and move.holder < 0
        if machine < 0:
            self.add_options(layout, states.options)
        elif self.rules.machines[machine].off_count:
            self.add_finish(layout)
        if machine >= 0 and self.rules.machines[machine].takes_batches:
            self.add_shapes(layout)
        self.most_states = max(self.most_states, layout.states)
        self.most_moves = max(self.most_moves, layout.move_count)
        self.most_options = max(self.most_options, layout.option_count)
        return 0

    cdef int add_options(self, Layout* layout, const int64_t[:, ::1] options) except -1:
        cdef int index
        cdef Mode mode
        layout.option_count = options.shape[0]
        layout.options = <Option*>self.memory.zeros(layout.option_count, sizeof(Option))
        for index in range(layout.option_count):
            mode = self.rules.mode(self.jobs[options[index, 0]], options[index, 1])
            layout.options[index] = Option(mode, options[index, 0], options[index, 2], options[index, 3], NULL)
        return 0

    cdef int add_shapes(self, Layout* layout) except -1:
        """As its options, by the state to which they lead."""
        cdef int index, family
        cdef const Shape* shape
        own = [
            (layout.done[self.rules.jobs[self.knapsacks.table[index].leader].family], index)
            for index in range(self.knapsacks.shape_count)
            if self.knapsacks.table[index].mode.machine == layout.machine
        ]
        layout.options, layout.option_count = <Option*>self.memory.zeros(len(own), sizeof(Option)), len(own)
        for place, (_, index) in enumerate(sorted(own)):
            shape = self.knapsacks.table + index
            family = self.rules.jobs[shape.leader].family
            layout.options[<int>place] = Option(shape.mode, 0, layout.ready[family], layout.done[family], shape)
        return 0

    cdef int add_finish(self, Layout* layout) except -1:
        cdef const Machine* own = self.rules.machines + layout.machine
        cdef int time, slots = self.rules.slot_count
        cdef double[:, ::1] least = np.empty((slots + 1, own.off_count + 1))
        cdef int last_state = self.rules.state_before(layout.machine, -1)
        self.rules.find_paths(layout.machine, NULL, &least[0, 0], last_state, 0, slots, BACKWARDS)
        layout.unused = least[slots - min(own.first_slot, slots), self.rules.state_after(layout.machine, -1)]
        layout.finish = <double*>self.memory.zeros(slots + 1, sizeof(double))
        for time in range(slots + 1):
            layout.finish[time] = least[slots - time, ON]
        return 0

    cdef int64_t tabulate(self, Cursor cursor, int machine_class, int64_t room) except -1 nogil:
        """Return its size, in arcs."""
        cdef Layout* layout = self.layouts + machine_class
        cdef Table* table = &layout.table
        cdef int time, index, made, count = 0, used = 0
        table.first = <int32_t*>self.memory.zeros((self.last + 1) * layout.states + 1, sizeof(int32_t))
        cursor.open(machine_class)
        resize(&table.arcs, room, sizeof(Entering))
        if self.has_uses:
            resize(&table.uses, room * (self.rules.most_uses + 1), sizeof(Use))
            resize(&table.first_use, room + 1, sizeof(int32_t))
        for time in range(self.last + 1):
            cursor.make(time)
            made = cursor.first[layout.states]
            for index in range(layout.states + 1):
                table.first[time * layout.states + index] = count + cursor.first[index]
            memcpy(table.arcs + count, cursor.entering, made * sizeof(Entering))
            if self.has_uses:
                for index in range(made + 1):
                    table.first_use[count + index] = used + cursor.first_use[index]
                memcpy(table.uses + used, cursor.uses, cursor.first_use[made] * sizeof(Use))
                used += cursor.first_use[made]
            count += made
        count = drop_dead_ends(layout, (self.last + 1) * layout.states)
        used = table.first_use[count] if self.has_uses else 0
        resize(&table.arcs, count, sizeof(Entering))
        if self.has_uses:
            resize(&table.uses, used, sizeof(Use))
        return count + 3 * used // 2

    def cheapest(self, int horizon, Deadline deadline not None):
        """The least cost of each job class by that time, of the arcs that it sees before the deadline.

        A job in a batch pays its share of it.
        """
        cdef Cursor cursor = Cursor(self)
        cdef Packing packing = Packing(self.knapsacks)
        cdef double[::1] least = np.full(self.label_count(), np.inf)
        cdef double cost
        cdef Item item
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
            for index in range(self.knapsacks.count):
                cost = least[self.job_classes + 1 + index]
                if cost < INFINITY and not deadline.passed():
                    packing.open(index)
                    for item in packing.items[:packing.count]:
                        least[item.job_class] = min(
                            least[item.job_class], item.cost + cost * item.parts / (1 << PART_BITS)
                        )
        return np.asarray(least)[:self.job_classes]


@cython.final
cdef class Cursor:
    """One thread's view of the arcs into one time of one machine class."""

    def __init__(self, Arcs arcs not None):
        cdef Py_ssize_t most = arcs.most_options + arcs.most_moves
        self.arcs, self.rules, self.memory = arcs, arcs.rules, Scratch()
        self.listed = <Option*>self.memory.zeros(arcs.most_options, sizeof(Option))
        self.made.arcs = <Entering*>self.memory.zeros(most, sizeof(Entering))
        self.made.first = <int32_t*>self.memory.zeros(arcs.most_states + 2, sizeof(int32_t))
        if arcs.has_uses:
            self.made.uses = <Use*>self.memory.zeros(most * (self.rules.most_uses + 1), sizeof(Use))
            self.made.first_use = <int32_t*>self.memory.zeros(most + 1, sizeof(int32_t))

    cdef void open(self, int machine_class) noexcept nogil:
        """Unless they are in the table, list the job classes that it can run, by the state to which they lead."""
        cdef int job_class, state, family
        cdef const Layout* layout = self.arcs.layouts + machine_class
        cdef Mode mode
        self.layout, self.options, self.option_count = layout, self.listed, 0
        if layout.options:
            self.options, self.option_count = layout.options, layout.option_count
        for state in range(0 if layout.table.arcs or layout.options else layout.done_count):
            for job_class in range(self.arcs.job_classes):
                family = self.rules.jobs[self.arcs.jobs[job_class]].family
                if layout.done[family] == state:
                    mode = self.rules.mode(self.arcs.jobs[job_class], layout.machine)
                    self.listed[self.option_count] = Option(mode, job_class, layout.ready[family], state, NULL)
                    self.option_count += mode.duration > 0
        self.seek_work = 0 if layout.table.arcs else MAKING_WORK * (self.option_count + layout.move_count)

    cdef void make(self, int time) noexcept nogil:
        cdef const Layout* layout = self.layout
        cdef const Move* move = layout.moves
        cdef const Option* option = self.options
        cdef int state, count = 0
        self.entering, self.first = self.made.arcs, self.made.first
        self.uses, self.first_use = self.made.uses, self.made.first_use
        for state in range(layout.states):
            self.made.first[state] = count
            while move < layout.moves + layout.move_count and move.target == state:
                count += self.add_move(move, time, count)
                move += 1
            while option < self.options + self.option_count and option.done == state:
                count += self.add_job(option, time, count)
                option += 1
        self.made.first[layout.states] = count

    cdef inline int add_move(self, const Move* move, int time, int count) noexcept nogil:
        """Make it arc number `count`, if it can end at that time. Return whether it can."""
        cdef double cost = move_cost(self.rules, self.layout, move, time)
        cdef int start = time - move.slots, used = 0
        cdef Use* uses
        if cost == INFINITY:
            return False
        self.made.arcs[count] = Entering(start * self.layout.states + move.source, self.arcs.job_classes, cost)
        if self.made.uses:
            uses = self.made.uses + self.made.first_use[count]
            if move.kind == CHANGE_OVER:
                used = self.rules.changeover_uses(self.layout.machine, start, time, uses)
            elif move.kind == WORK:
                uses[0], used = Use(self.rules.site.row_count + self.layout.host, start, time, -1), 1
            elif move.rate and move.slots:
                uses[0], used = Use(POWER, start, time, move.rate), 1
            if move.holder >= 0:
                used += self.rules.held_uses(move.holder, start, time, uses + used)
            keep_uses(self, count, used)
        return True

    cdef inline int add_job(self, const Option* option, int time, int count) noexcept nogil:
        cdef const Calendar* calendar = self.rules.calendar(option.mode.machine)
        cdef int start, used, worked = calendar.open_before[time], job = self.arcs.jobs[option.job_class]
        cdef Use* uses
        if option.mode.duration > worked or calendar.open_before[time - 1] == worked:
            return False
        start = calendar.open_slot[worked - option.mode.duration]
        if option.shape:
            return self.add_batch(option, start, count)
        cdef Run run = self.rules.run(job, &option.mode, start)
        if run.fault != Fault.ALLOWED:
            return False
        self.made.arcs[count] = Entering(start * self.layout.states + option.ready, option.job_class, run.cost)
        if self.made.uses:
            if start < self.rules.site.heads[job]:
                return False
            uses = self.made.uses + self.made.first_use[count]
            used = self.rules.uses(job, &option.mode, start, uses)
            if self.layout.machine < 0:
                uses[used] = Use(self.rules.site.row_count + option.mode.machine, start, time, 1)
                used += 1
            keep_uses(self, count, used)
        return True

    cdef inline int add_batch(self, const Option* option, int start, int count) noexcept nogil:
        """It takes the least that its shape can."""
        cdef const Shape* shape = option.shape
        cdef int label = self.arcs.job_classes + 1 + shape.knapsack_at[start]
        cdef Use* uses = self.made.uses + self.made.first_use[count]
        if shape.knapsack_at[start] < 0:
            return False
        memcpy(uses, shape.least, shape.least_count * sizeof(Use))
        cdef int used = self.rules.lay_out_uses(shape.leader, &shape.mode, start, uses, shape.least_count)
        cdef double cost = self.rules.uses_cost(uses, used)
        self.made.arcs[count] = Entering(start * self.layout.states + option.ready, label, cost)
        keep_uses(self, count, used)
        return True


cdef int drop_dead_ends(Layout* layout, int nodes) except -1 nogil:
    """Keep in its table only the arcs of whole paths, and return how many. Time windows leave a route few of them."""
    cdef Table* table = &layout.table
    cdef int node, index, use, begin = 0, count = 0, used = 0
    cdef uint8_t* marks = NULL
    resize(&marks, nodes, 1)
    mark_paths(layout, nodes, marks)
    for node in range(nodes):
        for index in range(begin, table.first[node + 1]):
            if marks[node] != ON_A_PATH or marks[table.arcs[index].tail] != ON_A_PATH:
                continue
            table.arcs[count] = table.arcs[index]
            if table.first_use:
                use, table.first_use[count] = table.first_use[index], used
                memmove(table.uses + used, table.uses + use, (table.first_use[index + 1] - use) * sizeof(Use))
                used += table.first_use[index + 1] - use
            count += 1
        begin, table.first[node + 1] = table.first[node + 1], count
    if table.first_use:
        table.first_use[count] = used
    free(marks)
    return count


cdef void mark_paths(const Layout* layout, int nodes, uint8_t* marks) noexcept nogil:
    cdef const Table* table = &layout.table
    cdef int node, index
    for node in range(nodes):
        marks[node] = REACHED * (node == layout.initial)
        for index in range(table.first[node], table.first[node + 1]):
            marks[node] |= marks[table.arcs[index].tail]
    for node in range(nodes - 1, -1, -1):
        marks[node] |= LEADS_ON * (node % layout.states == layout.states - 1)
        for index in range(table.first[node], table.first[node + 1] if marks[node] & LEADS_ON else 0):
            marks[table.arcs[index].tail] |= LEADS_ON


cdef inline void keep_uses(Cursor cursor, int arc, int count) noexcept nogil:
    """Of the uses just written for that arc, those of power matter only under a shared meter."""
    cdef int index, first = cursor.made.first_use[arc], kept = first
    for index in range(first, first + count):
        cursor.made.uses[kept] = cursor.made.uses[index]
        kept += cursor.arcs.is_metered or cursor.made.uses[index].row != POWER
    cursor.made.first_use[arc + 1] = kept


cdef inline double move_cost(Rules rules, const Layout* layout, const Move* move, int end) noexcept nogil:
    if move.kind == FINISH:
        return layout.finish[end] if layout.finish else 0
    if move.kind == STAY_UNUSED:
        return INFINITY if end else layout.unused
    if move.kind == BEGIN:
        return 0 if end == move.slots else INFINITY
    if move.kind == GO_ON:
        return 0 if end == rules.machines[layout.machine].first_slot else INFINITY
    cdef int first = end - move.slots
    if first < 0 or not rules.allows(move.barred, first, end):
        return INFINITY
    cdef int64_t cost = move.fee
    if move.holder >= 0:
        cost += rules.needs_cost(rules.held_needs(move.holder), rules.jobs[move.holder].held_count, first, end)
    if move.kind == CHANGE_OVER:
        return cost + rules.changeover_cost(layout.machine, first, end)
    return cost + rules.drawn(move.rate, first, end)
