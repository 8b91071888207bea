"""The restricted master of column generation: min cost.x, with A x = rhs and x >= 0, by the revised simplex method.

It has some twenty rows and is solved again thousands of times a front, each time a few pivots from the last
optimum, so it keeps a dense inverse. Every row has unit columns of both signs, so it is never infeasible.
No proof rests on it: callers use its duals as multipliers, which give a valid bound whatever they are.
"""

from libc.math cimport INFINITY, fabs, sqrt
from libc.stdint cimport int64_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memmove, memset

from ....runtime._memory cimport resize, zeroed
from ....runtime._vector cimport add_multiple

# A basic value this far below 0 counts as 0, and a smaller pivot would blow rounding errors up.
cdef double FEASIBLE = 1e-8
cdef double SMALLEST_PIVOT = 1e-7


cdef Master* new_master(int rows) except NULL nogil:
    cdef Master* master = <Master*>zeroed(1, sizeof(Master))
    master.rows = rows
    master.basis = <int*>zeroed(rows, sizeof(int))
    master.rhs = <double*>zeroed(<Py_ssize_t>rows * (rows + 4), sizeof(double))
    master.value = master.rhs + rows
    master.dual = master.value + rows
    master.direction = master.dual + rows
    master.inverse = master.direction + rows
    return master


cdef void free_master(Master* master) noexcept nogil:
    if master:
        free(master.columns)
        free(master.entries)
        free(master.basis)
        free(master.rhs)
        free(master)


cdef int make_room(Master* master, int columns, int entries) except -1 nogil:
    if master.column_count + columns > master.column_room:
        master.column_room = 2 * (master.column_count + columns)
        resize(&master.columns, master.column_room, sizeof(Column))
    if master.entry_count + entries > master.entry_room:
        master.entry_room = 2 * (master.entry_count + entries)
        resize(&master.entries, master.entry_room, sizeof(Entry))
    return 0


cdef Master* copy_master(Master* source, int extra_rows) except NULL nogil:
    """A copy with 0 or 1 empty rows more. An empty row must be filled by add_row."""
    cdef Master* master = new_master(source.rows + extra_rows)
    cdef int row, rows = source.rows
    make_room(master, source.column_count + 1, source.entry_count + 1)
    master.column_count, master.entry_count, master.age = source.column_count, source.entry_count, source.age
    memcpy(master.columns, source.columns, source.column_count * sizeof(Column))
    memcpy(master.entries, source.entries, source.entry_count * sizeof(Entry))
    memcpy(master.basis, source.basis, rows * sizeof(int))
    memcpy(master.rhs, source.rhs, rows * sizeof(double))
    for row in range(rows):
        memcpy(master.inverse + row * master.rows, source.inverse + row * rows, rows * sizeof(double))
    return master


cdef Column* open_column(Master* master, double cost, int64_t tag) noexcept nogil:
    cdef Column* column = master.columns + master.column_count
    column[0] = Column(cost, 0, 0, 1, master.entry_count, master.entry_count, -1, tag)
    master.column_count += 1
    return column


cdef int add_column(Master* master, double cost, const double* dense, int64_t tag) except -1 nogil:
    cdef int row
    cdef double square = 0
    make_room(master, 1, master.rows)
    cdef Column* column = open_column(master, cost, tag)
    for row in range(master.rows):
        master.entries[column.last] = Entry(row, <float>dense[row])
        column.last += dense[row] != 0
        square += dense[row] * dense[row]
    column.scale = 1 / sqrt(square)
    master.entry_count = column.last
    return 0


cdef int add_unit(Master* master, int row, int sign, double cost) except -1 nogil:
    make_room(master, 1, 1)
    open_column(master, cost, UNIT).last += 1
    master.entries[master.entry_count] = Entry(row, sign)
    master.entry_count += 1
    return 0


cdef int add_row(Master* master, const double* coefficients, double rhs, int sign, double penalty) except -1 nogil:
    """Fill the empty last row with one of `coefficients` a column, and make its slack, of that `sign`, basic."""
    cdef int index, row, shift = 0, last = master.rows - 1
    cdef Column* column
    cdef double* target = master.inverse + last * master.rows
    for index in range(master.column_count):
        shift += coefficients[index] != 0
    make_room(master, 0, shift)
    master.entry_count += shift
    for index in range(master.column_count - 1, -1, -1):
        column = master.columns + index
        if coefficients[index] != 0:
            shift -= 1
            master.entries[column.last + shift] = Entry(last, <float>coefficients[index])
        memmove(
            master.entries + column.first + shift,
            master.entries + column.first,
            (column.last - column.first) * sizeof(Entry),
        )
        column.first += shift
        column.last += shift + (coefficients[index] != 0)
    for row in range(last):
        subtract(target, master.inverse + row * master.rows, sign * coefficients[master.basis[row]], last)
    target[last] = sign
    master.rhs[last] = rhs
    master.basis[last] = master.column_count
    add_unit(master, last, sign, 0)
    master.columns[master.basis[last]].row = last
    return add_unit(master, last, -sign, penalty)


cdef void forget_columns(Master* master, int keep) noexcept nogil:
    """Drop all but about `keep` of the columns that are neither basic nor units: those of worst reduced cost."""
    cdef int index, size, kept = 0, count
    cdef double total, limit = INFINITY
    cdef Column column
    for _ in range(8):
        total, count = 0, 0
        for index in range(master.column_count):
            column = master.columns[index]
            if column.tag != UNIT and column.row < 0 and column.reduced <= limit:
                total += column.reduced
                count += 1
        if count <= keep:
            break
        limit = total / count
    count -= keep
    master.entry_count = 0
    for index in range(master.column_count):
        column = master.columns[index]
        if column.tag != UNIT and column.row < 0:
            if column.reduced > limit:
                continue
            count -= 1
            if count >= 0:
                continue
        size = column.last - column.first
        memmove(master.entries + master.entry_count, master.entries + column.first, size * sizeof(Entry))
        column.first, column.last = master.entry_count, master.entry_count + size
        master.entry_count += size
        if column.row >= 0:
            master.basis[column.row] = kept
        master.columns[kept] = column
        kept += 1
    master.column_count = kept


cdef inline void subtract(double* target, const double* source, double factor, int size) noexcept nogil:
    if factor != 0:
        add_multiple(target, source, -factor, size)


cdef inline double dot(const Master* master, const Column* column, const double* dense) noexcept nogil:
    cdef int index
    cdef double total = 0
    for index in range(column.first, column.last):
        total += master.entries[index].value * dense[master.entries[index].row]
    return total


cdef void reset_basis(Master* master) noexcept nogil:
    """The feasible basis of unit columns."""
    cdef int index
    cdef Entry entry
    memset(master.inverse, 0, master.rows * master.rows * sizeof(double))
    for index in range(master.column_count):
        master.columns[index].row = -1
        if master.columns[index].tag == UNIT:
            entry = master.entries[master.columns[index].first]
            if (entry.value > 0) == (master.rhs[entry.row] >= 0):
                master.columns[index].row = entry.row
                master.basis[entry.row] = index
                master.inverse[entry.row * master.rows + entry.row] = entry.value
    master.age = 0


cdef void find_direction(Master* master, int entering) noexcept nogil:
    cdef int row
    for row in range(master.rows):
        master.direction[row] = dot(master, master.columns + entering, master.inverse + row * master.rows)


cdef void eliminate(Master* master, int leaving) noexcept nogil:
    cdef int row, rows = master.rows
    cdef double* pivot_row = master.inverse + leaving * rows
    cdef double factor = 1 / master.direction[leaving]
    for row in range(rows):
        pivot_row[row] *= factor
    for row in range(rows):
        if row != leaving and fabs(master.direction[row]) > 1e-13:
            subtract(master.inverse + row * rows, pivot_row, master.direction[row], rows)
    master.work += rows * rows // 4


cdef void invert(Master* master) noexcept nogil:
    """Compute the inverse afresh, which sheds the rounding errors of its updates."""
    cdef int index, row, best, rows = master.rows
    memset(master.inverse, 0, rows * rows * sizeof(double))
    for row in range(rows):
        master.inverse[row * rows + row] = 1
        master.basis[row] = -1
    for index in range(master.column_count):
        if master.columns[index].row < 0:
            continue
        find_direction(master, index)
        best = -1
        for row in range(rows):
            if master.basis[row] < 0 and (best < 0 or fabs(master.direction[row]) > fabs(master.direction[best])):
                best = row
        if not fabs(master.direction[best]) > 1e-9:
            reset_basis(master)
            return
        eliminate(master, best)
        master.basis[best] = index
        master.columns[index].row = best
    master.age = 0


cdef void find_solution(Master* master) noexcept nogil:
    cdef int row, index, rows = master.rows
    cdef double total
    memset(master.dual, 0, rows * sizeof(double))
    for row in range(rows):
        total = 0
        for index in range(rows):
            total += master.inverse[row * rows + index] * master.rhs[index]
        master.value[row] = total
        subtract(master.dual, master.inverse + row * rows, -master.columns[master.basis[row]].cost, rows)
    master.work += rows * rows


cdef void pivot(Master* master, int entering, int leaving, double step) noexcept nogil:
    subtract(master.value, master.direction, step, master.rows)
    master.value[leaving] = step
    eliminate(master, leaving)
    subtract(master.dual, master.inverse + leaving * master.rows, -master.columns[entering].reduced, master.rows)
    master.columns[master.basis[leaving]].row = -1
    master.columns[entering].row = leaving
    master.basis[leaving] = entering
    master.age += 1


cdef int price_pool(Master* master, double tolerance) noexcept nogil:
    """Update the reduced costs. Return the column that is best to enter, or -1."""
    cdef int index, best = -1
    cdef double steepest = 0
    cdef Column* column
    for index in range(master.column_count):
        column = master.columns + index
        column.reduced = 0 if column.row >= 0 else column.cost - dot(master, column, master.dual)
        if column.reduced < -tolerance and column.reduced * column.scale < steepest:
            best, steepest = index, column.reduced * column.scale
    master.work += master.entry_count
    return best


cdef bint primal_step(Master* master, double tolerance) noexcept nogil:
    cdef int row, leaving = -1, entering = price_pool(master, tolerance)
    cdef double limit = INFINITY, largest = SMALLEST_PIVOT
    if entering < 0:
        return False
    find_direction(master, entering)
    # Harris's test: among the rows that nearly tie, the largest pivot.
    for row in range(master.rows):
        if master.direction[row] > SMALLEST_PIVOT:
            limit = min(limit, (max(master.value[row], 0.0) + 0.1 * FEASIBLE) / master.direction[row])
    for row in range(master.rows):
        if master.direction[row] > largest and master.value[row] <= limit * master.direction[row]:
            leaving, largest = row, master.direction[row]
    if leaving < 0:
        return False
    pivot(master, entering, leaving, max(master.value[leaving], 0.0) / largest)
    return True


cdef int most_negative(const Master* master) noexcept nogil:
    cdef int row, index, worst = -1
    cdef double square, score = 0
    for row in range(master.rows):
        if master.value[row] < -FEASIBLE:
            square = 0
            for index in range(row * master.rows, (row + 1) * master.rows):
                square += master.inverse[index] * master.inverse[index]
            if master.value[row] * master.value[row] > score * square:
                worst, score = row, master.value[row] * master.value[row] / square
    return worst


cdef bint dual_step(Master* master, int leaving, double tolerance) noexcept nogil:
    cdef int index, entering = -1
    cdef double step, limit = INFINITY, largest = 0
    cdef Column* column
    for index in range(master.column_count):
        column = master.columns + index
        column.alpha = 0 if column.row >= 0 else -dot(master, column, master.inverse + leaving * master.rows)
        if column.alpha > SMALLEST_PIVOT:
            limit = min(limit, (max(column.reduced, 0.0) + tolerance) / column.alpha)
    for index in range(master.column_count):
        column = master.columns + index
        if column.alpha > max(largest, SMALLEST_PIVOT) and column.reduced <= limit * column.alpha:
            entering, largest = index, column.alpha
    master.work += master.entry_count
    if entering < 0:
        return False
    step = max(master.columns[entering].reduced, 0.0) / largest
    for index in range(master.column_count):
        master.columns[index].reduced -= step * master.columns[index].alpha
    master.columns[master.basis[leaving]].reduced = step
    find_direction(master, entering)
    pivot(master, entering, leaving, master.value[leaving] / master.direction[leaving])
    return True


cdef void restore_feasibility(Master* master, double tolerance) noexcept nogil:
    cdef int leaving
    price_pool(master, tolerance)
    for _ in range(20 + 5 * master.rows):
        leaving = most_negative(master)
        if leaving < 0:
            find_solution(master)
            return
        if not dual_step(master, leaving, tolerance):
            break
    reset_basis(master)
    find_solution(master)


cdef int optimise(Master* master, double tolerance) except -1 nogil:
    """Solve again after any change of columns, costs or right-hand sides. Return the number of primal pivots."""
    cdef int pivots = 0
    if master.age > 50 + 4 * master.rows:
        invert(master)
    find_solution(master)
    if most_negative(master) >= 0:
        restore_feasibility(master, tolerance)
    while pivots < 50 + 4 * master.rows and primal_step(master, tolerance):
        pivots += 1
    return pivots


cdef double objective(const Master* master) noexcept nogil:
    cdef int row
    cdef double total = 0
    for row in range(master.rows):
        total += master.value[row] * master.columns[master.basis[row]].cost
    return total
