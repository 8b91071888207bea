"""How Python tells a kernel that holds no GIL to stop."""

from libc.math cimport INFINITY
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec


cdef double now() noexcept nogil:
    cdef timespec time
    clock_gettime(CLOCK_MONOTONIC, &time)
    return time.tv_sec + 1e-9 * time.tv_nsec


cdef class Deadline:
    """Passes after `seconds`, when cancelled from any thread, or when its `parent` does."""

    def __init__(self, seconds=None, Deadline parent=None):
        self.end = INFINITY if seconds is None else now() + float(seconds)
        self.parent = parent

    cdef double left(self) noexcept nogil:
        cdef double own = self.end - now()
        return own if self.parent is None else min(own, self.parent.left())

    cdef bint passed(self) noexcept nogil:
        return self.left() <= 0

    def cancel(self):
        self.end = -INFINITY

    @property
    def expired(self):
        return self.passed()

    @property
    def remaining(self):
        return max(self.left(), 0.0)
