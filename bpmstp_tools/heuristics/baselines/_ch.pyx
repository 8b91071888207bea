"""The two steps of CH: placing jobs on their cheapest adjacent slots, and shifting blocks of jobs."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint64_t


# A machine's cheapest free location. `rank` is its place in the order of starts.
cdef struct Offer:
    int64_t cost
    int32_t start
    int32_t machine
    int32_t rank


cdef inline bint is_better(const Offer* a, const Offer* b) noexcept nogil:
    if a.cost != b.cost:
        return a.cost < b.cost
    return a.start < b.start if a.start != b.start else a.machine < b.machine


cdef void sift_down(Offer* heap, int size, int index) noexcept nogil:
    cdef Offer moving = heap[index]
    cdef int child
    while 2 * index + 1 < size:
        child = 2 * index + 1
        child += child + 1 < size and is_better(&heap[child + 1], &heap[child])
        if not is_better(&heap[child], &moving):
            break
        heap[index] = heap[child]
        index = child
    heap[index] = moving


cdef inline uint64_t bits_of(int word, int start, int end) noexcept nogil:
    """The slots from `start` to `end` that fall in one word of a bit set."""
    cdef uint64_t every = ~(<uint64_t>0)
    return (every << max(start - 64 * word, 0)) & (every >> max(64 * word + 64 - end, 0))


cdef inline bint is_free(const uint64_t* busy, int start, int end) noexcept nogil:
    cdef int word
    for word in range(start >> 6, (end + 63) >> 6):
        if busy[word] & bits_of(word, start, end):
            return False
    return True


cdef class Construction:
    """A schedule being built within `horizon`. An unplaced job has -1 in `machine` and `start`."""

    cdef readonly object machine, start
    cdef readonly int makespan
    cdef int horizon
    cdef const int64_t[::1] rates, prefix
    cdef uint64_t[:, ::1] busy
    cdef unsigned char[::1] heap_bytes

    def __init__(self, int job_count, const int64_t[::1] rates, const int64_t[::1] prefix, int horizon):
        self.rates, self.prefix, self.horizon = rates, prefix, horizon
        self.machine, self.start = np.full((2, job_count), -1, np.int32)
        self.busy = np.zeros((rates.shape[0], horizon // 64 + 1), np.uint64)
        self.heap_bytes = np.empty((rates.shape[0] + 1) * sizeof(Offer), np.uint8)

    cdef inline bint advance(self, Offer* offer, const int32_t* starts, int count, int duration) noexcept nogil:
        """Move `offer` on to its machine's next free location. Slots only fill up, so it never has to go back."""
        cdef int64_t rate = self.rates[offer.machine]
        cdef const uint64_t* busy = &self.busy[offer.machine, 0]
        cdef int rank, start
        for rank in range(offer.rank + 1, count):
            # At rate 0 every start costs the same, so the earliest is the best.
            start = starts[rank] if rate else rank
            if start + duration <= self.horizon and is_free(busy, start, start + duration):
                offer.rank, offer.start = rank, start
                offer.cost = rate * (self.prefix[start + duration] - self.prefix[start])
                return True
        return False

    def place(self, const int32_t[::1] jobs, int duration, const int32_t[::1] starts):
        """Place `jobs`, all of one duration, and return how many found room.

        `starts` holds every start of such a job, by rising price and then by time.
        """
        cdef int32_t[::1] machine = self.machine, start = self.start
        cdef Offer* heap = <Offer*>&self.heap_bytes[0]
        cdef int index, word, end, size = 0, placed = 0
        with nogil:
            for index in range(self.rates.shape[0]):
                heap[size].machine, heap[size].rank = index, -1
                size += self.advance(&heap[size], &starts[0], starts.shape[0], duration)
            for index in reversed(range(size // 2)):
                sift_down(heap, size, index)
            while size and placed < jobs.shape[0]:
                machine[jobs[placed]], start[jobs[placed]] = heap.machine, heap.start
                placed += 1
                end = heap.start + duration
                self.makespan = max(self.makespan, end)
                for word in range(heap.start >> 6, (end + 63) >> 6):
                    self.busy[heap.machine, word] |= bits_of(word, heap.start, end)
                if not self.advance(heap, &starts[0], starts.shape[0], duration):
                    size -= 1
                    heap[0] = heap[size]
                sift_down(heap, size, 0)
        return placed


cdef int best_start(const int64_t* prefix, int start, int length, int earliest, int latest) noexcept nogil:
    """The earliest of the cheapest starts, if it is cheaper than `start`."""
    cdef int other, best = start
    cdef int64_t price, least = prefix[start + length] - prefix[start]
    for other in range(earliest, latest + 1):
        price = prefix[other + length] - prefix[other]
        if price < least:
            best, least = other, price
    return best


cdef bint shift_once(
    const int32_t* jobs, int count, const int32_t* durations, int32_t* start, const int64_t* prefix, int limit
) noexcept nogil:
    """Slide each block of one machine's `jobs` to its cheapest place between its neighbours. True if any moved."""
    cdef int index, begin, end, shift, first = 0, after, earliest = 0
    cdef bint moved = False
    while first < count:
        begin = end = start[jobs[first]]
        after = first
        while after < count and start[jobs[after]] == end:
            end += durations[jobs[after]]
            after += 1
        shift = best_start(
            prefix, begin, end - begin, earliest, (start[jobs[after]] if after < count else limit) - (end - begin)
        ) - begin
        if shift:
            moved = True
            for index in range(first, after):
                start[jobs[index]] += shift
        first, earliest = after, end + shift
    return moved


def shift_blocks(
    const int32_t[::1] jobs,
    const int32_t[::1] durations,
    const int64_t[::1] rates,
    const int64_t[::1] prefix,
    const int32_t[::1] machine,
    int32_t[::1] start,
    int limit,
):
    """Shift blocks within `limit` until none gets cheaper. `jobs` are the placed ones, by machine and then by start."""
    cdef int first = 0, after
    with nogil:
        while first < jobs.shape[0]:
            after = first
            while after < jobs.shape[0] and machine[jobs[after]] == machine[jobs[first]]:
                after += 1
            if rates[machine[jobs[first]]]:
                while shift_once(&jobs[first], after - first, &durations[0], &start[0], &prefix[0], limit):
                    pass
            first = after
