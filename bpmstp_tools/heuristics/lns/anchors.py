"""The LNS's strategy for tied machines: long annealings of a few horizons, which are then carried to all the others.

One long annealing finds a far cheaper plan than many short ones in a row. So a *cycle* first anneals only some
horizons, its *anchors*, which lie closer together where the front is steep. Its later passes carry the results along.
"""

import math
import random
import time
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ...dispatch.bounds import FrontBounds
from ...dispatch.statistics import Method
from ...dispatch.strategy import NARROWEST_GAP, Attempt, Flags, Reals, Strategy, scheduled
from ...model.traits import Trait
from ...runtime._deadline import Deadline
from .front_search import FrontSearch, lns_attempt
from .improver import Improver
from .parameters import Pass
from .passes import Passes, Planned


class _Mark(NamedTuple):
    """A moment, and what had been done by then."""

    time: float
    rounds: int
    work: int


class Anchors(Passes):
    """Each cycle is longer than the one before. The last one takes all that the limits leave.

    The limits are `most_rounds`, or else the `deadline` and `most_work`. With `most_work`, it also ends after a cycle
    that finds nothing. It makes no attempts of the methods in `without`.
    """

    def __init__(
        self,
        improver: Improver,
        bounds: FrontBounds,
        seed: int,
        deadline: Deadline,
        *,
        is_deterministic: bool,
        most_rounds: int | None = None,
        most_work: float = math.inf,
        without: Collection[Method] = (),
    ) -> None:
        self._improver, self._params = improver, improver.params.anchors
        self._draw, self._deadline, self._most_work, self._without = random.Random(seed), deadline, most_work, without
        # It falls with each pass in a row that finds nothing.
        self._promise = 1.0
        # If it gets less of the threads than it planned for, a pass is cut short to leave so long for the later ones.
        self._kept_seconds = 0.0
        self._has_overlaps = Method.OVERLAPS not in without and _suits_overlap_search(improver)
        # One for the start of each cycle.
        self._marks: list[_Mark] = []
        super().__init__(bounds, most_rounds, is_deterministic)

    def urgency(self, gaps: Reals, is_open: Flags) -> Reals:
        """The gaps show the most that it can still gain, so its share falls as they close."""
        rooms = self._rooms(gaps[min(self._bounds.first_scheduled, self._bounds.last) :])
        self.least_share = max(self._params.share * self._promise * float(np.mean(rooms**2)), Strategy.least_share)
        if self._deadline.remaining < self._kept_seconds:
            self._drop_waiting()
        return super().urgency(gaps, is_open)

    def _rooms(self, gaps: Reals) -> Reals:
        """Above 0, and 1 where the gap is wide."""
        return (gaps / self._params.wide_gap).clip(NARROWEST_GAP, 1)

    def _plan_passes(self) -> Iterator[Planned]:
        params, bounds = self._params, self._bounds
        rounds = params.first_rounds * bounds.instance.job_count
        while (left := self._rounds_left()) >= 1:
            # The pace is only an estimate, so the last cycle may leave a little.
            if self._marks and left < params.least_repeat * (self._rounds - self._marks[-1].rounds):
                yield self._pass(params.passes[-1], left)
                continue
            before = bounds.primal.copy()
            self._marks.append(_Mark(time.perf_counter(), self._rounds, self._work))
            yield from self._cycle(rounds if left >= params.least_left * rounds else math.inf)
            if self._most_work < math.inf and bounds.best(bounds.last) and np.array_equal(before, bounds.primal):
                return
            rounds *= params.growth

    def _cycle(self, rounds: float) -> Iterator[Planned]:
        params = self._params
        for index, one in enumerate(params.passes):
            share_left = sum(later.share for later in params.passes[index:])
            before, seconds = self._bounds.primal.copy(), self._deadline.remaining
            self._kept_seconds = params.kept_time * (1 - one.share / share_left) * seconds if seconds < math.inf else 0
            yield self._pass(one, max(one.share * min(rounds, self._rounds_left() / share_left), 1))
            self._promise = self._promise * params.fruitless if np.array_equal(before, self._bounds.primal) else 1

    def _rounds_left(self) -> float:
        """At the pace of the last two cycles."""
        if self._most_rounds is not None:
            return self._most_rounds - self._rounds
        if not self._marks or self._rounds == (since := self._marks[-2:][0]).rounds:
            return math.inf
        by_work = (self._most_work - self._work) / (self._work - since.work + 1)
        by_time = self._deadline.remaining / (time.perf_counter() - since.time)
        return (self._rounds - since.rounds) * min(by_work, by_time)

    def _pass(self, one: Pass, rounds: float) -> Planned:
        """A part of it looks for a shorter schedule. While there is no schedule at all, the whole of it does."""
        bounds, shorter = self._bounds, self._bounds.first_scheduled - 1
        horizons = np.flatnonzero(scheduled(bounds, bounds.is_open())).tolist()
        planned: Planned = []
        if shorter >= bounds.first and bounds.is_worth_searching(shorter):
            count = 1 if horizons else self._params.least_attempts
            each = math.ceil(rounds * (self._params.shortening if horizons else 1) / count)
            for _ in range(count):
                planned.append((shorter, self._attempt(Method.FEASIBILITY_LNS, partial(_shorten, each), each)))
            rounds = max(rounds - each, 1)
        if horizons:
            planned += (self._anneal_anchors if one.has_anchors else self._carry_along)(horizons, one, rounds)
        return [(horizon, attempt) for horizon, attempt in planned if attempt.method not in self._without]

    def _anneal_anchors(self, horizons: list[int], one: Pass, rounds: float) -> Planned:
        params = self._params
        count = int(rounds / (one.least_rounds * self._bounds.instance.job_count))
        anchors = self._spaced(horizons, max(min(count, params.anchors, len(horizons)), params.least_attempts))
        self._draw.shuffle(anchors)
        each, planned = math.ceil(rounds / len(anchors)), []
        for index, anchor in enumerate(anchors):
            method = Method.OVERLAPS if self._has_overlaps and index % 2 else Method.LNS
            planned.append((anchor, self._attempt(method, partial(_anneal_anchor, anchor, each, one, method), each)))
        return planned

    def _spaced(self, horizons: list[int], count: int) -> list[int]:
        """So many of the horizons, from a random first one. Some may come more than once."""
        params, costs = self._params, self._bounds.primal[horizons].astype(float)
        falls = -np.diff(costs, append=costs[-1]) / np.maximum(np.abs(costs), 1)
        window = np.ones(math.ceil(params.smoothing * len(horizons)))
        falls = np.convolve(falls, window, "same") / np.convolve(np.ones(len(falls)), window, "same")
        weights = params.by_steepness * falls / (falls.sum() or 1) + (1 - params.by_steepness) / len(falls)
        weights = np.cumsum(weights * self._rooms(self._bounds.gaps()[horizons]))
        steps = (np.arange(count) + self._draw.random()) / count
        return [horizons[at] for at in np.searchsorted(weights, steps * weights[-1])]

    def _carry_along(self, horizons: list[int], one: Pass, rounds: float) -> Planned:
        """It visits every horizon if it can. One that is drawn again has one visit, with all those rounds."""
        params = self._params
        count = int(rounds / (2 * one.least_rounds * self._bounds.instance.job_count))
        count = max(min(count, params.stretches * len(horizons)), params.least_attempts)
        each, planned = math.ceil(rounds / count / 2), []
        attempts = max(min(params.stretches, len(horizons), count // 2), params.least_attempts)
        every = horizons if count >= len(horizons) else []
        for stretch in np.array_split(sorted(every + self._spaced(horizons, count - len(every))), attempts):
            visits = [(horizon, times * each) for horizon, times in Counter(stretch.tolist()).items()]
            attempt = self._attempt(Method.WARM_STARTS, partial(_carry, visits, one), 2 * each * len(stretch))
            planned.append((visits[0][0], attempt))
        return planned

    def _attempt(self, method: Method, run: Callable[[FrontSearch], object], rounds: int) -> Attempt:
        return self._counted(lns_attempt(method, self._improver, self._draw.getrandbits(64), run), rounds)


def _suits_overlap_search(improver: Improver) -> bool:
    """Whether it also finds cheap plans. Otherwise it only finds first ones."""
    instance = improver.instance
    is_blind = instance.peak_charges or instance.traits & (Trait.STANDBY | Trait.CHANGEOVERS)
    return improver.has_fixed_steps and not is_blind


def _anneal_anchor(anchor: int, rounds: int, one: Pass, method: Method, search: FrontSearch) -> None:
    if not search.bounds.is_worth_searching(anchor) or not (start := search.bounds.best(anchor)):
        return
    if method == Method.OVERLAPS:
        search.rework_with_overlaps(start, anchor, rounds)
    else:
        search.rework(start, anchor, rounds, one.heats)


def _shorten(rounds: int, search: FrontSearch) -> None:
    """Look for a schedule that is shorter than any known, again and again. Each failure doubles the next try."""
    bounds = search.bounds
    each = bounds.instance.job_count if bounds.best(bounds.last) else rounds
    while rounds > 0 and not search.deadline.expired:
        horizon, each = bounds.first_scheduled - 1, min(each, rounds)
        if horizon < bounds.first or not bounds.is_worth_searching(horizon):
            return
        longer = bounds.next_longer(horizon)
        found = search.shorten(longer, horizon, each) if longer else search.intensify(horizon, each)
        rounds, each = rounds - each, each if found else 2 * each


def _carry(visits: list[tuple[int, int]], one: Pass, search: FrontSearch) -> None:
    """Each horizon tries the schedule of the next longer one, and on the way back that of the next shorter."""
    bounds, horizons = search.bounds, [horizon for horizon, _ in visits]
    longer = [*horizons[1:], min(horizons[-1] + 1, bounds.last)]
    down = [(*visit, source) for visit, source in zip(visits, longer, strict=True)]
    for horizon, rounds, source in [*reversed(down), *((horizon, rounds, horizon - 1) for horizon, rounds in visits)]:
        if search.deadline.expired:
            return
        if bounds.is_worth_searching(horizon) and (start := bounds.best(source) or bounds.best(horizon)):
            search.rework(start, horizon, rounds, one.heats)
