"""The strategies that only find schedules, by LNS."""

import random
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ...heuristics.lns.front_search import FrontSearch
from ...model.scope import THESIS
from ...runtime._deadline import Deadline
from ..bounds import NONE, FrontBounds
from ..statistics import Method
from .bound.network import Reals
from .context import Context
from .dispatch import Attempt
from .search.rounding import rounded_placement
from .steps import Steps
from .strategies import NARROWEST_GAP, WIDEST_GAP, has_costs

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
        bounds = self._context.bounds
        is_wanted = _within_reach(bounds, is_open) & has_costs(bounds)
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
        # For each horizon: in the search for a first schedule, and in improving one.
        self._efforts = np.ones((2, context.bounds.last + 1))

    def urgency(self, gaps: Reals, is_open: NDArray[np.bool_]) -> Reals:
        bounds = self._context.bounds
        effort = np.where(bounds.primal == NONE, self._efforts[0], self._efforts[1])
        gaps = gaps.clip(NARROWEST_GAP, self._params.wide_gap)
        urgency: Reals = _within_reach(bounds, is_open) * gaps / np.sqrt(effort)
        return urgency

    def attempt(self, horizon: int) -> Attempt:
        bounds, params = self._context.bounds, self._params
        effort = self._efforts[int(bounds.primal[horizon] != NONE)]
        rounds = min(params.long_rounds * effort[horizon] * bounds.instance.job_count, params.most_rounds)
        _grow_near(self._context, effort, horizon, params.long_growth)
        return Attempt(Method.LNS, partial(self._anneal, horizon, int(rounds), self._draw.getrandbits(64)))

    def _anneal(self, horizon: int, rounds: int, seed: int, deadline: Deadline) -> int:
        search = FrontSearch(self._context.improver, self._context.bounds, random.Random(seed), deadline)
        search.intensify(horizon, rounds)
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
        self._visits = np.full(count, 0 if THESIS.supports(context.bounds.instance) else 1)

    def urgency(self, gaps: Reals, is_open: NDArray[np.bool_]) -> Reals:
        primal, gaps = self._context.bounds.primal, gaps.clip(0, WIDEST_GAP)
        allowed = self._params.warm_gap_ratio * gaps
        self._promise[0, 1:] = (primal[:-1] < self._brought[0, 1:]) * (allowed[1:] - gaps[:-1])
        self._promise[1, :-1] = (primal[1:] < self._brought[1, :-1]) * (allowed[:-1] - gaps[1:])
        urgency: Reals = _within_reach(self._context.bounds, is_open) * self._promise.max(axis=0).clip(0, None)
        return urgency

    def attempt(self, horizon: int) -> Attempt:
        side = int(self._promise[:, horizon].argmax())
        self._brought[side, horizon] = self._context.bounds.primal[horizon + 2 * side - 1]
        return Attempt(Method.WARM_STARTS, partial(self._carry, horizon, side, self._draw.getrandbits(64)))

    def _carry(self, horizon: int, side: int, seed: int, deadline: Deadline) -> int:
        bounds, params, step = self._context.bounds, self._params, 1 - 2 * side
        search = FrontSearch(self._context.improver, bounds, random.Random(seed), deadline)
        schedule = bounds.best(horizon - step)
        while schedule and bounds.first <= horizon <= bounds.last and bounds.is_worth_searching(horizon):
            self._brought[side, horizon] = min(self._brought[side, horizon], schedule.scaled_cost)
            visits = min(self._visits[horizon], params.most_warm_visits)
            self._visits[horizon] += 1
            before = bounds.primal[horizon]
            schedule = search.bring(schedule, horizon, int(params.warm_rounds * bounds.instance.job_count * visits))
            if not schedule or schedule.scaled_cost >= before or search.work > params.warm_work:
                break
            horizon += step
        return search.work


def _grow_near(context: Context, efforts: Reals, horizon: int, growth: float) -> None:
    near = context.params.lns.near
    grown = efforts[max(horizon - near, 0) : horizon + near + 1]
    np.minimum(grown * growth, _MOST_EFFORT, out=grown)


def _within_reach(bounds: FrontBounds, is_open: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Of the open horizons with no schedule, only the longest."""
    is_open = is_open.copy()
    is_open[: max(bounds.first, bounds.shortest_scheduled - 1)] = False
    return is_open
