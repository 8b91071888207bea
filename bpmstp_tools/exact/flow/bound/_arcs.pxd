cimport cython
from libc.stdint cimport int32_t, int64_t

from ....model.rules._rules cimport Rules
from ....model.rules._tables cimport Mode, Use
from ....runtime._memory cimport Scratch
from ._knapsacks cimport Knapsacks, Shape


cdef struct Entering:
    # An arc, among those into one node. Node t * states + s is time t in state s.
    int32_t tail
    int32_t job_class  # the number of classes if it is no job, and for a batch the label of its knapsack
    double cost


cdef struct Move:
    int64_t target, source, slots, rate, kind, before, after, barred, fee, holder


cdef struct Option:
    Mode mode
    int job_class, ready, done
    const Shape* shape  # NULL unless it is a batch


cdef struct Table:
    # The arcs by head, and where each node's begin.
    Entering* arcs
    int32_t* first
    # In a tied network, what they use, and where each arc's uses begin.
    Use* uses
    int32_t* first_use


cdef struct Layout:
    # Of one machine class, as states.py gives it. A route has the machine -1.
    # It has its own options, and so has a machine that takes batches.
    int machine, host, states, initial, move_count, done_count, option_count
    const Move* moves
    const int64_t* ready
    const int64_t* done
    Option* options
    bint* idles_free  # for each state, whether it can be kept at no cost
    double* finish  # for each time, what a machine that falls free then costs until the prices end
    double unused
    Table table  # its arcs are NULL if they are made anew on every pass


@cython.final
cdef class Arcs:
    cdef Rules rules
    cdef Scratch memory
    cdef const int32_t[::1] jobs
    cdef Layout* layouts
    cdef Knapsacks knapsacks
    cdef readonly int job_classes, machine_classes, last, most_states, most_moves, most_options
    cdef readonly int64_t size
    # Whether every path ends with the prices. Its jobs must still end by the horizon.
    cdef readonly bint goes_on
    cdef bint has_uses, is_metered

    cdef int lay_out(self, Layout* layout, int machine, states) except -1
    cdef int add_options(self, Layout* layout, const int64_t[:, ::1] options) except -1
    cdef int add_shapes(self, Layout* layout) except -1
    cdef int add_finish(self, Layout* layout) except -1
    cdef int64_t tabulate(self, Cursor cursor, int machine_class, int64_t room) except -1 nogil

    cdef inline int label_count(self) noexcept nogil:
        return self.job_classes + 1 + self.knapsacks.count

    cdef inline int end_of(self, int horizon) noexcept nogil:
        """The time at which the paths of that horizon end."""
        return self.last if self.goes_on else horizon


@cython.final
cdef class Cursor:
    cdef Arcs arcs
    cdef Rules rules
    cdef Scratch memory
    cdef const Layout* layout
    cdef const Option* options
    cdef Option* listed
    cdef int option_count
    # What a `seek` takes beyond a look-up.
    cdef int seek_work
    cdef Table made
    # After `seek`, the arcs into state s of that time are entering[first[s]] to entering[first[s + 1] - 1].
    cdef const Entering* entering
    cdef const int32_t* first
    # Those of arc i are uses[first_use[i]] to uses[first_use[i + 1] - 1]. Both are NULL unless the network is tied.
    cdef const Use* uses
    cdef const int32_t* first_use

    cdef void open(self, int machine_class) noexcept nogil
    cdef void make(self, int time) noexcept nogil
    cdef int add_move(self, const Move* move, int time, int count) noexcept nogil
    cdef int add_job(self, const Option* option, int time, int count) noexcept nogil
    cdef int add_batch(self, const Option* option, int start, int count) noexcept nogil

    cdef inline void seek(self, int time) noexcept nogil:
        cdef const Table* table = &self.layout.table
        if table.arcs:
            self.entering, self.first = table.arcs, table.first + time * self.layout.states
            self.uses, self.first_use = table.uses, table.first_use
        else:
            self.make(time)
