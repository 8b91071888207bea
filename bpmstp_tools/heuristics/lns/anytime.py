"""What the runs of bpm-lns and bpm-exact share: a time limit that holds in every phase, and a best front so far."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager

from ...dispatch.bounds import FrontBounds
from ...dispatch.statistics import Statistics
from ...model.errors import InputError, InternalError
from ...model.fields.scalars import number, seed_value, thread_count
from ...model.front import Front
from ...model.schedule import Schedule
from ...runtime._deadline import Deadline
from ...runtime.workers import Workers
from .improver import Improver
from .opening import quick_schedule
from .parameters import LnsParams

# Past the time limit, or after Ctrl-C, schedules are tidied for so long. The rest are written as they are.
_TIDYING_SECONDS = 0.3
# For fewer schedules, a second thread would take longer to set its kernels up than it saves.
_FEW_TO_TIDY = 16


def deadline_after(time_limit: float | None) -> Deadline:
    if time_limit is not None and number(time_limit, "time_limit") <= 0:
        raise InputError(f"time_limit is {time_limit}; it must be above 0")
    return Deadline(time_limit)


class AnytimeRun:
    """`known` has the best schedules so far. `has_failed` once the search has met a fault of our own."""

    def __init__(
        self,
        known: FrontBounds,
        starts: Iterable[Schedule],
        deadline: Deadline,
        seed: int,
        threads: int | None,
        params: LnsParams,
    ) -> None:
        self.known, self.has_failed, self.statistics = known, False, Statistics()
        self._deadline, self._seed, self._threads = deadline, seed_value(seed), thread_count(threads)
        self._improver = Improver(known.instance, params)
        self._is_tidy = False
        known.offer_starts(starts)
        # However short the time limit, the answer has this schedule.
        known.offer(quick_schedule(self._improver, known.last))

    @contextmanager
    def keeping_front(self, algorithm: str) -> Iterator[None]:
        """Give an InternalError the best front so far, with no claims."""
        try:
            yield
        except InternalError as error:
            labels = {"algorithm": algorithm, "seed": self._seed, "status": "feasible", "bound": None}
            found = [schedule.relabel(**labels) for schedule in self.known.schedules()]
            error.front = Front.of(found, algorithm=algorithm, seed=self._seed, proven=False)
            raise

    def _polls(
        self, tasks: Sequence[Callable[[], object]], is_enough: Callable[[], bool] = lambda: False
    ) -> Generator[None, None, None]:
        """Run the tasks, yielding now and then, and tidy what they have found."""
        tidying = Deadline(self._deadline.remaining + _TIDYING_SECONDS)
        try:
            with self._own_faults(), closing(Workers(tasks, self._deadline, is_enough).polls()) as polls:
                yield from polls
        finally:
            # A thread that is slow to stop changes nothing from here on.
            self.known = self.known.snapshot()
        self._tidy(self.known.schedules(), tidying)
        self._is_tidy = True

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
        with self._own_faults():
            Workers([work] * threads, deadline).wait()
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
