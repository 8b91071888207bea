from cpython.pythread cimport PyThread_type_lock
from libc.stdint cimport int32_t, int64_t

from ...runtime._memory cimport Scratch
from ._windows cimport WindowTable


cdef class Problem:
    cdef int32_t jobs, machines, slots
    cdef int32_t* duration
    cdef int64_t* rate
    cdef int64_t* prefix
    cdef int64_t lowest_price, highest_price
    # Each slot has a rank of its own, the dearest first.
    cdef int32_t* rank
    cdef int64_t* ranked_price
    # Jobs of one duration form a group, the longest first.
    # Group g is grouped[group_begin[g]:group_begin[g + 1]].
    cdef int32_t groups
    cdef int32_t* grouped
    cdef int32_t* group_begin
    cdef WindowTable* tables
    cdef int32_t* table_entries
    cdef Py_ssize_t table_size
    cdef PyThread_type_lock table_lock
    cdef Scratch memory

    cdef int rank_slots(self) except -1
    cdef int group_jobs(self) except -1
    cdef int reserve_tables(self, Py_ssize_t budget) except -1
    cdef const WindowTable* windows(self, int32_t group) noexcept nogil


cdef inline int64_t job_cost(Problem problem, int32_t job, int32_t machine, int32_t start) noexcept nogil:
    return problem.rate[machine] * (problem.prefix[start + problem.duration[job]] - problem.prefix[start])
