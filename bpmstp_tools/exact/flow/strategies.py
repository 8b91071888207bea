"""The strategies that can prove a front: two that find multipliers, and the searches that close horizons."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...dispatch.bounds import FrontBounds
from ...dispatch.incumbents import NONE
from ...dispatch.statistics import Method
from ...dispatch.strategy import NARROWEST_GAP, WIDEST_GAP, Attempt, Flags, Reals, Strategy
from .bound._volume import LANES
from .context import Context
from .horizon_search import HorizonSearch
from .relaxations import Relaxations

# Of horizons with one dual bound, the shortest is so many times more urgent: a schedule that closes it closes all.
_SHORTEST_FIRST = 16


class VolumeBound(Strategy):
    """Improves the multipliers of many horizons at once by the volume algorithm, each from the best that it has."""

    least_share = 0.1

    def __init__(self, context: Context, relaxations: Relaxations) -> None:
        self._bounds, self._relaxations, self._params = context.bounds, relaxations, context.params.volume
        self.can_prove = not relaxations.multipliers.has_master and not relaxations.network.is_tied
        # How much a visit to each horizon may still gain. It falls with each visit there or nearby.
        self._promise = np.ones(self._bounds.last + 1)
        self._urgency: Reals = np.zeros(self._bounds.last + 1)

    def urgency(self, gaps: Reals, is_open: Flags) -> Reals:
        is_wanted = is_open & ~self._relaxations.is_solved & has_costs(self._bounds)
        urgency: Reals = is_wanted * gaps.clip(NARROWEST_GAP, WIDEST_GAP) * self._promise
        self._urgency = urgency
        return urgency

    def attempt(self, horizon: int) -> Attempt | None:
        is_converged = self._relaxations.multipliers.is_converged
        if is_converged[horizon]:
            return None
        urgency = self._urgency * ~is_converged
        horizons: list[int] = []
        while urgency[horizon] and len(horizons) < LANES:
            horizons.append(horizon)
            distance = np.abs(np.arange(len(urgency)) - horizon)
            left = 1 - (1 - self._params.after_visit) / np.sqrt(1 + distance)
            self._promise *= left
            urgency *= left
            urgency[horizon] = 0
            horizon = int(urgency.argmax())
        self._promise /= self._promise.max()
        self._promise.clip(NARROWEST_GAP, out=self._promise)
        return Attempt.sharing(Method.VOLUME, partial(self._relaxations.ascend, horizons))


class LinearBound(Strategy):
    """Solves the linear relaxations of the horizons that have a schedule by column generation, from coarse to fine."""

    can_prove, least_share = True, 0.1

    def __init__(self, context: Context, search: HorizonSearch) -> None:
        self._context, self._search = context, search
        self._horizons = np.arange(context.bounds.last + 1)
        # How far each horizon is from the nearest that has been tried.
        self._distance = np.full(len(self._horizons), float(len(self._horizons)))

    def urgency(self, gaps: Reals, is_open: Flags) -> Reals:
        is_wanted = is_open & ~self._search.relaxations.is_solved & has_costs(self._context.bounds)
        urgency = is_wanted * gaps.clip(NARROWEST_GAP, WIDEST_GAP) * self._distance
        return shortest_first(self._context, is_open, urgency)

    def attempt(self, horizon: int) -> Attempt:
        np.minimum(self._distance, np.abs(self._horizons - horizon) + 0.5, out=self._distance)
        return Attempt.sharing(Method.COLUMN_GENERATION, partial(self._search.relax, horizon))


class ReducedGraphSearch(Strategy):
    """Searches the reduced graphs of the horizons that are relaxed, and of those that have no schedule yet."""

    can_prove, least_share = True, 0.15

    def __init__(self, context: Context, search: HorizonSearch, packing_search: Callable[[], HorizonSearch]) -> None:
        self._context, self._search, self._packing_search = context, search, packing_search
        self.first_wait = context.params.search.first_wait * search.network.arcs.size

    def urgency(self, gaps: Reals, is_open: Flags) -> Reals:
        is_wanted = is_open & (self._search.relaxations.is_solved | ~has_costs(self._context.bounds))
        return shortest_first(self._context, is_open, is_wanted * np.sqrt(gaps.clip(NARROWEST_GAP, WIDEST_GAP)))

    def attempt(self, horizon: int) -> Attempt | None:
        search = self._search if has_costs(self._context.bounds)[horizon] else self._packing_search()
        return search.next_attempt(horizon)


def has_costs(bounds: FrontBounds) -> Flags:
    """At the other horizons, the question is whether any schedule exists."""
    is_costed: Flags = bounds.primal != NONE
    is_costed[: bounds.first] = True
    return is_costed


def shortest_first(context: Context, is_open: Flags, urgency: Reals) -> Reals:
    dual = context.bounds.dual
    urgency[1:][is_open[:-1] & (dual[1:] == dual[:-1])] /= _SHORTEST_FIRST
    return urgency
