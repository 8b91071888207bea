from libc.stdint cimport int64_t

cdef enum:
    # The tag of a column that is +1 or -1 in one row: a slack, or a penalised artificial.
    UNIT = -1


cdef struct Column:
    double cost
    double reduced  # its reduced cost, as of the last pricing of the pool
    double alpha  # its entry in the pivot row
    double scale  # one over its length
    int first, last  # its entries
    int row  # where it is basic, or -1
    int64_t tag  # the owner's handle on it


cdef struct Entry:
    int row
    float value  # a small whole number


cdef struct Master:
    int rows, column_count, column_room, entry_count, entry_room
    int age  # pivots since the inverse was last computed afresh
    int64_t work  # a count of arithmetic done, for effort limits that do not depend on the clock
    Column* columns
    Entry* entries
    int* basis
    double* rhs
    double* value  # of the basic columns
    double* dual
    double* direction
    double* inverse


cdef Master* new_master(int rows) except NULL nogil
cdef Master* copy_master(Master* source, int extra_rows) except NULL nogil
cdef void free_master(Master* master) noexcept nogil
cdef int add_column(Master* master, double cost, const double* dense, int64_t tag) except -1 nogil
cdef int add_unit(Master* master, int row, int sign, double cost) except -1 nogil
cdef int add_row(Master* master, const double* coefficients, double rhs, int sign, double penalty) except -1 nogil
cdef void forget_columns(Master* master, int keep) noexcept nogil
cdef void reset_basis(Master* master) noexcept nogil
cdef int optimise(Master* master, double tolerance) except -1 nogil
cdef double objective(const Master* master) noexcept nogil
