"""The schedule that kernels change in place. It is checked once, when it is made, and every kernel keeps it valid."""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from ._problem cimport job_cost
from ._windows cimport NONE


@cython.final
cdef class Placement:
    """A copy of `machine` and `start`, or no job placed. A job that ends after `horizon` becomes unplaced."""

    def __cinit__(
        self,
        Problem problem not None,
        int32_t horizon,
        const int32_t[:] machine=None,
        const int32_t[:] start=None,
    ):
        cdef int32_t index, job
        if not 0 <= horizon <= problem.slots:
            raise ValueError(f"horizon {horizon} is outside the {problem.slots} slots")
        self.problem, self.horizon, self.memory = problem, horizon, Scratch()
        self.machine = <int32_t*>self.memory.zeros(problem.jobs, sizeof(int32_t))
        self.start = <int32_t*>self.memory.zeros(problem.jobs, sizeof(int32_t))
        self.order = <int32_t*>self.memory.zeros(problem.jobs, sizeof(int32_t))
        self.counts = <int32_t*>self.memory.zeros(max(horizon, problem.machines), sizeof(int32_t))
        for job in range(problem.jobs):
            self.machine[job] = NONE
        if machine is None and start is None:
            return
        if machine is None or start is None or not machine.shape[0] == start.shape[0] == problem.jobs:
            raise ValueError(f"machine and start need one entry for each of the {problem.jobs} jobs")
        for job in range(problem.jobs):
            if machine[job] == NONE:
                continue
            if not 0 <= machine[job] < problem.machines or start[job] < 0:
                raise ValueError(f"the machine or start of job {job} is out of range")
            if start[job] <= horizon - problem.duration[job]:
                self.machine[job], self.start[job] = machine[job], start[job]
        cdef int32_t placed = self.sort(1)
        cdef int32_t* free_from = self.machine_slots(0)
        for index in range(placed):
            job = self.order[index]
            if self.start[job] < free_from[self.machine[job]]:
                raise ValueError(f"job {job} overlaps another on machine {self.machine[job]}")
            free_from[self.machine[job]] = self.start[job] + problem.duration[job]

    @property
    def cost(self):
        """The scaled cost of the placed jobs."""
        cdef int64_t cost = 0
        cdef int32_t job
        for job in range(self.problem.jobs):
            if self.machine[job] != NONE:
                cost += job_cost(self.problem, job, self.machine[job], self.start[job])
        return cost

    def buffers(self):
        """The machines and the starts, each as the bytes of an int32 array."""
        cdef Py_ssize_t size = self.problem.jobs * sizeof(int32_t)
        return (<char*>self.machine)[:size], (<char*>self.start)[:size]

    def set_starts(self, const int32_t[::1] start):
        """Replace the starts without a check. They must be valid with each job on its present machine."""
        if start.shape[0] != self.problem.jobs:
            raise ValueError("one start a job is needed")
        memcpy(self.start, &start[0], start.shape[0] * sizeof(int32_t))

    cdef int require_whole(self) except -1:
        cdef int32_t job
        for job in range(self.problem.jobs):
            if self.machine[job] == NONE:
                raise ValueError(f"job {job} is unplaced")
        return 0

    cdef int32_t sort(self, int32_t shortest) noexcept nogil:
        """Put the placed jobs of at least `shortest` slots in `order`, by rising start, and count them."""
        cdef const int32_t* duration = self.problem.duration
        cdef int32_t* counts = <int32_t*>memset(self.counts, 0, self.horizon * sizeof(int32_t))
        cdef int32_t job, slot, count, placed = 0
        for job in range(self.problem.jobs):
            counts[self.start[job]] += (self.machine[job] != NONE) & (duration[job] >= shortest)
        for slot in range(self.horizon):
            count = counts[slot]
            counts[slot] = placed
            placed += count
        if placed:
            for job in range(self.problem.jobs):
                if self.machine[job] != NONE and duration[job] >= shortest:
                    self.order[counts[self.start[job]]] = job
                    counts[self.start[job]] += 1
        return placed

    cdef int32_t* machine_slots(self, int32_t value) noexcept nogil:
        """An array with `value` for each machine, which is the caller's until the next `sort`."""
        cdef int32_t host
        for host in range(self.problem.machines):
            self.counts[host] = value
        return self.counts

    cdef void convert(self, int32_t shortest) noexcept nogil:
        """Convert-Schedule, on jobs of at least `shortest` slots: make split jobs whole, in order of first slot.

        Each machine stays busy in the same slots, so the cost is the same whatever the prices.
        """
        cdef int32_t index, job, placed = self.sort(shortest)
        cdef int32_t* free_from = self.machine_slots(0)
        for index in range(placed):
            job = self.order[index]
            self.start[job] = max(self.start[job], free_from[self.machine[job]])
            free_from[self.machine[job]] = self.start[job] + self.problem.duration[job]
