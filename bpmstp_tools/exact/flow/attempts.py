"""The ways to narrow one horizon's gap once it has multipliers. Each updates the bounds, and returns its work."""

import random
from functools import partial
from itertools import count

from ...dispatch.statistics import Method
from ...dispatch.strategy import Attempt
from ...heuristics.found import own_schedule
from ...heuristics.lns.front_search import FrontSearch
from ...heuristics.repair import complete
from ...model.fields.lists import Integers, Slots
from ...model.scope import THESIS
from ...runtime._deadline import Deadline
from .bound._graph import Graph
from .bound.reduction import Reduction
from .context import Context
from .search._group import filter_by_group
from .search._state_space import filter_by_state_space
from .search.methods import SEARCHES, Goal

# The work of setting a search up in Python, of passing over an arc of the network, of filtering an arc of a reduced
# graph, and of refitting a job.
_SET_UP_WORK, _ARC_WORK, _FILTERING_WORK, _REFITTING_WORK = 200_000, 3, 300, 10_000
_MOST_KEPT_ARCS = 5000
_FILTERS = {Method.GROUP: filter_by_group, Method.STATE_SPACE: filter_by_state_space}
# Each run, and each Attempts of a run, has seeds of its own.
_SEEDS_A_RUN, _SEEDS_A_SERIAL = 2**23, 1009


class Attempts:
    """For one horizon. Several threads may make attempts on it at once."""

    def __init__(self, context: Context, reduction: Reduction, serial: int) -> None:
        self._context, self._bounds, self._params = context, context.bounds, context.params.search
        self.reduction, self._horizon = reduction, reduction.horizon
        # The graph of the target has too many arcs to be searched.
        self.is_out_of_room = False
        self._seeds = count(context.seed % 2**40 * _SEEDS_A_RUN + serial * _SEEDS_A_SERIAL)
        # By its cutoff: the next search is often for the same one.
        self._last_graph: dict[int, Graph] = {}

    def cutoff(self) -> int:
        return int(self._bounds.cutoffs[self._horizon])

    def target(self) -> int:
        """The next cost to meet or to rule out. Its distance from the first bound grows each time it is ruled out.

        Where costs are small numbers it takes them one by one at first, as the annealer aims at one exact cost.
        """
        dual, first = int(self._bounds.dual[self._horizon]), self.reduction.bound
        grain = abs(first) // (self._params.steps_a_slot * self._bounds.instance.work)
        step = max(dual - first - 1, grain) if grain else (dual - first) // self._params.single_steps
        return min(dual + max(step, 0), self.cutoff())

    def within_gap(self) -> int:
        """A cost that closes the horizon with room to spare."""
        return int(self._bounds.dual[self._horizon]) + self._bounds.slack(self._horizon) // 2

    def search(self, method: Method, cutoff: int, effort: float) -> Attempt:
        """Apply `method` to the arcs that a schedule of cost up to `cutoff` can use."""
        return Attempt.sharing(method, partial(self._search, method, cutoff, effort))

    def sample_flow(self, deadline: Deadline) -> int:
        """One short annealing on the arcs that lie well within the gap. Its flow is repaired."""
        params, reduction, seed = self._context.params.primal, self.reduction, next(self._seeds)
        draw, gap = random.Random(seed), self.cutoff() - reduction.bound
        if gap < 0:
            return 0
        least, most = params.gap_shares
        share = least * (most / least) ** draw.random()
        limit = int(share * min(gap, params.widest_gap * abs(reduction.bound)))
        work = self._fixing_work
        while not (graph := self._graph(reduction.bound + limit, params.most_arcs if limit else None)):
            if not limit or deadline.expired:
                return work
            limit //= params.narrowing
            work += self._fixing_work
        work += self._apply(Method.ANNEALING, graph, reduction.bound + int(draw.random() ** 2 * limit), 0, deadline)
        return work + _REFITTING_WORK * self._bounds.instance.job_count

    @property
    def _fixing_work(self) -> int:
        network = self.reduction.network
        return _SET_UP_WORK + _ARC_WORK * network.arcs.size * self._horizon // network.last

    def _search(self, method: Method, cutoff: int, effort: float, deadline: Deadline) -> int:
        bounds = self._bounds
        cutoff = min(cutoff, self.cutoff())
        if cutoff < bounds.dual[self._horizon]:
            return 0
        graph, work = self._last_graph.get(cutoff), 0
        if not graph:
            if not (whole := self._graph(cutoff)):
                self.is_out_of_room |= cutoff <= self.target()
                return self._fixing_work
            graph, work = self._filtered(whole, cutoff), self._fixing_work + _FILTERING_WORK * whole.arc_count
            self._last_graph = {cutoff: graph} if graph and graph.arc_count <= _MOST_KEPT_ARCS else {}
        if graph:
            work += self._apply(method, graph, cutoff, effort, deadline)
            work += _REFITTING_WORK * bounds.instance.job_count // 4
        return work

    def _apply(self, method: Method, graph: Graph, cutoff: int, effort: float, deadline: Deadline) -> int:
        """Its work includes that of the LNS on its near misses."""
        began = self._context.improver.work
        work = SEARCHES[method](self._goal(graph, cutoff, deadline), effort)
        return work + self._context.improver.work - began

    def _graph(self, cutoff: int, most_arcs: int | None = None) -> Graph | None:
        with self._context.statistics.running(Method.FIXING):
            return self.reduction.graph(cutoff, most_arcs or self._params.most_arcs)

    def _filtered(self, whole: Graph, cutoff: int) -> Graph | None:
        """What the relaxations leave of a graph. None if they rule the cutoff out."""
        bounds, horizon, reduction = self._bounds, self._horizon, self.reduction
        graph = whole
        for method in filter(self._context.uses, _FILTERS):
            with self._context.statistics.running(method):
                least, left = _FILTERS[method](graph)
                bounds.raise_bound(horizon, reduction.least_cost(least))
            if left is None:
                return None
            graph = left
        most = graph.most_reduced_cost * bounds.instance.machine_count * graph.longest_path
        if most < reduction.reduced_cost(int(bounds.dual[horizon])) - 0.5:
            # Any schedule of these arcs would be cheaper than the bound.
            bounds.raise_bound(horizon, cutoff + 1)
            return None
        return graph

    def _goal(self, graph: Graph, cutoff: int, deadline: Deadline) -> Goal:
        bounds, horizon = self._bounds, self._horizon
        return Goal(
            self.reduction,
            graph,
            cutoff,
            dual=min(int(bounds.dual[horizon]), cutoff),
            slack=bounds.slack(horizon),
            params=self._context.params,
            seed=next(self._seeds),
            deadline=deadline,
            on_flow=partial(self._take, deadline),
            on_bound=partial(bounds.raise_bound, horizon),
        )

    def _take(self, deadline: Deadline, graph: Graph, flow: Slots | Integers) -> None:
        """A near miss is no schedule even if it has every job: leaving a spare one out can break a changeover.

        Where machines are tied, every flow is a near miss, as it may be over a limit.
        """
        machine, start, is_exact = graph.placement(flow)
        if is_exact and not self.reduction.network.is_tied:
            self._bounds.offer(own_schedule(self._bounds.instance, machine, start))
        elif self._context.uses(Method.REPAIR):
            with self._context.statistics.running(Method.REPAIR):
                self._repair(machine, start, deadline)

    def _repair(self, machine: Slots, start: Slots, deadline: Deadline) -> None:
        bounds, seed = self._bounds, next(self._seeds)
        if THESIS.supports(bounds.instance):
            bounds.offer(complete(bounds.instance, machine, start, self._horizon, seed=seed, deadline=deadline))
        else:
            lns = FrontSearch(self._context.improver, bounds, random.Random(seed), deadline)
            lns.polish((machine, start), self._horizon, self._params.repair_rounds * bounds.instance.job_count)
