"""The knapsacks of _knapsacks.pyx with whole jobs, by branch and bound. That matters where a batch has few.

A node is a filling, and its children each add a later job. The largest jobs come first. No filling below a node earns
more than the node, plus the price of its spare room, plus all that the later jobs earn above their shares of the price.
A knapsack with too many jobs or nodes keeps its fractional value.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t

from ....model.rules._tables cimport wide
from ....runtime cimport _vector  # no-cython-lint
from ._knapsacks cimport PART_BITS, Item, Packing

cdef extern from *:
    """
    #define EACH_LANE _Pragma("GCC unroll 1") for (int lane = 0; lane < 16; lane++)
    #define MOST_NODES 1500

    /* One tree for all lanes. It returns its nodes, and changes nothing if it gives up at MOST_NODES. */
    BPM_CLONED static int search_lanes(int count, const int32_t *items, const int32_t *parts, const float *profits,
                                       const float *restrict prices, float *restrict values, int64_t *fillings) {
        float rest[64][16], earned[64][16], best[16];
        int best_node[16], taken[64], depth = 0, job = 0, room = 1 << 24, nodes = 1;
        int64_t filling = 0, filling_at[MOST_NODES];
        filling_at[0] = 0;
        EACH_LANE rest[count][lane] = earned[0][lane] = best[lane] = best_node[lane] = 0;
        for (int at = count - 1; at >= 0; at--) EACH_LANE {
            float above = profits[16 * items[at] + lane] - prices[lane] * (parts[at] * 0x1p-24f);
            rest[at][lane] = rest[at + 1][lane] + (above > 0 ? above : 0);
        }
        for (;;) {
            int is_open = 0;
            while (job < count && parts[job] > room) job++;
            if (job < count) EACH_LANE {
                float most = earned[depth][lane] + prices[lane] * (room * 0x1p-24f) + rest[job][lane];
                is_open |= most > best[lane] * (1 + 0x1p-10f);
            }
            if (!is_open) {
                if (!depth) break;
                job = taken[--depth], room += parts[job], filling ^= (int64_t)1 << job;
                do job++; while (job < count && items[job] == items[job - 1]);
                continue;
            }
            const float *own = profits + 16 * items[job];
            EACH_LANE {
                float sum = earned[depth + 1][lane] = earned[depth][lane] + own[lane];
                best_node[lane] = sum > best[lane] ? nodes : best_node[lane];
                best[lane] = sum > best[lane] ? sum : best[lane];
            }
            if (nodes == MOST_NODES) return nodes;
            filling_at[nodes++] = filling |= (int64_t)1 << job;
            room -= parts[job], taken[depth++] = job++;
        }
        EACH_LANE values[lane] = best[lane], fillings[lane] = filling_at[best_node[lane]];
        return nodes;
    }
    """
    int MOST_NODES
    int search_lanes(
        int count, const int32_t* items, const int32_t* parts, const float* profits, const float* prices, float* values,
        int64_t* fillings,
    ) noexcept nogil

cdef enum:
    LANES = 16
    # A node is pruned if it could be better by no more than 2 to the minus this, as in search_lanes.
    TOLERANCE_BITS = 10


@cython.final
cdef class WholeSearch:
    """For one thread, and for the knapsack that its packing has open. Values leave out that knapsack's discount."""

    def __init__(self, Packing packing not None):
        self.packing = packing

    cdef bint list_jobs(self) noexcept nogil:
        """Return whether they are few enough."""
        cdef int index
        self.count = self.nodes = 0
        for index in range(self.packing.count):
            if self.count + self.packing.items[index].count > MOST_JOBS:
                return False
            for _ in range(self.packing.items[index].count):
                self.items[self.count], self.parts[self.count] = index, self.packing.items[index].parts
                self.count += 1
        return True

    cdef void solve(self, const float* prices, float* values, int64_t* fillings) noexcept nogil:
        """After the packing has solved it: lower each lane's value to that of its best filling."""
        cdef int lane
        for lane in range(LANES):
            fillings[lane] = FRACTIONAL
        if not self.list_jobs():
            return
        self.nodes = search_lanes(self.count, self.items, self.parts, self.packing.profits, prices, values, fillings)

    cdef double add_counts(self, int64_t filling, double weight, double* counts) noexcept nogil:
        """As Packing.add_counts, for a filling."""
        cdef int job
        cdef double cost = 0
        cdef Item item
        self.list_jobs()
        for job in range(self.count):
            if filling >> job & 1:
                item = self.packing.items[self.items[job]]
                counts[item.job_class * LANES] += weight
                cost += item.cost
        return weight * cost

    cdef wide certify(self, const wide* profits, wide price) noexcept nogil:
        """No filling earns more than this, given each item's profit. Any price from 0 on is valid."""
        cdef int index
        cdef wide fractional = price
        cdef const Item* items = self.packing.items
        for index in range(self.packing.count):
            fractional += items[index].count * above(profits[index], items[index].parts, price)
        if not self.list_jobs():
            return fractional
        self.price, self.best, self.highest_pruned, self.rest[self.count] = price, 0, 0, 0
        for index in range(self.count - 1, -1, -1):
            self.profits[index] = profits[self.items[index]]
            self.rest[index] = self.rest[index + 1] + above(self.profits[index], self.parts[index], price)
        self.descend(0, 1 << PART_BITS, 0)
        return min(max(self.best, self.highest_pruned), fractional)

    cdef void descend(self, int first, int room, wide earned) noexcept nogil:
        """Past MOST_NODES, it prunes all that is left."""
        cdef int job
        cdef bint is_copy
        cdef wide most, with_room = earned - (-self.price * room >> PART_BITS)
        self.best, self.nodes = max(self.best, earned), self.nodes + 1
        for job in range(first, self.count):
            is_copy = job > first and self.items[job] == self.items[job - 1]
            if self.parts[job] > room or self.profits[job] <= 0 or is_copy:
                continue
            most = with_room + self.rest[job]
            if most <= self.best + (self.best >> TOLERANCE_BITS) or self.nodes >= MOST_NODES:
                self.highest_pruned = max(self.highest_pruned, most)
                return
            self.descend(job + 1, room - self.parts[job], earned + self.profits[job])


cdef inline wide above(wide profit, int parts, wide price) noexcept nogil:
    """What a job earns above its share of the price, or 0. It is rounded up."""
    return max(profit - (price * parts >> PART_BITS), 0)
