"""The site's net load and each resource's use by slot, and what more of either would cost.

A search may go over a limit, for a *fine* that grows while the overload lasts and falls once it has ended. A peak
charge is a maximum, which has no slope, so a fine for the load above a *level* stands in for it. With the level at the
k-th highest slot and a k-th of the price for each slot, that charges the mean of the k highest.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport free

from ....model.rules._rules cimport POWER, Need, Rules, Use
from ....runtime._memory cimport Scratch, resize
from ....runtime._random cimport below
from ....runtime._vector cimport add_multiple


cdef extern from *:
    """
    static inline double above(double excess, double step) {
        return (excess > 0 ? excess : 0) + (excess > 0 ? step : 0);
    }

    BPM_CLONED static void add_rises(double *restrict out, const double *restrict load, const double *restrict knees,
                                     const double *restrict shares, double weight, double step, double amount,
                                     int count) {
        for (int at = 0; at < count; at++) {
            double excess = load[at] - knees[at];
            out[at] += weight * shares[at] * (above(excess + amount, step) - above(excess, step));
        }
    }
    """
    double above(double excess, double step) noexcept nogil
    void add_rises(
        double* out, const double* load, const double* knees, const double* shares,
        double weight, double step, double amount, int count,
    ) noexcept nogil


cdef enum:
    MOST_RANKS = 256
    # In about a nanosecond each: for taking up one use or one hinge.
    USE_WORK = 8

# A knee that no load reaches.
cdef double NO_KNEE = 2.0**60
# A fine of so many units is as good as a ban, and still leaves a sum its digits for the prices.
cdef double HARD_FINE = 2.0**16, MOST_SHARE = 2.0**8


cdef inline void price_hinge(const Hinge* hinge, const double* load, Use use, double* out) noexcept nogil:
    cdef int at = use.first
    add_rises(
        out + at, load + at, hinge.knees + at, hinge.shares + at, hinge.weight, hinge.step, use.amount, use.end - at
    )


cdef inline double rise(const Hinge* hinge, const double* load, Use use) noexcept nogil:
    cdef int slot
    cdef double excess, total = 0
    for slot in range(use.first, use.end):
        excess = load[slot] - hinge.knees[slot]
        total += hinge.shares[slot] * (above(excess + use.amount, hinge.step) - above(excess, hinge.step))
    return hinge.weight * total


@cython.final
cdef class Load:
    """For one thread. A typical job draws `rate`, and pays `slot_cost` for a slot."""

    def __init__(self, Rules rules not None, double rate, double slot_cost, params):
        cdef int index, slot
        if not rules.site.row_count:
            raise ValueError("only a site has a load")
        self.rules, self.memory, self.params = rules, Scratch(), params._asdict()
        self.slot_cost, self.amounts = slot_cost, <double*>self.memory.zeros(rules.site.row_count, sizeof(double))
        for index in range(rules.site.row_count):
            self.amounts[index] = rate if index == POWER else 1
        for index in range(rules.job_count):
            self.note_amounts(rules.jobs[index].first_need, rules.jobs[index].need_count)
        for index in range(rules.machine_count):
            self.note_amounts(rules.machines[index].first_need, rules.machines[index].need_count)
        self.table = <double*>self.memory.zeros(<int64_t>rules.site.row_count * rules.slot_count, sizeof(double))
        self.overloads = <int32_t*>self.memory.zeros(rules.site.row_count, sizeof(int32_t))
        self.highest = <double*>self.memory.zeros(MOST_RANKS + 1, sizeof(double))
        self.limits = <Hinge*>self.memory.zeros(rules.site.row_count + rules.site.peak_count, sizeof(Hinge))
        self.peaks = self.limits + rules.site.row_count
        for index in range(rules.site.row_count + rules.site.peak_count):
            self.limits[index] = Hinge(0, 0, self.new_slots(), self.new_slots())
        for index in range(rules.site.row_count):
            self.limits[index].step = self.params.fine_step * self.amounts[index]
            for slot in range(rules.slot_count):
                self.limits[index].knees[slot] = rules.limit(index, slot)
        self.buying = Hinge(1, 0, self.new_slots(), self.new_slots())
        for slot in range(rules.slot_count):
            self.buying.shares[slot] = rules.site.prices[slot] - rules.site.sell_prices[slot]
            self.can_sell |= self.buying.shares[slot] != 0
            self.is_capped |= rules.limit(POWER, slot) < NO_KNEE / 2
        self.is_metered = self.is_capped or self.can_sell or rules.site.peak_count > 0

    def __dealloc__(self):
        free(self.journal)

    cdef double* new_slots(self) except NULL:
        """A number for each time."""
        return <double*>self.memory.zeros(self.rules.slot_count + 1, sizeof(double))

    cdef void note_amounts(self, int64_t first_need, int64_t count) noexcept:
        cdef const Need* needs = <const Need*>(self.rules.tables + first_need)
        cdef int index
        for index in range(count):
            self.amounts[needs[index].row] = max(self.amounts[needs[index].row], <double>needs[index].amount)

    cdef void clear(self) noexcept nogil:
        """The site with no machine drawing anything, and the first fines."""
        cdef int row, slot
        cdef double* load
        self.totals, self.entries = Totals(0, 0, 0), 0
        for row in range(self.rules.site.row_count):
            load, self.overloads[row] = self.row(row), 0
            for slot in range(self.rules.slot_count):
                load[slot] = self.rules.site.base[slot] if row == POWER else 0
                self.limits[row].shares[slot] = 1
                self.overloads[row] += load[slot] > self.limits[row].knees[slot]
            self.totals.overloads += self.overloads[row]
        for slot in range(self.rules.slot_count):
            self.totals.energy += self.rules.slot_cost(slot, self.rules.site.base[slot])
        self.work += (self.rules.site.row_count + 1) * self.rules.slot_count
        self.reset_fines()

    cdef int add(self, Use use) except -1 nogil:
        """A negative amount takes it away again."""
        cdef int slot
        cdef double* load = self.row(use.row)
        if use.row == POWER and not self.can_sell:
            self.totals.energy += self.rules.drawn(use.amount, use.first, use.end)
            if not self.is_metered:
                return 0
        if self.entries == self.room:
            resize(&self.journal, 2 * self.room + 64, sizeof(Entry))
            self.room = 2 * self.room + 64
        self.journal[self.entries] = Entry(use, self.count(use))
        self.entries += 1
        for slot in range(use.first, use.end):
            load[slot] += use.amount
        return 0

    cdef int count(self, Use use) noexcept nogil:
        """Bring the totals up to a use that is about to be added. Return the slots that it overloads anew."""
        cdef int slot, charge, overloads = 0, hinges = 1
        cdef const double* load = self.row(use.row)
        cdef const Hinge* limit = self.limits + use.row
        if use.row != POWER or self.is_capped:
            self.totals.fines += rise(limit, load, use)
            for slot in range(use.first, use.end):
                overloads += (load[slot] + use.amount > limit.knees[slot]) - (load[slot] > limit.knees[slot])
            self.overloads[use.row] += overloads
            self.totals.overloads += overloads
        if use.row == POWER:
            hinges = self.is_capped + self.can_sell + self.rules.site.peak_count
            for charge in range(self.rules.site.peak_count):
                self.totals.fines += rise(self.peaks + charge, load, use)
            for slot in range(use.first, use.end if self.can_sell else use.first):
                self.totals.energy -= self.rules.slot_cost(slot, <int64_t>load[slot])
                self.totals.energy += self.rules.slot_cost(slot, <int64_t>load[slot] + use.amount)
        self.work += USE_WORK + hinges * (USE_WORK + use.end - use.first)
        return overloads

    cdef void undo(self, Py_ssize_t entries) noexcept nogil:
        """Go back to when the journal had so many. The caller restores the totals."""
        cdef int slot
        cdef Entry entry
        cdef double* load
        while self.entries > entries:
            self.entries -= 1
            entry = self.journal[self.entries]
            load = self.row(entry.use.row)
            self.overloads[entry.use.row] -= entry.overloads
            for slot in range(entry.use.first, entry.use.end):
                load[slot] -= entry.use.amount

    cdef void price(self, Use use, double* out) noexcept nogil:
        """Add to `out` what the amount would cost in each of those slots, beyond the plain price."""
        cdef int charge, hinges = 1
        cdef const double* load = self.row(use.row)
        if use.row != POWER or self.is_capped:
            price_hinge(self.limits + use.row, load, use, out)
        if use.row == POWER:
            hinges = self.is_capped + self.can_sell + self.rules.site.peak_count
            for charge in range(self.rules.site.peak_count):
                price_hinge(self.peaks + charge, load, use, out)
            if self.can_sell:
                add_multiple(out + use.first, self.buying.shares + use.first, -use.amount, use.end - use.first)
                price_hinge(&self.buying, load, use, out)
        self.work += hinges * (USE_WORK + (use.end - use.first) // 4)

    cdef int64_t peak_cost(self) noexcept nogil:
        """The true one."""
        cdef int charge
        cdef int64_t cost = 0
        for charge in range(self.rules.site.peak_count):
            cost += self.rules.site.peak_prices[charge] * (
                <int64_t>self.ranked_load(charge, 0) - self.rules.site.peak_paid[charge]
            )
        return cost

    cdef double ranked_load(self, int charge, int rank) noexcept nogil:
        """Among the slots that the charge counts, where rank 0 is the highest. It is at least what is paid."""
        cdef const uint8_t* counts = self.rules.site.peak_masks + <int64_t>charge * self.rules.slot_count
        cdef const double* load = self.row(POWER)
        cdef double* highest = self.highest
        cdef int slot, place
        for place in range(rank + 1):
            highest[place] = self.rules.site.peak_paid[charge]
        for slot in range(self.rules.slot_count):
            if load[slot] > highest[rank] and counts[slot]:
                place = rank
                while place and highest[place - 1] < load[slot]:
                    highest[place] = highest[place - 1]
                    place -= 1
                highest[place] = load[slot]
        self.work += self.rules.slot_count // 2 + rank * (USE_WORK + rank)
        return highest[rank]

    cdef void set_level(self, int charge, double level, double weight) noexcept nogil:
        cdef const uint8_t* counts = self.rules.site.peak_masks + <int64_t>charge * self.rules.slot_count
        cdef int slot
        self.peaks[charge].weight = weight
        for slot in range(self.rules.slot_count):
            self.peaks[charge].knees[slot] = level if counts[slot] else NO_KNEE
            self.peaks[charge].shares[slot] = 1
        self.work += self.rules.slot_count

    cdef void aim(self, double slots) noexcept nogil:
        """Charge the mean of so many highest slots."""
        cdef int charge
        slots = min(slots, <double>MOST_RANKS)
        for charge in range(self.rules.site.peak_count):
            self.set_level(charge, self.ranked_load(charge, <int>slots), self.rules.site.peak_prices[charge] / slots)

    cdef void squeeze(self) noexcept nogil:
        """Charge each slot that is at a peak for one unit in full. A mean gives many equal slots no reason to fall."""
        cdef int charge
        cdef double level
        for charge in range(self.rules.site.peak_count):
            level = max(self.ranked_load(charge, 0) - 1, <double>self.rules.site.peak_paid[charge])
            self.set_level(charge, level, self.rules.site.peak_prices[charge])

    cdef void reset_fines(self) noexcept nogil:
        cdef int row
        for row in range(self.rules.site.row_count):
            self.limits[row].weight = self.params.first_fine * self.unit_fine(row)
        self.aim(1)

    cdef void harden(self) noexcept nogil:
        """Ban overloads, and charge the whole price for each slot above the present peaks."""
        cdef int index
        for index in range(self.rules.site.row_count):
            self.limits[index].weight = HARD_FINE * self.unit_fine(index)
        for index in range(self.rules.site.peak_count):
            self.set_level(index, self.ranked_load(index, 0), self.rules.site.peak_prices[index])

    cdef void adapt(self, double urgency) noexcept nogil:
        """Raise the fines of the rows that are overloaded, most of all in those slots, and lower the others."""
        cdef int row, slot
        cdef Hinge* limit
        cdef const double* load
        for row in range(self.rules.site.row_count):
            limit, load = self.limits + row, self.row(row)
            if not self.overloads[row]:
                limit.weight = max(limit.weight * self.params.fine_decay, self.params.least_fine * self.unit_fine(row))
                continue
            limit.weight = min(limit.weight * self.params.fine_growth * urgency, HARD_FINE * self.unit_fine(row))
            for slot in range(self.rules.slot_count):
                if load[slot] > limit.knees[slot]:
                    limit.shares[slot] = min(limit.shares[slot] * self.params.share_growth, MOST_SHARE)
                else:
                    limit.shares[slot] = max(limit.shares[slot] * self.params.share_decay, 1.0)
            self.work += self.rules.slot_count
        self.work += self.rules.site.row_count

    cdef Spot draw_excess(self, uint64_t* random) noexcept nogil:
        """A slot over a limit, or else over a level. The slot is -1 if there is none."""
        cdef int slot, seen = 0
        cdef Spot spot = Spot(POWER, -1)
        cdef const Hinge* hinge
        if self.totals.overloads:
            spot.row = below(random, self.rules.site.row_count)
            while not self.overloads[spot.row]:
                spot.row = (spot.row + 1) % self.rules.site.row_count
            hinge = self.limits + spot.row
        elif self.rules.site.peak_count:
            hinge = self.peaks + below(random, self.rules.site.peak_count)
        else:
            return spot
        cdef const double* load = self.row(spot.row)
        for slot in range(self.rules.slot_count):
            if load[slot] > hinge.knees[slot]:
                seen += 1
                spot.slot = spot.slot if below(random, seen) else slot
        self.work += self.rules.slot_count // 2
        return spot
