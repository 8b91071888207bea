# The one definition of the problem: whether a job may start on a machine at a slot, when it ends and what it costs,
# and what lies between two jobs. Costs are scaled integers. They stay within 2**53, so a double holds one exactly.

cimport cython
from libc.stdint cimport int32_t, int64_t


cpdef enum Fault:
    # Of a job on its own.
    ALLOWED
    WRONG_MACHINE
    BEFORE_RELEASE
    PAST_THE_SLOTS
    CLOSED
    UNATTENDED
    CANNOT_PAUSE
    LATE
    # Of a job among the others.
    HALF_PLACED
    NO_SUCH_MACHINE
    OVERLAP
    NO_TIME_TO_CHANGE
    NOBODY_TO_CHANGE
    NO_TIME_TO_SWITCH_ON
    NO_TIME_TO_SWITCH_OFF


# Constraints fill arrays of these four, whose fields are all int64_t. A rate or a late cost that is not given is -1.
cdef struct Job:
    int64_t duration, rate, release, due, late_cost, is_pausable, family
    int64_t first_mode, mode_count  # a count of -1 allows every machine


cdef struct Mode:
    int64_t machine, duration, rate  # a duration of 0 bars the machine


cdef struct Machine:
    int64_t rate, calendar, idle_rate
    int64_t first_changeover  # where its matrix begins in the tables; -1 if it has none
    int64_t first_off, off_count  # a count of 0 if it has no standby


cdef struct Off:
    int64_t rate, down_slots, down_rate, up_slots, up_rate


cdef struct Calendar:
    # *Open time* counts only the open slots. In it, a job has one length wherever it pauses.
    int open_count
    int longest_stretch  # the most open slots in a row
    const int32_t* open_before  # for each slot: the open time at which it begins
    const int32_t* open_slot  # for each open time: the slot that begins then
    const int32_t* attended_before  # for each slot: how many before it are open and attended
    const int64_t* prefix  # for each open time: the sum of the open slots' prices before it


cdef struct Run:
    Fault fault
    int end
    int64_t cost


@cython.final
cdef class Rules:
    cdef readonly int job_count, machine_count, slot_count, family_count, most_off_states
    cdef const Job* jobs
    cdef const Mode* modes
    cdef const Machine* machines
    cdef const Off* off_states
    cdef const int64_t* tables  # lists of numbers that columns point into
    cdef const int64_t* prefix
    cdef Calendar* calendars
    cdef list owners
    cdef readonly object job_rows, mode_rows, machine_rows, open_before

    cdef const void* held(self, array) except NULL

    cdef inline const Calendar* calendar(self, int machine) noexcept nogil:
        return self.calendars + self.machines[machine].calendar

    cdef inline Mode mode(self, int job, int machine) noexcept nogil:
        """The job's duration and rate on that machine. The modes that a job lists have both filled in."""
        cdef const Job* own = self.jobs + job
        cdef Mode mode = Mode(machine, own.duration, own.rate)
        cdef int64_t middle, low = own.first_mode, high = own.first_mode + own.mode_count
        if own.mode_count >= 0:
            while high - low > 1:
                middle = (low + high) // 2
                low, high = (middle, high) if self.modes[middle].machine <= machine else (low, middle)
            if low == high or self.modes[low].machine != machine:
                return Mode(machine, 0, 0)
            return self.modes[low]
        if mode.rate < 0:
            mode.rate = self.machines[machine].rate
        return mode

    cdef inline Run run(self, int job, const Mode* mode, int start) noexcept nogil:
        """The job in that mode from `start`, which is not negative. A job that is only late still has its end."""
        cdef const Job* own = self.jobs + job
        cdef const Calendar* calendar = self.calendar(mode.machine)
        if not mode.duration:
            return Run(WRONG_MACHINE, 0, 0)
        if start >= self.slot_count:
            return Run(PAST_THE_SLOTS, 0, 0)
        cdef int64_t first = calendar.open_before[start], last = first + mode.duration
        if last > calendar.open_count:
            return Run(CLOSED if calendar.open_before[start + 1] == first else PAST_THE_SLOTS, 0, 0)
        cdef int end = calendar.open_slot[last - 1] + 1
        if start < own.release:
            return Run(BEFORE_RELEASE, end, 0)
        if calendar.attended_before[start + 1] == calendar.attended_before[start]:
            return Run(CLOSED if calendar.open_before[start + 1] == first else UNATTENDED, end, 0)
        if end - start > mode.duration and not own.is_pausable:
            return Run(CANNOT_PAUSE, end, 0)
        cdef int64_t cost = mode.rate * (calendar.prefix[last] - calendar.prefix[first])
        if end <= own.due:
            return Run(ALLOWED, end, cost)
        if own.late_cost < 0:
            return Run(LATE, end, 0)
        return Run(ALLOWED, end, cost + own.late_cost * (end - own.due))

    cdef inline int64_t changeover(self, int machine, int before, int after) noexcept nogil:
        """The slots between jobs of those families. Before the first job, the family is -1."""
        cdef int64_t first = self.machines[machine].first_changeover
        return 0 if first < 0 or before < 0 else self.tables[first + before * self.family_count + after]

    cdef inline bint is_attended(self, int machine, int first, int end) noexcept nogil:
        """Whether all those slots are open and attended, as a changeover's must be."""
        cdef const int32_t* attended_before = self.calendar(machine).attended_before
        return attended_before[end] - attended_before[first] == end - first

    cdef inline int64_t drawn(self, int64_t rate, int first, int end) noexcept nogil:
        """The cost of drawing `rate` throughout those slots."""
        return rate * (self.prefix[end] - self.prefix[first])

    cdef void wait(self, int machine, double* least, int origin, int goal) noexcept nogil
    cdef double pause(self, int machine, double* least, int first, int end, bint is_on, bint must_be_on) noexcept nogil
