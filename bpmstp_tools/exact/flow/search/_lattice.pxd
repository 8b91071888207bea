# A lattice of whole-number vectors in Hermite normal form, which gives each class modulo the lattice one name.

from libc.stdint cimport int64_t
from libc.stdlib cimport llabs


cdef struct Lattice:
    int size
    # Row i is all zero, or begins in column i with a positive entry.
    int64_t* rows
    # Set once an entry has left the range in which no product overflows. No result can be trusted after that.
    bint has_overflowed


cdef inline void take_away(Lattice* lattice, int64_t* vector, const int64_t* row, int column) noexcept nogil:
    """Subtract the multiple of `row` that leaves the least entry that is not negative in `column`."""
    cdef int index
    cdef int64_t sizes = 0, times = vector[column]
    if lattice.has_overflowed:
        return
    if row[column] != 1:
        times = vector[column] // row[column] - (vector[column] % row[column] < 0)
    for index in range(column, lattice.size):
        vector[index] -= times * row[index]
        sizes |= llabs(vector[index])
    lattice.has_overflowed = sizes >= 1 << 29


cdef inline bint reduce(Lattice* lattice, int64_t* vector, int first_column) noexcept nogil:
    """Make `vector` the name of its class, from `first_column` on. Return whether anything is left of it."""
    cdef int column
    cdef int64_t* row
    cdef int64_t left = 0
    for column in range(first_column, lattice.size):
        if vector[column]:
            row = lattice.rows + column * lattice.size
            if row[column] and not 0 < vector[column] < row[column]:
                take_away(lattice, vector, row, column)
            left |= vector[column]
    return left != 0


cdef inline void enlarge(Lattice* lattice, int64_t* vector) noexcept nogil:
    """Grow the lattice to hold `vector`, by Euclid's algorithm on each column. This uses the vector up."""
    cdef int column, index
    cdef int64_t sign
    cdef int64_t* row
    if not reduce(lattice, vector, 0):
        return
    for column in range(lattice.size):
        row = lattice.rows + column * lattice.size
        while vector[column] and not lattice.has_overflowed:
            sign = 1 if vector[column] > 0 else -1
            for index in range(column, lattice.size):
                row[index], vector[index] = sign * vector[index], row[index]
            take_away(lattice, vector, row, column)
    for column in range(lattice.size - 2, -1, -1):
        reduce(lattice, lattice.rows + column * lattice.size, column + 1)
