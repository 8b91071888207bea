"""The flow method, as an anytime search: bounds and schedules across the front first, then the gaps that are left."""

import random
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from ...heuristics.lns.front_search import FrontSearch
from ...heuristics.lns.improver import Improver
from ...heuristics.lns.opening import open_front, opening_horizons
from ...model.fields.lists import Integers
from ...model.schedule import Schedule
from ...model.traits import Trait
from ..bounds import NONE, FrontBounds
from ..conflict import without_costs
from ..statistics import Method
from .bound.multipliers import MOST_SIDE_ROWS
from .context import Context
from .dispatch import Dispatcher, Strategy
from .lns_strategies import Extending, Intensifying, LagrangianHeuristic, Rounding, WarmStarting
from .relaxations import Relaxations
from .steps import Steps
from .strategies import Ascending, Closing, Relaxing


class FlowSearch:
    """The search of one instance, for any number of threads."""

    def __init__(self, context: Context) -> None:
        self._context, self._lock = context, threading.Lock()
        self._opening: deque[Callable[[], object]] = deque()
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
            while not self._context.deadline.expired and (step := self._next_opening_step()):
                step()
        dispatcher.run()
        self._is_done.set()

    def _next_opening_step(self) -> Callable[[], object] | None:
        with self._lock:
            return self._opening.popleft() if self._opening else None

    def _set_up(self) -> Dispatcher:
        context = self._context
        bounds, steps = context.bounds, Steps(context)
        search = FrontSearch(context.improver, bounds, random.Random(context.seed), context.deadline)
        horizons = opening_horizons(search) if steps.network.is_plain else [bounds.last]
        relaxations = [steps.relaxations]
        if _has_routes(context):
            relaxations.append(Relaxations(context, of_routes=True))
        first_bounds = [partial(one.estimate, horizon) for one in relaxations for horizon in horizons]
        if steps.network.is_plain and steps.network.arcs.size <= context.params.dispatch.solo_arcs:
            self._solo_seconds = context.params.dispatch.solo_seconds
        is_quick = steps.network.arcs.size <= context.params.relaxation.quick_arcs
        early = 1 if is_quick else 0
        self._opening += *first_bounds[:early], *open_front(search), *first_bounds[early:]
        return Dispatcher(context, _strategies(context, steps, relaxations))


def _has_routes(context: Context) -> bool:
    instance = context.bounds.instance
    size = instance.machine_count * max(instance.slot_count, instance.job_count)
    return Trait.STEPS in instance.traits and size <= MOST_SIDE_ROWS


def _strategies(context: Context, steps: Steps, relaxations: list[Relaxations]) -> list[Strategy]:
    draw = random.Random(context.seed)
    strategies: list[Strategy] = []
    if steps.multipliers.has_master:
        strategies += Relaxing(context, steps), Closing(context, steps, cache(partial(_packing_steps, context)))
    strategies += [Ascending(context, one) for one in relaxations if one.multipliers.has_volume]
    if steps.network.is_tied and context.uses(Method.BRANCH_AND_CUT):
        from .site.closing import SiteClosing

        strategies.append(SiteClosing(context, relaxations))
    # The machines' paths know nothing of the links between steps.
    if Trait.STEPS not in context.bounds.instance.traits:
        if context.uses(Method.LAGRANGIAN_HEURISTIC):
            strategies.append(LagrangianHeuristic(context, steps))
        if context.uses(Method.ROUNDING) and steps.multipliers.has_volume:
            strategies.append(Rounding(context, steps, draw))
    if context.uses(Method.WARM_STARTS):
        strategies.append(WarmStarting(context, draw))
    if context.uses(Method.LNS):
        strategies += Intensifying(context, draw), Extending(context, draw)
    if context.uses(Method.TABU_SEARCH) and Trait.STEPS in context.bounds.instance.traits:
        from .makespan_strategy import Shortening

        strategies.append(Shortening(context, draw))
    return strategies


def _packing_steps(context: Context) -> Steps:
    bounds = _PackingBounds(context)
    return Steps(replace(context, bounds=bounds, improver=Improver(bounds.instance, context.params.lns)))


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
