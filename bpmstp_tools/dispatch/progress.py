"""By how much each thread has narrowed the gaps, which is what the dispatcher judges a strategy by."""

import threading

import numpy as np
from numpy.typing import NDArray

from ..model.fields.lists import Integers
from .bounds import Change, FrontBounds
from .parameters import DispatchParams


class _Gain(threading.local):
    """By how much a thread has narrowed the gaps since it last asked."""

    total = 0.0


class Progress:
    """Call both methods under the bounds' lock."""

    def __init__(self, bounds: FrontBounds, params: DispatchParams, is_timed: bool) -> None:
        self._bounds, self._params, self._gain = bounds, params, _Gain()
        reward = params.timed_closing_reward if is_timed else params.untimed_closing_reward
        self._offset = (reward - 1) * params.open_gap**params.gap_power
        # How open each horizon of the shard is.
        self._openness = np.zeros(bounds.last + 1)
        self._measure(slice(0, bounds.last + 1))

    def count(self, change: Change) -> None:
        self._gain.total += max(self._measure(change.horizons), 0)

    def take(self) -> float:
        """This thread's gain since it last asked, as a share of what there was to gain."""
        gain, self._gain.total = self._gain.total, 0.0
        return gain and gain / (gain + float(self._openness.sum()))

    def _measure(self, horizons: slice) -> float:
        """Return by how much their openness has fallen."""
        bounds = self._bounds
        at = slice(max(horizons.start, bounds.first), horizons.stop)
        openness = self._weights(bounds.primal[at], bounds.dual[at]) * bounds.is_open(at)
        fall = float((self._openness[at] - openness).sum())
        self._openness[at] = openness
        return fall

    def _weights(self, primal: Integers, dual: Integers) -> NDArray[np.float64]:
        params = self._params
        gaps = np.minimum((primal - dual) / (np.abs(primal) + 1.0), params.widest_gap)
        weights: NDArray[np.float64] = (gaps + params.open_gap) ** params.gap_power + self._offset
        return weights
