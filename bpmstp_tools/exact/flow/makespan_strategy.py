"""The strategy that looks for a shorter schedule of an instance with steps, by tabu search."""

import random
from functools import partial
from queue import Empty, SimpleQueue

import numpy as np
from numpy.typing import NDArray

from ...heuristics.makespan.short_end import ShortEnd
from ...runtime._deadline import Deadline
from ..statistics import Method
from .bound.network import Reals
from .context import Context
from .dispatch import Attempt


class Shortening:
    """Goes on for as long as the shortest scheduled horizon, or the one below it, is open.

    Where a horizon leaves no room, the LNS cannot get from one schedule to an unlike one, but the tabu search finds
    many. Each thread has a search of its own.
    """

    is_needed, first_work = False, 0.0

    def __init__(self, context: Context, draw: random.Random) -> None:
        self._context, self._draw = context, draw
        self.least_share = context.params.dispatch.least_shortening_share
        self._idle: SimpleQueue[ShortEnd] = SimpleQueue()

    def urgency(self, gaps: Reals, is_open: NDArray[np.bool_]) -> Reals:
        bounds, urgency = self._context.bounds, np.zeros(len(is_open))
        shortest = max(bounds.shortest_scheduled, bounds.first)
        short_end = slice(max(shortest - 1, bounds.first), shortest + 1)
        urgency[short_end] = is_open[short_end]
        return urgency

    def attempt(self, horizon: int) -> Attempt:
        return Attempt(Method.TABU_SEARCH, partial(self._advance, self._draw.getrandbits(64)))

    def _advance(self, seed: int, deadline: Deadline) -> int:
        context = self._context
        try:
            short_end = self._idle.get_nowait()
        except Empty:
            short_end = ShortEnd(context.improver, context.bounds, seed, context.params.makespan)
        work = short_end.advance(deadline)
        self._idle.put(short_end)
        if short_end.is_tight:
            # Its gains are rare, so its rate hides them. It gets the tight horizon's part of the front.
            scheduled = context.bounds.last + 1 - max(context.bounds.shortest_scheduled, context.bounds.first)
            self.least_share = max(context.params.dispatch.least_shortening_share, 1 / max(scheduled, 1))
        return work
