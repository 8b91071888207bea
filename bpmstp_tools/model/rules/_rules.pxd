# The one definition of the problem: whether a job may start on a machine at a slot, when it ends and what it costs,
# and what lies between two jobs. Costs are scaled integers. They stay within 2**53, so a double holds one exactly.

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t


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
    AFTER_LATEST_START
    MACHINE_NOT_FREE
    # Of a job among the others.
    HALF_PLACED
    NO_SUCH_MACHINE
    OVERLAP
    NO_TIME_TO_CHANGE
    NOBODY_TO_CHANGE
    NO_TIME_TO_SWITCH_ON
    NO_TIME_TO_SWITCH_OFF
    WAIT_TOO_SHORT
    WAIT_TOO_LONG
    # Of a machine with no job.
    NEVER_OFF


cdef enum:
    POWER = 0  # the row of the site's net load. Resource r has row 1 + r


# Constraints fill arrays of these four, whose fields are all int64_t. A rate or a late cost that is not given is -1.
cdef struct Job:
    int64_t duration, rate, release, due, late_cost, is_pausable, family
    int64_t first_mode, mode_count  # a count of -1 allows every machine
    int64_t profile, latest_start
    int64_t planned_machine, planned_start, move_cost  # any other machine or start costs so much
    int64_t first_need, need_count  # where its Needs begin in the tables
    int64_t step  # 0 if it has no links, and else unlike any other job's


cdef struct Mode:
    int64_t machine, duration, rate  # a duration of 0 bars the machine
    int64_t profile  # where its Pieces begin in the tables, and `rate` is their highest; -1 if it draws one rate


cdef struct Machine:
    int64_t rate, calendar, idle_rate
    int64_t first_changeover  # where its matrix begins in the tables; -1 if it has none
    int64_t first_off, off_count  # a count of 0 if it has no standby
    int64_t first_slot, first_family, is_on  # how it begins; a family of -1 needs no changeover
    int64_t first_need, need_count  # where the Needs of its changeovers begin in the tables
    int64_t plan  # 0 if no job pays to move from it, and else unlike any other machine's


cdef struct Off:
    int64_t rate, down_slots, down_rate, up_slots, up_rate


cdef struct Piece:
    int64_t end, rate  # of a load profile, up to that worked slot. The last ends at the duration


cdef struct Need:
    int64_t row, amount, slots  # taken in the first so many worked slots


cdef struct Link:
    int64_t job, min_wait, max_wait  # the other job. Any wait that no schedule can reach is slot_count + 1


cdef struct Use:
    int row, first, end
    int64_t amount


cdef struct Site:
    # Only an instance of format 3 has one. Python reads the same arrays, by the same names, in `rules.site_arrays`.
    int row_count, peak_count
    const int64_t* base  # for each slot: the base load less solar
    const int64_t* prices
    const int64_t* sell_prices  # a slot whose base is 0 or more never sells, and has its price here
    # For each row and slot: the cap on the net load, base included, or a capacity; 2**60 where there is none.
    # The two differ only where numbers were rounded.
    const int64_t* limits  # a schedule within these is sure to be valid: search with them
    const int64_t* loose_limits  # every valid schedule is within these: bound with them
    const int64_t* peak_prices
    const int64_t* peak_paid
    const uint8_t* peak_masks  # for each peak charge and slot: whether it counts
    # Job j follows those in links_before[first_before[j]:first_before[j + 1]]. Those that follow it are the same way.
    const int32_t* first_before
    const Link* links_before
    const int32_t* first_after
    const Link* links_after
    const int32_t* order  # the jobs, each after all that it follows
    # By releases, shortest durations and shortest waits. They may lie far past the slots.
    const int64_t* heads  # for each job: its earliest start
    const int64_t* tails  # for each job: the least time from its end to the end of all that follow it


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
    int64_t cost  # at the plain prices, with the penalty
    int64_t penalty  # the part that is not energy: for being late, and for being moved


@cython.final
cdef class Rules:
    cdef readonly int job_count, machine_count, slot_count, family_count, most_off_states
    cdef readonly Py_ssize_t most_uses  # of one job or one changeover
    cdef const Job* jobs
    cdef const Mode* modes
    cdef const Machine* machines
    cdef const Off* off_states
    cdef const int64_t* tables  # lists of numbers that columns point into
    cdef const int64_t* prefix
    cdef Calendar* calendars
    cdef Site site
    cdef list owners
    cdef readonly object job_rows, mode_rows, machine_rows, open_before, site_arrays

    cdef const void* held(self, array) except NULL
    cdef int hold_site(self, arrays) except -1

    cdef inline const Calendar* calendar(self, int machine) noexcept nogil:
        return self.calendars + self.machines[machine].calendar

    cdef inline Mode mode(self, int job, int machine) noexcept nogil:
        """The job's duration and rate on that machine. The modes that a job lists have both filled in."""
        cdef const Job* own = self.jobs + job
        cdef Mode mode = Mode(machine, own.duration, own.rate, own.profile)
        cdef int64_t middle, low = own.first_mode, high = own.first_mode + own.mode_count
        if own.mode_count >= 0:
            while high - low > 1:
                middle = (low + high) // 2
                low, high = (middle, high) if self.modes[middle].machine <= machine else (low, middle)
            if low == high or self.modes[low].machine != machine:
                return Mode(machine, 0, 0, -1)
            return self.modes[low]
        if mode.rate < 0:
            mode.rate = self.machines[machine].rate
        return mode

    cdef inline Run run(self, int job, const Mode* mode, int start) noexcept nogil:
        """The job in that mode from `start`, which is not negative. A job that is only late still has its end."""
        cdef const Job* own = self.jobs + job
        cdef const Calendar* calendar = self.calendar(mode.machine)
        if not mode.duration:
            return Run(WRONG_MACHINE, 0, 0, 0)
        if start >= self.slot_count:
            return Run(PAST_THE_SLOTS, 0, 0, 0)
        cdef int64_t first = calendar.open_before[start], last = first + mode.duration
        if last > calendar.open_count:
            return Run(CLOSED if calendar.open_before[start + 1] == first else PAST_THE_SLOTS, 0, 0, 0)
        cdef int end = calendar.open_slot[last - 1] + 1
        if start < own.release:
            return Run(BEFORE_RELEASE, end, 0, 0)
        if calendar.attended_before[start + 1] == calendar.attended_before[start]:
            return Run(CLOSED if calendar.open_before[start + 1] == first else UNATTENDED, end, 0, 0)
        if end - start > mode.duration and not own.is_pausable:
            return Run(CANNOT_PAUSE, end, 0, 0)
        if start > own.latest_start:
            return Run(AFTER_LATEST_START, end, 0, 0)
        if start < self.machines[mode.machine].first_slot:
            return Run(MACHINE_NOT_FREE, end, 0, 0)
        cdef int64_t penalty = 0
        if end > own.due:
            if own.late_cost < 0:
                return Run(LATE, end, 0, 0)
            penalty = own.late_cost * (end - own.due)
        if own.move_cost and (start != own.planned_start or mode.machine != own.planned_machine):
            penalty += own.move_cost
        return Run(ALLOWED, end, self.energy_cost(mode, calendar.prefix + first) + penalty, penalty)

    cdef inline int64_t energy_cost(self, const Mode* mode, const int64_t* prefix) noexcept nogil:
        """Of a job in that mode. `prefix` has sums of prices in open time, from the job's start on."""
        if mode.profile < 0:
            return mode.rate * (prefix[mode.duration] - prefix[0])
        cdef const Piece* piece = <const Piece*>(self.tables + mode.profile)
        cdef int64_t cost = 0, worked = 0
        while worked < mode.duration:
            cost += piece.rate * (prefix[piece.end] - prefix[worked])
            worked = piece.end
            piece += 1
        return cost

    cdef inline int64_t changeover(self, int machine, int before, int after) noexcept nogil:
        """The slots between jobs of those families. Before the first job, -1 stands for the machine's own."""
        cdef int64_t first = self.machines[machine].first_changeover
        if first < 0:
            return 0
        if before < 0:
            before = self.machines[machine].first_family
        return 0 if before < 0 else self.tables[first + before * self.family_count + after]

    cdef inline int64_t earliest_on(self, int machine) noexcept nogil:
        """When the machine can first be free and on."""
        cdef const Machine* own = self.machines + machine
        if own.is_on or not own.off_count:
            return own.first_slot
        return own.first_slot + self.off_states[own.first_off].up_slots

    cdef inline bint is_attended(self, int machine, int first, int end) noexcept nogil:
        """Whether all those slots are open and attended, as a changeover's must be."""
        cdef const int32_t* attended_before = self.calendar(machine).attended_before
        return attended_before[end] - attended_before[first] == end - first

    cdef inline int64_t drawn(self, int64_t rate, int first, int end) noexcept nogil:
        """The cost of drawing `rate` throughout those slots."""
        return rate * (self.prefix[end] - self.prefix[first])

    cdef inline int64_t limit(self, int row, int slot) noexcept nogil:
        return self.site.limits[row * self.slot_count + slot]

    cdef inline int64_t loose_limit(self, int row, int slot) noexcept nogil:
        return self.site.loose_limits[row * self.slot_count + slot]

    cdef inline int64_t slot_cost(self, int slot, int64_t net_load) noexcept nogil:
        return net_load * (self.site.prices[slot] if net_load > 0 else self.site.sell_prices[slot])

    cdef int64_t meter_cost(self, const int64_t* net_load) noexcept nogil
    cdef int uses(self, int job, const Mode* mode, int start, Use* out) noexcept nogil
    cdef int changeover_uses(self, int machine, int first, int end, Use* out) noexcept nogil
    cdef void wait(self, int machine, double* least, int origin, int goal) noexcept nogil
    cdef double pause(self, int machine, double* least, int first, int end, bint is_on, bint must_be_on) noexcept nogil
