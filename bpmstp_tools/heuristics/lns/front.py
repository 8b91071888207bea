"""A whole front by LNS alone. The dispatcher's deterministic loop drives it, so the threads change nothing."""

import time
from collections.abc import Iterable, Iterator
from functools import partial

from ...dispatch.bounds import FrontBounds
from ...dispatch.dispatcher import Dispatcher
from ...dispatch.loops import run_deterministic
from ...dispatch.parameters import DispatchParams
from ...model.errors import NothingFoundError
from ...model.feasibility.horizons import Horizons, as_shard, horizon_range
from ...model.fields.scalars import whole
from ...model.front import Front
from ...model.instance import Instance
from ...model.schedule import Schedule
from ..sgh import NOTHING_FOUND
from .anytime import AnytimeRun, deadline_after
from .opening import open_front
from .parameters import LnsParams
from .sweeps import Sweeps


class LnsRun(AnytimeRun):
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
        bounds = FrontBounds(instance, horizon_range(instance, horizon))
        super().__init__(bounds, starts, deadline, seed, threads, LnsParams())

    def search(self) -> Iterator[float]:
        """Yield, now and then, the share of the search that is done."""
        bounds, improver, seed = self.known, self._improver, self._seed
        if not bounds.instance.job_count:
            return
        sweeps = Sweeps(improver, bounds, seed, self._threads, self._iterations, self._time_limit is not None)
        opening = open_front(improver, bounds, seed)
        dispatcher = Dispatcher(bounds, opening, [sweeps], self.statistics, self._deadline, DispatchParams())
        for _ in self._polls([partial(run_deterministic, dispatcher, self._threads)]):
            by_time = 1 - self._deadline.remaining / self._time_limit if self._time_limit else 0
            by_effort = sweeps.share_done if self._iterations or not self._time_limit else 0
            yield min(max(by_time, by_effort), 1)

    def schedules(self) -> list[Schedule]:
        """Longest first, each for the longest horizon at which it is the best."""
        self._tidy_after_interrupt()
        found, horizon = [], self.known.last
        for schedule in self.known.schedules():
            found.append(schedule.relabel(horizon=horizon, status="feasible", bound=None, extra={}))
            horizon = schedule.makespan - 1
        return found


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
