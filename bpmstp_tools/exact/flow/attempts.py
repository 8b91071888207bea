"""The ways to narrow one horizon's gap once it has multipliers. Each updates the bounds, and returns its work."""

import random
from collections.abc import Callable
from functools import partial
from itertools import count

from ...heuristics.lns.improver import Improver
from ...heuristics.lns.sweep import Sweep
from ...heuristics.repair import complete, refit
from ...model.fields.lists import Slots
from ...model.schedule import UNPLACED, Schedule
from ...runtime._deadline import Deadline
from ..bounds import FrontBounds
from .bound.reduction import Reduction
from .scoreboard import Scoreboard
from .search._resource import track_resources
from .search._sieve import sift
from .search.methods import Goal, Method, anneal, enumerate_paths
from .search.subproblem import Subproblem

# From a schedule, a horizon and a seed to a schedule that is no worse, and the work done.
SubproblemSolver = Callable[[Schedule, int, int, Deadline], tuple[Schedule | None, int]]

# A larger graph would take hundreds of megabytes, and no search of it would end.
_MOST_ARCS = 1_000_000
# Work is counted in about a nanosecond each. These are what it takes: to set a search up in Python, to pass over an arc
# of the network, to sift an arc, and for the heuristics to refit a job.
_SEARCH_WORK, _ARC_WORK, _SIFTING_WORK, _REFITTING_WORK = 200_000, 3, 300, 10_000
# Solving subproblems: the work at effort 1, that of setting one up, and the failures borne in a row.
_SUBPROBLEMS_WORK, _SET_UP_WORK, _PATIENCE = 10_000_000, 2_000_000, 6
# Their budget grows more slowly than the effort, as they cannot raise a dual bound.
_SUBPROBLEMS_GROWTH = 0.75
# Where costs are large numbers, the first target is above the bound by the cost of a slot over this.
_STEPS_A_SLOT = 64
# The LNS mends a near miss in format 2, in so many rounds for each job, and nearly without heat.
_MENDING_ROUNDS, _MENDING_HEAT = 2, 2e-4
# A guide's graph allows a share of the gap, drawn from this range. A wider gap is the schedule's fault, and no measure.
_NARROWEST_GUIDE, _WIDEST_GUIDE, _WIDEST_GUIDED_GAP = 0.02, 0.4, 0.005
# The share is divided by this for as long as the graph has more arcs than that.
_NARROWING, _GUIDING_ARCS = 16, 40_000
# What it gives is only polished if its gap is within so many times the horizon's.
_PROMISING = 4
# Each run and each horizon has seeds of its own.
_SEEDS_A_RUN, _SEEDS_A_HORIZON = 2**23, 1009


class Attempts:
    """For one horizon. Several threads may make attempts on it at once."""

    def __init__(
        self, bounds: FrontBounds, reduction: Reduction, scores: Scoreboard, improver: Callable[[], Improver], seed: int
    ) -> None:
        self.reduction, self._bounds, self._scores, self._horizon = reduction, bounds, scores, reduction.horizon
        self._improver, self._mending_work = improver, 0
        # The graph of the target has too many arcs to be searched.
        self.is_out_of_room = False
        self._seeds = count(seed % 2**40 * _SEEDS_A_RUN + self._horizon * _SEEDS_A_HORIZON)
        # The last schedule made from a search's flow, however dear.
        self._latest: Schedule | None = None

    def cutoff(self) -> int:
        return int(self._bounds.cutoffs[self._horizon])

    def target(self) -> int:
        """The next cost to meet or to rule out. Its distance from the first bound doubles each time it is ruled out."""
        dual, first = int(self._bounds.dual[self._horizon]), self.reduction.bound
        grain = abs(first) // (_STEPS_A_SLOT * self._bounds.instance.work)
        return min(dual + max(dual - first - 1, grain), self.cutoff())

    def within_gap(self) -> int:
        """A cost that closes the horizon with room to spare."""
        return int(self._bounds.dual[self._horizon]) + self._bounds.slack(self._horizon) // 2

    def search(self, method: Method, cutoff: int, effort: float, deadline: Deadline) -> int:
        """Apply `method` to the arcs that a schedule of cost up to `cutoff` can use."""
        bounds, horizon, reduction = self._bounds, self._horizon, self.reduction
        cutoff = min(cutoff, self.cutoff())
        if cutoff < bounds.dual[horizon]:
            return 0
        whole = reduction.graph(cutoff, _MOST_ARCS)
        work = _SEARCH_WORK + _ARC_WORK * reduction.network.arcs.size * horizon // reduction.network.last
        if whole is None:
            self.is_out_of_room |= cutoff <= self.target()
            return work
        least, graph = sift(whole)
        if graph is not None:
            tracked, graph = track_resources(graph)
            least = max(least, tracked)
        bounds.raise_bound(horizon, reduction.least_cost(least))
        work += _SIFTING_WORK * whole.arc_count
        if graph is None:
            return work
        dual, slack, seed = int(bounds.dual[horizon]), bounds.slack(horizon), next(self._seeds)
        most_arcs = bounds.instance.machine_count * graph.longest_path
        if graph.tables()[1].max() * most_arcs < reduction.reduced_cost(dual) - 0.5:
            # Any schedule of these arcs would be cheaper than the bound.
            bounds.raise_bound(horizon, cutoff + 1)
            return work
        on_placement, on_bound = partial(self._take, seed, deadline), partial(bounds.raise_bound, horizon)
        goal = Goal(reduction, graph, cutoff, dual, slack, seed, deadline, on_placement, on_bound)
        return (
            work + method(goal, effort) + _REFITTING_WORK * bounds.instance.job_count // 4 + self._take_mending_work()
        )

    def compete(self, method: Method, cutoff: int, effort: float, deadline: Deadline) -> int:
        """Search with more effort, the more often the method has settled this instance's other hard targets."""
        work = self.search(method, cutoff, effort * self._scores.weight(method), deadline)
        self._scores.add(method, not self._bounds.dual[self._horizon] <= cutoff < self._bounds.primal[self._horizon])
        return work

    def settle(self, effort: float, deadline: Deadline) -> int:
        """Enumerate all that could beat the best schedule. A failure gains nothing, so each lessens the effort."""
        return self.compete(enumerate_paths, self.cutoff(), effort * self._scores.hope(enumerate_paths), deadline)

    def guide(self, effort: float, deadline: Deadline) -> int:
        """A start for the LNS: one short annealing on arcs well within the gap, mended and polished."""
        bounds, horizon, reduction, seed = self._bounds, self._horizon, self.reduction, next(self._seeds)
        draw, gap = random.Random(seed), self.cutoff() - reduction.bound
        share = _NARROWEST_GUIDE * (_WIDEST_GUIDE / _NARROWEST_GUIDE) ** draw.random()
        limit = int(share * min(gap, _WIDEST_GUIDED_GAP * abs(reduction.bound)))
        work = _SEARCH_WORK + _ARC_WORK * reduction.network.arcs.size
        while not (
            graph := gap >= 0 and reduction.graph(reduction.bound + limit, _GUIDING_ARCS if limit else _MOST_ARCS)
        ):
            if limit <= 0 or deadline.expired:
                return work
            limit, work = limit // _NARROWING, work + _ARC_WORK * reduction.network.arcs.size
        began, cost = self._improver().work, reduction.bound + int(draw.random() ** 2 * limit)
        on_placement = partial(self._take, seed, deadline)
        goal = Goal(reduction, graph, cost, reduction.bound, 0, seed, deadline, on_placement, lambda bound: None)
        work += anneal(goal, 0)
        if (found := self._latest) and found.scaled_cost - reduction.bound < _PROMISING * gap:
            Sweep(self._improver(), bounds, draw, deadline).polish(found, horizon, int(effort * len(found.start)))
        self._take_mending_work()
        return work + self._improver().work - began + _REFITTING_WORK * bounds.instance.job_count

    def borrow(self, deadline: Deadline) -> int:
        """Refit the schedules of the horizons on either side."""
        bounds = self._bounds
        for neighbour in filter(None, (bounds.best(self._horizon), bounds.next_longer(self._horizon))):
            if bounds.instance.constraints:
                bounds.offer(self._mend(neighbour.machine, neighbour.start, next(self._seeds), deadline))
            else:
                bounds.offer(refit(neighbour, self._horizon, seed=next(self._seeds), deadline=deadline))
        return _REFITTING_WORK * bounds.instance.job_count + self._take_mending_work()

    def solve_subproblems(self, solve: SubproblemSolver, effort: int, deadline: Deadline) -> int:
        """Improve the best schedule part by part, and then others from the annealer, as each gets stuck somewhere."""
        bounds, horizon, reduction = self._bounds, self._horizon, self.reduction
        whole = bounds.best(horizon)
        if not whole or bounds.instance.machine_count < 3:
            return 0
        budget = _SUBPROBLEMS_WORK * effort**_SUBPROBLEMS_GROWTH * self._scores.weight(Subproblem)
        work = failures = 0
        while work < budget and bounds.is_worth_searching(horizon) and not deadline.expired:
            shares = reduction.machine_reduced_costs(whole)
            part = Subproblem(whole, reduction.network.class_of_job, shares, next(self._seeds))
            better, spent = solve(part.schedule, horizon, next(self._seeds), deadline) if part.job_count else (None, 0)
            work, failures = work + spent + _SET_UP_WORK, failures + 1
            if better and better.scaled_cost < part.schedule.scaled_cost:
                whole, failures = part.merged(better), 0
                budget += 2 * (spent + _SET_UP_WORK) * (whole.scaled_cost <= self.cutoff())
                bounds.offer(whole)
            elif failures > _PATIENCE:
                work += self.search(anneal, self.target(), 1, deadline)
                whole, failures = self._latest or whole, 0
        self._scores.add(Subproblem, not bounds.is_worth_searching(horizon))
        return work

    def _take(self, seed: int, deadline: Deadline, machine: Slots, start: Slots) -> None:
        instance = self._bounds.instance
        if UNPLACED not in machine:
            self._latest = Schedule(instance, machine, start)
        elif instance.constraints:
            self._latest = self._mend(machine, start, seed, deadline)
        else:
            self._latest = complete(instance, machine, start, self._horizon, seed=seed, deadline=deadline)
        self._bounds.offer(self._latest)

    def _mend(self, machine: Slots, start: Slots, seed: int, deadline: Deadline) -> Schedule | None:
        improver = self._improver()
        began, rounds = improver.work, _MENDING_ROUNDS * len(machine)
        mended = improver.anneal((machine, start), self._horizon, rounds, _MENDING_HEAT, seed, deadline)
        self._mending_work += improver.work - began
        return mended

    def _take_mending_work(self) -> int:
        work, self._mending_work = self._mending_work, 0
        return work
