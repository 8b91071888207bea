"""A small population of short schedules. Each walk of the tabu search starts between two of them."""

import random
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...model.constraints.steps import has_any_longest_wait
from ...model.feasibility.capacity import least_durations, site_arrays
from ...model.fields.lists import Integers, Slots
from ...model.instance import Instance
from ...model.rules.classes import machines_by_timing
from ...model.schedule import UNPLACED
from ...model.traits import Trait
from ...runtime._deadline import Deadline
from ._graph import Graph
from ._tabu import TabuSearch
from .parameters import MakespanParams

# What a walk takes in Python, and for each job more.
_WALK_WORK, _JOB_WORK = 50_000, 300
# The search keeps to these, or they bear only on the cost.
_KEPT = (
    Trait.STEPS
    | Trait.TIME_WINDOWS
    | Trait.JOB_MODES
    | Trait.CALENDARS
    | Trait.CHANGEOVERS
    | Trait.PROFILES
    | Trait.LATEST_STARTS
    | Trait.MOVE_COSTS
    | Trait.INITIAL_STATES
    | Trait.BASE_LOAD
    | Trait.SHARED_METER
    | Trait.WAGES
)


def supports(instance: Instance) -> bool:
    """Whether its placements are schedules. Otherwise they may break a cap, a resource, a longest wait or standby."""
    has_longest_wait = has_any_longest_wait(instance)
    return Trait.STEPS in instance.traits and instance.traits in _KEPT and instance.cap is None and not has_longest_wait


class _Member(NamedTuple):
    """The best schedule of a walk. It may be overdue, or end after the last slot."""

    overdue: int
    makespan: int
    energy: float
    machine: Slots
    start: Integers

    @property
    def length(self) -> tuple[int, int]:
        return self.overdue, self.makespan

    @property
    def rank(self) -> tuple[int, int, float]:
        return self.overdue, self.makespan, self.energy


class MakespanSearch:
    """For an instance with steps, and one thread at a time. Each run goes on where the last one stopped.

    A makespan below `goal` is worth no more than `goal`. `shortest` is that of the last placement given.
    """

    def __init__(self, instance: Instance, goal: int, seed: int, params: MakespanParams) -> None:
        self._instance, self._goal, self._params = instance, goal, params
        self._draw = random.Random(seed)
        self._graph = Graph(instance.rules, machines_by_timing(instance))
        self._tabu = TabuSearch(self._graph, params.tabu)
        self._members: list[_Member] = []
        self._is_walking = False
        self._walks = self._stale_walks = 0
        self.shortest = instance.slot_count

    @property
    def work(self) -> int:
        return self._graph.work + self._walks * (_WALK_WORK + _JOB_WORK * self._instance.job_count)

    def run(self, work: int, deadline: Deadline) -> tuple[Slots, Slots] | None:
        """Each job's machine and start in this run's shortest placement, unless an earlier one was shorter.

        Of those that tie, it gives the one that takes least energy. It stops early at the goal.
        """
        end, patience = self.work + work, self._params.patience * self._instance.job_count
        best: _Member | None = None
        while self.work < end and not deadline.expired:
            if not self._is_walking:
                self._begin_walk()
            self._tabu.walk(end - self.work, patience, self._goal, deadline)
            found = _Member(*self._tabu.best())
            best = found if best is None or found.rank < best.rank else best
            is_at_goal = found.length <= (0, self._goal)
            if is_at_goal or self._tabu.idle_moves >= patience:
                self._end_walk(found)
            if is_at_goal:
                break
        if best is None or best.length > (0, max(self.shortest, self._goal)):
            return None
        self.shortest = best.makespan
        return best.machine, best.start.astype(np.int32)

    def adopt(self, machine: Slots, start: Slots) -> None:
        """Let the next run start from a schedule that was found elsewhere."""
        self._load(start, machine)

    def _begin_walk(self) -> None:
        if len(self._members) < self._params.population:
            self._load(self._staggered_starts(), np.full(self._instance.job_count, UNPLACED))
            return
        # A mean of two schedules' starts keeps to the links, and to every order on which the two agree.
        one, other = self._draw.sample(self._members, 2)
        is_from_one = [self._draw.random() < 0.5 for _ in one.machine]
        self._load(one.start + other.start, np.where(is_from_one, one.machine, other.machine))

    def _staggered_starts(self) -> list[float]:
        """The earliest starts, with each order put off at random by up to a machine's share of the work."""
        instance, site = self._instance, site_arrays(self._instance)
        spread = self._draw.random() * int(least_durations(instance).sum()) / instance.machine_count
        delays = [0.0] * instance.job_count
        for job in site.order.tolist():
            links = instance.entry("follows", job)
            delays[job] = max(delays[link.job] for link in links) if links else spread * self._draw.random()
        return [head + delay for head, delay in zip(site.heads.tolist(), delays, strict=True)]

    def _load(self, starts: ArrayLike, machine: ArrayLike) -> None:
        self._graph.load(np.argsort(starts, kind="stable").astype(np.int32), np.array(machine, np.int32))
        self._tabu.begin(self._draw.getrandbits(64))
        self._is_walking = True
        self._walks += 1

    def _end_walk(self, found: _Member) -> None:
        """Its result takes the place of the longest member, the oldest of those."""
        self._is_walking = False
        is_shorter = all(found.length < member.length for member in self._members)
        self._stale_walks = 0 if is_shorter else self._stale_walks + 1
        if self._stale_walks >= self._params.stale_walks:
            self._members.clear()
        elif not any(np.array_equal(found.machine, it.machine) and found.length == it.length for it in self._members):
            self._members = sorted([found, *self._members], key=lambda it: it.length)[: self._params.population]
