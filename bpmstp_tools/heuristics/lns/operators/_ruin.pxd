from libc.stdint cimport int32_t

from ..insertion._selection cimport Selection
from ..plan._plan cimport Mark
from ..plan._usage cimport Spot
from ._operator cimport Operator, Removed


cdef enum:
    MOST_STRINGS = 8


cdef struct RuinParams:
    # As in OperatorParams.
    int longest_string, candidates
    double retry, focus, aligned, pass_over, trimming, part_orders
    double whole_batches, same_recipe, at_due


cdef class RuinAndRecreate(Operator):
    cdef RuinParams ruin_params
    cdef Mark mark
    cdef Selection selection
    cdef bint has_optional_jobs
    # Where each string was.
    cdef int string_count
    cdef int32_t[MOST_STRINGS] machines, times

    # A subclass defines these two. Each returns whether it succeeded.
    cdef int move(self) except -1 nogil
    cdef int insert(self, const Removed* removed, bint must_place_all) except -1 nogil

    cdef int ruin(self, int most_strings, int steps) except -1 nogil
    cdef int recreate(self) except -1 nogil
    cdef int recreate_with_choice(self) except -1 nogil
    cdef int offer(self, const Removed* removed, bint is_trimmed) except -1 nogil
    cdef int remove(self, int job) except -1 nogil
    cdef int remove_from_batch(self, int leader) except -1 nogil
    cdef int draw_of_recipe(self, int job) noexcept nogil
    cdef int remove_linked(self, int first, int most) except -1 nogil
    cdef int remove_string(self, int machine, int time, int length) except -1 nogil
    cdef int job_near(self, int machine, int time) noexcept nogil
    cdef int draw_seed(self) noexcept nogil
    cdef int draw_absent(self, bint is_optional) noexcept nogil
    cdef int draw_user(self, Spot spot) noexcept nogil
    cdef bint uses(self, int job, Spot spot) noexcept nogil
