cimport cython
from libc.stdint cimport int32_t

from ._load cimport Spot
from ._plan cimport Plan


cdef enum:
    MOST_LOOSE = 48
    MOST_STRINGS = 8


cdef struct Loose:
    # A job that is to be put back, and where it was. One that waited gets a place at which it is likely to fit.
    int job, machine, start, end
    bint has_waited


cdef struct RuinParams:
    # As in SiteParams.
    double focus, peak_focus, aligned, any_machine, retry


@cython.final
cdef class Ruin:
    cdef Plan plan
    cdef RuinParams params
    cdef bint shares_load
    cdef int count, string_count
    cdef Loose[MOST_LOOSE] loose
    # Where each string was.
    cdef int32_t[MOST_STRINGS] machines, times

    cdef int ruin(self, int strings, int longest, int steps) except -1 nogil
    cdef int loosen(self, int job) except -1 nogil
    cdef int loosen_links(self, int first, int most) except -1 nogil
    cdef int take_string(self, int machine, int time, int length) except -1 nogil
    cdef int draw_seed(self) noexcept nogil
    cdef int draw_waiting(self) noexcept nogil
    cdef int draw_user(self, Spot spot) noexcept nogil
    cdef bint uses(self, int job, Spot spot) noexcept nogil
