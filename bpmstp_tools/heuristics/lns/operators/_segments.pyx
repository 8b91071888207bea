"""The fast operator for machines that are not tied: ruin and recreate among a few segments, by the timing program.

A batch works on an *LNS subproblem*: a few segments of a few machines; in a small instance, all of every machine. A
move takes strings of jobs out of some segments, and puts each job back where a segment's cheapest timing gets dearer by
the least. No other machine changes a segment's costs, so the timing program's tables last through the whole batch.
The plan itself only changes when the batch ends.
"""

from ....model.traits import Trait

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t
from libc.string cimport memcpy

from ....runtime._deadline cimport Deadline
from ....runtime._random cimport below
from .._state cimport SearchState
from ..plan._plan cimport Gap, Mark
from ..timing._timing cimport Segment, Timing, put
from ._operator cimport Operator, Removed

cdef enum:
    # A subproblem's size. More gives a job more places to go to, but each move takes longer.
    MOST_SEGMENTS = 8
    SEGMENT_JOBS = 24
    # A batch has a move for every second job, and so many more: enough to outweigh setting it up.
    LEAST_MOVES = 8
    # A move takes out two or three strings, of up to four jobs.
    MOST_STRINGS = 3
    LONGEST_STRING = 4
    # Of the jobs that wait, a subproblem has so many.
    MOST_WAITING = 6

# The chance that a job is not tried in a segment that the move has not ruined.
cdef double SKIPPED = 0.7


cdef struct Saved:
    # A segment's jobs, to go back to.
    int count
    double cost
    int32_t* jobs


@cython.final
cdef class SegmentExchange(Operator):
    """For one thread."""

    cdef Timing timing
    cdef Segment* segments
    cdef int segment_count
    cdef Saved[MOST_SEGMENTS] accepted, best
    # Whether each segment differs from the accepted one, and whether that differs from the plan.
    cdef bint[MOST_SEGMENTS] is_changed, is_stale
    # The subproblem's jobs that have no place: as accepted, and after the proposed move.
    cdef int32_t[MOST_WAITING] waiting, left
    cdef int waiting_count, left_count, others_waiting
    # The plan's cost as accepted, and that of the best plan met. The proposed move raises it by `rise`.
    cdef double cost, best_cost, rise
    cdef int32_t* machines
    cdef int32_t* starts

    def __init__(self, SearchState state not None, params):
        cdef int index
        Operator.__init__(self, state, params)
        self.timing = self.plan.timing
        self.segments = self.timing.new_segments(min(self.rules.machine_count, MOST_SEGMENTS))
        for index in range(MOST_SEGMENTS):
            self.accepted[index].jobs = self.plan.new_numbers(self.timing.capacity)
            self.best[index].jobs = self.plan.new_numbers(self.timing.capacity)
        self.machines = self.plan.new_numbers(MOST_SEGMENTS)
        self.starts = self.plan.new_numbers(self.rules.job_count)

    @staticmethod
    def supports(instance):
        return not instance.traits & Trait.TIED

    cdef int begin(self, Deadline deadline) except -1 nogil:
        """Cut a segment from each of a few machines drawn at random."""
        cdef int index
        self.choose_waiting()
        self.choose_machines()
        cdef int size = self.waiting_count
        self.cost, self.best_cost = self.plan.cost(), self.state.best_cost
        for index in range(self.segment_count):
            if index and deadline.passed():
                self.segment_count = index
                break
            size += self.cut(index, below(&self.plan.random, self.plan.horizon + 1))
        self.note_best()
        return size // 2 + LEAST_MOVES

    cdef int cut(self, int index, int time) except -1 nogil:
        """Take the jobs nearest to that time, and return how many. The plan may not have their cheapest starts."""
        cdef Segment* segment = self.segments + index
        cdef int machine = self.machines[index], most = min(<int>SEGMENT_JOBS, self.timing.capacity)
        cdef Mark mark = self.plan.mark()
        self.plan.cut(segment, machine, self.plan.first_near(machine, time, most), most)
        self.plan.lift(gap_of(segment))
        cdef double rise = self.plan.rise(&mark) + self.timing.update(segment)
        self.plan.undo(&mark)
        self.is_stale[index] = rise < 0
        self.cost += min(rise, 0)
        save(self.accepted + index, segment)
        return segment.count

    cdef void choose_waiting(self) noexcept nogil:
        cdef int job, place, seen = 0
        for job in range(self.rules.job_count if self.plan.waiting else 0):
            if self.plan.machine[job] < 0:
                seen += 1
                place = seen - 1 if seen <= MOST_WAITING else below(&self.plan.random, seen)
                if place < MOST_WAITING:
                    self.waiting[place] = job
            self.timing.work += 1
        self.waiting_count = min(seen, MOST_WAITING)
        self.others_waiting = seen - self.waiting_count

    cdef void choose_machines(self) noexcept nogil:
        """A sample without replacement, by Floyd's algorithm."""
        cdef int index, other, highest
        self.segment_count = min(self.rules.machine_count, <int>MOST_SEGMENTS)
        for index in range(self.segment_count):
            highest = self.rules.machine_count - self.segment_count + index
            self.machines[index] = below(&self.plan.random, highest + 1)
            for other in range(index):
                if self.machines[other] == self.machines[index]:
                    self.machines[index] = highest

    cdef double propose(self) except? -1 nogil:
        cdef int index
        cdef double weight = 0
        self.removed_count = self.left_count = 0
        for index in range(self.waiting_count):
            weight += self.state.weights[self.waiting[index]]
            self.note_removed(self.waiting[index], True)
        if not self.ruin() or not self.recreate(weight):
            return INFINITY
        self.rise = 0
        for index in range(self.segment_count):
            self.rise += self.segments[index].cost - self.accepted[index].cost
        return self.rise + self.weight_rise()

    cdef double weight_rise(self) noexcept nogil:
        """Job by job, so that one which goes on waiting adds exactly nothing, however large its weight."""
        cdef int index, other, change
        cdef double rise = 0
        for index in range(self.removed_count if self.waiting_count else 0):
            change = -self.removed[index].has_waited
            for other in range(self.left_count):
                change += self.left[other] == self.removed[index].job
            rise += change * self.state.weights[self.removed[index].job]
        return rise

    cdef int accept(self) except -1 nogil:
        cdef int index
        for index in range(self.segment_count):
            if self.is_changed[index]:
                save(self.accepted + index, self.segments + index)
                self.is_changed[index], self.is_stale[index] = False, True
        self.cost, self.waiting_count = self.cost + self.rise, self.left_count
        memcpy(self.waiting, self.left, self.left_count * sizeof(int32_t))
        self.note_best()
        return 0

    cdef void note_best(self) noexcept nogil:
        cdef int index
        if self.cost < self.best_cost and not self.waiting_count and not self.others_waiting:
            self.best_cost = self.cost
            for index in range(self.segment_count):
                save(self.best + index, self.segments + index)

    cdef int reject(self) except -1 nogil:
        cdef int index
        for index in range(self.segment_count):
            if self.is_changed[index]:
                restore(self.segments + index, self.accepted + index)
                self.is_changed[index] = False
        return 0

    cdef int finish(self) except -1 nogil:
        """The plan passes through the batch's best, if that is a new one, on its way to the accepted segments."""
        cdef int index
        if self.best_cost < min(self.cost, <double>self.state.best_cost):
            self.write(self.best)
        self.write(self.accepted)
        for index in range(self.waiting_count):
            self.plan.assign(self.waiting[index], -1, -1)
        self.plan.commit()
        if self.plan.cost() != self.cost:
            raise RuntimeError("the plan's cost is not what the moves on its segments add up to")
        return 0

    cdef int write(self, const Saved* saved) except -1 nogil:
        """Put those segments into the plan. A job may have changed its segment, so all are lifted first."""
        cdef int index
        cdef Segment* segment
        for index in range(self.segment_count):
            if self.is_stale[index]:
                self.plan.lift(gap_of(self.segments + index))
        for index in range(self.segment_count):
            segment = self.segments + index
            if self.is_stale[index]:
                restore(segment, saved + index)
                self.timing.find_starts(segment, self.starts)
                self.plan.paste(gap_of(segment), segment.jobs, segment.count, self.starts)
        self.plan.settle()
        if not self.waiting_count:
            self.state.note_best()
        return 0

    cdef inline void note_removed(self, int job, bint has_waited) noexcept nogil:
        """Where a job was does not matter to this operator."""
        self.removed[self.removed_count] = Removed(job, -1, -1, -1, has_waited, 0)
        self.removed_count += 1

    cdef bint ruin(self) noexcept nogil:
        """False if what is left cannot be timed, as a changeover has grown."""
        cdef int index, position, length
        cdef Segment* segment
        for _ in range(2 + below(&self.plan.random, MOST_STRINGS - 1)):
            index = self.draw_segment()
            segment = self.segments + index
            if not segment.count:
                continue
            position = below(&self.plan.random, segment.count)
            length = min(1 + below(&self.plan.random, LONGEST_STRING), segment.count)
            position = min(max(position - <int>below(&self.plan.random, length), 0), segment.count - length)
            for _ in range(length):
                self.note_removed(take(segment, position), False)
            self.is_changed[index] = True
        for index in range(self.segment_count):
            if self.is_changed[index] and self.timing.update(self.segments + index) == INFINITY:
                return False
        return True

    cdef int draw_segment(self) noexcept nogil:
        """Mostly one whose machine can run a job that has been removed."""
        cdef int job, index = 0
        for _ in range(4):
            index = below(&self.plan.random, self.segment_count)
            if not self.removed_count:
                break
            job = self.removed[below(&self.plan.random, self.removed_count)].job
            if self.timing.costs.row(job, self.segments[index].machine, 0).last >= 0:
                break
        return index

    cdef bint recreate(self, double weight) noexcept nogil:
        """False as soon as the jobs that fit nowhere weigh more than `weight`, which is that of those that waited."""
        cdef int job
        cdef double left = 0
        self.draw_priorities()
        for _ in range(self.removed_count):
            job = self.take_next().job
            if not self.insert(job):
                left += self.state.weights[job]
                if left > weight * (1 + 1e-9) or self.left_count == MOST_WAITING:
                    return False
                self.left[self.left_count] = job
                self.left_count += 1
        return True

    cdef bint insert(self, int job) noexcept nogil:
        cdef int index, position, best_index = -1, best_position = 0
        cdef double cost, best_cost = 0, least = INFINITY
        cdef Segment* segment
        cdef int turn, offset = below(&self.plan.random, self.segment_count)
        # The ruined segments come first, as they have room.
        for turn in range(2 * self.segment_count):
            index = (turn + offset) % self.segment_count
            segment = self.segments + index
            if self.is_changed[index] != (turn < self.segment_count) or segment.count == self.timing.capacity:
                continue
            if not self.is_changed[index] and self.happens(SKIPPED):
                continue
            # Where waiting is free, a job adds at least its own cost.
            cost = self.timing.costs.row(job, segment.machine, 0).cheapest
            if cost == INFINITY or cost > least and not self.rules.machines[segment.machine].off_count:
                continue
            self.timing.update(segment)
            for position in range(segment.count + 1):
                cost = self.timing.insertion_cost(segment, job, position)
                if cost - segment.cost <= least and cost < INFINITY:
                    least, best_cost, best_index, best_position = cost - segment.cost, cost, index, position
        if best_index < 0:
            return False
        segment = self.segments + best_index
        put(segment, best_position, job)
        segment.cost, self.is_changed[best_index] = best_cost, True
        return True


cdef inline Gap gap_of(const Segment* segment) noexcept nogil:
    return Gap(segment.machine, segment.before, segment.after)


cdef inline int take(Segment* segment, int position) noexcept nogil:
    cdef int index, job = segment.jobs[position]
    segment.count -= 1
    for index in range(position, segment.count):
        segment.jobs[index] = segment.jobs[index + 1]
    segment.is_current = False
    return job


cdef inline void save(Saved* saved, const Segment* segment) noexcept nogil:
    saved.count, saved.cost = segment.count, segment.cost
    memcpy(saved.jobs, segment.jobs, segment.count * sizeof(int32_t))


cdef inline void restore(Segment* segment, const Saved* saved) noexcept nogil:
    segment.count, segment.cost, segment.is_current = saved.count, saved.cost, False
    memcpy(segment.jobs, saved.jobs, saved.count * sizeof(int32_t))
