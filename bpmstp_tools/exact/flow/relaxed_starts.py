"""The strategy that starts the LNS from a relaxation, which shows where the busy stretches of a cheap schedule lie."""

import random
from functools import partial

from ...dispatch.statistics import Method
from ...dispatch.strategy import NARROWEST_GAP, WIDEST_GAP, Attempt, Flags, Reals
from ...heuristics.lns.front_search import FrontSearch
from ...heuristics.lns.strategies import LnsStrategy
from ...runtime._deadline import Deadline
from .context import Context
from .horizon_search import HorizonSearch
from .search.rounding import rounded_placement


class LagrangianHeuristic(LnsStrategy):
    def __init__(self, context: Context, horizon_search: HorizonSearch, draw: random.Random) -> None:
        super().__init__(context.improver, context.bounds, draw)
        self._horizon_search, self._own = horizon_search, context.params.lagrangian
        self.first_wait = context.params.search.first_wait * horizon_search.network.arcs.size

    def urgency(self, gaps: Reals, is_open: Flags) -> Reals:
        urgency: Reals = self._scheduled(is_open) * gaps.clip(NARROWEST_GAP, WIDEST_GAP) / self._efforts
        return urgency

    def attempt(self, horizon: int) -> Attempt:
        params = self._own
        rounds = (
            min(params.rounds * float(self._efforts[horizon]), params.most_rounds) * self._bounds.instance.job_count
        )
        self._grow_efforts(horizon, params.growth)
        return self._make(horizon, rounds)

    def _make(self, horizon: int, rounds: float) -> Attempt:
        return Attempt.sharing(
            Method.LAGRANGIAN_HEURISTIC, partial(self._horizon_search.start_lns, horizon, int(rounds))
        )


class Rounding(LagrangianHeuristic):
    least_share = 0.2

    def __init__(self, context: Context, horizon_search: HorizonSearch, draw: random.Random) -> None:
        super().__init__(context, horizon_search, draw)
        self.first_wait = self._own.rounding_wait * horizon_search.network.arcs.size

    def _make(self, horizon: int, rounds: float) -> Attempt:
        rounds *= self._own.rounding_rounds
        return Attempt.sharing(Method.ROUNDING, partial(self._round, horizon, int(rounds), self._draw.getrandbits(64)))

    def _round(self, horizon: int, rounds: int, seed: int, deadline: Deadline) -> int:
        bounds = self._bounds
        samples, work = self._horizon_search.multipliers.sample(
            horizon, int(bounds.cutoffs[horizon]), self._own, deadline
        )
        search = FrontSearch(self._improver, bounds, random.Random(seed), deadline)
        search.polish(rounded_placement(self._horizon_search.network, samples), horizon, rounds)
        return work + search.work
