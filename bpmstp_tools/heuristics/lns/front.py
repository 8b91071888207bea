"""A whole front by LNS, in passes over the horizons: coarse to fine at first, and then with ever more rounds.

The sweeps of a pass all start from the schedules as they were before it, and their results are taken in order. So the
number of threads changes nothing.
"""

import math
import random
import time
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ...model.errors import NothingFoundError
from ...model.feasibility.horizons import Horizons, as_shard, horizon_range
from ...model.fields.scalars import whole
from ...model.front import Front
from ...model.instance import Instance
from ...model.schedule import Schedule
from ...model.scope import SOLVERS, THESIS
from ...runtime._deadline import Deadline
from ...runtime.threads import ordered_map
from ..ehs import Chain
from ..sgh import NOTHING_FOUND
from .anytime import AnytimeRun, deadline_after
from .front_search import FrontSearch
from .incumbents import NONE, Incumbents
from .opening import open_front
from .parameters import LnsParams

# A sweep takes so many horizons. A pass has at least so many sweeps for the threads to share, even on one horizon.
_STRETCH, _LEAST_SWEEPS = 48, 2
# Until it reaches every horizon, each pass takes so many times more of them than the last.
_REFINEMENT = 8
# Rounds for each job at each horizon in the first passes, and their growth from then on.
_FIRST_ROUNDS, _GROWTH = 0.05, 2.0
# The first horizon of a sweep gets this share of its rounds.
_HEAD_SHARE = 0.15
# With no limit, it begins no pass that would take its work past this, which is a few seconds; nor after so many
# passes in a row that found nothing.
_DEFAULT_WORK, _FRUITLESS_PASSES = 5e9, 6


class _Stretch(NamedTuple):
    """The horizons of one sweep, rising, and the one at which it begins."""

    horizons: range
    head: int
    rounds: int
    seed: int


class LnsRun(AnytimeRun[Incumbents]):
    """`schedules` gives the best so far at any moment, so a run that is interrupted loses nothing."""

    def __init__(
        self,
        instance: Instance,
        horizon: Horizons,
        *,
        starts: Iterable[Schedule],
        iterations: int | None,
        time_limit: float | None,
        seed: int,
        threads: int | None,
    ) -> None:
        SOLVERS.require(instance)
        deadline, self._time_limit = deadline_after(time_limit), time_limit
        self._iterations = None if iterations is None else whole(iterations, "iterations", most=2**53)
        self._incumbents = Incumbents(instance, horizon_range(instance, horizon))
        super().__init__(self._incumbents, starts, deadline, seed, threads, LnsParams())
        self._draw = random.Random(self._seed)
        self._rounds = self._work = 0

    def search(self) -> Iterator[float]:
        """Yield, now and then, the share of the search that is done."""
        for _ in self._polls([self._make_passes] if self.known.instance.job_count else []):
            yield self._share_done()

    def _make_passes(self) -> None:
        incumbents, seed = self._incumbents, self._draw.getrandbits(64)
        for task in open_front(FrontSearch(self._improver, incumbents, random.Random(seed), self._deadline)):
            task()
        count = incumbents.last - incumbents.first + 1
        stride, rounds = _REFINEMENT ** int(math.log(max(count / _STRETCH, 1), _REFINEMENT)), _FIRST_ROUNDS
        fruitless, needs_ehs = 0, THESIS.supports(incumbents.instance)
        while not self._deadline.expired:
            if stride == 1 and needs_ehs:
                self._run_ehs()
                needs_ehs = False
            before, work = incumbents.primal.copy(), self._work
            self._pass(stride, rounds * incumbents.instance.job_count * math.sqrt(stride))
            fruitless = fruitless + 1 if np.array_equal(before, incumbents.primal) else 0
            growth = _REFINEMENT if stride > 1 else _GROWTH if count >= _STRETCH else 2
            if self._iterations is not None:
                if self._rounds >= self._iterations and stride == 1:
                    return
            elif self._time_limit is None:
                is_stuck = fruitless >= _FRUITLESS_PASSES and rounds > 10 and incumbents.primal[-1] != NONE
                if is_stuck or self._work + growth * (self._work - work) > _DEFAULT_WORK * (1 + 3 * (stride > 1)):
                    return
            stride, rounds = (stride // _REFINEMENT, rounds) if stride > 1 else (1, rounds * growth)

    def schedules(self) -> list[Schedule]:
        """Longest first, each for the longest horizon at which it is the best."""
        self._tidy_after_interrupt()
        found, horizon = [], self.known.last
        for schedule in self.known.schedules():
            found.append(schedule.relabel(horizon=horizon, status="feasible", bound=None, extra={}))
            horizon = schedule.makespan - 1
        return found

    def _run_ehs(self) -> None:
        """One chain down the whole front gets further than short sweeps do in the same time."""
        chain = Chain(self._incumbents.instance, self._seed, self._threads)
        for horizon in range(self._incumbents.last, self._incumbents.first - 1, -1):
            if self._deadline.expired:
                return
            self._incumbents.offer(chain.step(horizon, self._deadline))
            self._work += self._improver.refitting_work(horizon)

    def _pass(self, stride: int, rounds: float) -> None:
        known = self._incumbents.snapshot()

        def work(stretch: _Stretch, _: Deadline) -> tuple[list[Schedule], int]:
            own, began = known.snapshot(), self._improver.work
            search = FrontSearch(self._improver, own, random.Random(stretch.seed), self._deadline)
            if search.deadline.expired:
                return [], 0
            rest = int((1 - _HEAD_SHARE) * stretch.rounds) if len(stretch.horizons) > 1 else 0
            if found := search.intensify(stretch.head, (stretch.rounds - rest) * len(stretch.horizons)):
                at = stretch.horizons.index(stretch.head)
                for horizons in stretch.horizons[:at][::-1], stretch.horizons[at + 1 :]:
                    search.carry(found, horizons, rest)
            better = [one for one in own.schedules() if one.scaled_cost < known.primal[one.makespan]]
            return better, self._improver.work - began

        stretches = self._stretches(stride, rounds)
        for stretch, (found, spent) in zip(stretches, ordered_map(work, stretches, self._threads), strict=True):
            for schedule in found:
                self._incumbents.offer(schedule)
            self._rounds += stretch.rounds * len(stretch.horizons)
            self._work += spent

    def _stretches(self, stride: int, rounds: float) -> list[_Stretch]:
        """One goes on down from the shortest schedule known. The others' edges move from pass to pass."""
        first, last, draw = self._incumbents.first, self._incumbents.last, self._draw
        shortest = min(max(self._incumbents.shortest_scheduled, first), last + 1)
        horizons = range(last, shortest - 1, -stride)[::-1]
        shift = draw.randrange(_STRETCH) if len(horizons) > _STRETCH else 0
        parts = [horizons[max(at, 0) : at + _STRETCH] for at in range(-shift, len(horizons), _STRETCH)]
        heads = [(part, draw.choice(part)) for part in parts * (_LEAST_SWEEPS if len(parts) == 1 else 1)]
        draw.shuffle(heads)
        if shortest > first:
            below = range(shortest - 1, first - 1, -stride)[:_STRETCH][::-1]
            heads.insert(0, (below, below[-1]))
        if self._iterations is not None:
            rounds = min(rounds, max(self._iterations - self._rounds, 0) / sum(len(part) for part, _ in heads))
        return [_Stretch(part, head, math.ceil(rounds), draw.getrandbits(64)) for part, head in heads]

    def _share_done(self) -> float:
        by_time = 1 - self._deadline.remaining / self._time_limit if self._time_limit else 0
        by_rounds = self._rounds / self._iterations if self._iterations else 0
        return min(max(by_time, by_rounds) or self._work / _DEFAULT_WORK, 1)


def lns(
    instance: Instance,
    horizon: Horizons = None,
    *,
    starts: Iterable[Schedule] = (),
    iterations: int | None = None,
    time_limit: float | None = None,
    seed: int = 1,
    threads: int | None = None,
) -> Front:
    """The front that large neighbourhood search finds for `instance`, with its schedules. It proves nothing.

    horizon: one makespan limit, or a (first, last) shard of them. By default, all.
    starts: schedules to begin from. The front is nowhere worse than theirs.
    iterations: the rounds of ruin and recreate, over all the horizons together.
    time_limit: in seconds. With neither limit, it ends by itself within seconds.
    seed: of the random choices. Unless time runs out, it gives the same front on any number of threads.
    threads: by default, the cores that the process may use.

    Raises InfeasibleError if a plain argument rules every schedule out, and NothingFoundError if it finds none.
    """
    began = time.perf_counter()
    run = LnsRun(
        instance, horizon, starts=starts, iterations=iterations, time_limit=time_limit, seed=seed, threads=threads
    )
    with run.keeping_front("lns"):
        for _ in run.search():
            pass
    if not (found := [schedule.relabel(algorithm="lns", seed=seed) for schedule in run.schedules()]):
        raise NothingFoundError(NOTHING_FOUND)
    seconds = round(time.perf_counter() - began, 4)
    return Front.of(found, algorithm="lns", seed=seed, horizon=as_shard(horizon), seconds=seconds)
