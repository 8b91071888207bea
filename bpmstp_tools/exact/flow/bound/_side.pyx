"""The side rows of side_rows.py in the volume algorithm. Arrays have a row of WIDTH lanes for each side row."""

cimport cython
from libc.string cimport memset

from ._lanes cimport WIDTH, LanePricing


@cython.final
cdef class SideLanes:
    """Immutable."""

    def __init__(self, side, bint is_tied):
        self.count, self.uses = len(side), len(side.usual_amounts) if is_tied else 0
        self.use, self.slot, self.first_of_peak = side.use, side.slot, side.first_of_peak
        self.limit, self.peak_prices = side.limit.astype(float), side.peak_prices.astype(float)
        self.least, self.most = side.least.astype(float), side.most.astype(float)

    cdef void project(self, double* multipliers) noexcept nogil:
        """Move them to the nearest that are within their ranges, and within the peak charges' prices."""
        cdef Py_ssize_t row, peak, first
        cdef int lane
        cdef double least, most
        for row in range(self.count):
            least, most = self.least[row], self.most[row]
            for lane in range(WIDTH):
                multipliers[row * WIDTH + lane] = min(max(multipliers[row * WIDTH + lane], least), most)
        for peak in range(self.peak_prices.shape[0]):
            first = self.first_of_peak[peak]
            limit_sum(multipliers + first * WIDTH, self.first_of_peak[peak + 1] - first, self.peak_prices[peak])

    cdef void set_surcharges(self, LanePricing pricing, const double* multipliers) noexcept nogil:
        cdef Py_ssize_t row, at, cells = <Py_ssize_t>pricing.times * WIDTH
        cdef int lane
        cdef float* sums
        memset(pricing.surcharges, 0, self.uses * cells * sizeof(float))
        memset(pricing.rises, 0, self.uses * cells * sizeof(double))
        for row in range(self.count):
            sums = pricing.surcharges + self.use[row] * cells + (self.slot[row] + 1) * WIDTH
            for lane in range(WIDTH):
                sums[lane] += <float>multipliers[row * WIDTH + lane]
        for row in range(self.uses):
            sums = pricing.surcharges + row * cells
            for at in range(WIDTH, cells):
                sums[at] += sums[at - WIDTH]

    cdef void find_excess(self, LanePricing pricing, double* excess) noexcept nogil:
        """By how much the paths that were traced pass each row's limit."""
        cdef Py_ssize_t row, at, cells = <Py_ssize_t>pricing.times * WIDTH
        cdef int lane
        cdef double limit
        cdef double* used
        for row in range(self.uses):
            used = pricing.rises + row * cells
            for at in range(WIDTH, cells):
                used[at] += used[at - WIDTH]
        for row in range(self.count):
            used, limit = pricing.rises + self.use[row] * cells + self.slot[row] * WIDTH, self.limit[row]
            for lane in range(WIDTH):
                excess[row * WIDTH + lane] = used[lane] - limit


cdef void limit_sum(double* values, Py_ssize_t rows, double most) noexcept nogil:
    """Lower all of a lane's values by one amount, but none below 0, until they sum to `most` (Michelot, 1986)."""
    cdef double[WIDTH] cuts, sums, counts
    cdef Py_ssize_t row
    cdef int lane
    cdef double above
    cdef bint is_too_much = True
    memset(cuts, 0, sizeof(cuts))
    while is_too_much:
        memset(sums, 0, sizeof(sums))
        memset(counts, 0, sizeof(counts))
        for row in range(rows):
            for lane in range(WIDTH):
                above = values[row * WIDTH + lane] - cuts[lane]
                sums[lane] += above if above > 0 else 0
                counts[lane] += 1.0 if above > 0 else 0
        is_too_much = False
        for lane in range(WIDTH):
            above = cuts[lane] + (sums[lane] - most) / max(counts[lane], 1.0)
            if sums[lane] > most * (1 + 1e-9) and above > cuts[lane]:
                cuts[lane], is_too_much = above, True
    for row in range(rows):
        for lane in range(WIDTH):
            values[row * WIDTH + lane] = max(values[row * WIDTH + lane] - cuts[lane], 0.0)
