"""The strategies that make schedules from a relaxation, which shows where the busy stretches of a cheap one lie."""

import random
from functools import partial

from ...dispatch.statistics import Method
from ...dispatch.strategy import NARROWEST_GAP, WIDEST_GAP, Attempt, Efforts, Flags, Reals, Strategy, scheduled
from ...heuristics.lns.front_search import FrontSearch
from ...runtime._deadline import Deadline
from .context import Context
from .horizon_search import HorizonSearch
from .search.rounding import rounded_placement


class PrimalHeuristic(Strategy):
    """The widest gap goes first, and less often the more visits it and the horizons near it have had."""

    method: Method

    def __init__(self, context: Context, search: HorizonSearch) -> None:
        self._context, self._search, self._params = context, search, context.params.primal
        self._efforts = Efforts(context.bounds, self._params.growth)

    def urgency(self, gaps: Reals, is_open: Flags) -> Reals:
        is_wanted = scheduled(self._context.bounds, is_open)
        urgency: Reals = is_wanted * gaps.clip(NARROWEST_GAP, WIDEST_GAP) / self._efforts.by_horizon
        return urgency


class LagrangianHeuristic(PrimalHeuristic):
    """It anneals a flow in a narrow reduced graph, which is then repaired like any near miss."""

    method = Method.LAGRANGIAN_HEURISTIC

    def __init__(self, context: Context, search: HorizonSearch) -> None:
        super().__init__(context, search)
        self.first_wait = context.params.search.first_wait * search.network.arcs.size

    def attempt(self, horizon: int) -> Attempt:
        self._efforts.visit(horizon)
        return Attempt.sharing(self.method, partial(self._search.sample_flow, horizon))


class Rounding(PrimalHeuristic):
    """It starts the LNS from where the volume algorithm's paths most often run each job."""

    method, least_share = Method.ROUNDING, 0.2

    def __init__(self, context: Context, search: HorizonSearch, draw: random.Random) -> None:
        super().__init__(context, search)
        self._draw, self.first_wait = draw, self._params.rounding_wait * search.network.arcs.size

    def attempt(self, horizon: int) -> Attempt:
        rounds = min(self._params.rounds * self._efforts.visit(horizon), self._params.most_rounds)
        rounds *= self._context.bounds.instance.job_count
        return Attempt.sharing(self.method, partial(self._round, horizon, int(rounds), self._draw.getrandbits(64)))

    def _round(self, horizon: int, rounds: int, seed: int, deadline: Deadline) -> int:
        bounds = self._context.bounds
        samples, work = self._search.multipliers.sample(horizon, int(bounds.cutoffs[horizon]), self._params, deadline)
        lns = FrontSearch(self._context.improver, bounds, random.Random(seed), deadline)
        lns.polish(rounded_placement(self._search.network, samples), horizon, rounds)
        return work + lns.work
