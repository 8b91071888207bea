"""A whole front by LNS alone. The dispatcher's deterministic loop drives it, so the threads change nothing."""

import math
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from functools import partial
from threading import Event

from ...dispatch.bounds import FrontBounds
from ...dispatch.dispatcher import Dispatcher
from ...dispatch.loops import run_deterministic
from ...dispatch.parameters import DispatchParams
from ...model.errors import no_schedule
from ...model.feasibility.horizons import Horizons, as_shard, horizon_range
from ...model.fields.scalars import whole
from ...model.front import Front
from ...model.instance import Instance
from ...model.reason import INTERRUPTED, NOTHING_FOUND
from ...model.schedule import Schedule
from ..advice.adviser import Adviser
from ..time_limit import deadline_after
from .anchors import Anchors
from .anytime import AnytimeRun
from .opening import open_front
from .parameters import DEFAULT_WORK, LnsParams
from .passes import Passes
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
        stop: Event | None = None,
        adviser: Adviser | None = None,
    ) -> None:
        deadline, self._time_limit = deadline_after(time_limit), time_limit
        self._iterations = None if iterations is None else whole(iterations, "iterations", most=2**53)
        bounds = FrontBounds(instance, horizon_range(instance, horizon))
        super().__init__(bounds, starts, deadline, seed, threads, LnsParams(), stop, adviser)
        self._passes = self._new_passes() if instance.job_count else None

    def polls(self) -> Generator[None, None, None]:
        """Search until done, out of time or stopped. Yield now and then."""
        if self._passes is None:
            return self._polls([])
        opening = open_front(self._improver, self.known, self._seed)
        dispatcher = Dispatcher(self.known, opening, [self._passes], self.statistics, self._deadline, DispatchParams())
        return self._polls([partial(run_deterministic, dispatcher, self._threads)])

    @property
    def share_done(self) -> float:
        by_time = 1 - self._deadline.remaining / self._time_limit if self._time_limit else 0
        by_effort = self._passes.share_done if self._passes and (self._iterations or not self._time_limit) else 0
        return min(max(by_time, by_effort), 1)

    def _new_passes(self) -> Passes:
        improver, is_timed = self._improver, self._time_limit is not None
        if not improver.is_tied:
            return Sweeps(improver, self.known, self._seed, self._threads, self._iterations, is_timed)
        most_work = math.inf if is_timed or self._iterations is not None else DEFAULT_WORK
        return Anchors(
            improver,
            self.known,
            self._seed,
            self._deadline,
            is_deterministic=True,
            most_rounds=self._iterations,
            most_work=most_work,
        )

    def schedules(self) -> list[Schedule]:
        """After the search, the front's schedules, longest first."""
        self._tidy_after_interrupt()
        return self.best_so_far()


def lns(
    instance: Instance,
    horizon: Horizons = None,
    *,
    starts: Iterable[Schedule] = (),
    iterations: int | None = None,
    time_limit: float | None = None,
    seed: int = 1,
    threads: int | None = None,
    on_progress: Callable[[Front], object] | None = None,
    stop: Event | None = None,
) -> Front:
    """The front that large neighbourhood search finds for `instance`, with its schedules. It proves nothing.

    horizon: one makespan limit, or a (first, last) shard of them. By default, all.
    starts: schedules to begin from. The front is nowhere worse than theirs.
    iterations: the rounds of ruin and recreate, over all the horizons together.
    time_limit: in seconds. With neither limit, it ends by itself within seconds.
    seed: of the random choices. Unless time runs out, it gives the same front on any number of threads.
    threads: by default, the cores that the process may use.
    on_progress: gets the best Front so far whenever it is better, at most five times a second, in the caller's thread.
    stop: once this event is set, the run returns its best within half a second.

    Raises InfeasibleError if a plain argument rules every schedule out, and NothingFoundError if it finds none.
    The error's reason has advice on what would give one.
    """
    adviser = Adviser(instance, horizon, time_limit, seed, stop)
    with adviser.advising():
        run = LnsRun(
            instance,
            horizon,
            starts=starts,
            iterations=iterations,
            time_limit=time_limit,
            seed=seed,
            threads=threads,
            stop=stop,
            adviser=adviser,
        )
        with run.keeping_front("lns"), closing(run.polls()) as polls:
            for _ in polls:
                if on_progress and (news := run.news()):
                    on_progress(run.labelled(news.schedules, "lns", horizon=as_shard(horizon)))
        if not (found := run.schedules()):
            raise no_schedule(INTERRUPTED if stop and stop.is_set() else NOTHING_FOUND)
    return run.labelled(found, "lns", horizon=as_shard(horizon))
