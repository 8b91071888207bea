"""What the jobs of a batch can earn in multipliers: a knapsack for each shape and start, of which fractions count.

A batch's arc costs the least that any batch of its shape does. Each job adds its own penalty, and its share of what it
would draw beyond that least. Starts in a row at which all this is the same have one knapsack.

For any *price* of the capacity, no batch earns more than that price plus all that single jobs earn above their shares
of it. The least such sum is the value of the fractional knapsack. _whole.pyx goes on from that price.
"""

import numpy as np

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free, qsort
from libc.string cimport memcmp, memcpy

from ....model.rules._rules cimport Fault, Rules, Run
from ....model.rules._tables cimport Mode, Use, wide
from ....runtime cimport _vector  # no-cython-lint
from ....runtime._memory cimport Scratch, resize

cdef extern from *:
    """
    #define EACH_LANE _Pragma("GCC unroll 1") for (int lane = 0; lane < 16; lane++)
    /* The same layout as Item. */
    typedef struct { int32_t job_class, count, parts, leads; int64_t cost; } LaneItem;

    /* The sum is convex in the price. Its tangents are those of the sets of items that a price leaves a profit, and
       each round tries the price at which the best falling one meets the best rising one. */
    BPM_CLONED static void solve_lanes(const void *given, int count, const float *restrict multipliers,
                                       float *restrict profits, float *restrict values, float *restrict prices) {
        const LaneItem *items = given;
        float price[16], earned[16], spare[16], low_earned[16], low_spare[16], high_earned[16], high_spare[16];
        for (int index = 0; index < count; index++) {
            const float *own = multipliers + 16 * (size_t)items[index].job_class, cost = items[index].cost;
            EACH_LANE profits[16 * index + lane] = own[lane] - cost;
        }
        EACH_LANE price[lane] = low_earned[lane] = low_spare[lane] = high_earned[lane] = 0, high_spare[lane] = 1;
        for (int round = 0, is_open = 1; is_open && round < 24; round++) {
            EACH_LANE earned[lane] = 0, spare[lane] = 1;
            for (int index = 0; index < count; index++) {
                const float copies = items[index].count, share = items[index].parts * 0x1p-24f, filled = copies * share;
                EACH_LANE {
                    float profit = profits[16 * index + lane], is_in = profit > price[lane] * share ? 1 : 0;
                    earned[lane] += is_in * copies * profit;
                    spare[lane] -= is_in * filled;
                }
            }
            is_open = 0;
            EACH_LANE {
                float value = earned[lane] + spare[lane] * price[lane];
                float expected = low_earned[lane] + low_spare[lane] * price[lane];
                int is_over = spare[lane] < 0;
                values[lane] = value, prices[lane] = price[lane];
                low_earned[lane] = is_over ? earned[lane] : low_earned[lane];
                low_spare[lane] = is_over ? spare[lane] : low_spare[lane];
                high_earned[lane] = is_over ? high_earned[lane] : earned[lane];
                high_spare[lane] = is_over ? high_spare[lane] : spare[lane];
                float next = (low_earned[lane] - high_earned[lane]) / (high_spare[lane] - low_spare[lane]);
                int goes_on = (low_spare[lane] < 0) & (value > expected + 1e-5f * value);
                price[lane] = goes_on ? next : price[lane];
                is_open |= goes_on;
            }
        }
    }
    """
    void solve_lanes(
        const void* items, int count, const float* multipliers, float* profits, float* values, float* prices
    ) noexcept nogil

cdef enum:
    LANES = 16
    # The volume algorithm takes 300 bytes for each, on each thread.
    MOST_KNAPSACKS = 1_000_000

# An item counts as on the margin if its profit is this near to its share of the price.
cdef float MARGIN = 1e-4


class TooManyBatches(Exception):
    """The instance has too many different batches for a network."""


def modes_on(Rules rules not None, int machine, const int32_t[::1] jobs):
    """Each job's duration, rate and profile there. The duration is 0 if it can never run there."""
    cdef int64_t[:, ::1] found = np.zeros((jobs.shape[0], 3), np.int64)
    cdef int index
    cdef Mode mode
    for index in range(jobs.shape[0]):
        mode = rules.mode(jobs[index], machine)
        if rules.run(jobs[index], &mode, 0).fault not in (Fault.TOO_BIG, Fault.TOO_LONG):
            found[index, 0], found[index, 1], found[index, 2] = mode.duration, mode.rate, mode.profile
    return np.asarray(found)


def worked_uses(Rules rules not None, int machine, int job, int length):
    """Each (row, first, end, amount) of the job in a batch of that length, but for what its family holds."""
    cdef Scratch memory = Scratch()
    cdef Use* uses = <Use*>memory.zeros(rules.most_uses, sizeof(Use))
    cdef Mode mode = rules.mode(job, machine)
    mode.duration = length
    cdef int count = rules.worked_uses(job, &mode, uses) - rules.jobs[job].held_count
    return [(use.row, use.first, use.end, use.amount) for use in uses[:count]]


@cython.final
cdef class Knapsacks:
    """Of the batches that end by `last`. Immutable, so any thread may read it.

    An arc's *label* is its job class, or the number of classes if it has no job, or 1 more plus its knapsack's index.
    """

    def __init__(self, Rules rules not None, jobs, shapes, int last):
        cdef int index
        self.rules, self.memory, self.jobs = rules, Scratch(), jobs.first
        self.shapes, self.shape_count = shapes, len(shapes)
        self.table = <Shape*>self.memory.zeros(self.shape_count, sizeof(Shape))
        for index, shape in enumerate(shapes):
            self.add_shape(self.table + index, shape, jobs.sizes)
        if not shapes:
            return
        # No further load adds less to a slot's bill than at the lower of its two prices.
        prices = np.pad(np.minimum(rules.site_arrays.prices, rules.site_arrays.sell_prices), ((0, 0), (1, 0)))
        self.dear, self.cheap = prices.clip(min=0).cumsum(axis=1), prices.clip(max=0).cumsum(axis=1)
        cdef Packing packing = Packing(self), other = Packing(self)
        with nogil:
            for index in range(self.shape_count):
                self.add_knapsacks(index, last, packing, other)

    def __dealloc__(self):
        free(self.knapsacks)

    cdef int add_shape(self, Shape* shape, given, const int32_t[::1] job_counts) except -1:
        cdef const int32_t[::1] members = given.members, leads = given.leads.astype(np.int32)
        cdef int index, job
        shape.leader = self.jobs[members[given.leads.argmax()]]
        shape.mode, shape.is_even = self.rules.mode(shape.leader, given.machine), len(given.ways) == 1
        least, most = given.as_uses(given.least), given.as_uses(given.ways.max(axis=0))
        shape.least, shape.least_count = self.held_uses(least), len(least)
        shape.most, shape.most_count = self.held_uses(most), len(most)
        shape.knapsack_at = <int32_t*>self.memory.zeros(self.rules.slot_count + 1, sizeof(int32_t))
        shape.members, shape.member_count = <Item*>self.memory.zeros(members.shape[0], sizeof(Item)), members.shape[0]
        self.most_items = max(self.most_items, shape.member_count)
        cdef wide capacity = self.rules.volume(self.rules.machines[shape.mode.machine].capacity), smallest = capacity
        for index in range(shape.member_count):
            smallest = min(smallest, self.rules.size(self.jobs[members[index]]))
        for index in range(shape.member_count):
            job = members[index]
            shape.members[index] = item_of(self.rules.size(self.jobs[job]), capacity, smallest, job_counts[job])
            shape.members[index].job_class, shape.members[index].leads = job, leads[index]
        qsort(shape.members, shape.member_count, sizeof(Item), larger_first)
        return 0

    cdef Use* held_uses(self, uses) except NULL:
        cdef Use* held = <Use*>self.memory.zeros(len(uses), sizeof(Use))
        for index, (row, first, end, amount) in enumerate(uses.tolist()):
            held[<int>index] = Use(row, first, end, amount)
        return held

    cdef int add_knapsacks(self, int index, int last, Packing packing, Packing other) except -1 nogil:
        """`other` keeps the shape's latest knapsack."""
        cdef Shape* shape = self.table + index
        cdef int start
        other.count = 0
        resize(&self.knapsacks, self.count + last + 1, sizeof(Knapsack))
        for start in range(self.rules.slot_count):
            packing.count = 0
            if start + shape.mode.duration <= last:
                packing.open_at(shape, start)
            if packing.count and not packing.equals(other):
                if self.count == MOST_KNAPSACKS:
                    raise TooManyBatches
                self.knapsacks[self.count] = Knapsack(index, start)
                self.count, self.item_count = self.count + 1, self.item_count + packing.count
                other.count, other.discount = packing.count, packing.discount
                memcpy(other.items, packing.items, packing.count * sizeof(Item))
            shape.knapsack_at[start] = self.count - 1 if packing.count else -1
        return 0

    def shapes_at(self, const int64_t[:] labels):
        """For each label of a batch's arc, the index of its shape."""
        return np.array([self.knapsacks[label - self.jobs.shape[0] - 1].shape for label in labels], np.int64)

    def candidates(self, const int64_t[:] shapes, const int64_t[:] starts):
        """For some batches, a row for each job class that they may hold.

        It has the batch's index, the class, the most jobs of it, their penalty, and whether they take the whole length.
        """
        cdef Packing packing = Packing(self)
        cdef int64_t[:, ::1] rows = np.empty((sum([self.table[shape].member_count for shape in shapes]), 5), np.int64)
        cdef Py_ssize_t batch, count = 0
        cdef Item item
        for batch in range(shapes.shape[0]):
            packing.list_items(self.table + shapes[batch], starts[batch])
            for item in packing.items[:packing.count]:
                rows[count, 0], rows[count, 1], rows[count, 2] = batch, item.job_class, item.count
                rows[count, 3], rows[count, 4] = item.cost, item.leads
                count += 1
        return np.asarray(rows)[:count]


cdef int larger_first(const void* first, const void* second) noexcept nogil:
    cdef const Item* one = <const Item*>first
    cdef const Item* other = <const Item*>second
    return other.parts - one.parts if other.parts != one.parts else one.job_class - other.job_class


cdef Item item_of(wide size, wide capacity, wide smallest, int count) noexcept:
    """Its parts are rounded down. A job that leaves no room for the `smallest` fills the machine."""
    if not size:
        return Item(0, count, 0, 0, 0)
    cdef double share = 1 if size + smallest > capacity else <double>size / <double>capacity * (1 - 1e-12)
    return Item(0, <int>min(<wide>count, capacity // size), <int>(share * (1 << PART_BITS)), 0, 0)


@cython.final
cdef class Packing:
    """One thread's view of one knapsack at a time. Multipliers have a row of sixteen lanes for each job class."""

    def __init__(self, Knapsacks knapsacks not None):
        self.knapsacks, self.rules, self.memory = knapsacks, knapsacks.rules, Scratch()
        self.uses = <Use*>self.memory.zeros(self.rules.most_uses * (knapsacks.shape_count > 0), sizeof(Use))
        self.items = <Item*>self.memory.zeros(knapsacks.most_items, sizeof(Item))
        self.profits = <float*>self.memory.zeros(knapsacks.most_items, LANES * sizeof(float))

    cdef void list_items(self, const Shape* shape, int start) noexcept nogil:
        """The members that may run from that start, at their penalties. There are none unless one of them leads."""
        cdef int index, job, count = 0, leads = 0
        cdef Run run
        for index in range(shape.member_count):
            job = self.knapsacks.jobs[shape.members[index].job_class]
            run = self.rules.run_in(job, &shape.mode, start)
            if run.fault == Fault.ALLOWED and start >= self.rules.site.heads[job]:
                self.items[count] = shape.members[index]
                self.items[count].cost = run.penalty
                count, leads = count + 1, leads | shape.members[index].leads
        self.count = count if leads else 0

    cdef void open_at(self, const Shape* shape, int start) noexcept nogil:
        """A batch draws no less than the mean of its jobs, weighted by their shares, and no more than the most."""
        cdef int index, job
        cdef int64_t more
        cdef Mode mode
        self.list_items(shape, start)
        self.discount = 0
        if shape.is_even or not self.count:
            return
        self.discount = self.cost_at(shape, shape.least, shape.least_count, start, False)
        self.discount -= self.cost_at(shape, shape.most, shape.most_count, start, False)
        cdef int64_t least = self.cost_at(shape, shape.least, shape.least_count, start, True)
        for index in range(self.count):
            job = self.knapsacks.jobs[self.items[index].job_class]
            mode = self.rules.mode_in(job, &shape.mode)
            more = max(self.laid_out_cost(self.rules.uses(job, &mode, start, self.uses), True) - least, 0)
            self.items[index].cost += <int64_t>(<wide>more * self.items[index].parts >> PART_BITS)

    cdef int64_t cost_at(self, const Shape* shape, const Use* uses, int count, int start, bint is_dear) noexcept nogil:
        """Of uses by worked slots."""
        memcpy(self.uses, uses, count * sizeof(Use))
        return self.laid_out_cost(self.rules.lay_out_uses(shape.leader, &shape.mode, start, self.uses, count), is_dear)

    cdef int64_t laid_out_cost(self, int count, bint is_dear) noexcept nogil:
        """Of the first so many of `uses`, in the slots whose prices are above 0, or else in those below."""
        cdef const int64_t* sums
        cdef int64_t cost = 0
        cdef Use use
        for use in self.uses[:count]:
            sums = &self.knapsacks.dear[use.row, 0] if is_dear else &self.knapsacks.cheap[use.row, 0]
            cost += use.amount * (sums[use.end] - sums[use.first])
        return cost

    cdef bint equals(self, Packing other) noexcept nogil:
        if self.count != other.count or self.discount != other.discount:
            return False
        return not memcmp(self.items, other.items, self.count * sizeof(Item))

    cdef void solve(self, const float* multipliers, float* values, float* prices) noexcept nogil:
        """For each lane, the best price of the capacity, and the value at that price, without the discount."""
        solve_lanes(self.items, self.count, multipliers, self.profits, values, prices)

    cdef double add_counts(self, const float* multipliers, float price, double weight, double* counts) noexcept nogil:
        """Add what one lane's knapsack holds at its price, times `weight`, and return the cost of that.

        `multipliers` and `counts` begin at that lane. The items on the margin share what the others leave equally.
        """
        cdef double spare = 1, marginal = 0, share, held, cost = 0
        cdef float gain
        cdef Item item
        for item in self.items[:self.count]:
            share = item.parts / <double>(1 << PART_BITS)
            gain = multipliers[item.job_class * LANES] - <float>item.cost - price * share
            spare -= item.count * share * (gain > MARGIN * price * share)
            marginal += item.count * share * (-MARGIN * price * share < gain <= MARGIN * price * share)
        for item in self.items[:self.count]:
            share = item.parts / <double>(1 << PART_BITS)
            gain = multipliers[item.job_class * LANES] - <float>item.cost - price * share
            if gain > -MARGIN * price * share:
                held = item.count * (1 if gain > MARGIN * price * share else min(max(spare / marginal, 0.0), 1.0))
                counts[item.job_class * LANES] += weight * held
                cost += held * item.cost
        return weight * cost
