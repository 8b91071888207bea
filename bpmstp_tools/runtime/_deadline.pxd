cdef class Deadline:
    cdef double end
    cdef Deadline parent
    cdef bint passed(self) noexcept nogil
    cdef double left(self) noexcept nogil
