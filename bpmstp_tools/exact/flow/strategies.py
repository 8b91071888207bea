"""The kinds of work on a front: the relaxations, the searches that close horizons, and two uses of the LNS."""

import random
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ...heuristics.lns.improver import Improver
from ...heuristics.lns.sweep import Sweep
from ...runtime._deadline import Deadline
from ..bounds import NONE, FrontBounds
from .bound.network import Reals
from .dispatch import Attempt
from .steps import Steps

# A narrower gap is no less urgent than the first, and a horizon with no schedule is as urgent as the second.
_NARROWEST, _WIDEST = 1e-5, 10.0
# Of horizons with one dual bound, the shortest goes first by this factor: a schedule that closes it closes them all.
_SHORTEST_FIRST = 16
# For the LNS alone, a wider gap is no more urgent than this.
_WIDE = 0.3
# The LNS's first rounds for each job.
_DEEPENING_ROUNDS, _SPREADING_ROUNDS, _GUIDED_ROUNDS = 4, 0.2, 2
# They grow with each visit to a horizon or to one so near: by these factors, and to at most so many times as many.
_NEAR, _DEEPENING_GROWTH, _GUIDED_GROWTH, _MOST_GUIDED_GROWTH, _MOST_SPREADING_GROWTH = 4, 1.5, 1.1, 20, 2
# One attempt ends after about a second's rounds, or a twentieth of a second's spreading.
_MOST_ROUNDS, _SPREADING_WORK = 50_000, 50_000_000
# A schedule is worth bringing over if its gap is below the other's by no more than this factor: bounds are uneven too.
_NEARLY = 0.9
# The others' work before a first annealing of flows, for each arc; and before a first deepening, for each job.
_ANNEALING_WAIT, _DEEPENING_WAIT = 500.0, 1e6


class Relaxing:
    """Solves the relaxations of the horizons that have a schedule. A bound also serves the horizons near its own."""

    is_needed, first_work, least_share = True, 0.0, 0.1

    def __init__(self, bounds: FrontBounds, steps: Steps) -> None:
        self._bounds, self._steps = bounds, steps
        # How far each horizon is from the nearest that has been tried.
        self._distance = np.full(bounds.last + 1, float(bounds.last + 1))

    def urgency(self, gaps: Reals, is_open: NDArray[np.bool_]) -> Reals:
        is_wanted = is_open & ~self._steps.is_relaxed & _has_costs(self._bounds)
        return _shortest_first(self._bounds, is_open, is_wanted * gaps.clip(_NARROWEST, _WIDEST) * self._distance)

    def attempt(self, horizon: int) -> Attempt:
        np.minimum(self._distance, np.abs(np.arange(len(self._distance)) - horizon) + 0.5, out=self._distance)
        return partial(self._steps.relax, horizon)


class Closing:
    """Searches the reduced graphs of the horizons that are relaxed, and of those that have no schedule yet."""

    is_needed, least_share = True, 0.15

    def __init__(self, bounds: FrontBounds, costed: Steps, free: Callable[[], Steps]) -> None:
        self._bounds, self._costed, self._free = bounds, costed, free
        self.first_work = _ANNEALING_WAIT * costed.network.arcs.size

    def urgency(self, gaps: Reals, is_open: NDArray[np.bool_]) -> Reals:
        is_wanted = is_open & (self._costed.is_relaxed | ~_has_costs(self._bounds))
        return _shortest_first(self._bounds, is_open, is_wanted * gaps.clip(_NARROWEST, _WIDEST) ** 0.5)

    def attempt(self, horizon: int) -> Attempt | None:
        return (self._costed if _has_costs(self._bounds)[horizon] else self._free()).next_attempt(horizon)


class Guiding:
    """Starts the LNS from a horizon's relaxation, which shows where the busy stretches of a cheap schedule lie."""

    is_needed, least_share = False, 0.03

    def __init__(self, bounds: FrontBounds, steps: Steps) -> None:
        self._bounds, self._steps, self._effort = bounds, steps, np.ones(bounds.last + 1)
        self.first_work = _ANNEALING_WAIT * steps.network.arcs.size

    def urgency(self, gaps: Reals, is_open: NDArray[np.bool_]) -> Reals:
        is_wanted = _within_reach(self._bounds, is_open) & _has_costs(self._bounds)
        urgency: Reals = is_wanted * gaps.clip(_NARROWEST, _WIDEST) / self._effort
        return urgency

    def attempt(self, horizon: int) -> Attempt:
        effort = _GUIDED_ROUNDS * min(float(self._effort[horizon]), _MOST_GUIDED_GROWTH)
        self._effort[max(horizon - _NEAR, 0) : horizon + _NEAR + 1] *= _GUIDED_GROWTH
        return partial(self._steps.guide, horizon, effort)


class Deepening:
    """Anneals the schedule of one horizon by LNS, each time for longer."""

    is_needed, least_share = False, 0.02

    def __init__(self, bounds: FrontBounds, improver: Improver, draw: random.Random) -> None:
        self._bounds, self._improver, self._draw = bounds, improver, draw
        # For each horizon: in the search for a first schedule, and in improving one.
        self._efforts = np.ones((2, bounds.last + 1))
        self.first_work = _DEEPENING_WAIT * bounds.instance.job_count

    def urgency(self, gaps: Reals, is_open: NDArray[np.bool_]) -> Reals:
        effort = np.where(self._bounds.primal == NONE, self._efforts[0], self._efforts[1])
        urgency: Reals = _within_reach(self._bounds, is_open) * gaps.clip(_NARROWEST, _WIDE) / effort**0.5
        return urgency

    def attempt(self, horizon: int) -> Attempt:
        effort = self._efforts[int(self._bounds.primal[horizon] != NONE)]
        rounds = min(_DEEPENING_ROUNDS * effort[horizon] * self._bounds.instance.job_count, _MOST_ROUNDS)
        effort[max(horizon - _NEAR, 0) : horizon + _NEAR + 1] *= _DEEPENING_GROWTH
        return partial(self._deepen, horizon, int(rounds), random.Random(self._draw.getrandbits(64)))

    def _deepen(self, horizon: int, rounds: int, draw: random.Random, deadline: Deadline) -> int:
        began = self._improver.work
        Sweep(self._improver, self._bounds, draw, deadline).deepen(horizon, rounds)
        return self._improver.work - began


class Spreading:
    """Takes each new schedule on to the horizons beside it whose gaps are wider, for as long as it wins there."""

    is_needed, first_work, least_share = False, 0.0, 0.02

    def __init__(self, bounds: FrontBounds, improver: Improver, draw: random.Random) -> None:
        self._bounds, self._improver, self._draw = bounds, improver, draw
        # For each horizon, from the shorter and from the longer side: the cost of the last schedule that was brought.
        self._brought = np.full((2, bounds.last + 1), NONE)
        self._promise = np.zeros((2, bounds.last + 1))
        self._visits = np.zeros(bounds.last + 1)

    def urgency(self, gaps: Reals, is_open: NDArray[np.bool_]) -> Reals:
        primal, gaps = self._bounds.primal, gaps.clip(0, _WIDEST)
        is_new = primal[:-1] < self._brought[0, 1:], primal[1:] < self._brought[1, :-1]
        self._promise[0, 1:] = is_new[0] * (gaps[1:] - _NEARLY * gaps[:-1])
        self._promise[1, :-1] = is_new[1] * (gaps[:-1] - _NEARLY * gaps[1:])
        urgency: Reals = _within_reach(self._bounds, is_open) * self._promise.max(axis=0).clip(0, None)
        return urgency

    def attempt(self, horizon: int) -> Attempt:
        side = int(self._promise[:, horizon].argmax())
        self._brought[side, horizon] = self._bounds.primal[horizon + 2 * side - 1]
        return partial(self._spread, horizon, side, random.Random(self._draw.getrandbits(64)))

    def _spread(self, horizon: int, side: int, draw: random.Random, deadline: Deadline) -> int:
        bounds, began, step = self._bounds, self._improver.work, 1 - 2 * side
        sweep = Sweep(self._improver, bounds, draw, deadline)
        schedule = bounds.best(horizon - step)
        while schedule and bounds.first <= horizon <= bounds.last and bounds.is_worth_searching(horizon):
            self._brought[side, horizon] = min(self._brought[side, horizon], schedule.scaled_cost)
            # In format 1 a step of EHS comes first, and at first that is enough.
            visits = min(self._visits[horizon] + bool(bounds.instance.constraints), _MOST_SPREADING_GROWTH)
            rounds = _SPREADING_ROUNDS * bounds.instance.job_count * visits
            self._visits[horizon] += 1
            before, schedule = bounds.primal[horizon], sweep.bring(schedule, horizon, int(rounds))
            if not schedule or schedule.scaled_cost >= before or self._improver.work - began > _SPREADING_WORK:
                break
            horizon += step
        return self._improver.work - began


def _within_reach(bounds: FrontBounds, is_open: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Of the open horizons with no schedule, only the longest."""
    is_open = is_open.copy()
    is_open[: max(bounds.first, bounds.shortest_scheduled - 1)] = False
    return is_open


def _has_costs(bounds: FrontBounds) -> NDArray[np.bool_]:
    """Elsewhere, the question is whether any schedule exists."""
    has_costs: NDArray[np.bool_] = bounds.primal != NONE
    has_costs[: bounds.first] = True
    return has_costs


def _shortest_first(bounds: FrontBounds, is_open: NDArray[np.bool_], urgency: Reals) -> Reals:
    urgency[1:][is_open[:-1] & (bounds.dual[1:] == bounds.dual[:-1])] /= _SHORTEST_FIRST
    return urgency
