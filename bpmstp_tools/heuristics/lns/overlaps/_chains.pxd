cimport cython
from libc.stdint cimport uint64_t

from ....model.rules._rules cimport Rules
from ..timing._costs cimport Costs
from ..timing._windows cimport Range, Window
from ._conflicts cimport Conflicts
from ._layout cimport Layout


cdef enum:
    MOST_STEPS = 8


cdef struct Step:
    int job, machine, start
    Range waits  # before the next step
    Window window  # that leaves the steps after it a start
    # By its start, the least cost of it and the steps after it. By its end, that of the steps after it.
    double* by_start
    double* by_end


@cython.final
cdef class Chain:
    cdef Layout layout
    cdef Conflicts conflicts
    cdef Rules rules
    cdef Costs plain, priced
    cdef Step[MOST_STEPS] steps
    cdef int count
    cdef double* costs
    cdef double* spare

    cdef void draw(self, int job, int before, int most, uint64_t* random) noexcept nogil
    cdef Range span(self, int margin) noexcept nogil
    cdef int move(self, Range span) except -1 nogil
    cdef bint tabulate(self, int index, Range span) noexcept nogil
    cdef void tabulate_machine(self, Step* step, int machine) noexcept nogil
    cdef Range price(self, int job, int machine, Window window) noexcept nogil
    cdef void choose(self) noexcept nogil
    cdef int choose_machine(self, Step* step, int start) noexcept nogil
