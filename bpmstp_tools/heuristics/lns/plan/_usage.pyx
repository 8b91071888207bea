"""What a plan uses of each of the site's rows, the power and the resources, and what more of one would cost.

A search may go over a limit, for a penalty that grows while the overload lasts and falls once it has ended.
A charge is on a maximum, which has no slope, so a penalty for the total above a *level* stands in for it. With the
level at the k-th highest slot, and a k-th of the price for each slot, that charges the mean of the k highest.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport free

from ....model.rules._rules cimport Rules, Run
from ....model.rules._tables cimport POWER, Charge, Mode, SiteRow, Use
from ....runtime._memory cimport Scratch, resize
from ....runtime._random cimport below
from ....runtime._vector cimport add_multiple


cdef extern from *:
    """
    static inline double above(double excess, double step) {
        return (excess > 0 ? excess : 0) + (excess > 0 ? step : 0);
    }

    BPM_CLONED static void add_rises(double *restrict out, const double *restrict totals,
                                     const double *restrict thresholds, const double *restrict shares,
                                     double weight, double step, double amount, int count) {
        for (int at = 0; at < count; at++) {
            double excess = totals[at] - thresholds[at];
            out[at] += weight * shares[at] * (above(excess + amount, step) - above(excess, step));
        }
    }
    """
    double above(double excess, double step) noexcept nogil
    void add_rises(
        double* out, const double* totals, const double* thresholds, const double* shares,
        double weight, double step, double amount, int count,
    ) noexcept nogil


cdef enum:
    MOST_RANKS = 256
    # The work of taking up one use or one penalty, in about a nanosecond each.
    USE_WORK = 8
    JOB_WORK = 40

# A threshold that no total reaches.
cdef double NO_THRESHOLD = 2.0**60
# A weight of so many units is as good as a ban, and still leaves a sum its digits for the prices.
cdef double HARD_WEIGHT = 2.0**16, MOST_SHARE = 2.0**8


cdef inline void add_penalty(const Penalty* penalty, const double* totals, Use use, double* out) noexcept nogil:
    """Add to `out`, slot by slot, by how much the use would raise the penalty."""
    cdef int at = use.first
    add_rises(
        out + at, totals + at, penalty.thresholds + at, penalty.shares + at,
        penalty.weight, penalty.step, use.amount, use.end - at,
    )


cdef inline double rise(const Penalty* penalty, const double* totals, Use use) noexcept nogil:
    cdef int slot
    cdef double excess, total = 0
    for slot in range(use.first, use.end):
        excess = totals[slot] - penalty.thresholds[slot]
        total += penalty.shares[slot] * (above(excess + use.amount, penalty.step) - above(excess, penalty.step))
    return penalty.weight * total


cdef inline Use within(const Charge* charge, Use use) noexcept nogil:
    """The part of it that the charge can count. It may end before it begins."""
    return Use(use.row, max(use.first, charge.first), min(use.end, charge.end), use.amount)


cdef inline int penalty_count(const SiteRow* row) noexcept nogil:
    """Without the charges."""
    return (row.limits != NULL) + (row.sell_prices != NULL)


@cython.final
cdef class Usage:
    """For one thread. A typical job draws `rate`, and pays `slot_cost` for a slot."""

    def __init__(self, Rules rules not None, double rate, double slot_cost, params):
        cdef int index
        self.rules, self.memory, self.params = rules, Scratch(), params._asdict()
        self.rows = <RowUsage*>self.memory.zeros(rules.site.row_count, sizeof(RowUsage))
        for index, amount in enumerate(rules.largest_needs()):
            self.set_up_row(index, rate if index == POWER else amount, slot_cost)
        self.uses = <Use*>self.memory.zeros(rules.most_uses, sizeof(Use))
        self.highest = <double*>self.memory.zeros(MOST_RANKS + 1, sizeof(double))
        self.peaks = <Penalty*>self.memory.zeros(rules.site.charge_count, sizeof(Penalty))
        self.most_ranks = <int*>self.memory.zeros(rules.site.charge_count, sizeof(int))
        for index in range(rules.site.charge_count):
            for slot in range(rules.slot_count):
                self.most_ranks[index] += rules.site.charges[index].counts[slot] != 0
            self.most_ranks[index] = min(max(self.most_ranks[index], 1), MOST_RANKS)
            self.peaks[index] = Penalty(0, 0, self.new_slots(), self.new_slots())

    def __dealloc__(self):
        free(self.journal)

    def charged_price(self):
        """What one more unit in every slot would add to the charges whose peaks are above what is paid."""
        cdef const Charge* charges = self.rules.site.charges
        cdef int index
        cdef double price = 0
        for index in range(self.rules.site.charge_count):
            price += charges[index].price if self.ranked_total(index, 0) > charges[index].paid else 0
        return price

    cdef double* new_slots(self) except NULL:
        """A number for each time."""
        return <double*>self.memory.zeros(self.rules.slot_count + 1, sizeof(double))

    cdef int set_up_row(self, int index, double amount, double slot_cost) except -1:
        """A typical use of it takes `amount`."""
        cdef const SiteRow* given = self.rules.site.rows + index
        cdef RowUsage* row = self.rows + index
        cdef int slot
        row.unit_weight = slot_cost / amount
        for slot in range(self.rules.slot_count):
            self.base_cost += self.rules.slot_cost(index, slot, given.base[slot])
        if penalty_count(given) or given.charge_count:
            row.totals = self.new_slots()
        if given.limits:
            row.overload = Penalty(0, self.params.step * amount, self.new_slots(), self.new_slots())
            for slot in range(self.rules.slot_count):
                row.overload.thresholds[slot] = given.limits[slot]
        if given.sell_prices:
            row.buying = Penalty(1, 0, self.new_slots(), self.new_slots())
            for slot in range(self.rules.slot_count):
                row.buying.shares[slot] = self.rules.slot_cost(index, slot, 1) + self.rules.slot_cost(index, slot, -1)
        return 0

    cdef void clear(self) noexcept nogil:
        """Go back to a site in which no machine uses anything, and to the first penalties."""
        cdef int index, slot
        cdef RowUsage* row
        self.sums, self.entries = Sums(self.base_cost, 0, 0), 0
        for index in range(self.rules.site.row_count):
            row = self.rows + index
            row.overloads = 0
            for slot in range(self.rules.slot_count if row.totals else 0):
                row.totals[slot] = self.rules.site.rows[index].base[slot]
            for slot in range(self.rules.slot_count if row.overload.thresholds else 0):
                row.overload.shares[slot] = 1
                row.overloads += row.totals[slot] > row.overload.thresholds[slot]
            self.sums.overloads += row.overloads
            self.work += self.rules.slot_count if row.totals else 0
        self.reset_penalties()

    cdef int add(self, Use use) except -1 nogil:
        """A negative amount takes it away again."""
        cdef int slot
        cdef const SiteRow* given = self.rules.site.rows + use.row
        cdef double* totals = self.rows[use.row].totals
        if not given.sell_prices:
            self.sums.cost += use.amount * (given.prefix[use.end] - given.prefix[use.first])
        if not totals:
            return 0
        if self.entries == self.room:
            resize(&self.journal, 2 * self.room + 64, sizeof(Entry))
            self.room = 2 * self.room + 64
        self.journal[self.entries] = Entry(use, self.count(use))
        self.entries += 1
        for slot in range(use.first, use.end):
            totals[slot] += use.amount
        return 0

    cdef int add_job(self, int job, int machine, int start, int sign) except -1 nogil:
        """All that it uses and pays, or with a sign of -1 take that away. Return its end."""
        cdef Mode mode = self.rules.mode(job, machine)
        cdef Run run = self.rules.run(job, &mode, start)
        self.sums.cost += sign * run.penalty
        self.add_uses(self.uses, self.rules.uses(job, &mode, start, self.uses), sign)
        self.work += JOB_WORK
        return run.end

    cdef int add_batch(self, int leader, const int32_t* mates, int machine, int start, int sign) except -1 nogil:
        """The same for several jobs."""
        cdef Mode mode = self.rules.mode(leader, machine)
        self.sums.cost += sign * self.rules.batch_penalty(leader, mates, &mode, start)
        self.add_uses(self.uses, self.rules.batch_uses(leader, mates, &mode, start, self.uses), sign)
        self.work += 2 * JOB_WORK
        return self.rules.run(leader, &mode, start).end

    cdef inline int add_uses(self, Use* uses, int count, int sign) except -1 nogil:
        cdef int index
        for index in range(count):
            uses[index].amount *= sign
            self.add(uses[index])
        return 0

    cdef int count(self, Use use) noexcept nogil:
        """Bring the sums up to a use that is about to be added. Return the slots that it overloads anew."""
        cdef int slot, charge, overloads = 0
        cdef Use part
        cdef const SiteRow* given = self.rules.site.rows + use.row
        cdef RowUsage* row = self.rows + use.row
        cdef const double* totals = row.totals
        cdef const double* limits = row.overload.thresholds
        if limits:
            self.sums.penalties += rise(&row.overload, totals, use)
            for slot in range(use.first, use.end):
                overloads += (totals[slot] + use.amount > limits[slot]) - (totals[slot] > limits[slot])
            row.overloads += overloads
            self.sums.overloads += overloads
        for charge in range(given.first_charge, given.first_charge + given.charge_count):
            part = within(self.rules.site.charges + charge, use)
            if part.first < part.end:
                self.sums.penalties += rise(self.peaks + charge, totals, part)
                self.work += USE_WORK + part.end - part.first
        for slot in range(use.first, use.end if given.sell_prices else use.first):
            self.sums.cost -= self.rules.slot_cost(use.row, slot, <int64_t>totals[slot])
            self.sums.cost += self.rules.slot_cost(use.row, slot, <int64_t>totals[slot] + use.amount)
        self.work += USE_WORK + penalty_count(given) * (USE_WORK + use.end - use.first)
        return overloads

    cdef void undo(self, Py_ssize_t entries) noexcept nogil:
        """Go back to when the journal had so many entries. The caller restores the sums."""
        cdef int slot
        cdef Entry entry
        cdef double* totals
        while self.entries > entries:
            self.entries -= 1
            entry = self.journal[self.entries]
            totals = self.rows[entry.use.row].totals
            self.rows[entry.use.row].overloads -= entry.overloads
            for slot in range(entry.use.first, entry.use.end):
                totals[slot] -= entry.use.amount

    cdef void price(self, Use use, double* out) noexcept nogil:
        """Add to `out` what the amount would cost in each of those slots, beyond the plain price."""
        cdef int charge
        cdef Use part
        cdef const SiteRow* given = self.rules.site.rows + use.row
        cdef const RowUsage* row = self.rows + use.row
        if given.limits:
            add_penalty(&row.overload, row.totals, use, out)
        for charge in range(given.first_charge, given.first_charge + given.charge_count):
            part = within(self.rules.site.charges + charge, use)
            if part.first < part.end:
                add_penalty(self.peaks + charge, row.totals, part, out)
                self.work += USE_WORK + (part.end - part.first) // 4
        if given.sell_prices:
            add_multiple(out + use.first, row.buying.shares + use.first, -use.amount, use.end - use.first)
            add_penalty(&row.buying, row.totals, use, out)
        self.work += penalty_count(given) * (USE_WORK + (use.end - use.first) // 4)

    cdef int64_t charges(self) noexcept nogil:
        """What they truly cost."""
        cdef int charge
        cdef int64_t cost = 0
        for charge in range(self.rules.site.charge_count):
            cost += self.rules.charge_cost(self.rules.site.charges + charge, <int64_t>self.ranked_total(charge, 0))
        return cost

    cdef double ranked_total(self, int charge, int rank) noexcept nogil:
        """Among the slots that the charge counts, where rank 0 is the highest. It is at least what is paid."""
        cdef Charge given = self.rules.site.charges[charge]
        cdef const double* totals = self.rows[given.row].totals
        cdef double* highest = self.highest
        cdef int slot, place
        for place in range(rank + 1):
            highest[place] = given.paid
        for slot in range(given.first, given.end):
            if totals[slot] > highest[rank] and given.counts[slot]:
                place = rank
                while place and highest[place - 1] < totals[slot]:
                    highest[place] = highest[place - 1]
                    place -= 1
                highest[place] = totals[slot]
        self.work += max(given.end - given.first, 0) // 2 + rank * (USE_WORK + rank)
        return highest[rank]

    cdef void set_level(self, int charge, double level, double weight) noexcept nogil:
        cdef Charge given = self.rules.site.charges[charge]
        cdef int slot
        self.peaks[charge].weight = weight
        for slot in range(given.first, given.end):
            self.peaks[charge].thresholds[slot] = level if given.counts[slot] else NO_THRESHOLD
            self.peaks[charge].shares[slot] = 1
        self.work += max(given.end - given.first, 0)

    cdef void charge_highest(self, double slots) noexcept nogil:
        """From here on, each charge is on the mean of so many highest slots, or of all that it counts."""
        cdef int charge
        cdef double own
        for charge in range(self.rules.site.charge_count):
            own = min(slots, <double>self.most_ranks[charge])
            self.set_level(charge, self.ranked_total(charge, <int>own), self.rules.site.charges[charge].price / own)

    cdef void charge_peaks(self) noexcept nogil:
        """From here on, each slot at a peak pays for one unit in full. Under a mean, equal slots gain nothing alone."""
        cdef int charge
        cdef double level
        for charge in range(self.rules.site.charge_count):
            level = max(self.ranked_total(charge, 0) - 1, <double>self.rules.site.charges[charge].paid)
            self.set_level(charge, level, self.rules.site.charges[charge].price)

    cdef void reset_penalties(self) noexcept nogil:
        cdef int row
        for row in range(self.rules.site.row_count):
            self.rows[row].overload.weight = self.params.first_weight * self.rows[row].unit_weight
        self.charge_highest(1)

    cdef void harden(self) noexcept nogil:
        """Ban overloads, and charge the whole price for each slot above the present peaks."""
        cdef int index
        for index in range(self.rules.site.row_count):
            self.rows[index].overload.weight = HARD_WEIGHT * self.rows[index].unit_weight
        for index in range(self.rules.site.charge_count):
            self.set_level(index, self.ranked_total(index, 0), self.rules.site.charges[index].price)

    cdef void adapt(self, double urgency) noexcept nogil:
        """Raise the penalties of the rows that are overloaded, most of all in those slots, and lower the others."""
        cdef int index, slot
        cdef const RowUsage* row
        cdef Penalty* penalty
        for index in range(self.rules.site.row_count):
            row, penalty = self.rows + index, &self.rows[index].overload
            if not row.overloads:
                penalty.weight = max(penalty.weight * self.params.decay, self.params.least_weight * row.unit_weight)
                continue
            penalty.weight = min(penalty.weight * self.params.growth * urgency, HARD_WEIGHT * row.unit_weight)
            for slot in range(self.rules.slot_count):
                if row.totals[slot] > penalty.thresholds[slot]:
                    penalty.shares[slot] = min(penalty.shares[slot] * self.params.share_growth, MOST_SHARE)
                else:
                    penalty.shares[slot] = max(penalty.shares[slot] * self.params.share_decay, 1.0)
            self.work += self.rules.slot_count
        self.work += self.rules.site.row_count

    cdef Spot draw_overload(self, uint64_t* random) noexcept nogil:
        """One of the slots that are over a limit. There must be one."""
        cdef int slot, seen = 0
        cdef Spot spot = Spot(below(random, self.rules.site.row_count), -1)
        while not self.rows[spot.row].overloads:
            spot.row = (spot.row + 1) % self.rules.site.row_count
        cdef const RowUsage* row = self.rows + spot.row
        for slot in range(self.rules.slot_count):
            if row.totals[slot] > row.overload.thresholds[slot]:
                seen += 1
                spot.slot = spot.slot if below(random, seen) else slot
        self.work += self.rules.slot_count // 2
        return spot
