# Exchange Search's index of the EPS-Is of one length, here called openings.
#
# Two openings that hold jobs of the same durations give the same rearrangement wherever they are
# swapped to, so of one such kind only the opening with the cheapest idle slots can be the best move.
# Each kind is a pairing heap by that cost.

from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint32_t, uint64_t

from ._windows cimport NONE


cdef struct Opening:
    int64_t idle_cost  # what filling its idle slots adds to the cost
    int64_t found_at  # the number of moves made before it was found
    int32_t start
    int32_t before  # the node before its first job
    int32_t jobs
    int32_t child
    int32_t sibling


cdef struct Kind:
    int64_t idle_cost  # that of `cheapest`; INT64_MAX if the kind has no opening left
    int32_t idle
    int32_t cheapest
    int64_t verified_at  # when `cheapest` was last seen to be still there
    int64_t changed_at  # when its surroundings last changed before that
    uint64_t signature
    uint32_t bucket


cdef struct Openings:
    Opening* pool
    int32_t count
    Kind* kinds
    int32_t kind_count
    int32_t* buckets  # an open-addressed table of kinds by signature: index + 1, or 0
    uint32_t mask


cdef inline uint64_t signature_of(uint64_t duration) noexcept nogil:
    """A hash whose sum over jobs tells their durations. A collision could only hide a move."""
    cdef uint64_t mixed = duration * 0x9E3779B97F4A7C15ULL
    mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9ULL
    mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EBULL
    return mixed ^ (mixed >> 31)


cdef inline void clear_openings(Openings* index) noexcept nogil:
    cdef int32_t kind
    for kind in range(index.kind_count):
        index.buckets[index.kinds[kind].bucket] = 0
    index.count = index.kind_count = 0


cdef inline int32_t meld(Opening* pool, int32_t one, int32_t other) noexcept nogil:
    if one == NONE:
        return other
    if pool[other].idle_cost < pool[one].idle_cost:
        one, other = other, one
    pool[other].sibling = pool[one].child
    pool[one].child = other
    return one


cdef inline void add_opening(Openings* index, Opening opening, uint64_t signature, int32_t idle) noexcept nogil:
    cdef uint32_t bucket = signature & index.mask
    while index.buckets[bucket] and index.kinds[index.buckets[bucket] - 1].signature != signature:
        bucket = (bucket + 1) & index.mask
    if not index.buckets[bucket]:
        index.kinds[index.kind_count] = Kind(0, idle, NONE, NONE, NONE, signature, bucket)
        index.kind_count += 1
        index.buckets[bucket] = index.kind_count
    cdef Kind* kind = &index.kinds[index.buckets[bucket] - 1]
    if kind.idle != idle:
        return
    index.pool[index.count] = opening
    kind.cheapest = meld(index.pool, kind.cheapest, index.count)
    kind.idle_cost = index.pool[kind.cheapest].idle_cost
    kind.verified_at = NONE
    index.count += 1


cdef inline void drop_cheapest(Opening* pool, Kind* kind) noexcept nogil:
    cdef int32_t one, other, rest = pool[kind.cheapest].child, pairs = NONE
    while rest != NONE:
        one, other = rest, pool[rest].sibling
        rest = NONE
        if other != NONE:
            rest = pool[other].sibling
            one = meld(pool, one, other)
        pool[one].sibling = pairs
        pairs = one
    kind.cheapest = NONE
    while pairs != NONE:
        one, pairs = pairs, pool[pairs].sibling
        kind.cheapest = meld(pool, kind.cheapest, one)
    kind.idle_cost = pool[kind.cheapest].idle_cost if kind.cheapest != NONE else INT64_MAX
