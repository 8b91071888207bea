"""The owner of a kernel's arrays."""

cimport cython
from libc.stdlib cimport free


@cython.final
cdef class Scratch:
    """Frees its blocks with itself."""

    cdef void* zeros(self, Py_ssize_t count, size_t size) except NULL nogil:
        if self.used == self.room:
            resize(&self.blocks, 2 * self.room + 16, sizeof(void*))
            self.room = 2 * self.room + 16
        self.blocks[self.used] = zeroed(count, size)
        self.used += 1
        return self.blocks[self.used - 1]

    def __dealloc__(self):
        for index in range(self.used):
            free(self.blocks[index])
        free(self.blocks)
