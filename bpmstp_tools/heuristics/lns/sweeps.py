"""The strategy of bpm-lns for untied machines: passes over the front, coarse to fine and then ever longer.

A pass is cut into *sweeps*. Each anneals one horizon, its *head*, and carries the result to the horizons beside it.
"""

import math
import random
from collections.abc import Iterator
from functools import partial

import numpy as np

from ...dispatch.bounds import FrontBounds
from ...dispatch.incumbents import NONE
from ...dispatch.statistics import Method
from ...dispatch.strategy import Attempt
from ...model.scope import THESIS
from ...runtime._deadline import Deadline
from ..ehs import Chain
from .front_search import FrontSearch, lns_attempt
from .improver import Improver
from .parameters import DEFAULT_WORK, SweepParams
from .passes import Passes, Planned

_PARAMS = SweepParams()


class Sweeps(Passes):
    """It goes on until the time is up if the run `is_timed`.

    With no limit of time or rounds, it ends when the passes grow long or find nothing.
    `seed` and `threads` are those of EHS, which runs once on the thesis's problem.
    """

    def __init__(
        self, improver: Improver, bounds: FrontBounds, seed: int, threads: int, most_rounds: int | None, is_timed: bool
    ) -> None:
        self._improver, self._seed, self._threads = improver, seed, threads
        self._is_timed, self._draw = is_timed, random.Random(seed)
        super().__init__(bounds, most_rounds)

    def _plan_passes(self) -> Iterator[Planned]:
        bounds, fruitless, needs_ehs = self._bounds, 0, THESIS.supports(self._bounds.instance)
        sweeps = max((bounds.last - bounds.first + 1) / _PARAMS.sweep_horizons, 1)
        stride, rounds = _PARAMS.refinement ** int(math.log(sweeps, _PARAMS.refinement)), _PARAMS.first_rounds
        while True:
            if stride == 1 and needs_ehs:
                yield [(bounds.last, self._counted(Attempt(Method.SWEEPS, self._run_ehs), 0))]
                needs_ehs = False
            before, work = bounds.primal.copy(), self._work
            yield self._pass(stride, rounds * bounds.instance.job_count * math.sqrt(stride))
            fruitless = fruitless + 1 if np.array_equal(before, bounds.primal) else 0
            is_stuck = fruitless >= _PARAMS.fruitless_passes and rounds > _PARAMS.fruitless_rounds
            if self._is_last_pass(stride, self._work - work, is_stuck and bounds.primal[-1] != NONE):
                return
            stride, rounds = (stride // _PARAMS.refinement, rounds) if stride > 1 else (1, rounds * _PARAMS.growth)

    def _is_last_pass(self, stride: int, work: int, is_stuck: bool) -> bool:
        if self._most_rounds is not None:
            return self._rounds >= self._most_rounds and stride == 1
        if self._is_timed:
            return False
        # Reaching every horizon is worth four times the usual work.
        growth, allowed = (_PARAMS.refinement, 4) if stride > 1 else (_PARAMS.growth, 1)
        return is_stuck or self._work + growth * work > allowed * DEFAULT_WORK

    def _pass(self, stride: int, rounds: float) -> Planned:
        """One sweep goes on down from the shortest schedule known. The others' edges move from pass to pass."""
        first, last, draw, size = self._bounds.first, self._bounds.last, self._draw, _PARAMS.sweep_horizons
        shortest = self._bounds.first_scheduled
        horizons = range(last, shortest - 1, -stride)[::-1]
        shift = draw.randrange(size) if len(horizons) > size else 0
        parts = [horizons[max(at, 0) : at + size] for at in range(-shift, len(horizons), size)]
        heads = [(part, draw.choice(part)) for part in parts * (_PARAMS.least_sweeps if len(parts) == 1 else 1)]
        draw.shuffle(heads)
        if shortest > first:
            below = range(shortest - 1, first - 1, -stride)[:size][::-1]
            heads.insert(0, (below, below[-1]))
        if self._most_rounds is not None:
            rounds = min(rounds, max(self._most_rounds - self._rounds, 0) / sum(len(part) for part, _ in heads))
        return [(head, self._sweep_attempt(part, head, math.ceil(rounds))) for part, head in heads]

    def _sweep_attempt(self, horizons: range, head: int, rounds: int) -> Attempt:
        sweep = partial(_sweep, horizons, head, rounds)
        attempt = lns_attempt(Method.SWEEPS, self._improver, self._draw.getrandbits(64), sweep)
        return self._counted(attempt, rounds * len(horizons))

    def _run_ehs(self, bounds: FrontBounds, deadline: Deadline) -> int:
        """One chain down the whole front gets further than short sweeps do in the same time."""
        chain, work = Chain(bounds.instance, self._seed, self._threads), 0
        for horizon in range(bounds.last, bounds.first - 1, -1):
            if deadline.expired:
                break
            bounds.offer(chain.step(horizon, deadline))
            work += self._improver.refitting_work(horizon)
        return work


def _sweep(horizons: range, head: int, rounds: int, search: FrontSearch) -> None:
    """`horizons` rise, and get so many `rounds` each on average."""
    if search.deadline.expired:
        return
    rest = int((1 - _PARAMS.head_share) * rounds) if len(horizons) > 1 else 0
    if found := search.intensify(head, (rounds - rest) * len(horizons)):
        at = horizons.index(head)
        for side in horizons[:at][::-1], horizons[at + 1 :]:
            search.carry(found, side, rest)
