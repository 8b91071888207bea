"""Takes those optional jobs out of a plan that lack a job which they require.

Between two moves, every job that is placed has all the optional jobs that it requires.
"""

cimport cython
from libc.stdint cimport int32_t

from ..plan._batches cimport remove_job
from ..plan._plan cimport Mark, Plan


@cython.final
cdef class Selection:
    """For one thread. It may leave gaps broken or unsettled."""

    def __init__(self, Plan plan not None):
        self.plan, self.stack = plan, plan.new_numbers(plan.rules.job_count)

    cdef int leave_out(self, int job) except -1 nogil:
        """An optional job, and all that depend on it."""
        cdef int index, other, count = 1
        cdef int32_t* stack = self.stack
        if self.plan.machine[job] >= 0:
            remove_job(self.plan, job)
        stack[0] = job
        while count:
            count -= 1
            job = stack[count]
            for index in range(self.plan.rules.jobs[job].dependent_count):
                other = self.plan.rules.dependents(job)[index]
                if self.plan.machine[other] >= 0:
                    remove_job(self.plan, other)
                    stack[count] = other
                    count += 1
        return 0

    cdef int give_up(self, int job) except -1 nogil:
        """The same, and then the earlier steps that have no drop cost of their own and that nothing else requires."""
        cdef int index, other, count = 1
        cdef int32_t* stack = self.stack
        self.leave_out(job)
        stack[0] = job
        while count:
            count -= 1
            job = stack[count]
            for index in range(self.plan.rules.jobs[job].required_count):
                other = self.plan.rules.required(job)[index]
                if self.plan.machine[other] >= 0 and not self.plan.rules.jobs[other].drop_cost:
                    if not self.is_required(other):
                        remove_job(self.plan, other)
                        stack[count] = other
                        count += 1
        return 0

    cdef bint is_required(self, int job) noexcept nogil:
        """By a job that is placed."""
        cdef int index
        for index in range(self.plan.rules.jobs[job].dependent_count):
            if self.plan.machine[self.plan.rules.dependents(job)[index]] >= 0:
                return True
        return False

    cdef int enforce(self, int job) except -1 nogil:
        """Restore the requirements that the job has broken by gaining or losing its place."""
        cdef int index
        if self.plan.machine[job] < 0:
            return self.leave_out(job)
        for index in range(self.plan.rules.jobs[job].required_count):
            if self.plan.machine[self.plan.rules.required(job)[index]] < 0:
                return self.leave_out(job)
        return 0

    cdef int enforce_since(self, const Mark* mark) except -1 nogil:
        """The same for every job whose machine has changed since then, as the plan's trail shows."""
        cdef Py_ssize_t job, index = mark.changes
        # The trail grows meanwhile, as a job that leaves a batch can take others with it.
        while index < self.plan.changes:
            job = self.plan.trail[index].address - self.plan.machine
            if 0 <= job < self.plan.rules.job_count:
                self.enforce(job)
            index += 1
        return 0
