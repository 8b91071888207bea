cimport cython
from libc.stdint cimport int32_t, uint64_t

from ..plan._plan cimport Gap, Plan
from ..timing._windows cimport Range, Window
from ._slack cimport Slack


cdef struct InsertionParams:
    # How jobs are put into gaps.
    Range span  # within which they start
    double delay_weight  # the cost of ending a slot later
    int depth  # a push passes on through so many jobs; 0 for no pushing
    double push_cost  # for each slot by which a job is pushed
    double blink  # the chance of passing over a gap
    int drawn_hosts  # a job that has more machines tries so many at random, and the given ones
    int given_count
    const int32_t* given_hosts
    uint64_t seed  # for drawing the machines
    int most_starts  # the most that are tried in one gap, or 0 for no limit
    double spare_cost  # of joining a batch, for each part of its capacity that then stays empty
    double capacity_value  # what a new batch forgoes in each slot, for each part of the largest capacity that it lacks


cdef struct Place:
    Gap gap
    int start, end, fit
    double cost
    int batch  # the leader of the one that the job joins, or -1


@cython.final
cdef class Gaps:
    cdef Plan plan
    cdef Slack slack
    cdef InsertionParams params
    # Of the job that is being scanned.
    cdef int job
    cdef Window window, firm  # with pushing, and without
    cdef const double* ahead
    cdef double* least
    cdef double least_ahead
    cdef Place best
    cdef double* costs
    cdef double* zeros
    cdef double* held
    cdef double[::1] capacity_shares  # by machine: its capacity over the largest

    cdef Window window_of(self, int job) noexcept nogil
    cdef int scan(self, int job, Window window, const double* ahead, double* least) except -1 nogil
    cdef int scan_hosts(self, bint of_batches) except -1 nogil
    cdef int scan_machine(self, int machine) except -1 nogil
    cdef int scan_gap(self, Gap gap, int duration) except -1 nogil
    cdef int scan_batches(self, int machine) except -1 nogil
    cdef bint join_in_place(self, int leader, double extra) noexcept nogil
    cdef int join_and_move(self, int leader, double extra) except -1 nogil
    cdef Range starts_in(self, Gap gap, Window window, int job, int duration) noexcept nogil
    cdef void price_runs(self, int job, int machine, Range starts, int duration, double extra) noexcept nogil
    cdef void price_pushes(self, Gap gap, Window firm, Range starts, int duration) noexcept nogil
    cdef void offer(self, int job, Gap gap, Range starts, int duration, int batch) noexcept nogil
    cdef int price_changeovers(self, Gap gap, Range starts, int duration) except -1 nogil
    cdef void price_holding(self, Gap gap, Range starts, int duration) noexcept nogil
    cdef bint is_beaten(self, double cost) noexcept nogil
    cdef double cheapest(self, Range starts) noexcept nogil
    cdef void note_best(self, Gap gap, Range starts, int duration, int batch) noexcept nogil
    cdef int place_best(self) except -1 nogil
