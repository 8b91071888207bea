cimport cython
from libc.stdint cimport int32_t

from ....model.rules._rules cimport Rules
from ....model.rules._tables cimport Use
from ..plan._usage cimport Usage


@cython.final
cdef class Layout:
    cdef Rules rules
    cdef Usage usage
    cdef int horizon
    # By job. One with no place is on machine -1.
    cdef int32_t* machine
    cdef int32_t* start
    cdef int32_t* end
    # The start and the end in the machine's open time.
    cdef int32_t* open_start
    cdef int32_t* open_end
    # Each machine's jobs are a list in the order of their starts, which ends with -1.
    cdef int32_t* first_job
    cdef int32_t* next
    cdef Use* uses

    cdef int32_t* new_numbers(self, Py_ssize_t count) except NULL
    cdef void empty(self, int horizon) noexcept nogil
    cdef int place(self, int job, int machine, int start) except -1 nogil
    cdef int lift(self, int job) except -1 nogil
    cdef int add_job(self, int job, int sign) except -1 nogil
    cdef bint adds_to_overload(self, int job) noexcept nogil
