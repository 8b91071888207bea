"""The strategies that only find schedules, by LNS."""

import random
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ...heuristics.lns.front_search import FrontSearch
from ...model.schedule import Schedule
from ...model.scope import THESIS
from ...runtime._deadline import Deadline
from ..bounds import NONE, FrontBounds
from ..statistics import Method
from .bound.network import Reals
from .context import Context
from .dispatch import Attempt
from .search.rounding import rounded_placement
from .steps import Steps
from .strategies import NARROWEST_GAP, WIDEST_GAP

# Efforts stay finite, however long a run is.
_MOST_EFFORT = 1e100


class LagrangianHeuristic:
    """Starts the LNS from a horizon's relaxation, which shows where the busy stretches of a cheap schedule lie."""

    is_needed = False

    def __init__(self, context: Context, steps: Steps) -> None:
        self._context, self._steps = context, steps
        self.least_share = context.params.dispatch.least_lns_share
        self.first_work = context.params.dispatch.search_wait * steps.network.arcs.size
        self._rounds = np.full(context.bounds.last + 1, float(context.params.lagrangian.rounds))

    def urgency(self, gaps: Reals, is_open: NDArray[np.bool_]) -> Reals:
        is_wanted = _scheduled(self._context.bounds, is_open)
        urgency: Reals = is_wanted * gaps.clip(NARROWEST_GAP, WIDEST_GAP) / self._rounds
        return urgency

    def attempt(self, horizon: int) -> Attempt:
        params = self._context.params.lagrangian
        rounds = min(float(self._rounds[horizon]), params.most_rounds) * self._context.bounds.instance.job_count
        _grow_near(self._context, self._rounds, horizon, params.growth)
        return self._attempt(horizon, rounds)

    def _attempt(self, horizon: int, rounds: float) -> Attempt:
        return Attempt(Method.LAGRANGIAN_HEURISTIC, partial(self._steps.start_lns, horizon, int(rounds)))


class Rounding(LagrangianHeuristic):
    """The same from the volume algorithm's paths, which is far quicker where the job classes are many."""

    def __init__(self, context: Context, steps: Steps, draw: random.Random) -> None:
        super().__init__(context, steps)
        self._params, self._draw = context.params.lagrangian, draw
        self.least_share = context.params.dispatch.least_rounding_share
        self.first_work = self._params.rounding_wait * steps.network.arcs.size

    def _attempt(self, horizon: int, rounds: float) -> Attempt:
        rounds *= self._params.rounding_rounds
        return Attempt(Method.ROUNDING, partial(self._round, horizon, int(rounds), self._draw.getrandbits(64)))

    def _round(self, horizon: int, rounds: int, seed: int, deadline: Deadline) -> int:
        bounds = self._context.bounds
        samples, work = self._steps.multipliers.sample(horizon, int(bounds.cutoffs[horizon]), self._params, deadline)
        search = FrontSearch(self._context.improver, bounds, random.Random(seed), deadline)
        search.polish(rounded_placement(self._steps.network, samples), horizon, rounds)
        return work + search.work


class Intensifying:
    """Anneals the schedule of one horizon by LNS, each time for longer."""

    is_needed = False

    def __init__(self, context: Context, draw: random.Random) -> None:
        self._context, self._params, self._draw = context, context.params.lns, draw
        self.least_share = context.params.dispatch.least_lns_share
        self.first_work = context.params.dispatch.lns_wait * context.bounds.instance.job_count
        self._efforts = np.ones(context.bounds.last + 1)

    def urgency(self, gaps: Reals, is_open: NDArray[np.bool_]) -> Reals:
        gaps = gaps.clip(NARROWEST_GAP, self._params.wide_gap)
        urgency: Reals = _scheduled(self._context.bounds, is_open) * gaps / np.sqrt(self._efforts)
        return urgency

    def attempt(self, horizon: int) -> Attempt:
        bounds, params = self._context.bounds, self._params
        rounds = min(params.long_rounds * self._efforts[horizon] * bounds.instance.job_count, params.most_rounds)
        _grow_near(self._context, self._efforts, horizon, params.long_growth)
        return Attempt(Method.LNS, partial(self._anneal, horizon, int(rounds), self._draw.getrandbits(64)))

    def _anneal(self, horizon: int, rounds: int, seed: int, deadline: Deadline) -> int:
        search = FrontSearch(self._context.improver, self._context.bounds, random.Random(seed), deadline)
        search.intensify(horizon, rounds)
        return search.work


class Extending(Intensifying):
    """Looks for a first schedule at the longest horizon that has none: by a warm start, and then by annealings.

    It fails in the end, and that must not count against the strategies that make schedules cheaper.
    """

    def __init__(self, context: Context, draw: random.Random) -> None:
        super().__init__(context, draw)
        self.least_share, self.first_work = context.params.dispatch.least_extending_share, 0.0
        self._tried = context.bounds.last + 1

    def urgency(self, gaps: Reals, is_open: NDArray[np.bool_]) -> Reals:
        urgency, horizon = np.zeros(len(is_open)), self._context.bounds.shortest_scheduled - 1
        urgency[horizon] = horizon >= self._context.bounds.first and is_open[horizon]
        return urgency

    def attempt(self, horizon: int) -> Attempt:
        if horizon >= self._tried or not (longer := self._context.bounds.next_longer(horizon)):
            return super().attempt(horizon)
        self._tried = horizon
        return Attempt(Method.WARM_STARTS, partial(self._shorten, longer, horizon, self._draw.getrandbits(64)))

    def _shorten(self, schedule: Schedule, horizon: int, seed: int, deadline: Deadline) -> int:
        bounds = self._context.bounds
        search = FrontSearch(self._context.improver, bounds, random.Random(seed), deadline)
        search.bring(schedule, horizon, int(self._params.warm_rounds * bounds.instance.job_count))
        return search.work


class WarmStarting:
    """Takes each new schedule on to the horizons beside it whose gaps are wider, for as long as it wins there."""

    is_needed, first_work = False, 0.0

    def __init__(self, context: Context, draw: random.Random) -> None:
        self._context, self._params, self._draw = context, context.params.lns, draw
        self.least_share = context.params.dispatch.least_lns_share
        count = context.bounds.last + 1
        # For each horizon, from the shorter and from the longer side: the cost of the last schedule that was brought.
        self._brought = np.full((2, count), NONE)
        self._promise = np.zeros((2, count))
        # Where a step of EHS comes first, that is enough for a first visit.
        self._rounds = np.full(count, 0.0 if THESIS.supports(context.bounds.instance) else self._params.warm_rounds)

    def urgency(self, gaps: Reals, is_open: NDArray[np.bool_]) -> Reals:
        primal, gaps = self._context.bounds.primal, gaps.clip(0, WIDEST_GAP)
        allowed = self._params.warm_gap_ratio * gaps
        self._promise[0, 1:] = (primal[:-1] < self._brought[0, 1:]) * (allowed[1:] - gaps[:-1])
        self._promise[1, :-1] = (primal[1:] < self._brought[1, :-1]) * (allowed[:-1] - gaps[1:])
        urgency: Reals = _scheduled(self._context.bounds, is_open) * self._promise.max(axis=0).clip(0, None)
        return urgency

    def attempt(self, horizon: int) -> Attempt:
        side = int(self._promise[:, horizon].argmax())
        self._brought[side, horizon] = self._context.bounds.primal[horizon + 2 * side - 1]
        return Attempt(Method.WARM_STARTS, partial(self._carry, horizon, side, self._draw.getrandbits(64)))

    def _carry(self, horizon: int, side: int, seed: int, deadline: Deadline) -> int:
        bounds, params, step = self._context.bounds, self._params, 1 - 2 * side
        search = FrontSearch(self._context.improver, bounds, random.Random(seed), deadline)
        schedule = bounds.best(horizon - step)
        shortest = max(bounds.first, bounds.shortest_scheduled)
        while schedule and shortest <= horizon <= bounds.last and bounds.is_worth_searching(horizon):
            self._brought[side, horizon] = min(self._brought[side, horizon], schedule.scaled_cost)
            rounds = self._rounds[horizon]
            self._rounds[horizon] = min(max(rounds * params.warm_growth, params.warm_rounds), params.most_warm_rounds)
            before = bounds.primal[horizon]
            schedule = search.bring(schedule, horizon, int(rounds * bounds.instance.job_count))
            if not schedule or schedule.scaled_cost >= before or search.work > params.warm_work:
                break
            horizon += step
        return search.work


def _grow_near(context: Context, efforts: Reals, horizon: int, growth: float) -> None:
    near = context.params.lns.near
    grown = efforts[max(horizon - near, 0) : horizon + near + 1]
    np.minimum(grown * growth, _MOST_EFFORT, out=grown)


def _scheduled(bounds: FrontBounds, is_open: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The open horizons of the shard that have a schedule."""
    is_open = is_open.copy()
    is_open[: max(bounds.first, bounds.shortest_scheduled)] = False
    return is_open
