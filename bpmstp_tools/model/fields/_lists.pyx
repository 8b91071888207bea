"""The loop that copies a list of integers. It trusts no value."""

from cpython.long cimport PyLong_AsLongLongAndOverflow, PyLong_CheckExact
from libc.stdint cimport INT32_MAX, int32_t


def copy_plain_integers(list values, int32_t[::1] out, int least):
    """Copy `values` if all are ints from `least` up that fit; else return False."""
    cdef Py_ssize_t index
    cdef int overflow
    cdef long long value
    for index in range(len(values)):
        item = values[index]
        if not PyLong_CheckExact(item):
            return False
        value = PyLong_AsLongLongAndOverflow(item, &overflow)
        if overflow or value < least or value > INT32_MAX:
            return False
        out[index] = <int32_t>value
    return True
