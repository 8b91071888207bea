cimport cython
from libc.stdint cimport int32_t, int64_t

from ....model.rules._rules cimport Mode, Rules
from ....runtime._memory cimport Scratch


cdef struct Entering:
    # An arc, among those into one node. Node t * states + s is time t in state s.
    int32_t tail
    int32_t job_class  # the number of classes, if it is no job
    double cost


cdef struct Move:
    int64_t target, source, slots, rate, kind


cdef struct Layout:
    # Of one machine class, as states.py gives it.
    int machine, states, initial, move_count, done_count
    const Move* moves
    const int64_t* ready
    const int64_t* done
    double* finish  # for each time, what a machine that falls free then costs until the prices end
    double unused
    # The arcs by head, and where each node's begin. NULL if they are made anew on every pass.
    Entering* table
    int32_t* first


cdef struct Option:
    Mode mode
    int job_class, ready, done


@cython.final
cdef class Arcs:
    cdef Rules rules
    cdef Scratch memory
    cdef const int32_t[::1] jobs
    cdef Layout* layouts
    cdef readonly int job_classes, machine_classes, last, most_states, most_moves
    cdef readonly int64_t size

    cdef int lay_out(self, Layout* layout, int machine, states) except -1
    cdef int tabulate(self, Cursor cursor, int machine_class, int64_t room) except -1 nogil


@cython.final
cdef class Cursor:
    cdef Arcs arcs
    cdef Rules rules
    cdef Scratch memory
    cdef const Layout* layout
    cdef Option* options
    cdef int option_count
    # What a `seek` takes beyond a look-up.
    cdef int seek_work
    cdef Entering* made
    cdef int32_t* made_first
    # After `seek`, the arcs into state s of that time are entering[first[s]] to entering[first[s + 1] - 1].
    cdef const Entering* entering
    cdef const int32_t* first

    cdef void open(self, int machine_class) noexcept nogil
    cdef void make(self, int time) noexcept nogil

    cdef inline void seek(self, int time) noexcept nogil:
        if self.layout.table:
            self.entering, self.first = self.layout.table, self.layout.first + time * self.layout.states
        else:
            self.make(time)
