"""Exchange Search: swap a job (an EPS-J) with an equally long stretch that has an idle slot (an EPS-I).

The job fills the stretch, and SGH rearranges the stretch's jobs in the job's old slots. The move saves
the cost of the slots that fall idle there, less that of the idle slots it fills.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint64_t
from libc.string cimport memmove

from ...runtime._deadline cimport Deadline
from ...runtime._memory cimport Scratch
from ._openings cimport Kind, Opening, Openings, add_opening, clear_openings, drop_cheapest, signature_of
from ._placement cimport Placement
from ._problem cimport Problem
from ...runtime._random cimport below, random_state
from ._rearrange cimport sort_falling, sum_dearest, take_cheapest
from ._windows cimport NONE, Window, WindowTable, cheapest_window

cdef enum:
    STEPS_BETWEEN_CLOCK_READS = 1 << 16
    JOB_BITS = 32


# A job, or the empty node at either end of a machine's list. Times count the moves made.
cdef struct Node:
    int32_t start
    int32_t end
    int32_t earlier
    int32_t later  # NONE for a machine's last node
    int32_t machine
    int64_t changed_at  # when it, or the gap after it, last changed
    int64_t settled_at  # when it was last seen to have no improving move; NONE if it has moved since
    int64_t price
    uint64_t signature


def exchange_jobs(Placement placement not None, uint64_t seed, Deadline deadline=None, bint skip_idle=False):
    """Make improving moves within the placement's horizon until none is left, and return the cost saved.

    With `skip_idle`, wholly idle EPS-Is are left out.
    """
    placement.require_whole()
    cdef Search search = Search(placement.problem, deadline, skip_idle)
    cdef uint64_t random = random_state(seed, placement.horizon)
    cdef int32_t job
    with nogil:
        search.load(placement)
        search.shuffle(&random)
        search.run()
        for job in range(placement.problem.jobs):
            placement.machine[job], placement.start[job] = search.nodes[job].machine, search.nodes[job].start
    return search.saved


@cython.final
cdef class Search:
    """One run of Exchange Search, on a linked list of jobs for each machine."""

    cdef Problem problem
    cdef Scratch memory
    cdef Deadline deadline
    cdef bint skip_idle, stopped
    cdef int64_t moves, saved, steps
    cdef Node* nodes  # the jobs, then each machine's first node, then each machine's last
    cdef int64_t* machine_changed_at
    cdef int32_t* turns  # each group's jobs in the order they are tried
    cdef const WindowTable* windows
    cdef int32_t horizon
    cdef int64_t least_price  # of any window of this group
    cdef int64_t news_after  # no job of this group can gain from an opening unchanged since then
    cdef Openings openings
    cdef int32_t most_openings
    cdef int64_t* worth  # the most that this many idle slots can save any job of this group
    cdef int64_t* dearest
    cdef uint64_t* marks
    cdef int64_t* free_prefix
    cdef int32_t* free_slot
    cdef int64_t* guests  # an opening's jobs, each under a sort key in the bits above JOB_BITS

    def __cinit__(self, Problem problem not None, Deadline deadline, bint skip_idle):
        cdef int32_t longest = problem.duration[problem.grouped[0]] if problem.jobs else 0
        cdef int32_t buckets = 1
        self.problem, self.deadline, self.skip_idle = problem, deadline, skip_idle
        self.steps = STEPS_BETWEEN_CLOCK_READS
        self.memory = memory = Scratch()
        self.nodes = <Node*>memory.zeros(problem.jobs + 2 * problem.machines, sizeof(Node))
        self.machine_changed_at = <int64_t*>memory.zeros(problem.machines, sizeof(int64_t))
        self.turns = <int32_t*>memory.zeros(problem.jobs, sizeof(int32_t))
        self.worth = <int64_t*>memory.zeros(longest + 1, sizeof(int64_t))
        self.dearest = <int64_t*>memory.zeros(longest + 1, sizeof(int64_t))
        self.marks = <uint64_t*>memory.zeros(problem.slots // 32 + 2, sizeof(uint64_t))
        self.free_prefix = <int64_t*>memory.zeros(longest + 1, sizeof(int64_t))
        self.free_slot = <int32_t*>memory.zeros(longest, sizeof(int32_t))
        self.guests = <int64_t*>memory.zeros(longest, sizeof(int64_t))
        # A schedule has at most this many openings. The index is rebuilt once it holds twice as
        # many, and a move adds at most twice as many.
        self.most_openings = 2 * problem.jobs + problem.machines
        while buckets <= 4 * self.most_openings:
            buckets *= 2
        self.openings.pool = <Opening*>memory.zeros(4 * self.most_openings, sizeof(Opening))
        self.openings.kinds = <Kind*>memory.zeros(4 * self.most_openings, sizeof(Kind))
        self.openings.buckets = <int32_t*>memory.zeros(buckets, sizeof(int32_t))
        self.openings.mask = buckets - 1

    cdef void load(self, Placement placement) noexcept nogil:
        cdef int32_t host, index, job, first, last
        self.horizon = placement.horizon
        for host in range(self.problem.machines):
            first = self.problem.jobs + host
            last = first + self.problem.machines
            self.nodes[first] = Node(0, 0, NONE, last, host, 0, NONE, 0, 0)
            self.nodes[last] = Node(self.horizon, self.horizon, first, NONE, host, 0, NONE, 0, 0)
        for index in range(placement.sort(1) - 1, -1, -1):
            job = placement.order[index]
            self.nodes[job].signature = signature_of(self.problem.duration[job])
            self.link(job, self.problem.jobs + placement.machine[job], placement.start[job])

    cdef void shuffle(self, uint64_t* random) noexcept nogil:
        cdef int32_t group, first, index, other
        for group in range(self.problem.groups):
            first = self.problem.group_begin[group]
            for index in range(first, self.problem.group_begin[group + 1]):
                other = first + below(random, index - first + 1)
                self.turns[index] = self.turns[other]
                self.turns[other] = self.problem.grouped[index]

    cdef void run(self) noexcept nogil:
        cdef int64_t moves_before = NONE
        cdef int32_t group
        while self.moves > moves_before:
            moves_before = self.moves
            for group in range(self.problem.groups):
                if self.out_of_time(self.problem.jobs + self.problem.machines + self.problem.slots):
                    return
                self.improve_group(group)

    cdef void improve_group(self, int32_t group) noexcept nogil:
        cdef int32_t index, first = self.problem.group_begin[group], stop = self.problem.group_begin[group + 1]
        self.news_after = self.moves
        for index in range(first, stop):
            self.news_after = min(self.news_after, self.nodes[self.turns[index]].settled_at)
        if self.news_after == self.moves:
            return
        self.windows = self.problem.windows(group)
        self.least_price = cheapest_window(self.windows, 0, self.horizon - self.windows.duration + 1).price
        self.appraise(first, stop)
        self.index_openings()
        for index in range(first, stop):
            if self.out_of_time(self.openings.kind_count + self.windows.duration):
                return
            if self.openings.count > 2 * self.most_openings:
                self.index_openings()
            self.improve_job(self.turns[index])

    cdef void appraise(self, int32_t first, int32_t stop) noexcept nogil:
        """Fill `worth`, the pruning bound. It holds for a pass over the group, as a job moves only in its own turn."""
        cdef int32_t index, idle
        for index in range(first, stop):
            self.fill_dearest(self.turns[index])
            for idle in range(self.windows.duration + 1):
                self.worth[idle] = max(self.worth[idle], self.dearest[idle]) if index > first else self.dearest[idle]

    cdef inline void fill_dearest(self, int32_t job) noexcept nogil:
        cdef const Node* node = &self.nodes[job]
        sum_dearest(self.problem, node.start, node.end, self.problem.rate[node.machine], self.marks, self.dearest)

    cdef void index_openings(self) noexcept nogil:
        cdef int32_t host
        clear_openings(&self.openings)
        for host in range(self.problem.machines):
            if self.machine_changed_at[host] > self.news_after:
                self.find_openings(self.problem.jobs + host, INT64_MAX)

    cdef void find_openings(self, int32_t before, int64_t until) noexcept nogil:
        """Slide a window from the end of node `before` until it starts after slot `until`.

        Of the positions in which it holds the same jobs, only the cheapest is an opening.
        """
        cdef const Node* nodes = self.nodes
        cdef int32_t length = self.windows.duration
        cdef int64_t rate = self.problem.rate[nodes[before].machine]
        cdef int32_t first = nodes[before].later, after = first
        cdef int32_t jobs = 0, idle = length, earliest = nodes[before].end, latest, fitting
        cdef int64_t busy_price = 0
        cdef uint64_t signature = 0
        cdef int64_t idle_cost, lowest_price = self.problem.lowest_price
        cdef Window best
        if rate * lowest_price >= self.worth[1]:
            return
        while earliest <= until:
            fitting = nodes[after].start - length
            latest = min(nodes[first].start, fitting)
            if (
                earliest <= latest
                and rate * max(idle * lowest_price, self.least_price - busy_price) < self.worth[idle]
                and (jobs or not self.skip_idle)
            ):
                best = cheapest_window(self.windows, earliest, latest + 1)
                idle_cost = rate * (best.price - busy_price)
                if idle_cost < self.worth[idle]:
                    add_opening(
                        &self.openings,
                        Opening(idle_cost, self.moves, best.start, before, jobs, NONE, NONE),
                        signature,
                        idle,
                    )
            if fitting < nodes[first].start:
                if nodes[after].later == NONE:
                    return
                jobs += 1
                idle -= nodes[after].end - nodes[after].start
                busy_price += nodes[after].price
                signature += nodes[after].signature
                earliest = max(earliest, nodes[after].end - length)
                after = nodes[after].later
            else:
                jobs -= 1
                idle += nodes[first].end - nodes[first].start
                busy_price -= nodes[first].price
                signature -= nodes[first].signature
                earliest = max(earliest, nodes[first].end)
                before, first = first, nodes[first].later

    cdef void improve_job(self, int32_t job) noexcept nogil:
        """Make the move that saves most, of those with this job as the EPS-J."""
        cdef Node* node = &self.nodes[job]
        cdef int64_t rate = self.problem.rate[node.machine]
        cdef int64_t* dearest = self.dearest
        cdef int64_t saving, best_saving = 0
        cdef int32_t index, best = NONE
        cdef Kind* kind
        self.fill_dearest(job)
        for index in range(self.openings.kind_count):
            kind = &self.openings.kinds[index]
            if kind.idle_cost >= dearest[kind.idle] - best_saving:
                continue
            if kind.verified_at != self.moves:
                self.verify(kind)
                if kind.idle_cost >= dearest[kind.idle] - best_saving:
                    continue
            if kind.changed_at <= node.settled_at:
                continue
            saving = rate * (node.price - self.rearranged_price(&self.openings.pool[kind.cheapest], node.start))
            if self.stopped:
                return
            if saving - kind.idle_cost > best_saving:
                best, best_saving = kind.cheapest, saving - kind.idle_cost
        if best == NONE:
            node.settled_at = self.moves
        else:
            self.swap(job, self.openings.pool[best])
            self.saved += best_saving

    cdef void verify(self, Kind* kind) noexcept nogil:
        """Drop stale openings from the top of a kind's heap, until the cheapest is one that no later move touched."""
        cdef const Opening* opening
        cdef int32_t node, jobs
        kind.verified_at = self.moves
        while kind.cheapest != NONE:
            opening = &self.openings.pool[kind.cheapest]
            node, jobs = opening.before, opening.jobs
            kind.changed_at = self.nodes[node].changed_at
            while jobs and kind.changed_at <= opening.found_at:
                node, jobs = self.nodes[node].later, jobs - 1
                kind.changed_at = max(kind.changed_at, self.nodes[node].changed_at)
            if kind.changed_at <= opening.found_at:
                return
            drop_cheapest(self.openings.pool, kind)

    cdef void list_guests(self, const Opening* opening) noexcept nogil:
        """List an opening's jobs, longest first."""
        cdef int32_t index, job = opening.before
        for index in range(opening.jobs):
            job = self.nodes[job].later
            self.guests[index] = <int64_t>self.problem.duration[job] << JOB_BITS | job
        sort_falling(self.guests, opening.jobs)

    cdef int64_t rearranged_price(self, const Opening* opening, int32_t start) noexcept nogil:
        """The prices of the slots that SGH gives an opening's jobs, in the EPS-J at `start`."""
        cdef const int64_t* free = self.problem.prefix + start
        cdef int32_t index, duration, length = self.windows.duration
        cdef int64_t price = 0
        self.list_guests(opening)
        for index in range(opening.jobs):
            if self.out_of_time(length):
                break
            duration = self.guests[index] >> JOB_BITS
            price += take_cheapest(free, length, duration, self.free_prefix if index + 1 < opening.jobs else NULL).price
            free, length = self.free_prefix, length - duration
        return price

    cdef bint rearrange(self, const Opening* opening, int32_t start) noexcept nogil:
        """As `rearranged_price`, but list the jobs by falling first slot. Return False if the deadline passed."""
        cdef const int64_t* free = self.problem.prefix + start
        cdef int32_t index, duration, taken, length = self.windows.duration
        cdef int32_t* free_slot = self.free_slot
        self.list_guests(opening)
        for index in range(length):
            free_slot[index] = start + index
        for index in range(opening.jobs):
            if self.out_of_time(length):
                return False
            duration = self.guests[index] >> JOB_BITS
            taken = take_cheapest(free, length, duration, self.free_prefix).start
            free, length = self.free_prefix, length - duration
            self.guests[index] = <int64_t>free_slot[taken] << JOB_BITS | <int32_t>self.guests[index]
            memmove(free_slot + taken, free_slot + taken + duration, (length - taken) * sizeof(int32_t))
        sort_falling(self.guests, opening.jobs)
        return True

    cdef bint swap(self, int32_t job, Opening opening) noexcept nogil:
        cdef Node* nodes = self.nodes
        cdef int32_t index, guest, old_start = nodes[job].start
        if not self.rearrange(&opening, old_start):
            return False
        self.moves += 1
        for index in range(opening.jobs):
            self.unlink(<int32_t>self.guests[index])
        cdef int32_t left_behind = nodes[job].earlier, last = left_behind
        self.unlink(job)
        for index in range(opening.jobs - 1, -1, -1):
            guest = <int32_t>self.guests[index]
            # Convert-Schedule: a job starts at its first slot, or when the one before it ends.
            self.link(guest, last, max(<int32_t>(self.guests[index] >> JOB_BITS), nodes[last].end))
            last = guest
        self.link(job, last if opening.before == job else opening.before, opening.start)
        self.find_openings_near(left_behind, nodes[nodes[last].later].start)
        self.find_openings_near(nodes[job].earlier, nodes[nodes[job].later].start)
        return True

    cdef void find_openings_near(self, int32_t node, int32_t until) noexcept nogil:
        """Find anew the openings that touch the gap after `node`, or what follows up to slot `until`."""
        cdef int32_t reach = self.nodes[node].end - self.windows.duration
        while self.nodes[node].earlier != NONE and self.nodes[node].start >= reach:
            node = self.nodes[node].earlier
        self.find_openings(node, until)

    cdef void unlink(self, int32_t job) noexcept nogil:
        cdef Node* node = &self.nodes[job]
        self.nodes[node.earlier].later = node.later
        self.nodes[node.later].earlier = node.earlier
        self.nodes[node.earlier].changed_at = self.machine_changed_at[node.machine] = self.moves

    cdef void link(self, int32_t job, int32_t before, int32_t start) noexcept nogil:
        cdef Node* node = &self.nodes[job]
        node.start, node.end = start, start + self.problem.duration[job]
        node.price = self.problem.prefix[node.end] - self.problem.prefix[start]
        node.earlier, node.later, node.machine = before, self.nodes[before].later, self.nodes[before].machine
        self.nodes[before].later = self.nodes[node.later].earlier = job
        node.changed_at = self.nodes[before].changed_at = self.machine_changed_at[node.machine] = self.moves
        node.settled_at = NONE

    cdef inline bint out_of_time(self, int64_t steps) noexcept nogil:
        self.steps += steps
        if self.steps >= STEPS_BETWEEN_CLOCK_READS and not self.stopped:
            self.steps = 0
            self.stopped = self.deadline is not None and self.deadline.passed()
        return self.stopped
