"""The strategy that looks for a shorter schedule of an instance with steps, by tabu search."""

import random
from functools import partial
from queue import Empty, SimpleQueue

import numpy as np

from ...dispatch.bounds import FrontBounds
from ...dispatch.statistics import Method
from ...dispatch.strategy import Attempt, Flags, Reals, Strategy
from ...runtime._deadline import Deadline
from ..lns.improver import Improver
from .parameters import MakespanParams
from .short_end import ShortEnd


class MakespanTabu(Strategy):
    """It goes on for as long as the shortest scheduled horizon, or the one below it, is open.

    Where a horizon leaves no room, the LNS cannot get from one schedule to an unlike one, but the tabu search finds
    many. Each thread has a search of its own.
    """

    least_share = 0.1

    def __init__(self, improver: Improver, bounds: FrontBounds, draw: random.Random, params: MakespanParams) -> None:
        self._improver, self._bounds, self._draw, self._params = improver, bounds, draw, params
        self._idle: SimpleQueue[ShortEnd] = SimpleQueue()

    def urgency(self, gaps: Reals, is_open: Flags) -> Reals:
        shortest, urgency = self._bounds.first_scheduled, np.zeros(len(is_open))
        short_end = slice(max(shortest - 1, self._bounds.first), shortest + 1)
        urgency[short_end] = is_open[short_end]
        return urgency

    def attempt(self, horizon: int) -> Attempt:
        return Attempt.sharing(Method.TABU_SEARCH, partial(self._advance, self._draw.getrandbits(64)))

    def _advance(self, seed: int, deadline: Deadline) -> int:
        try:
            short_end = self._idle.get_nowait()
        except Empty:
            short_end = ShortEnd(self._improver, self._bounds, seed, self._params)
        work = short_end.advance(deadline)
        self._idle.put(short_end)
        if short_end.is_tight:
            # Its gains are too rare to show in its rate. It gets the share that one horizon is of the front.
            scheduled = self._bounds.last + 1 - self._bounds.first_scheduled
            self.least_share = max(MakespanTabu.least_share, 1 / max(scheduled, 1))
        return work
