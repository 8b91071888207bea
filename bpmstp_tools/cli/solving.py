"""What every solver does with a stream: echo the instance, write each schedule once it is final, end on a front."""

import time
from argparse import Namespace
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple, TypeVar

from ..model.archive import Archive
from ..model.errors import InputError, NoScheduleError, log
from ..model.feasibility.horizons import horizon_range
from ..model.front import Front, Point
from ..model.reason import FAILED, INTERRUPTED, NOTHING_FOUND, Reason
from ..model.schedule import Schedule
from ..model.words.phrases import shown
from ..records.bursts import burst
from ..records.codec import Record
from .options import horizons_of
from .progress import Progress
from .runner import Item, records
from .signals import last_items
from .tasks import Task, Tasks, Waiting


class Poll(NamedTuple):
    """A sign of life from a search that streams: its best `front` so far if that is news, and its largest `gap`."""

    front: Front | None
    gap: float | None = None


Result = TypeVar("Result", bound=Schedule | Front)
# Yields polls and final schedules, then perhaps a Front whose `proven` and `bounds` go into the closing record.
Solve = Callable[[Task, Namespace], Iterable[Schedule | Front | Poll]]


def solve_each(options: Namespace, algorithm: str, solve: Solve) -> Iterator[Item]:
    """Run `solve` on each instance of the input. A tool takes starts if it has the flag --starts."""
    given: Waiting | None = getattr(options, "starts", None)
    waiting: Waiting = (given or "quiet") if "starts" in options else "none"
    stream = records(options, bursts="progress" if options.keep else "none")
    for item in Tasks(stream, waiting, keep=options.keep, answers_repeats=given is not None):
        if not isinstance(item, Task):
            yield item
            continue
        try:
            yield from _run(item, options, options.label or algorithm, solve)
        except InputError as error:
            name = item.instance.name
            yield options.refusals.refuse(error.within(f"instance {shown(name)}"), item.where, name)


def written_despite_interrupt(results: Iterable[Result]) -> Generator[Result, None, KeyboardInterrupt | None]:
    """Yield all of a solver's last results. Return an interrupt that came meanwhile, for the solver to raise."""
    interrupt = None
    for result in results:
        try:
            yield result
        except KeyboardInterrupt as error:
            interrupt = error
    return interrupt


def _run(task: Task, options: Namespace, algorithm: str, solve: Solve) -> Iterator[Item]:
    options = Namespace(**vars(options) | {"horizon": horizons_of(task.instance, options.horizon)})
    run = _Run(task, options, algorithm)
    results = _results(task, options, solve)
    failure: BaseException | None = None
    try:
        try:
            yield from run.write(results)
        except KeyboardInterrupt as interrupt:
            yield from run.write(last_items(results, interrupt))
    except InputError:
        raise
    except (KeyboardInterrupt, Exception) as error:
        failure = error
    reason = _reason(failure)
    yield from run.close(reason)
    if failure and not isinstance(failure, NoScheduleError):
        raise failure
    if not run.count:
        yield NoScheduleError(f"{task.where}: instance {shown(task.instance.name)}: {reason.message}")


def _results(task: Task, options: Namespace, solve: Solve) -> Iterator[Schedule | Front | Poll]:
    yield from solve(task, options)


def _reason(failure: BaseException | None) -> Reason:
    """Why a run that ended so has no schedule, if it has none."""
    if isinstance(failure, NoScheduleError):
        assert failure.reason, "a solver gives its reason"
        return failure.reason
    if failure is None:
        return NOTHING_FOUND
    return INTERRUPTED if isinstance(failure, KeyboardInterrupt) else FAILED


class _Run:
    """The records of one run. What is due waits in a queue, so that an interrupt between two of them loses none."""

    def __init__(self, task: Task, options: Namespace, algorithm: str) -> None:
        self.count = 0
        self._task, self._horizon = task, options.horizon
        self._labels = {"algorithm": algorithm, "seed": options.seed}
        self._began = time.perf_counter()
        self._found, self._closing = Archive(), Front(())
        # The instance waits for its first schedule, so that a tool downstream does not begin without the starts.
        self._due: deque[Record] = deque(() if task.is_written else (task.instance,))
        # The final schedules of a search that streams wait until after its last burst.
        self._held: list[Record] | None = None
        # The points and the gap of the last burst.
        self._streamed: tuple[tuple[Point, ...], float | None] = (), None

    def write(self, results: Iterator[Schedule | Front | Poll]) -> Iterator[Record | None]:
        instance, total = self._task.instance, 0
        with Progress(instance.name) as progress:
            for result in results:
                if isinstance(result, Front):
                    self._closing = result
                elif isinstance(result, Poll):
                    yield from self._write_burst(result)
                else:
                    yield from self._write_schedule(result)
                    if result.bound is None:
                        total = total or len(horizon_range(instance, self._horizon))
                        progress.show(self.count, max(self.count, total))

    def close(self, reason: Reason) -> Iterator[Record]:
        """The closing front has the `reason` only if it has no points."""
        instance = self._task.instance
        seconds = round(self._task.seconds + time.perf_counter() - self._began, 4)
        points = tuple(schedule.point for schedule in self._found)
        log.info("instance %s: %d points in %.3f s", shown(instance.name), len(points), seconds)
        front = replace(
            self._closing,
            points=points,
            instance=instance.name,
            horizon=self._horizon,
            seconds=seconds,
            reason=None if points else reason,
            ignored=instance.ignored,
            **self._labels,
        )
        self._due += [*(self._held or ()), front]
        try:
            yield from self._flush()
        except KeyboardInterrupt:
            yield from self._flush()
            raise

    def _write_schedule(self, schedule: Schedule) -> Iterator[Record]:
        self._found.add(schedule)
        self.count += 1
        if self._held is None:
            self._due.append(schedule.relabel(**self._labels))
            yield from self._flush()
        else:
            self._held.append(schedule.relabel(**self._labels))

    def _write_burst(self, poll: Poll) -> Iterator[Record | None]:
        self._held = self._held or []
        if poll.front is None or (poll.front.points, poll.gap) == self._streamed:
            yield None
            return
        seconds = round(self._task.seconds + (poll.front.seconds or 0), 4)
        self._due += burst(replace(poll.front, seconds=seconds, **self._labels), poll.gap, self._streamed[0])
        self._streamed = poll.front.points, poll.gap
        yield from self._flush()

    def _flush(self) -> Iterator[Record]:
        while self._due:
            yield self._due.popleft()
