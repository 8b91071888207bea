"""The flow method, as an anytime search: bounds and schedules across the front first, then the gaps that are left."""

import random
import threading
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from ...dispatch.bounds import FrontBounds
from ...dispatch.dispatcher import Dispatcher
from ...dispatch.incumbents import NONE
from ...dispatch.loops import run_free
from ...dispatch.statistics import Method
from ...dispatch.strategy import Attempt, Strategy
from ...heuristics.found import own_schedule
from ...heuristics.lns.improver import Improver
from ...heuristics.lns.opening import open_front, opening_horizons
from ...heuristics.lns.strategies import FeasibilityLns, LongLns, WarmStarts
from ...model.feasibility.free import without_costs
from ...model.fields.lists import Integers
from ...model.schedule import UNPLACED, Schedule
from ...model.traits import Trait
from ...runtime._deadline import Deadline
from .bound._knapsacks import TooManyBatches
from .bound.multipliers import MOST_SIDE_ROWS
from .context import Context
from .horizon_search import HorizonSearch
from .primal_heuristics import LagrangianHeuristic, PrimalHeuristic, Rounding
from .relaxations import Relaxations
from .strategies import LinearBound, ReducedGraphSearch, VolumeBound

# On the thesis's problem with up to so many arcs, one thread works alone for so long: more would queue for the GIL.
_SOLO_ARCS, _SOLO_SECONDS = 15_000, 0.2


class FlowSearch:
    """The search of one instance, for any number of threads."""

    def __init__(self, context: Context) -> None:
        self._context, self._lock = context, threading.Lock()
        self._dispatcher: Dispatcher | None = None
        self._solo_seconds, self._is_done = 0.0, threading.Event()

    def run(self) -> None:
        """For each thread to call."""
        with self._context.statistics.running(Method.OPENING):
            with self._lock:
                is_first = not self._dispatcher
                dispatcher = self._dispatcher = self._dispatcher or self._set_up()
            if not is_first:
                self._is_done.wait(min(self._solo_seconds, self._context.deadline.remaining))
        run_free(dispatcher)
        self._is_done.set()

    def _set_up(self) -> Dispatcher:
        context = self._context
        try:
            opening, strategies = self._with_network()
        except TooManyBatches:
            opening = open_front(context.improver, context.bounds, context.seed)
            strategies = _lns_strategies(context, random.Random(context.seed))
        return Dispatcher(
            context.bounds, opening, strategies, context.statistics, context.deadline, context.params.dispatch
        )

    def _with_network(self) -> tuple[list[Attempt], list[Strategy]]:
        """The opening attempts, and the strategies."""
        context, search = self._context, HorizonSearch(self._context)
        relaxations = [search.relaxations]
        if _has_routes(context):
            relaxations.append(Relaxations(context, of_routes=True))
        if search.network.is_plain and search.network.arcs.size <= _SOLO_ARCS:
            self._solo_seconds = _SOLO_SECONDS
        if context.bounds.dual[0] != NONE and not search.network.arcs.goes_on:
            _close_horizon_zero(context.bounds)
        return _opening(context, relaxations), _strategies(context, search, relaxations)


def _close_horizon_zero(bounds: FrontBounds) -> None:
    """Its paths have no arcs, so the schedule that leaves every job out is the only one."""
    nowhere = np.full(bounds.instance.job_count, UNPLACED, np.int32)
    empty = own_schedule(bounds.instance, nowhere, nowhere)
    bounds.offer(empty)
    bounds.raise_bound(0, empty.scaled_cost)


def _has_routes(context: Context) -> bool:
    """In the route network, a job has its machine to itself."""
    instance = context.bounds.instance
    size = instance.machine_count * max(instance.slot_count, instance.job_count)
    return instance.traits & (Trait.STEPS | Trait.BATCHES) == Trait.STEPS and size <= MOST_SIDE_ROWS


def _opening(context: Context, relaxations: Sequence[Relaxations]) -> list[Attempt]:
    """One bound comes before the first schedules, unless the network is so large that it would hold them up."""
    bounds, network = context.bounds, relaxations[0].network
    horizons = opening_horizons(context.improver, bounds) if network.is_plain else [bounds.last]
    first_bounds = [
        Attempt.sharing(Method.OPENING, partial(one.estimate, horizon)) for one in relaxations for horizon in horizons
    ]
    schedules = [one for one in open_front(context.improver, bounds, context.seed) if context.uses(one.method)]
    early = 1 if network.arcs.size <= context.params.relaxation.quick_arcs else 0
    return [*first_bounds[:early], *schedules, *first_bounds[early:]]


def _strategies(context: Context, search: HorizonSearch, relaxations: Sequence[Relaxations]) -> list[Strategy]:
    improver, bounds, draw = context.improver, context.bounds, random.Random(context.seed)
    strategies: list[Strategy] = []
    if search.multipliers.has_master:
        packing_search = cache(partial(_packing_search, context))
        strategies += LinearBound(context, search), ReducedGraphSearch(context, search, packing_search)
    strategies += [VolumeBound(context, one) for one in relaxations if one.multipliers.has_volume]
    if search.network.is_tied and context.uses(Method.BRANCH_AND_CUT):
        from .site.closing import SiteClosing

        strategies.append(SiteClosing(context, relaxations))
    # The machines' paths know nothing of the links between steps. These heuristics place every job, and each alone.
    if not bounds.instance.traits & (Trait.STEPS | Trait.OPTIONAL_JOBS | Trait.BATCHES):
        strategies += [one for one in _primal_heuristics(context, search, draw) if context.uses(one.method)]
    strategies += _lns_strategies(context, draw)
    if improver.has_fixed_steps and context.uses(Method.TABU_SEARCH):
        from ...heuristics.makespan.strategy import MakespanTabu

        strategies.append(MakespanTabu(improver, bounds, draw, context.params.makespan))
    return strategies


def _lns_strategies(context: Context, draw: random.Random) -> list[Strategy]:
    improver, bounds = context.improver, context.bounds
    if improver.is_tied:
        from ...heuristics.lns.anchors import Anchors

        # On one thread, a run that ends before its time limit must not depend on the clock.
        end = context.deadline if context.threads > 1 else Deadline()
        seed, without = draw.getrandbits(64), context.params.without
        return [Anchors(improver, bounds, seed, end, is_deterministic=False, without=without)]
    lns = WarmStarts(improver, bounds, draw), LongLns(improver, bounds, draw), FeasibilityLns(improver, bounds, draw)
    return [strategy for strategy in lns if context.uses(strategy.method)]


def _primal_heuristics(context: Context, search: HorizonSearch, draw: random.Random) -> Iterator[PrimalHeuristic]:
    multipliers = search.multipliers
    if multipliers.has_volume:
        yield Rounding(context, search, draw)
    if (multipliers.has_volume or multipliers.has_master) and search.network.rows <= context.params.primal.most_classes:
        yield LagrangianHeuristic(context, search)


def _packing_search(context: Context) -> HorizonSearch:
    bounds = _PackingBounds(context)
    return HorizonSearch(replace(context, bounds=bounds, improver=Improver(bounds.instance, context.params.lns)))


class _PackingBounds(FrontBounds):
    """Whether a horizon has any schedule is the same question with nothing to pay, and a much smaller one.

    These are the bounds of that free instance. They pass their answers on to the real ones.
    """

    def __init__(self, real: Context) -> None:
        super().__init__(without_costs(real.bounds.instance), range(real.bounds.first, real.bounds.last + 1))
        self._real, self.changed = real, real.bounds.changed

    def offer(self, schedule: Schedule | None) -> None:
        if schedule:
            self._real.bounds.offer(self._real.improver.tidy(schedule, self._real.deadline))
        super().offer(schedule)

    def raise_bounds(self, duals: Integers) -> None:
        with self.changed:
            super().raise_bounds(duals)
            self._real.bounds.raise_bounds(np.where(self.dual == NONE, NONE, -NONE))
