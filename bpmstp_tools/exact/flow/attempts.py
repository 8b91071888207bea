"""The ways to narrow one horizon's gap once its kinds have prices. Each tells the ledger, and returns its work."""

from collections.abc import Callable
from functools import partial
from itertools import count

from ...heuristics.ehs import complete, refit
from ...model.schedule import UNPLACED, Schedule
from ...model.values import Slots
from ...runtime._deadline import Deadline
from ..bounds import Ledger
from .bound.reduction import Reduction
from .scoreboard import Scoreboard
from .search._sieve import sift
from .search.methods import Goal, Method, anneal
from .search.subproblem import Part

# From a schedule and a seed to one that is no worse, and the work done.
PartSolver = Callable[[Schedule, int, Deadline], tuple[Schedule | None, int]]

_MOST_ARCS = 1_000_000
# Solving parts again: the work at effort 1, that of setting one part up, and the failures borne in a row.
_REGROUP_WORK, _PART_WORK, _PATIENCE = 10_000_000, 2_000_000, 6


class Attempts:
    def __init__(self, ledger: Ledger, reduction: Reduction, scores: Scoreboard, seed: int) -> None:
        self.reduction, self._ledger, self._scores, self._horizon = reduction, ledger, scores, reduction.horizon
        # The graph of the aim has too many arcs to be searched.
        self.is_out_of_room = False
        self._seeds = count(seed % 2**40 * 2**23 + self._horizon * 1009)
        # The last schedule made from a search's flow, however dear.
        self._latest: Schedule | None = None

    def cutoff(self) -> int:
        return self._ledger.cutoff(self._horizon)

    def aim(self) -> int:
        """The next cost to meet or to rule out. Its distance from the first bound doubles each time it is ruled out.

        Where costs are large numbers, the first step is already a fair part of what one slot costs.
        """
        lower, first = int(self._ledger.lower[self._horizon]), self.reduction.bound
        grain = abs(first) // (64 * self._ledger.instance.work)
        return min(lower + max(lower - first - 1, grain), self.cutoff())

    def within_gap(self) -> int:
        """A cost that closes the horizon with room to spare."""
        return int(self._ledger.lower[self._horizon]) + self._ledger.slack(self._horizon) // 2

    def search(self, method: Method, cutoff: int, effort: float, deadline: Deadline) -> int:
        """Apply `method` to the arcs that a schedule of cost up to `cutoff` can use."""
        ledger, horizon, reduction = self._ledger, self._horizon, self.reduction
        cutoff = min(cutoff, self.cutoff())
        if cutoff < ledger.lower[horizon]:
            return 0
        whole = reduction.graph(cutoff, _MOST_ARCS)
        if whole is None:
            self.is_out_of_room |= cutoff <= self.aim()
            return 0
        least_excess, graph = sift(whole)
        ledger.raise_bound(horizon, reduction.least_cost(least_excess))
        work = 20 * whole.arc_count * whole.kinds
        if graph is None:
            return work
        lower, slack, seed = int(ledger.lower[horizon]), ledger.slack(horizon), next(self._seeds)
        if graph.tables()[1].max() * ledger.instance.machine_count * horizon < reduction.excess(lower) - 0.5:
            # Any schedule of these arcs would be cheaper than the bound.
            ledger.raise_bound(horizon, cutoff + 1)
            return work
        on_placement, on_bound = partial(self._take, seed, deadline), partial(ledger.raise_bound, horizon)
        goal = Goal(reduction, graph, cutoff, lower, slack, seed, deadline, on_placement, on_bound)
        return work + method(goal, effort)

    def compete(self, method: Method, cutoff: int, effort: float, deadline: Deadline) -> int:
        """Search with more effort, the more often the method has settled this instance's other hard aims."""
        work = self.search(method, cutoff, effort * self._scores.weight(method), deadline)
        self._scores.add(method, not self._ledger.lower[self._horizon] <= cutoff < self._ledger.upper[self._horizon])
        return work

    def borrow(self, deadline: Deadline) -> int:
        """Refit the schedules of the horizons on either side."""
        ledger = self._ledger
        for neighbour in ledger.best(self._horizon), ledger.next_longer(self._horizon):
            if neighbour:
                ledger.offer(refit(neighbour, self._horizon, seed=next(self._seeds), deadline=deadline))
        return 10_000 * ledger.instance.job_count

    def regroup(self, solve: PartSolver, effort: int, deadline: Deadline) -> int:
        """Improve the best schedule part by part, and then others from the annealer, as each gets stuck somewhere."""
        ledger, horizon = self._ledger, self._horizon
        whole = ledger.best(horizon)
        if not whole or ledger.instance.machine_count < 3:
            return 0
        work, budget, failures = 0, _REGROUP_WORK * effort**0.75 * self._scores.weight(Part), 0
        while work < budget and ledger.is_open()[horizon] and not deadline.expired:
            part = Part(whole, horizon, self.reduction.waste(whole), next(self._seeds))
            better, its_work = solve(part.schedule, next(self._seeds), deadline) if part.job_count else (None, 0)
            work, failures = work + its_work + _PART_WORK, failures + 1
            if better and better.scaled_cost < part.schedule.scaled_cost:
                whole, failures = part.merged(better), 0
                budget += 2 * (its_work + _PART_WORK) * (whole.scaled_cost <= self.cutoff())
                ledger.offer(whole)
            elif failures > _PATIENCE:
                work += self.search(anneal, self.aim(), 1, deadline)
                whole, failures = self._latest or whole, 0
        self._scores.add(Part, not ledger.is_open()[horizon])
        return work

    def _take(self, seed: int, deadline: Deadline, machine: Slots, start: Slots) -> None:
        instance = self._ledger.instance
        if UNPLACED in machine:
            self._latest = complete(instance, machine, start, self._horizon, seed=seed, deadline=deadline)
        else:
            self._latest = Schedule(instance, machine, start)
        self._ledger.offer(self._latest)
