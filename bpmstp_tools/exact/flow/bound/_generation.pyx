"""The loop of column generation, with Wentges smoothing: for a horizon's relaxation, and for a node of the tree."""

from libc.string cimport memcpy

from ._master cimport Master, forget_columns, optimise

# After a pricing that adds no column, the best duals' share in the next ones falls by this much.
cdef double LESS_SMOOTHING = 0.5


cdef class ColumnGeneration:
    """A subclass prices, and says when to stop."""

    cdef bint add_columns(self, Master* master, int rows, double weight) except -1 nogil:
        """Raise `bound` by the duals of the first `rows`. `weight` is the first smoothing. False if cut short."""
        cdef int row, known
        cdef double bound
        cdef bint is_stalled, was_exact = False
        while self.bound <= self.cutoff:
            if self.is_spent(master):
                return False
            is_stalled = not optimise(master, self.tolerance) and was_exact
            if master.column_count > 5 * master.rows + 20:
                forget_columns(master, master.rows + 10)
            if self.is_done(master, is_stalled):
                break
            for row in range(rows):
                self.trial[row] = weight * self.centre[row] + (1 - weight) * master.dual[row]
            known = master.column_count
            bound = self.price(master, &self.trial[0])
            if bound > self.bound:
                self.bound = bound
                memcpy(&self.centre[0], &self.trial[0], rows * sizeof(double))
            was_exact = weight == 0
            weight = self.smoothing if master.column_count > known else max(weight - LESS_SMOOTHING, 0.0)
        return True

    cdef double price(self, Master* master, const double* duals) except? -1 nogil:
        """Return the bound that `duals` give. Paths that improve the master join it."""
        return 0

    cdef bint is_spent(self, Master* master) noexcept nogil:
        return True

    cdef bint is_done(self, Master* master, bint is_stalled) except -1 nogil:
        """`is_stalled` if the master's own duals were priced, and that changed nothing."""
        return True
