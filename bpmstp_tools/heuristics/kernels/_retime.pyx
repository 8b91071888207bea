"""The cheapest timing of each machine's jobs in their present order.

A job's delay is the idle time before it on its machine, so delays never fall along the order.
The DP runs from both ends to the middle job, fixes that one and recurs (Hirschberg's scheme):
twice the steps of a table of choices, but two rows of memory.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t
from libc.string cimport memset

from ...runtime._deadline cimport Deadline
from ...runtime._memory cimport Scratch
from ._placement cimport Placement
from ._problem cimport Problem, job_cost
from ._windows cimport NONE

cdef enum:
    STEPS_BETWEEN_CLOCK_READS = 1 << 16


def retime_machines(Placement placement not None, Deadline deadline=None):
    """Give each machine its earliest cheapest timing, and return the cost saved."""
    placement.require_whole()
    cdef Problem problem = placement.problem
    cdef Timing timing = Timing(problem, placement.horizon, deadline)
    cdef int32_t* next_job = <int32_t*>timing.memory.zeros(problem.jobs, sizeof(int32_t))
    cdef int32_t* first_job
    cdef int32_t host, index, job
    cdef int64_t saved = 0
    with nogil:
        placement.sort(1)
        first_job = placement.machine_slots(NONE)
        for index in range(problem.jobs - 1, -1, -1):
            job = placement.order[index]
            next_job[job] = first_job[placement.machine[job]]
            first_job[placement.machine[job]] = job
        for host in range(problem.machines):
            if not timing.solve(host, first_job[host], next_job):
                break
            job, index = first_job[host], 0
            while job != NONE:
                saved += job_cost(problem, job, host, placement.start[job])
                placement.start[job] = timing.work_before[index] + timing.delay[index]
                saved -= job_cost(problem, job, host, placement.start[job])
                job, index = next_job[job], index + 1
    return saved


@cython.final
cdef class Timing:
    """The cheapest starts of one machine's jobs in a given order, by dynamic programming over their delays."""

    cdef Problem problem
    cdef Scratch memory
    cdef Deadline deadline
    cdef int32_t horizon
    cdef int64_t steps
    cdef int32_t* work_before
    cdef int32_t* delay
    cdef int64_t* before  # the least price of the jobs so far, if none is delayed by more than the index
    cdef int64_t* after  # the least price of the jobs to come, if none is delayed by less

    def __cinit__(self, Problem problem not None, int32_t horizon, Deadline deadline):
        self.problem, self.horizon, self.deadline = problem, horizon, deadline
        self.steps = STEPS_BETWEEN_CLOCK_READS
        self.memory = Scratch()
        self.work_before = <int32_t*>self.memory.zeros(problem.jobs + 1, sizeof(int32_t))
        self.delay = <int32_t*>self.memory.zeros(problem.jobs, sizeof(int32_t))
        self.before = <int64_t*>self.memory.zeros(horizon + 1, sizeof(int64_t))
        self.after = <int64_t*>self.memory.zeros(horizon + 1, sizeof(int64_t))

    cdef bint solve(self, int32_t host, int32_t job, const int32_t* next_job) noexcept nogil:
        """Fill `delay` for a machine's jobs, and tell whether that was done before the deadline."""
        cdef int32_t count = 0
        while job != NONE:
            self.work_before[count + 1] = self.work_before[count] + self.problem.duration[job]
            job, count = next_job[job], count + 1
        # A machine that draws nothing gains nothing by waiting.
        return self.choose_delays(0, count, 0, self.horizon - self.work_before[count] if self.problem.rate[host] else 0)

    cdef bint choose_delays(self, int32_t first, int32_t stop, int32_t least, int32_t most) noexcept nogil:
        """Choose the delays of the jobs [first, stop), all from `least` to `most`."""
        cdef int32_t index, delay, middle = (first + stop) // 2, width = most - least + 1
        if first == stop or width == 1:
            for index in range(first, stop):
                self.delay[index] = least
            return True
        cdef const int64_t* prefix = self.problem.prefix + least
        cdef const int32_t* work = self.work_before
        memset(self.before, 0, width * sizeof(int64_t))
        memset(self.after, 0, width * sizeof(int64_t))
        for index in range(first, middle):
            if self.out_of_time(width):
                return False
            add_forward(self.before, prefix + work[index], prefix + work[index + 1], width)
        for index in range(stop - 1, middle, -1):
            if self.out_of_time(width):
                return False
            add_backward(self.after, prefix + work[index], prefix + work[index + 1], width)
        delay = least + cheapest_delay(self.before, self.after, prefix + work[middle], prefix + work[middle + 1], width)
        self.delay[middle] = delay
        return (
            not self.out_of_time(width)
            and self.choose_delays(first, middle, least, delay)
            and self.choose_delays(middle + 1, stop, delay, most)
        )

    cdef bint out_of_time(self, int32_t steps) noexcept nogil:
        self.steps += steps
        if self.steps < STEPS_BETWEEN_CLOCK_READS:
            return False
        self.steps = 0
        return self.deadline is not None and self.deadline.passed()


cdef inline void add_forward(int64_t* row, const int64_t* begins, const int64_t* ends, int32_t width) noexcept nogil:
    cdef int64_t best = INT64_MAX
    cdef int32_t delay
    for delay in range(width):
        best = min(best, row[delay] + ends[delay] - begins[delay])
        row[delay] = best


cdef inline void add_backward(int64_t* row, const int64_t* begins, const int64_t* ends, int32_t width) noexcept nogil:
    cdef int64_t best = INT64_MAX
    cdef int32_t delay
    for delay in range(width - 1, -1, -1):
        best = min(best, row[delay] + ends[delay] - begins[delay])
        row[delay] = best


cdef inline int32_t cheapest_delay(
    const int64_t* before, const int64_t* after, const int64_t* begins, const int64_t* ends, int32_t width
) noexcept nogil:
    cdef int64_t price, best = INT64_MAX
    cdef int32_t delay, earliest = 0
    for delay in range(width):
        price = before[delay] + after[delay] + ends[delay] - begins[delay]
        earliest = delay if price < best else earliest
        best = min(best, price)
    return earliest
