"""The free slots of a schedule, and the cheapest location in them for a job of a given duration.

A location is a run of a machine's free slots, which may be split by busy ones. Memory follows the
number of jobs and machines, not of machine-slots.
"""

cimport cython
from libc.stdint cimport INT64_MAX

from ...runtime._random cimport below
from ._windows cimport NONE, cheaper, no_window, scan_windows, tally_windows


cdef inline Winner play(Winner left, Winner right) noexcept nogil:
    cdef Winner winner
    winner.rank = min(left.rank, right.rank)
    # Masks in place of branches, which would be mispredicted half of the time.
    winner.ties = (left.ties & -<int64_t>(left.rank <= right.rank)) + (
        right.ties & -<int64_t>(right.rank <= left.rank)
    )
    return winner


@cython.final
cdef class FreeSlots:
    """Use: `load`, then `turn_to` groups in their order, and `occupy` at most one location a job."""

    def __cinit__(self, Problem problem not None):
        # A machine starts as one gap. Each job can split a gap twice: at its old place, and at its new one.
        cdef int32_t capacity = 2 * problem.jobs + problem.machines
        self.problem = problem
        self.memory = Scratch()
        self.gaps = <Gap*>self.memory.zeros(capacity, sizeof(Gap))
        self.tree = <Winner*>self.memory.zeros(4 * capacity + 4, sizeof(Winner))
        self.last_gap = <int32_t*>self.memory.zeros(problem.machines, sizeof(int32_t))

    cdef void load(self, Placement placement, int32_t shortest) noexcept nogil:
        """Start from the slots that the placed jobs of at least `shortest` slots leave free."""
        cdef int32_t index, job, host, start, placed = placement.sort(shortest)
        cdef int32_t* free_from = placement.machine_slots(0)
        self.gap_count, self.windows = 0, NULL
        for host in range(self.problem.machines):
            self.last_gap[host] = NONE
        for index in range(placed):
            job = placement.order[index]
            host, start = placement.machine[job], placement.start[job]
            if start > free_from[host]:
                self.last_gap[host] = self.add_gap(host, free_from[host], start, self.last_gap[host])
            free_from[host] = start + self.problem.duration[job]
        for host in range(self.problem.machines):
            if placement.horizon > free_from[host]:
                self.add_gap(host, free_from[host], placement.horizon, self.last_gap[host])
        self.leaves = 2
        while self.leaves < self.gap_count + self.problem.jobs:
            self.leaves *= 2
        for index in range(2 * self.leaves):
            self.tree[index] = Winner(INT64_MAX, 0)

    cdef void turn_to(self, int32_t group) noexcept nogil:
        """Serve jobs of this group from now on. Groups come in order, so durations only fall."""
        cdef const WindowTable* windows = self.problem.windows(group)
        cdef int64_t shorter = self.windows.duration - windows.duration if self.windows != NULL else 0
        cdef int64_t floor = windows.duration * self.problem.lowest_price
        cdef int64_t saving = shorter * self.problem.highest_price
        cdef int32_t index, first = self.leaves, stop = self.leaves + self.gap_count
        cdef Gap* gap
        self.windows = windows
        for index in range(self.gap_count):
            gap = &self.gaps[index]
            if gap.begin == gap.end:
                continue
            # A shorter job saves at most the highest price on each slot that it does without.
            gap.least_price = floor if gap.cut_short else max(gap.least_price - saving, floor)
            self.tree[first + index] = Winner(2 * self.problem.rate[gap.machine] * gap.least_price, 1)
        while first > 1:
            first, stop = first // 2, (stop + 1) // 2
            for index in range(first, stop):
                self.tree[index] = play(self.tree[2 * index], self.tree[2 * index + 1])

    cdef Location cheapest(self, uint64_t* random) noexcept nogil:
        """One of the cheapest locations, each as likely as another."""
        cdef Winner* tree = self.tree
        cdef int64_t rank, pick, left_ties
        cdef int32_t node
        cdef bint right
        cdef Gap* gap
        while True:
            rank = tree[1].rank
            if rank == INT64_MAX:
                return Location(NONE, NONE, NONE, INT64_MAX)
            pick = below(random, tree[1].ties) if rank & 1 else 0
            node = 1
            while node < self.leaves:
                left_ties = tree[2 * node].ties & -<int64_t>(tree[2 * node].rank == rank)
                right = pick >= left_ties
                pick -= left_ties & -<int64_t>right
                node = 2 * node + right
            node -= self.leaves
            gap = &self.gaps[node]
            if rank & 1:
                return Location(node, gap.machine, self.tied_start(gap, pick), (rank - 1) // 2)
            self.evaluate(node)

    cdef int32_t end_of(self, Location location) noexcept nogil:
        """The slot after the last one of a location."""
        cdef Gap* gap = &self.gaps[location.gap]
        cdef int32_t end = location.start + self.windows.duration
        while end > gap.end:
            end += self.gaps[gap.later].begin - gap.end
            gap = &self.gaps[gap.later]
        return end

    cdef void occupy(self, Location location) noexcept nogil:
        cdef Gap* gaps = self.gaps
        cdef int32_t end = self.end_of(location)
        cdef int32_t index = location.gap, earlier = gaps[index].earlier, between = 0
        if location.start > gaps[index].begin:
            earlier = index
            if end < gaps[index].end:
                self.add_gap(location.machine, end, gaps[index].end, index)
            gaps[index].end = location.start
            index = gaps[index].later
        while index != NONE and gaps[index].end <= end:
            self.drop_gap(index)
            index = gaps[index].later
        if index != NONE and gaps[index].begin <= end:
            gaps[index].begin = end
            self.evaluate(index)
        # The locations of earlier gaps that reached the taken slots now reach past them.
        while earlier != NONE and between < self.windows.duration:
            self.evaluate(earlier)
            between += gaps[earlier].end - gaps[earlier].begin
            earlier = gaps[earlier].earlier

    cdef void pass_over(self, Location location) noexcept nogil:
        """Leave this location's gap out of the search, until the slots around it or the group change."""
        self.enter(location.gap, Winner(INT64_MAX, 0))

    cdef int32_t add_gap(self, int32_t machine, int32_t begin, int32_t end, int32_t earlier) noexcept nogil:
        cdef int32_t index = self.gap_count
        cdef int32_t later = self.gaps[earlier].later if earlier != NONE else NONE
        self.gap_count += 1
        self.gaps[index] = Gap(begin, end, machine, earlier, later, NONE, 0, True)
        if earlier != NONE:
            self.gaps[earlier].later = index
        if later != NONE:
            self.gaps[later].earlier = index
        return index

    cdef void drop_gap(self, int32_t index) noexcept nogil:
        cdef Gap* gap = &self.gaps[index]
        gap.begin = gap.end
        if gap.earlier != NONE:
            self.gaps[gap.earlier].later = gap.later
        if gap.later != NONE:
            self.gaps[gap.later].earlier = gap.earlier
        self.enter(index, Winner(INT64_MAX, 0))

    cdef Window tally(self, Gap* gap, int32_t start, int32_t stop) noexcept nogil:
        """The cheapest of the locations that start in the part [start, stop) of a gap."""
        cdef const int64_t* prefix = self.windows.prefix
        cdef int32_t span = self.windows.duration, until = min(stop, gap.end - span + 1)
        cdef int64_t busy_price = 0
        cdef Window split, best = no_window()
        cdef Gap* last = gap
        cdef Gap* later
        if start < until:
            best = tally_windows(self.windows, start, until)
            start = until
        # The locations that end in one later gap all jump over the same busy slots.
        while start < stop and last.later != NONE:
            later = &self.gaps[last.later]
            span += later.begin - last.end
            busy_price += prefix[later.begin] - prefix[last.end]
            until = min(stop, later.end - span + 1)
            if start < until:
                split = scan_windows(prefix, span, start, until)
                split.price -= busy_price
                best = cheaper(best, split)
                start = until
            last = later
        gap.cut_short |= start < stop
        return best

    cdef int32_t tied_start(self, Gap* gap, int32_t pick) noexcept nogil:
        """The start of the gap's cheapest location that has `pick` others as cheap before it, by bisection."""
        cdef int32_t middle, found = gap.best_start, start = found + 1, stop = gap.end
        cdef Window half
        while pick:
            middle = stop if pick == 1 else (start + stop + 1) // 2
            half = self.tally(gap, start, middle)
            if half.price != gap.least_price:
                start = middle
            elif half.ties < pick:
                start, pick = middle, pick - half.ties
            else:
                found, start, stop, pick = half.start, half.start + 1, middle, pick - 1
        return found

    cdef void evaluate(self, int32_t index) noexcept nogil:
        cdef Gap* gap = &self.gaps[index]
        gap.cut_short = False
        cdef Window best = self.tally(gap, gap.begin, gap.end)
        gap.least_price, gap.best_start = best.price, best.start
        if best.start == NONE:
            self.enter(index, Winner(INT64_MAX, 0))
        else:
            self.enter(index, Winner(2 * self.problem.rate[gap.machine] * best.price + 1, best.ties))

    cdef void enter(self, int32_t index, Winner winner) noexcept nogil:
        cdef Winner* tree = self.tree
        cdef int32_t node = self.leaves + index
        if tree[node].rank == winner.rank and tree[node].ties == winner.ties:
            return
        while node > 1:
            tree[node] = winner
            winner = play(winner, tree[node ^ 1])
            node >>= 1
        tree[1] = winner
