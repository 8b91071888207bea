cimport cython
from libc.stdint cimport int32_t

from ....model.rules._rules cimport Rules, Run
from ....model.rules._tables cimport Mode
from ....runtime._deadline cimport Deadline
from ....runtime._memory cimport Scratch
from ._timing cimport Segment, Timing


cdef class Sequences:
    cdef Rules rules
    cdef Scratch memory
    cdef Timing timing
    cdef Segment* segment
    cdef int horizon
    # By job. A job that waits to be placed is on machine -1.
    cdef int32_t* machine
    cdef int32_t* start
    # The job that leads its batch, which may be itself, and the chain of the others as the rules take it.
    cdef int32_t* leader
    cdef int32_t* mates
    # Each machine's leaders are a linked list, with -1 at both ends.
    cdef int32_t* previous
    cdef int32_t* next
    cdef int32_t* first_job
    cdef int32_t* last_job

    @cython.final
    cdef inline Run run(self, int job, int machine, int start) noexcept nogil:
        cdef Mode mode = self.rules.mode(job, machine)
        return self.rules.run(job, &mode, start)

    @cython.final
    cdef inline int last_end(self, int machine) noexcept nogil:
        """The latest end within the horizon that leaves the machine time to switch off."""
        return min(self.horizon, self.rules.on_times[machine].latest)

    cdef int32_t* new_numbers(self, Py_ssize_t count) except NULL
    cdef void empty(self, int horizon) noexcept nogil
    cdef int free_after(self, int machine, int job) noexcept nogil
    cdef void append(self, int machine, int job, int start) noexcept nogil
    cdef int earliest_start(self, int machine, int before, int job, int least, int* end) noexcept nogil
    cdef void fit_machine(self, int machine) noexcept nogil
    cdef bint holds(self, int machine) noexcept nogil
    cdef int first_near(self, int machine, int time, int most) noexcept nogil
    cdef void cut(self, Segment* segment, int machine, int first, int most) noexcept nogil
    cdef void retime(self, int machine, Deadline deadline) noexcept nogil
