"""What the runs of bpm-lns and bpm-exact share: a time limit that holds in every phase, and a best front so far."""

import math
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from threading import Event
from typing import Any

from ...dispatch.bounds import FrontBounds
from ...dispatch.incumbents import NONE
from ...dispatch.statistics import Statistics
from ...model.errors import InputError, InternalError
from ...model.fields.scalars import seed_value, thread_count
from ...model.front import Front
from ...model.schedule import Schedule
from ...runtime._deadline import Deadline
from ...runtime.workers import Workers
from ..advice.adviser import Adviser
from .improver import Improver
from .opening import quick_schedule
from .parameters import LnsParams

# Past the time limit, or after Ctrl-C, schedules are tidied for so long. The rest are written as they are.
_TIDYING_SECONDS = 0.3
# For fewer schedules, a second thread would take longer to set its kernels up than it saves.
_FEW_TO_TIDY = 16
# A caller hears of progress at most five times a second.
_SECONDS_BETWEEN_NEWS = 0.2


class AnytimeRun:
    """`known` has the best schedules so far. `has_failed` once the search has met a fault of our own.

    Once `stop` is set, each phase ends at its next poll. An `adviser` is called in while there is no schedule.
    """

    def __init__(
        self,
        known: FrontBounds,
        starts: Iterable[Schedule],
        deadline: Deadline,
        seed: int,
        threads: int | None,
        params: LnsParams,
        stop: Event | None,
        adviser: Adviser | None,
    ) -> None:
        if stop is not None and not hasattr(stop, "is_set"):
            raise TypeError(f"stop must be an Event, not {type(stop).__name__}")
        self._stop = Event() if stop is None else stop
        self._began = time.perf_counter()
        # When there was last news, and the bounds that it had.
        self._news_time, self._news_bounds = -math.inf, b""
        self.known, self.has_failed, self.statistics = known, False, Statistics()
        self._deadline, self._seed, self._threads = deadline, seed_value(seed), thread_count(threads)
        self._improver = Improver(known.instance, params)
        self._is_tidy, self._adviser = False, adviser
        known.offer_starts(starts)
        # However short the time limit, the answer has this schedule.
        known.offer(quick_schedule(self._improver, known.last))

    @property
    def seconds(self) -> float:
        return round(time.perf_counter() - self._began, 4)

    def best_so_far(self) -> list[Schedule]:
        """Longest first, each for the longest horizon at which it is the best. They have no claims."""
        found, horizon = [], self.known.last
        for schedule in self.known.schedules():
            found.append(schedule.relabel(horizon=horizon, status="feasible", bound=None, extra={}))
            horizon = schedule.makespan - 1
        return found

    def news(self) -> Front | None:
        """The best front so far, if it has a point, a bound has moved since the last news, and that is old enough."""
        seconds, known = self.seconds, self.known
        if seconds - self._news_time <= _SECONDS_BETWEEN_NEWS or not known.best(known.last):
            return None
        if (bounds := known.primal.tobytes() + known.dual.tobytes()) == self._news_bounds:
            return None
        self._news_time, self._news_bounds = seconds, bounds
        return Front.of(self.best_so_far(), seconds=seconds)

    def labelled(self, schedules: Iterable[Schedule], algorithm: str, **fields: Any) -> Front:
        """The front of `schedules`, as a caller in Python gets it."""
        labels = {"algorithm": algorithm, "seed": self._seed}
        return Front.of((one.relabel(**labels) for one in schedules), seconds=self.seconds, **labels, **fields)

    @contextmanager
    def keeping_front(self, algorithm: str) -> Iterator[None]:
        """Give an InternalError the best front so far, with no claims."""
        try:
            yield
        except InternalError as error:
            error.front = self.labelled(self.best_so_far(), algorithm, proven=False)
            raise

    def _polls(
        self, tasks: Sequence[Callable[[], object]], is_enough: Callable[[], bool] = lambda: False
    ) -> Generator[None, None, None]:
        """Run the tasks, and tidy what they have found. Yield before the first, now and then, and after the last."""
        tidying = Deadline(self._deadline.remaining + _TIDYING_SECONDS)
        try:
            yield
            if not self._stop.is_set():
                with closing(self._work(tasks, self._deadline, is_enough)) as polls:
                    for _ in polls:
                        if self._adviser and self._adviser.is_due:
                            yield from self._take_advice()
                        yield
                yield from self._take_advice()
        finally:
            # A thread that is slow to stop changes nothing from here on.
            self.known = self.known.snapshot()
        self._tidy(self.known.schedules(), tidying)
        self._is_tidy = True
        yield

    def _take_advice(self) -> Generator[None, None, None]:
        """Where a schedule may exist and none is known. The adviser may find one."""
        known = self.known
        is_undecided = known.primal[-1] == NONE and known.dual[-1] != NONE
        if self._adviser and is_undecided and not self._stop.is_set():
            with self._own_faults():
                yield from self._adviser.polls(lambda: known.primal[-1] != NONE)
                known.offer(self._adviser.plan)

    def _work(
        self, tasks: Sequence[Callable[[], object]], deadline: Deadline, is_enough: Callable[[], bool] = lambda: False
    ) -> Generator[None, None, None]:
        with self._own_faults(), closing(Workers(tasks, deadline, is_enough).polls()) as polls:
            for _ in polls:
                if self._stop.is_set():
                    return
                yield

    def _tidy_after_interrupt(self) -> None:
        if not self._is_tidy and not self.has_failed:
            self._is_tidy = True
            self._tidy(self.known.schedules(), Deadline(_TIDYING_SECONDS))

    def _tidy(self, schedules: Iterable[Schedule], deadline: Deadline) -> None:
        """The results are taken in order, so the number of threads changes nothing."""
        rough = [schedule for schedule in schedules if not self.known.is_finished(schedule)]
        waiting = deque(rough)
        tidied: dict[Schedule, Schedule] = {}

        def work() -> None:
            while not deadline.expired:
                try:
                    schedule = waiting.popleft()
                except IndexError:
                    return
                tidied[schedule] = self._improver.tidy(schedule, deadline)

        threads = self._threads if len(rough) >= _FEW_TO_TIDY else min(len(rough), 1)
        for _ in self._work([work] * threads, deadline):
            pass
        with self._own_faults():
            for schedule in rough:
                self.known.finish(tidied.get(schedule, schedule))

    @contextmanager
    def _own_faults(self) -> Iterator[None]:
        """The input was checked before the search began, so what goes wrong in it is not the input's fault."""
        try:
            yield
        except MemoryError:
            raise
        except InputError as error:
            self.has_failed = True
            raise InternalError(str(error)) from error
        except Exception:
            self.has_failed = True
            raise
