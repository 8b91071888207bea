# Exchange Search's work inside the slots that an EPS-J gives up: the pruning bound, and SGH on one machine.

from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport qsort

from ._problem cimport Problem
from ._windows cimport Window, scan_windows

cdef extern from *:
    int trailing_zeros "__builtin_ctzll"(unsigned long long value) noexcept nogil

cdef enum:
    FEW = 48  # up to here, sorting by insertion beats qsort


cdef inline int compare_falling(const void* left, const void* right) noexcept nogil:
    cdef int64_t one = (<const int64_t*>left)[0], other = (<const int64_t*>right)[0]
    return (one < other) - (one > other)


cdef inline void sort_falling(int64_t* values, int32_t count) noexcept nogil:
    cdef int32_t done, index
    cdef int64_t value, held
    if count > FEW:
        qsort(values, count, sizeof(int64_t), compare_falling)
        return
    # Without an early exit there is no branch to mispredict.
    for done in range(1, count):
        value = values[done]
        for index in range(done):
            held = values[index]
            values[index] = max(held, value)
            value = min(held, value)
        values[done] = value


cdef inline void sum_dearest(
    Problem problem, int32_t start, int32_t end, int64_t rate, uint64_t* marks, int64_t* dearest
) noexcept nogil:
    """Set dearest[n] to the cost of the n dearest slots of [start, end): the most that n idle ones can save.

    `marks` sorts them. It has a bit for each rank, then a bit for each of those words, and is left all zero.
    """
    cdef int32_t slot, rank, block, word, count = 0
    cdef uint64_t* blocks = marks + (problem.slots >> 6) + 1
    cdef uint64_t words, ranks
    for slot in range(start, end):
        rank = problem.rank[slot]
        marks[rank >> 6] |= <uint64_t>1 << (rank & 63)
        blocks[rank >> 12] |= <uint64_t>1 << (rank >> 6 & 63)
    dearest[0] = 0
    for block in range((problem.slots >> 12) + 1):
        words, blocks[block] = blocks[block], 0
        while words:
            word = block << 6 | trailing_zeros(words)
            words &= words - 1
            ranks, marks[word] = marks[word], 0
            while ranks:
                dearest[count + 1] = dearest[count] + rate * problem.ranked_price[word << 6 | trailing_zeros(ranks)]
                ranks &= ranks - 1
                count += 1


cdef inline Window take_cheapest(const int64_t* free, int32_t length, int32_t duration, int64_t* rest) noexcept nogil:
    """One SGH step, with ties to the earliest. `free` and `rest` are prefix sums over the free slots."""
    cdef Window best = scan_windows(free, duration, 0, length - duration + 1)
    cdef int32_t slot
    if rest != NULL:
        if rest != free:
            for slot in range(best.start + 1):
                rest[slot] = free[slot]
        for slot in range(best.start + 1, length - duration + 1):
            rest[slot] = free[slot + duration] - best.price
    return best
