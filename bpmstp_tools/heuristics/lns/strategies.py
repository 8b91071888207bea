"""The strategies that spend the LNS on the horizons whose gaps are widest."""

import random
from collections.abc import Callable
from functools import partial

import numpy as np

from ...dispatch.bounds import FrontBounds
from ...dispatch.incumbents import NONE
from ...dispatch.statistics import Method
from ...dispatch.strategy import NARROWEST_GAP, WIDEST_GAP, Attempt, Efforts, Flags, Reals, Strategy, scheduled
from ...model.scope import THESIS
from .front_search import FrontSearch, lns_attempt
from .improver import Improver


class LnsStrategy(Strategy):
    """`draw` gives each attempt its seed."""

    method: Method

    def __init__(self, improver: Improver, bounds: FrontBounds, draw: random.Random) -> None:
        self._improver, self._params, self._bounds, self._draw = improver, improver.params, bounds, draw

    def _attempt(self, run: Callable[[FrontSearch], object]) -> Attempt:
        return lns_attempt(self.method, self._improver, self._draw.getrandbits(64), run)


class LongLns(LnsStrategy):
    """Anneals the schedule of one horizon, each time for longer."""

    method = Method.LNS

    def __init__(self, improver: Improver, bounds: FrontBounds, draw: random.Random) -> None:
        super().__init__(improver, bounds, draw)
        self._efforts = Efforts(bounds, self._params.growth)
        self.first_wait = self._params.first_wait * bounds.instance.job_count

    def urgency(self, gaps: Reals, is_open: Flags) -> Reals:
        gaps = gaps.clip(NARROWEST_GAP, self._params.wide_gap)
        urgency: Reals = scheduled(self._bounds, is_open) * gaps / np.sqrt(self._efforts.by_horizon)
        return urgency

    def attempt(self, horizon: int) -> Attempt:
        rounds = self._params.long_rounds * self._efforts.visit(horizon) * self._bounds.instance.job_count
        rounds = min(rounds, self._params.most_rounds)
        return self._attempt(lambda search: search.intensify(horizon, int(rounds)))


class FeasibilityLns(LongLns):
    """Looks for a first schedule at the longest horizon that has none: by a warm start, and then by long annealings.

    It is a strategy of its own because it fails in the end, which must not count against those that lower costs.
    """

    method, least_share = Method.FEASIBILITY_LNS, 0.05

    def __init__(self, improver: Improver, bounds: FrontBounds, draw: random.Random) -> None:
        super().__init__(improver, bounds, draw)
        self.first_wait, self._tried = 0.0, bounds.last + 1

    def urgency(self, gaps: Reals, is_open: Flags) -> Reals:
        urgency, horizon = np.zeros(len(is_open)), self._bounds.shortest_scheduled - 1
        urgency[horizon] = horizon >= self._bounds.first and is_open[horizon]
        return urgency

    def attempt(self, horizon: int) -> Attempt:
        if horizon >= self._tried or not (longer := self._bounds.next_longer(horizon)):
            return super().attempt(horizon)
        self._tried = horizon
        rounds = int(self._params.warm_rounds * self._bounds.instance.job_count)
        return self._attempt(lambda search: search.bring(longer, horizon, rounds))


class WarmStarts(LnsStrategy):
    """Takes each new schedule on to the horizons beside it whose gaps are wider, for as long as it wins there.

    An attempt updates the strategy's own tables as it goes, so only the free-running loop can drive it.
    """

    method = Method.WARM_STARTS

    def __init__(self, improver: Improver, bounds: FrontBounds, draw: random.Random) -> None:
        super().__init__(improver, bounds, draw)
        count = bounds.last + 1
        # For each horizon, from the shorter and from the longer side: the cost of the last schedule that was brought.
        self._brought = np.full((2, count), NONE)
        self._promise = np.zeros((2, count))
        # Where a step of EHS comes first, that is enough for a first visit.
        self._rounds = np.full(count, 0.0 if THESIS.supports(bounds.instance) else self._params.warm_rounds)

    def urgency(self, gaps: Reals, is_open: Flags) -> Reals:
        primal, gaps = self._bounds.primal, gaps.clip(0, WIDEST_GAP)
        allowed = self._params.warm_gap_ratio * gaps
        self._promise[0, 1:] = (primal[:-1] < self._brought[0, 1:]) * (allowed[1:] - gaps[:-1])
        self._promise[1, :-1] = (primal[1:] < self._brought[1, :-1]) * (allowed[:-1] - gaps[1:])
        urgency: Reals = scheduled(self._bounds, is_open) * self._promise.max(axis=0).clip(0, None)
        return urgency

    def attempt(self, horizon: int) -> Attempt:
        side = int(self._promise[:, horizon].argmax())
        self._brought[side, horizon] = self._bounds.primal[horizon + 2 * side - 1]
        return self._attempt(partial(self._carry, horizon, side))

    def _carry(self, horizon: int, side: int, search: FrontSearch) -> None:
        bounds, params, step = search.bounds, self._params, 1 - 2 * side
        schedule, shortest = bounds.best(horizon - step), bounds.first_scheduled
        while schedule and shortest <= horizon <= bounds.last and bounds.is_worth_searching(horizon):
            self._brought[side, horizon] = min(self._brought[side, horizon], schedule.scaled_cost)
            rounds = self._rounds[horizon]
            self._rounds[horizon] = min(max(rounds * params.growth, params.warm_rounds), params.most_warm_rounds)
            before = bounds.primal[horizon]
            schedule = search.bring(schedule, horizon, int(rounds * bounds.instance.job_count))
            if not schedule or schedule.scaled_cost >= before or search.work > params.warm_work:
                break
            horizon += step
