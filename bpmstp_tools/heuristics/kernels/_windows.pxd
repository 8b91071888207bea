# A window is a run of slots as long as a job. These are the queries for the cheapest among a range of starts.

from libc.stdint cimport INT64_MAX, int32_t, int64_t

cdef extern from *:
    int leading_zeros "__builtin_clz"(unsigned int value) noexcept nogil

cdef enum:
    NONE = -1
    SHORT = 12  # in a table too large for the cache, a scan of this many starts beats a look-up


# The earliest of the cheapest windows.
cdef struct Window:
    int64_t price  # the sum of its slots' prices; INT64_MAX where there is no window
    int32_t start
    int32_t ties  # how many have this price


# A sparse table of one duration's windows, over blocks of 2**shift starts. Entry [level * blocks + block]
# is about the 2**level blocks from there.
cdef struct WindowTable:
    const int64_t* prefix
    int32_t duration
    int32_t shift
    int32_t blocks
    int32_t* starts
    int32_t* ties


cdef inline Window no_window() noexcept nogil:
    return Window(INT64_MAX, NONE, 0)


cdef inline Window cheaper(Window early, Window late) noexcept nogil:
    # Masks in place of branches, which would be mispredicted half of the time.
    cdef int32_t early_ties = -<int32_t>(early.price <= late.price), late_ties = -<int32_t>(late.price <= early.price)
    return Window(
        min(early.price, late.price),
        (early.start & early_ties) | (late.start & ~early_ties),
        (early.ties & early_ties) + (late.ties & late_ties),
    )


cdef inline Window scan_windows(const int64_t* prefix, int32_t span, int32_t first, int32_t stop) noexcept nogil:
    """The cheapest of the windows of `span` slots that start in [first, stop)."""
    cdef int64_t price, least = INT64_MAX
    cdef int32_t start, earliest = NONE, ties = 0
    for start in range(first, stop):
        price = prefix[start + span] - prefix[start]
        ties = (ties & -<int32_t>(least <= price)) + (price <= least)
        earliest = start if price < least else earliest
        least = min(least, price)
    return Window(least, earliest, ties)


cdef inline Window table_entry(const WindowTable* table, int level, int32_t block) noexcept nogil:
    cdef int32_t entry = level * table.blocks + block, start = table.starts[entry]
    return Window(table.prefix[start + table.duration] - table.prefix[start], start, table.ties[entry])


cdef inline Window tally_windows(const WindowTable* table, int32_t first, int32_t stop) noexcept nogil:
    """The cheapest of the windows that start in [first, stop)."""
    cdef int32_t block = (first + (1 << table.shift) - 1) >> table.shift, stop_block = stop >> table.shift
    cdef int level
    if block >= stop_block:
        return scan_windows(table.prefix, table.duration, first, stop)
    cdef Window best = scan_windows(table.prefix, table.duration, first, block << table.shift)
    while block < stop_block:
        level = 31 - leading_zeros(stop_block - block)
        best = cheaper(best, table_entry(table, level, block))
        block += 1 << level
    if table.shift:
        best = cheaper(best, scan_windows(table.prefix, table.duration, stop_block << table.shift, stop))
    return best


cdef inline Window cheapest_in_blocks(const WindowTable* table, int32_t block, int32_t stop) noexcept nogil:
    cdef int level = 31 - leading_zeros(stop - block)
    return cheaper(table_entry(table, level, block), table_entry(table, level, stop - (1 << level)))


cdef inline Window cheapest_across_blocks(const WindowTable* table, int32_t first, int32_t stop) noexcept nogil:
    if stop - first <= SHORT + (2 << table.shift):
        return scan_windows(table.prefix, table.duration, first, stop)
    cdef int32_t block = (first >> table.shift) + 1, stop_block = stop >> table.shift
    cdef Window early = scan_windows(table.prefix, table.duration, first, block << table.shift)
    cdef Window late = scan_windows(table.prefix, table.duration, stop_block << table.shift, stop)
    return cheaper(cheaper(early, cheapest_in_blocks(table, block, stop_block)), late)


cdef inline Window cheapest_window(const WindowTable* table, int32_t first, int32_t stop) noexcept nogil:
    """As `tally_windows` on a range that is not empty, but faster, and with no true count of ties."""
    return cheapest_across_blocks(table, first, stop) if table.shift else cheapest_in_blocks(table, first, stop)
