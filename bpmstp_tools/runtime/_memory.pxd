# The one way in which kernels allocate: zeroed blocks, with MemoryError on failure, with or without the GIL.
# A Scratch owns the blocks that live as long as a kernel does. Only a block that grows, or that belongs to a struct,
# is taken from `zeroed` or `resize` itself, and its owner frees it.

from libc.stdlib cimport calloc, realloc


cdef class Scratch:
    cdef void** blocks
    cdef Py_ssize_t used, room

    cdef void* zeros(self, Py_ssize_t count, size_t size) except NULL nogil


cdef inline void* zeroed(Py_ssize_t count, size_t size) except NULL nogil:
    cdef void* block = calloc(count + 1, size)
    if not block:
        with gil:
            raise MemoryError
    return block


cdef inline int resize(void* address, Py_ssize_t count, size_t size) except -1 nogil:
    """Reallocate the array whose pointer is at `address`."""
    cdef void* block = realloc((<void**>address)[0], (count + 1) * size)
    if not block:
        with gil:
            raise MemoryError
    (<void**>address)[0] = block
    return 0
