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
from ...model.scope import THESIS
from ...runtime._deadline import Deadline
from ...runtime.threads import ordered_map
from ..ehs import Chain
from ..sgh import NOTHING_FOUND
from .anytime import AnytimeRun, deadline_after
from .front_search import FrontSearch
from .incumbents import NONE, Incumbents
from .opening import open_front
from .parameters import LnsParams, PassParams

_PASSES = PassParams()


class _Sweep(NamedTuple):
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
        stride, rounds = (
            _PASSES.refinement ** int(math.log(max(count / _PASSES.sweep_horizons, 1), _PASSES.refinement)),
            _PASSES.first_rounds,
        )
        fruitless, needs_ehs = 0, THESIS.supports(incumbents.instance)
        while not self._deadline.expired:
            if stride == 1 and needs_ehs:
                self._run_ehs()
                needs_ehs = False
            before, work = incumbents.primal.copy(), self._work
            self._pass(stride, rounds * incumbents.instance.job_count * math.sqrt(stride))
            fruitless = fruitless + 1 if np.array_equal(before, incumbents.primal) else 0
            growth = _PASSES.refinement if stride > 1 else _PASSES.growth
            if self._iterations is not None:
                if self._rounds >= self._iterations and stride == 1:
                    return
            elif self._time_limit is None:
                is_stuck = (
                    fruitless >= _PASSES.fruitless_passes
                    and rounds > _PASSES.fruitless_rounds
                    and incumbents.primal[-1] != NONE
                )
                if is_stuck or self._work + growth * (self._work - work) > _PASSES.default_work * (
                    1 + 3 * (stride > 1)
                ):
                    return
            stride, rounds = (stride // _PASSES.refinement, rounds) if stride > 1 else (1, rounds * growth)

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

        def work(sweep: _Sweep, _: Deadline) -> tuple[list[Schedule], int]:
            own, began = known.snapshot(), self._improver.work
            search = FrontSearch(self._improver, own, random.Random(sweep.seed), self._deadline)
            if search.deadline.expired:
                return [], 0
            rest = int((1 - _PASSES.head_share) * sweep.rounds) if len(sweep.horizons) > 1 else 0
            if found := search.intensify(sweep.head, (sweep.rounds - rest) * len(sweep.horizons)):
                at = sweep.horizons.index(sweep.head)
                for horizons in sweep.horizons[:at][::-1], sweep.horizons[at + 1 :]:
                    search.carry(found, horizons, rest)
            better = [one for one in own.schedules() if one.scaled_cost < known.primal[one.makespan]]
            return better, self._improver.work - began

        sweeps = self._sweeps(stride, rounds)
        for sweep, (found, spent) in zip(sweeps, ordered_map(work, sweeps, self._threads), strict=True):
            for schedule in found:
                self._incumbents.offer(schedule)
            self._rounds += sweep.rounds * len(sweep.horizons)
            self._work += spent

    def _sweeps(self, stride: int, rounds: float) -> list[_Sweep]:
        """One goes on down from the shortest schedule known. The others' edges move from pass to pass."""
        first, last, draw = self._incumbents.first, self._incumbents.last, self._draw
        shortest = min(max(self._incumbents.shortest_scheduled, first), last + 1)
        horizons = range(last, shortest - 1, -stride)[::-1]
        shift = draw.randrange(_PASSES.sweep_horizons) if len(horizons) > _PASSES.sweep_horizons else 0
        parts = [
            horizons[max(at, 0) : at + _PASSES.sweep_horizons]
            for at in range(-shift, len(horizons), _PASSES.sweep_horizons)
        ]
        heads = [(part, draw.choice(part)) for part in parts * (_PASSES.least_sweeps if len(parts) == 1 else 1)]
        draw.shuffle(heads)
        if shortest > first:
            below = range(shortest - 1, first - 1, -stride)[: _PASSES.sweep_horizons][::-1]
            heads.insert(0, (below, below[-1]))
        if self._iterations is not None:
            rounds = min(rounds, max(self._iterations - self._rounds, 0) / sum(len(part) for part, _ in heads))
        return [_Sweep(part, head, math.ceil(rounds), draw.getrandbits(64)) for part, head in heads]

    def _share_done(self) -> float:
        by_time = 1 - self._deadline.remaining / self._time_limit if self._time_limit else 0
        by_rounds = self._rounds / self._iterations if self._iterations else 0
        return min(max(by_time, by_rounds) or self._work / _PASSES.default_work, 1)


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
