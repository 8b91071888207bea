"""The strategies that can prove a front: two that find multipliers, and the searches that close horizons."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ..bounds import NONE, FrontBounds
from ..statistics import Method
from .bound._volume import LANES
from .bound.network import Reals
from .context import Context
from .dispatch import Attempt
from .relaxations import Relaxations
from .steps import Steps

# A narrower gap is no less urgent than the first, and a horizon with no schedule is as urgent as the second.
NARROWEST_GAP, WIDEST_GAP = 1e-5, 10.0


class Ascending:
    """Improves the multipliers of many horizons at once by the volume algorithm, each from the best that it has."""

    first_work = 0.0

    def __init__(self, context: Context, relaxations: Relaxations) -> None:
        self._bounds, self._relaxations, self._params = context.bounds, relaxations, context.params.volume
        self.is_needed = not relaxations.multipliers.has_master and not relaxations.network.is_tied
        self.least_share = context.params.dispatch.least_volume_share
        # It falls with each visit to a horizon, or to one near it.
        self._promise = np.ones(self._bounds.last + 1)
        self._urgency: Reals = np.zeros(self._bounds.last + 1)

    def urgency(self, gaps: Reals, is_open: NDArray[np.bool_]) -> Reals:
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
        return Attempt(Method.VOLUME, partial(self._relaxations.ascend, horizons))


class Relaxing:
    """Solves the linear relaxations of the horizons that have a schedule, from coarse to fine."""

    is_needed, first_work = True, 0.0

    def __init__(self, context: Context, steps: Steps) -> None:
        self._context, self._steps = context, steps
        self.least_share = context.params.dispatch.least_relaxing_share
        self._horizons = np.arange(context.bounds.last + 1)
        # How far each horizon is from the nearest that has been tried.
        self._distance = np.full(len(self._horizons), float(len(self._horizons)))

    def urgency(self, gaps: Reals, is_open: NDArray[np.bool_]) -> Reals:
        is_wanted = is_open & ~self._steps.relaxations.is_solved & has_costs(self._context.bounds)
        urgency = is_wanted * gaps.clip(NARROWEST_GAP, WIDEST_GAP) * self._distance
        return shortest_first(self._context, is_open, urgency)

    def attempt(self, horizon: int) -> Attempt:
        np.minimum(self._distance, np.abs(self._horizons - horizon) + 0.5, out=self._distance)
        return Attempt(Method.COLUMN_GENERATION, partial(self._steps.relax, horizon))


class Closing:
    """Searches the reduced graphs of the horizons that are relaxed, and of those that have no schedule yet."""

    is_needed = True

    def __init__(self, context: Context, steps: Steps, packing_steps: Callable[[], Steps]) -> None:
        self._context, self._steps, self._packing_steps = context, steps, packing_steps
        self.least_share = context.params.dispatch.least_closing_share
        self.first_work = context.params.dispatch.search_wait * steps.network.arcs.size

    def urgency(self, gaps: Reals, is_open: NDArray[np.bool_]) -> Reals:
        is_wanted = is_open & (self._steps.relaxations.is_solved | ~has_costs(self._context.bounds))
        return shortest_first(self._context, is_open, is_wanted * np.sqrt(gaps.clip(NARROWEST_GAP, WIDEST_GAP)))

    def attempt(self, horizon: int) -> Attempt | None:
        steps = self._steps if has_costs(self._context.bounds)[horizon] else self._packing_steps()
        return steps.next_attempt(horizon)


def has_costs(bounds: FrontBounds) -> NDArray[np.bool_]:
    """At the other horizons, the question is whether any schedule exists."""
    is_costed: NDArray[np.bool_] = bounds.primal != NONE
    is_costed[: bounds.first] = True
    return is_costed


def shortest_first(context: Context, is_open: NDArray[np.bool_], urgency: Reals) -> Reals:
    dual = context.bounds.dual
    urgency[1:][is_open[:-1] & (dual[1:] == dual[:-1])] /= context.params.dispatch.shortest_first
    return urgency
