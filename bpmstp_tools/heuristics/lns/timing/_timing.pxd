cimport cython
from libc.stdint cimport int32_t, int64_t

from ....model.rules._rules cimport Rules
from ....runtime._memory cimport Scratch
from ._costs cimport Costs


cdef struct Label:
    # What a row of a table was computed for, and the open time up to which (or down to which) it is filled.
    int job_class, changeover, filled


cdef struct Segment:
    # Consecutive jobs of one machine, between neighbours that stay where they are. A neighbour of -1 is none.
    int machine, before, after
    int begin, end  # the slots between those neighbours, or up to the horizon
    int count
    int32_t* jobs
    double cost  # of its best timing, with the standby and the changeovers up to the job `after`
    double fees  # the part of it that the changeovers cost wherever they lie. The tables leave that out
    bint is_current  # whether the tables are those of `jobs`
    # The rest belongs to Timing. Position i lies before job i, and all times are open times.
    int first, last
    int32_t* earliest
    int32_t* latest
    double* forward
    double* backward
    Label* forward_labels
    Label* backward_labels  # from the last position back, as the rows are
    int forward_rows, backward_rows  # that have a label
    int current_rows  # of `forward`, that are those of `jobs`


cdef inline void put(Segment* segment, int position, int job) noexcept nogil:
    cdef int index
    for index in range(segment.count, position, -1):
        segment.jobs[index] = segment.jobs[index - 1]
    segment.jobs[position], segment.is_current = job, False
    segment.count += 1


@cython.final
cdef class Timing:
    cdef Rules rules
    cdef Costs costs
    cdef Scratch memory
    cdef int capacity
    cdef int64_t work
    cdef double* spare
    cdef double* states

    cdef Segment* new_segments(self, int count) except NULL
    cdef void open(self, Segment* segment, int machine, int before, int begin, int after, int end) noexcept nogil
    cdef double update(self, Segment* segment) noexcept nogil
    cdef double insertion_cost(self, Segment* segment, int job, int position) noexcept nogil
    cdef bint find_starts(self, Segment* segment, int32_t* start) noexcept nogil

    cdef bint find_ranges(self, Segment* segment) noexcept nogil
    cdef void fill_forward(self, Segment* segment, int last) noexcept nogil
    cdef void fill_backward(self, Segment* segment) noexcept nogil
    cdef void step_forward(self, Segment* segment, int position, int changeover, int low) noexcept nogil
    cdef void step_back(
        self, Segment* segment, int position, int changeover, int low, int high, double* out
    ) noexcept nogil
    cdef void stand_by_forward(self, Segment* segment, int position, int changeover) noexcept nogil
    cdef void stand_by_back(self, Segment* segment, int position, int changeover, int low, double* out) noexcept nogil
    cdef double* blank_states(self, int machine, int times) noexcept nogil
    cdef double closing_cost(self, const Segment* segment, int changeover) noexcept nogil
    cdef double empty_cost(self, const Segment* segment) noexcept nogil
