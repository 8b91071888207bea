"""The operator that moves a few batches in time, and drags along all that must then move too.

Longest waits tie a batch to those of its orders' other steps, and these to yet others. No insertion can move such a
cluster, as a longest wait stops its pushes.
"""

from ....model.traits import Trait

cimport cython
from libc.math cimport pow

from ....model.rules._tables cimport Link, Site
from ....runtime._random cimport below, uniform
from .._state cimport SearchState
from ..insertion._slack cimport Slack
from ..timing._windows cimport Window, is_within, overlap
from ._ruin cimport RuinAndRecreate

cdef enum:
    MOST_SHIFTS = 48
    LONGEST_ROW = 6


@cython.final
cdef class Drag(RuinAndRecreate):
    """All batches of one move go the same way: later with a `step` of 1, and earlier with -1."""

    cdef Slack slack
    cdef int step, shifts

    def __init__(self, SearchState state not None, params):
        RuinAndRecreate.__init__(self, state, params)
        self.slack = state.orders.gaps.slack
        self.rounds_a_move /= params.drags_a_move

    @staticmethod
    def supports(instance):
        return Trait.BATCHES in instance.traits

    cdef int move(self) except -1 nogil:
        """The batches behind the first follow it by as much, so that their machine need not idle."""
        cdef int goal, job = self.plan.leader[below(&self.plan.random, self.rules.job_count)]
        cdef int slots = <int>pow(1 + self.state.duration, uniform(&self.plan.random))
        self.step, self.shifts = 1 if self.happens(0.5) else -1, 0
        if self.plan.machine[job] < 0:
            return False
        for _ in range(1 if self.happens(0.5) else 1 + below(&self.plan.random, LONGEST_ROW)):
            goal = self.plan.start[job] + self.step * slots
            if not (self.start_from(job, goal) if self.step > 0 else self.start_by(job, goal)):
                return False
            job = self.plan.previous[job] if self.step > 0 else self.plan.next[job]
            if job < 0:
                break
        return True

    cdef int start_from(self, int job, int time) except -1 nogil:
        return self.drag(job, Window(time, self.plan.horizon, 0, self.plan.horizon))

    cdef int start_by(self, int job, int time) except -1 nogil:
        return self.drag(job, Window(0, time, 0, self.plan.horizon))

    cdef int end_from(self, int job, int time) except -1 nogil:
        return self.drag(job, Window(0, self.plan.horizon, time, self.plan.horizon))

    cdef int end_by(self, int job, int time) except -1 nogil:
        return self.drag(job, Window(0, self.plan.horizon, 0, time))

    cdef int drag(self, int job, Window window) except -1 nogil:
        """Move the job's batch just into the window, and then the others. Return whether all could be moved."""
        if job < 0 or self.plan.machine[job] < 0 or is_within(window, self.plan.start[job], self.plan.end[job]):
            return True
        job, self.shifts = self.plan.leader[job], self.shifts + 1
        window = overlap(window, self.plan.widest_window(job))
        cdef Window run = self.plan.nearest_run(job, self.plan.gap_before(job), window, self.step)
        if run.first_start < 0 or self.shifts > MOST_SHIFTS:
            return False
        self.slack.shift(job, run.first_start)
        return self.drag_later(job) if self.step > 0 else self.drag_earlier(job)

    cdef int drag_later(self, int job) except -1 nogil:
        cdef const Site* site = &self.rules.site
        cdef const Link* link
        cdef int index, after = self.plan.next[job]
        if not self.start_from(after, self.plan.end[job] + self.rules.changeover(self.plan.machine[job], job, after)):
            return False
        while job >= 0:
            for index in range(site.first_after[job], site.first_after[job + 1]):
                link = site.links_after + index
                if not self.start_from(link.job, self.plan.end[job] + link.min_wait):
                    return False
            for index in range(site.first_before[job], site.first_before[job + 1]):
                link = site.links_before + index
                if not self.end_from(link.job, self.plan.start[job] - link.max_wait):
                    return False
            job = self.plan.mates[job]
        return True

    cdef int drag_earlier(self, int job) except -1 nogil:
        cdef const Site* site = &self.rules.site
        cdef const Link* link
        cdef int index, before = self.plan.previous[job]
        if not self.end_by(before, self.plan.start[job] - self.rules.changeover(self.plan.machine[job], before, job)):
            return False
        while job >= 0:
            for index in range(site.first_before[job], site.first_before[job + 1]):
                link = site.links_before + index
                if not self.end_by(link.job, self.plan.start[job] - link.min_wait):
                    return False
            for index in range(site.first_after[job], site.first_after[job + 1]):
                link = site.links_after + index
                if not self.start_by(link.job, self.plan.end[job] + link.max_wait):
                    return False
            job = self.plan.mates[job]
        return True
