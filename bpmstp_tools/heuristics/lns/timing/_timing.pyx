"""The cheapest timing of a sequence of jobs, and its cost with one job more, by dynamic programming.

For each position in the sequence and each open time, `forward` has the least cost of the jobs before the position if
the machine is ready for the next block then. `backward` has that of the others if the machine falls free then. A job
put in at the position then costs one pass: the least, over its starts, of forward + its own cost + backward.

A row stays valid while the jobs that it sums stay the same, so a change to a sequence costs only the rows beyond it.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t

from ....model.rules._rules cimport BACKWARDS, FORWARDS, Rules
from ....model.rules._tables cimport Calendar
from ....runtime._memory cimport Scratch
from ....runtime._vector cimport least_sum
from ._costs cimport Costs, Row

# Of one table. A machine with more jobs than its rows is timed in overlapping segments.
cdef int64_t MOST_CELLS = 1 << 21
cdef int LEAST_CAPACITY = 24
# Work is counted in about a nanosecond each: for setting a row up, and for one time and state of a standby machine.
cdef int ROW_WORK = 16, STATE_WORK = 5


cdef inline double* forward_row(const Segment* segment, int position) noexcept nogil:
    return segment.forward + <int64_t>position * (segment.last - segment.first + 1) - segment.first


cdef inline double* backward_row(const Segment* segment, int position) noexcept nogil:
    return segment.backward + <int64_t>(segment.count - position) * (segment.last - segment.first + 1) - segment.first


cdef inline int job_at(const Segment* segment, int position) noexcept nogil:
    if position < 0:
        return segment.before
    return segment.jobs[position] if position < segment.count else segment.after


cdef inline int changeover_at(Rules rules, const Segment* segment, int position) noexcept nogil:
    return rules.changeover(segment.machine, job_at(segment, position - 1), job_at(segment, position))


cdef inline double fees_of(Rules rules, const Segment* segment) noexcept nogil:
    cdef int position
    cdef double fees = 0
    for position in range(segment.count + 1 if rules.machines[segment.machine].first_fee >= 0 else 0):
        fees += rules.changeover_fee(segment.machine, job_at(segment, position - 1), job_at(segment, position))
    return fees


cdef inline int end_slot(const Calendar* calendar, int time) noexcept nogil:
    """When a job ends that ends at this open time. The next open slot may begin later."""
    return calendar.open_slot[time - 1] + 1 if time else 0


@cython.final
cdef class Timing:
    """For one thread. A segment holds up to `capacity` jobs."""

    def __init__(self, Costs costs not None):
        cdef int times = costs.rules.slot_count + 1
        self.costs, self.rules, self.memory = costs, costs.rules, Scratch()
        self.capacity = min(self.rules.job_count, max(MOST_CELLS // times, LEAST_CAPACITY))
        self.spare = <double*>self.memory.zeros(times, sizeof(double))
        self.states = <double*>self.memory.zeros(times * (self.rules.most_off_states + 1), sizeof(double))

    cdef Segment* new_segments(self, int count) except NULL:
        cdef Segment* segments = <Segment*>self.memory.zeros(count, sizeof(Segment))
        cdef int index, rows = self.capacity + 1
        cdef int64_t cells = <int64_t>rows * (self.rules.slot_count + 1)
        for index in range(count):
            segments[index].jobs = <int32_t*>self.memory.zeros(3 * rows, sizeof(int32_t))
            segments[index].earliest = segments[index].jobs + rows
            segments[index].latest = segments[index].jobs + 2 * rows
            segments[index].forward_labels = <Label*>self.memory.zeros(2 * rows, sizeof(Label))
            segments[index].backward_labels = segments[index].forward_labels + rows
            segments[index].forward = <double*>self.memory.zeros(2 * cells, sizeof(double))
            segments[index].backward = segments[index].forward + cells
        return segments

    cdef void open(self, Segment* segment, int machine, int before, int begin, int after, int end) noexcept nogil:
        """Make it empty, at a new place."""
        cdef const Calendar* calendar = self.rules.calendar(machine)
        segment.machine, segment.before, segment.after, segment.begin, segment.end = machine, before, after, begin, end
        segment.first, segment.last = calendar.open_before[begin], calendar.open_before[end]
        segment.count = segment.forward_rows = segment.backward_rows = 0
        segment.is_current = False

    cdef double update(self, Segment* segment) noexcept nogil:
        """Bring the tables and the cost up to date. The cost is infinite if the sequence cannot be timed."""
        if segment.is_current:
            return segment.cost
        segment.is_current, segment.cost, segment.current_rows = True, INFINITY, 0
        if not self.find_ranges(segment):
            return INFINITY
        self.fill_forward(segment, 0)
        self.fill_backward(segment)
        segment.fees = fees_of(self.rules, segment)
        if not segment.count:
            segment.cost = segment.fees + self.empty_cost(segment)
            return segment.cost
        cdef const Row* row = self.costs.row(segment.jobs[0], segment.machine, changeover_at(self.rules, segment, 0))
        cdef int low = max(segment.first, row.first), high = min(segment.latest[1] - row.length, row.last)
        segment.cost = segment.fees + least_sum(
            forward_row(segment, 0) + low, row.cost + low, backward_row(segment, 1) + low + row.length, high - low + 1
        )
        return segment.cost

    cdef double insertion_cost(self, Segment* segment, int job, int position) noexcept nogil:
        """The cost of a segment, which is up to date and can be timed, if the job is put in."""
        cdef int changeover = self.rules.changeover(segment.machine, job_at(segment, position - 1), job)
        cdef Row row = self.costs.row(job, segment.machine, changeover)[0]
        cdef int low = max(segment.earliest[position], row.first)
        cdef int high = min(segment.latest[position] - row.length, row.last)
        cdef const double* rest = backward_row(segment, position)
        self.work += 4
        if low > high:
            return INFINITY
        if segment.current_rows <= position:
            self.fill_forward(segment, position)
            row = self.costs.row(job, segment.machine, changeover)[0]
        cdef int following = self.rules.changeover(segment.machine, job, job_at(segment, position))
        if following != changeover_at(self.rules, segment, position):
            self.step_back(segment, position, following, low + row.length, segment.latest[position], self.spare)
            rest, row = self.spare, self.costs.row(job, segment.machine, changeover)[0]
        self.work += ROW_WORK // 2 + (high - low) // 4
        cdef int before = job_at(segment, position - 1), after = job_at(segment, position)
        cdef double fees = segment.fees - self.rules.changeover_fee(segment.machine, before, after)
        fees += self.rules.changeover_fee(segment.machine, before, job)
        fees += self.rules.changeover_fee(segment.machine, job, after)
        rest += low + row.length
        return fees + least_sum(forward_row(segment, position) + low, row.cost + low, rest, high - low + 1)

    cdef bint find_starts(self, Segment* segment, int32_t* start) noexcept nogil:
        """Set each job's start to the earliest in a cheapest timing. False if there is none."""
        cdef const Calendar* calendar = self.rules.calendar(segment.machine)
        cdef int position, changeover, begin = 0, best = 0, slot, time, state, free = segment.first
        cdef int width = self.rules.machines[segment.machine].off_count + 1
        cdef const Row* row
        cdef const double* rest
        cdef double least, total, paid = 0, left = self.update(segment)
        if left == INFINITY:
            return False
        slot, left = segment.begin, left - segment.fees
        for position in range(segment.count):
            changeover = changeover_at(self.rules, segment, position)
            row = self.costs.row(segment.jobs[position], segment.machine, changeover)
            rest, time = backward_row(segment, position + 1) + row.length, calendar.open_slot[segment.latest[position]]
            if width > 1:
                state = self.rules.state_after(segment.machine, job_at(segment, position - 1))
                prices = self.costs.standby_prices
                self.rules.find_paths(segment.machine, prices, self.states, state, slot, time, FORWARDS)
            least = INFINITY
            for begin in range(max(free, row.first), min(segment.latest[position + 1] - row.length, row.last) + 1):
                if width > 1:
                    paid = self.states[(calendar.open_slot[begin] - slot) * width]
                total = paid + row.cost[begin] + rest[begin]
                if total < least:
                    least, best = total, begin
                # Penalties are not whole numbers, so with them the least total may miss this by a rounding error.
                if total <= left:
                    break
            self.work += ROW_WORK + begin - free + (STATE_WORK * width * (time - slot) if width > 1 else 0)
            start[segment.jobs[position]] = calendar.open_slot[best + changeover]
            free, left = best + row.length, rest[best]
            slot = end_slot(calendar, free)
        return True

    cdef bint find_ranges(self, Segment* segment) noexcept nogil:
        """The times that each position can have. They leave out the changeovers, which a new job may shorten."""
        cdef int position
        cdef const Row* row
        self.work += ROW_WORK + 6 * segment.count
        segment.earliest[0], segment.latest[segment.count] = segment.first, segment.last
        for position in range(segment.count):
            row = self.costs.row(segment.jobs[position], segment.machine, 0)
            segment.earliest[position + 1] = max(segment.earliest[position], row.first) + row.length
            if segment.earliest[position + 1] > min(segment.last, row.last + row.length):
                return False
        for position in range(segment.count - 1, -1, -1):
            row = self.costs.row(segment.jobs[position], segment.machine, 0)
            segment.latest[position] = min(segment.latest[position + 1] - row.length, row.last)
        return True

    cdef void fill_forward(self, Segment* segment, int last) noexcept nogil:
        """The rows up to position `last`. Only an insertion needs any but the first."""
        cdef int position, changeover, job_class
        cdef Label* label
        for position in range(segment.current_rows, last + 1):
            segment.current_rows = position + 1
            label = segment.forward_labels + position
            job_class = self.costs.job_class[segment.jobs[position - 1]] if position else -1
            changeover = changeover_at(self.rules, segment, position - 1) if position else 0
            if position >= segment.forward_rows or label.job_class != job_class:
                label[0] = Label(job_class, changeover, segment.earliest[position] - 1)
                segment.forward_rows = position + 1
            if label.filled < segment.latest[position]:
                self.step_forward(segment, position, changeover, label.filled + 1)
                label.filled = segment.latest[position]

    cdef void fill_backward(self, Segment* segment) noexcept nogil:
        cdef int rank, position, changeover, job_class, low
        cdef Label* label
        for rank in range(segment.count + 1):
            label, position = segment.backward_labels + rank, segment.count - rank
            job_class = self.costs.job_class[segment.jobs[position]] if rank else -1
            changeover, low = changeover_at(self.rules, segment, position), segment.earliest[position]
            if rank >= segment.backward_rows or label.job_class != job_class or label.changeover != changeover:
                label[0] = Label(job_class, changeover, segment.latest[position] + 1)
                segment.backward_rows = rank + 1
            if label.filled > low:
                self.step_back(segment, position, changeover, low, label.filled - 1, backward_row(segment, position))
                label.filled = low

    cdef void step_forward(self, Segment* segment, int position, int changeover, int low) noexcept nogil:
        """Fill the position's row from time `low` on."""
        cdef int time, first, last, high = segment.latest[position]
        cdef double* out = forward_row(segment, position)
        cdef double least = out[low - 1] if low > segment.earliest[position] else INFINITY if position else 0
        cdef const double* before
        cdef const double* cost
        cdef const Row* row
        if self.rules.machines[segment.machine].off_count:
            self.stand_by_forward(segment, position, changeover)
            return
        self.work += ROW_WORK + (high - low) // 2
        if position:
            row = self.costs.row(segment.jobs[position - 1], segment.machine, changeover)
            before, cost = forward_row(segment, position - 1) - row.length, row.cost - row.length
            first = min(max(low, max(segment.earliest[position - 1], row.first) + row.length), high + 1)
            last = min(high, row.last + row.length)
            for time in range(low, first):
                out[time] = least
            for time in range(first, last + 1):
                least = min(least, before[time] + cost[time])
                out[time] = least
            low = max(first, last + 1)
        for time in range(low, high + 1):
            out[time] = least

    cdef void step_back(
        self, Segment* segment, int position, int changeover, int low, int high, double* out
    ) noexcept nogil:
        """Fill `out` from time `high` down to `low`, as the position's row with that changeover."""
        cdef int time, first, last
        cdef double least = out[high + 1] if high < segment.latest[position] else INFINITY
        cdef const double* after
        cdef const double* cost
        cdef const Row* row
        if self.rules.machines[segment.machine].off_count:
            self.stand_by_back(segment, position, changeover, low, out)
            return
        self.work += ROW_WORK + (high - low) // 2
        if position == segment.count:
            least = self.closing_cost(segment, changeover)
            for time in range(low, high + 1):
                out[time] = least if time <= segment.last - changeover else INFINITY
            return
        row = self.costs.row(segment.jobs[position], segment.machine, changeover)
        after, cost = backward_row(segment, position + 1) + row.length, row.cost
        last = max(min(high, segment.latest[position + 1] - row.length, row.last), low - 1)
        first = max(low, row.first)
        for time in range(high, last, -1):
            out[time] = least
        for time in range(last, first - 1, -1):
            least = min(least, after[time] + cost[time])
            out[time] = least
        for time in range(min(first - 1, last), low - 1, -1):
            out[time] = least

    cdef double* blank_states(self, int machine, int times) noexcept nogil:
        cdef int index, cells = times * (self.rules.machines[machine].off_count + 1)
        self.work += ROW_WORK + STATE_WORK * cells
        for index in range(cells):
            self.states[index] = INFINITY
        return self.states

    cdef void stand_by_forward(self, Segment* segment, int position, int changeover) noexcept nogil:
        """Waiting has a cost here, so the row passes through the machine's states, slot by slot."""
        cdef const Calendar* calendar = self.rules.calendar(segment.machine)
        cdef int time, low = segment.earliest[position], high = segment.latest[position]
        cdef int width = self.rules.machines[segment.machine].off_count + 1
        cdef int origin = end_slot(calendar, low) if position else segment.begin, goal = calendar.open_slot[high]
        cdef double* states = self.blank_states(segment.machine, goal - origin + 1)
        cdef double* out = forward_row(segment, position)
        cdef const double* before
        cdef const Row* row
        if position:
            row = self.costs.row(segment.jobs[position - 1], segment.machine, changeover)
            before = forward_row(segment, position - 1)
            for time in range(max(segment.earliest[position - 1], row.first), min(high - row.length, row.last) + 1):
                states[(end_slot(calendar, time + row.length) - origin) * width] = before[time] + row.cost[time]
        else:
            states[self.rules.state_after(segment.machine, segment.before)] = 0
        self.rules.extend_paths(segment.machine, self.costs.standby_prices, states, origin, goal, FORWARDS)
        for time in range(low, high + 1):
            out[time] = states[(calendar.open_slot[time] - origin) * width]

    cdef void stand_by_back(self, Segment* segment, int position, int changeover, int low, double* out) noexcept nogil:
        cdef const Calendar* calendar = self.rules.calendar(segment.machine)
        cdef int time, high = segment.latest[position], width = self.rules.machines[segment.machine].off_count + 1
        cdef int goal = end_slot(calendar, low), origin = calendar.open_slot[high]
        cdef const double* after
        cdef const Row* row
        if position == segment.count:
            origin = segment.end - changeover if segment.after >= 0 else self.rules.slot_count
        cdef double* states = self.blank_states(segment.machine, max(origin - goal, 0) + 1)
        if position == segment.count:
            states[self.rules.state_before(segment.machine, segment.after)] = self.closing_cost(segment, changeover)
        else:
            row = self.costs.row(segment.jobs[position], segment.machine, changeover)
            after = backward_row(segment, position + 1) + row.length
            for time in range(max(low, row.first), min(segment.latest[position + 1] - row.length, row.last) + 1):
                states[(origin - calendar.open_slot[time]) * width] = row.cost[time] + after[time]
        goal = min(goal, origin)
        self.rules.extend_paths(segment.machine, self.costs.standby_prices, states, goal, origin, BACKWARDS)
        for time in range(low, high + 1):
            goal = end_slot(calendar, time)
            out[time] = states[(origin - goal) * width] if goal <= origin else INFINITY

    cdef double closing_cost(self, const Segment* segment, int changeover) noexcept nogil:
        """Of the changeover before the job `after`."""
        cdef int begin = segment.end - changeover
        if begin < segment.begin:
            return INFINITY
        return self.costs.changeover_cost(segment.machine, begin, segment.end)

    cdef double empty_cost(self, const Segment* segment) noexcept nogil:
        cdef int changeover = changeover_at(self.rules, segment, 0)
        cdef int end = segment.end - changeover if segment.after >= 0 else self.rules.slot_count
        cdef double cost = self.closing_cost(segment, changeover)
        if cost == INFINITY:
            return cost
        return cost + self.rules.standby_cost(
            segment.machine, self.costs.standby_prices, self.states, segment.before, segment.begin, segment.after, end
        )
