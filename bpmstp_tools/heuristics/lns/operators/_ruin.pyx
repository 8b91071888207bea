"""The base of the operators that change the plan itself, and undo a move that is rejected.

Its ruin takes out jobs that are likely to be in each other's way: on the same machines, at the same time, or linked.
A *string* is a few jobs in a row on one machine (after Christiaens and Vanden Berghe, 2020).
"""

from libc.math cimport INFINITY

from ....model.rules._tables cimport POWER, Mode, Site
from ....runtime._random cimport below
from .._state cimport SearchState
from ..plan._batches cimport remove_job
from ..plan._usage cimport Spot
from ..timing._windows cimport Window
from ._operator cimport MOST_REMOVED, Operator, Removed

cdef enum:
    # In the search for a job that overloads a slot.
    MOST_MACHINES = 32
    STRING_WORK = 60
    RECIPE_DRAWS = 32


cdef class RuinAndRecreate(Operator):
    """For one thread."""

    def __init__(self, SearchState state not None, params):
        Operator.__init__(self, state, params)
        self.ruin_params, self.rounds_a_move = params._asdict(), 1 / params.moves_a_round
        self.selection, self.has_optional_jobs = state.selection, self.rules.job_rows["is_optional"].any()
        if self.rules.machine_count == 1:
            self.ruin_params.aligned = params.aligned_alone

    cdef double propose(self) except? -1 nogil:
        cdef int index
        cdef const Removed* removed
        self.mark, self.removed_count, self.string_count = self.plan.mark(), 0, 0
        if not self.move() or self.plan.broken > self.mark.broken:
            return INFINITY
        self.plan.settle()
        if self.plan.broken > self.mark.broken:
            return INFINITY
        self.state.note_best()
        cdef double weight = 0
        cdef int change, waiting = self.mark.waiting
        for index in range(self.removed_count):
            removed = self.removed + index
            if not self.rules.jobs[removed.job].is_optional:
                change = (self.plan.machine[removed.job] < 0) - removed.has_waited
                weight, waiting = weight + change * self.state.weights[removed.job], waiting + change
        # A job that left a batch may have taken others with it, whose weights this has not counted.
        return self.plan.rise(&self.mark) + weight if waiting == self.plan.waiting else INFINITY

    cdef int accept(self) except -1 nogil:
        self.plan.commit()
        return 0

    cdef int reject(self) except -1 nogil:
        self.plan.undo(&self.mark)
        return 0

    cdef int move(self) except -1 nogil:
        raise NotImplementedError

    cdef int insert(self, const Removed* removed, bint must_place_all) except -1 nogil:
        raise NotImplementedError

    cdef int recreate(self) except -1 nogil:
        """Insert the removed jobs. Once all jobs have had a place, the move is given up if one finds none."""
        cdef const Removed* removed
        cdef bint must_place_all = not self.mark.waiting
        if self.has_optional_jobs:
            return self.recreate_with_choice()
        self.draw_priorities()
        for _ in range(self.removed_count):
            removed = self.take_next()
            if self.plan.machine[removed.job] < 0 and not self.insert(removed, must_place_all) and must_place_all:
                return False
        return True

    cdef int recreate_with_choice(self) except -1 nogil:
        """The same, where a removed job may stay out, and a few of those that were left out may take its place.

        A step that loses its place takes its order with it, and the order is then tried afresh.
        Not every move trims, as jobs that each lose money may together pay for a warm-up or a shift.
        """
        cdef const Removed* removed
        cdef int absent
        cdef bint is_trimmed = self.happens(self.ruin_params.trimming)
        for _ in range(below(&self.plan.random, self.ruin_params.candidates + 1) if self.plan.left_out else 0):
            self.remove(self.draw_absent(True))
        self.draw_priorities()
        for _ in range(self.removed_count):
            removed = self.take_next()
            if self.plan.machine[removed.job] >= 0:
                continue
            if self.rules.jobs[removed.job].is_optional:
                self.offer(removed, is_trimmed)
                if self.plan.machine[removed.job] < 0 and not removed.has_waited:
                    absent = self.plan.left_out
                    self.selection.give_up(removed.job)
                    if self.plan.left_out > absent:
                        self.offer(removed, is_trimmed)
            elif not self.insert(removed, False) and not self.mark.waiting and self.plan.machine[removed.job] < 0:
                return False
        self.selection.enforce_since(&self.mark)
        return True

    cdef int offer(self, const Removed* removed, bint is_trimmed) except -1 nogil:
        """Insert an optional job, mostly with all the absent steps of its order or with none."""
        if self.happens(self.ruin_params.pass_over):
            return 0
        self.plan.settle()
        cdef Mark mark = self.plan.mark()
        cdef bint is_whole = not self.happens(self.ruin_params.part_orders)
        if self.insert(removed, is_whole) or not is_whole:
            self.plan.settle()
            if not is_trimmed or self.plan.rise(&mark) <= 0 or self.plan.waiting < mark.waiting:
                return 0
        self.plan.undo(&mark)
        return 0

    cdef int ruin(self, int most_strings, int steps) except -1 nogil:
        """Remove up to so many strings. Each takes up to `steps` linked jobs with it."""
        cdef int first, machine, time, job = self.draw_seed()
        cdef const Removed* anchor
        if self.plan.machine[job] < 0:
            self.remove(job)
            self.remove_linked(0, steps)
        for _ in range(1 + below(&self.plan.random, min(most_strings, <int>MOST_STRINGS))):
            machine, time = self.plan.machine[job], self.plan.start[job]
            if self.removed_count:
                anchor = self.removed + below(&self.plan.random, self.removed_count)
                machine = self.plan.draw_host(anchor.job)
                time = anchor.start + below(&self.plan.random, anchor.end - anchor.start)
                if not self.happens(self.ruin_params.aligned):
                    job = below(&self.plan.random, self.rules.job_count)
                    time = self.plan.start[job] if self.plan.machine[job] >= 0 else time
                if self.rules.has_batches and self.happens(self.ruin_params.same_recipe):
                    job = self.draw_of_recipe(anchor.job)
                    if self.plan.machine[job] >= 0:
                        machine, time = self.plan.machine[job], self.plan.start[job]
                elif self.rules.has_batches and anchor.end > self.rules.jobs[anchor.job].due:
                    if self.happens(self.ruin_params.at_due):
                        time = self.rules.jobs[anchor.job].release
                        time += below(&self.plan.random, max(self.rules.jobs[anchor.job].due - time, 1))
            first = self.removed_count
            self.remove_string(machine, time, 1 + below(&self.plan.random, self.ruin_params.longest_string))
            self.remove_linked(first, steps)
        return 0

    cdef int remove(self, int job) except -1 nogil:
        """Unless it has been removed already, or too many have."""
        cdef int index, start
        cdef Removed* removed = self.removed + self.removed_count
        cdef Window window
        for index in range(self.removed_count):
            if self.removed[index].job == job:
                return 0
        if self.removed_count == MOST_REMOVED:
            return 0
        if self.plan.machine[job] >= 0:
            removed[0] = Removed(job, self.plan.machine[job], self.plan.start[job], self.plan.end[job], False, 0)
            remove_job(self.plan, job)
        else:
            window = self.plan.window(job)
            window.last_start = min(window.last_start, window.last_end, self.rules.jobs[job].latest_start)
            window.last_start = min(window.last_start, self.rules.jobs[job].deadline, self.rules.jobs[job].due)
            start = window.first_start + below(&self.plan.random, max(window.last_start - window.first_start, 0) + 1)
            removed[0] = Removed(job, self.plan.draw_host(job), start, start + 1, True, 0)
        self.removed_count += 1
        return 0

    cdef int remove_from_batch(self, int leader) except -1 nogil:
        """All of its jobs, or one of them. The leader goes last, so that the batch keeps its length meanwhile."""
        cdef int following, count = 1, job = self.plan.mates[leader]
        if job >= 0 and not self.happens(self.ruin_params.whole_batches):
            while job >= 0:
                count += 1
                leader, job = leader if below(&self.plan.random, count) else job, self.plan.mates[job]
        while job >= 0:
            following = self.plan.mates[job]
            self.remove(job)
            job = following
        return self.remove(leader)

    cdef int draw_of_recipe(self, int job) noexcept nogil:
        """Mostly one that may share a batch with that job."""
        cdef int other = job
        for _ in range(RECIPE_DRAWS):
            other = below(&self.plan.random, self.rules.job_count)
            if self.rules.may_share(job, other) and self.plan.machine[other] >= 0:
                break
        return other

    cdef int remove_linked(self, int first, int most) except -1 nogil:
        """Up to `most` jobs that links lead to from the removed ones, from the `first` on, nearest first."""
        cdef const Site* site = &self.rules.site
        cdef int index, job, enough = self.removed_count + most
        while first < self.removed_count < enough:
            job = self.removed[first].job
            for index in range(site.first_after[job], site.first_after[job + 1]):
                if self.removed_count < enough:
                    self.remove(site.links_after[index].job)
            for index in range(site.first_before[job], site.first_before[job + 1]):
                if self.removed_count < enough:
                    self.remove(site.links_before[index].job)
            first += 1
        return 0

    cdef int remove_string(self, int machine, int time, int length) except -1 nogil:
        """Jobs in a row, among them the one nearest to that time."""
        cdef int after, job = self.job_near(machine, time)
        self.machines[self.string_count], self.times[self.string_count] = machine, time
        self.string_count += 1
        self.plan.usage.work += STRING_WORK
        if job < 0:
            return 0
        for _ in range(below(&self.plan.random, length)):
            job = self.plan.previous[job] if self.plan.previous[job] >= 0 else job
        while job >= 0 and length:
            after = self.plan.next[job]
            self.remove_from_batch(job)
            job, length = after, length - 1
        return 0

    cdef int job_near(self, int machine, int time) noexcept nogil:
        """The nearest in the machine's sequence, or -1."""
        cdef int job = self.plan.first_job[machine]
        while job >= 0 and self.plan.next[job] >= 0:
            if self.plan.start[self.plan.next[job]] - time > time - self.plan.end[job]:
                break
            job = self.plan.next[job]
            self.plan.usage.work += 1
        return job

    cdef int draw_seed(self) noexcept nogil:
        """The job at which a ruin begins: often one that waits, or one that adds to an overload."""
        cdef int job = -1
        if self.plan.waiting and self.happens(self.ruin_params.retry):
            return self.draw_absent(False)
        if self.plan.usage.sums.overloads and self.happens(self.ruin_params.focus):
            job = self.draw_user(self.plan.usage.draw_overload(&self.plan.random))
        return job if job >= 0 else below(&self.plan.random, self.rules.job_count)

    cdef int draw_absent(self, bint is_optional) noexcept nogil:
        """A job that is left out, or else one that waits. There must be one."""
        cdef int job = -1, left = 1 + below(&self.plan.random, self.plan.left_out if is_optional else self.plan.waiting)
        while left:
            job += 1
            left -= self.plan.machine[job] < 0 and self.rules.jobs[job].is_optional == is_optional
        self.plan.usage.work += job // 2
        return job

    cdef int draw_user(self, Spot spot) noexcept nogil:
        """A job that takes from that row in or near that slot, or -1."""
        cdef int index, job, found = -1, seen = 0, machines = self.rules.machine_count
        cdef int offset = below(&self.plan.random, machines)
        for index in range(machines):
            if seen and index >= MOST_MACHINES:
                break
            job = self.plan.first_job[(index + offset) % machines]
            while job >= 0 and self.plan.end[job] <= spot.slot:
                job = self.plan.next[job]
                self.plan.usage.work += 1
            if job >= 0 and self.uses(job, spot):
                seen += 1
                found = found if below(&self.plan.random, seen) else job
        return found

    cdef bint uses(self, int job, Spot spot) noexcept nogil:
        """For a job that ends after the slot. Its changeover, its warm-up and its campaign count."""
        cdef int index
        for index in range(self.rules.jobs[job].held_count):
            if self.rules.held_needs(job)[index].row == spot.row and self.plan.held_from[job] <= spot.slot:
                return True
        if spot.slot < self.plan.begin[job]:
            return spot.row == POWER and self.rules.machines[self.plan.machine[job]].off_count > 0
        if spot.row == POWER or spot.slot < self.plan.start[job]:
            return True
        cdef Mode mode = self.rules.mode(job, self.plan.machine[job])
        for index in range(self.rules.batch_uses(job, self.plan.mates, &mode, self.plan.start[job], self.plan.uses)):
            if self.plan.uses[index].row == spot.row:
                if self.plan.uses[index].first <= spot.slot < self.plan.uses[index].end:
                    return True
        return False
