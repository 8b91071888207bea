"""The three kinds of work on a front: the relaxations, the searches that close horizons, and the LNS."""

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
from .dispatch import Attempt, T
from .steps import Steps

# A narrower gap is no less urgent than the first, and a horizon with no schedule is as urgent as the second.
_NARROWEST, _WIDEST = 1e-5, 10.0
# Of horizons with one dual bound, the shortest goes first by this factor: a schedule that closes it closes them all.
_SHORTEST_FIRST = 16
# A sweep of the LNS goes so many horizons each way.
_REACH = int(T("REACH", 8))
# Its rounds for each job at its first horizon, and at each of the others. They grow with each sweep that passes.
_HEAD_ROUNDS, _NEIGHBOUR_ROUNDS, _GROWTH = T("HR", 4), T("NR", 0.5), T("GR", 1.5)
# The work of an annealing in Python, and the most rounds of one, which take about a second.
_SET_UP_WORK, _MOST_ROUNDS = 200_000, 50_000


class Relaxing:
    """Solves the relaxations of the horizons that have a schedule. A bound also serves the horizons near its own."""

    is_needed = True

    def __init__(self, bounds: FrontBounds, steps: Steps) -> None:
        self._bounds, self._steps = bounds, steps
        self.is_done = np.zeros(bounds.last + 1, bool)
        # How far each horizon is from the nearest that has been tried.
        self._distance = np.full(bounds.last + 1, float(bounds.last + 1))

    def urgency(self, gaps: Reals, is_open: NDArray[np.bool_]) -> Reals:
        is_wanted = is_open & ~self.is_done & _has_costs(self._bounds)
        return _shortest_first(self._bounds, is_open, is_wanted * gaps.clip(_NARROWEST, _WIDEST) * self._distance)

    def attempt(self, horizon: int) -> Attempt:
        np.minimum(self._distance, np.abs(np.arange(len(self._distance)) - horizon) + 0.5, out=self._distance)
        return partial(self.relax, horizon)

    def relax(self, horizon: int, deadline: Deadline) -> int:
        work = self._steps.relax(horizon, deadline)
        self.is_done[horizon] = self._steps.is_relaxed(horizon)
        return work


class Closing:
    """Searches the reduced graphs of the horizons that are relaxed, and of those that have no schedule yet."""

    is_needed = True

    def __init__(self, bounds: FrontBounds, relaxing: Relaxing, costed: Steps, free: Callable[[], Steps]) -> None:
        self._bounds, self._relaxing, self._costed, self._free = bounds, relaxing, costed, free

    def urgency(self, gaps: Reals, is_open: NDArray[np.bool_]) -> Reals:
        is_wanted = is_open & (self._relaxing.is_done | ~_has_costs(self._bounds))
        return _shortest_first(self._bounds, is_open, is_wanted * gaps.clip(_NARROWEST, _WIDEST) ** 0.5)

    def attempt(self, horizon: int) -> Attempt | None:
        return (self._costed if _has_costs(self._bounds)[horizon] else self._free()).next_attempt(horizon)


class Improving:
    """Sweeps the LNS outwards from the widest gap."""

    is_needed = False

    def __init__(self, bounds: FrontBounds, improver: Improver, seed: int) -> None:
        self._bounds, self._improver, self._draw = bounds, improver, random.Random(seed)
        self._effort = np.ones(bounds.last + 1)

    def urgency(self, gaps: Reals, is_open: NDArray[np.bool_]) -> Reals:
        is_open = is_open.copy()
        # Of the horizons with no schedule, only the longest is within reach.
        is_open[: max(self._bounds.first, int(np.count_nonzero(self._bounds.primal == NONE)) - 1)] = False
        return is_open * gaps.clip(_NARROWEST, T("UW", 0.05)) / self._effort ** T("EP", 0.5)

    def attempt(self, horizon: int) -> Attempt:
        effort = float(self._effort[horizon])
        self._effort[max(horizon - _REACH, 0) : horizon + _REACH + 1] *= _GROWTH
        return partial(self._sweep, horizon, effort, random.Random(self._draw.getrandbits(64)))

    def _sweep(self, horizon: int, effort: float, draw: random.Random, deadline: Deadline) -> int:
        bounds, began = self._bounds, self._improver.work
        sweep, rounds = Sweep(self._improver, bounds, draw, deadline), effort * bounds.instance.job_count
        rounds = min(rounds, _MOST_ROUNDS / _HEAD_ROUNDS)
        before = bounds.primal[horizon]
        found = sweep.deepen(horizon, int(_HEAD_ROUNDS * rounds))
        if found and (found.scaled_cost < before or T("ALW", 1)):
            shorter = range(horizon - 1, max(horizon - _REACH, bounds.first) - 1, -1)
            for horizons in shorter, range(horizon + 1, min(horizon + _REACH, bounds.last) + 1):
                sweep.carry(found, horizons, int(_NEIGHBOUR_ROUNDS * rounds))
        return int(T("WF", 1.5) * (self._improver.work - began)) + _SET_UP_WORK * 2 * _REACH


def _has_costs(bounds: FrontBounds) -> NDArray[np.bool_]:
    """Elsewhere, the question is whether any schedule exists."""
    has_costs = bounds.primal != NONE
    has_costs[: bounds.first] = True
    return has_costs


def _shortest_first(bounds: FrontBounds, is_open: NDArray[np.bool_], urgency: Reals) -> Reals:
    urgency[1:][is_open[:-1] & (bounds.dual[1:] == bounds.dual[:-1])] /= _SHORTEST_FIRST
    return urgency
