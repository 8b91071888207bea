"""What every solver does with a stream: echo the instance, write each schedule once it is final, end on a front."""

import time
from argparse import Namespace
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TypeVar

from ..model.archive import Archive
from ..model.errors import InputError, NoScheduleError, log
from ..model.feasibility.horizons import horizon_range
from ..model.front import Front
from ..model.instance import Instance
from ..model.schedule import Schedule
from ..model.words.phrases import shown
from ..records.codec import Record
from ..records.source import Pause
from ..records.stream import Stream
from .options import horizons_of
from .progress import Progress
from .runner import Item, records
from .signals import last_items

# The seconds that a solver waits for more starts on a quiet input: after an instance or a front, and within a run.
PATIENCE_SECONDS, MID_RUN_PATIENCE_SECONDS = 1, 10


@dataclass
class Task:
    """An instance to solve. `starts` are the non-dominated schedules that came with it, made in `seconds`."""

    instance: Instance
    where: str
    starts: Archive = field(default_factory=Archive)
    seconds: float = 0.0
    is_written: bool = False


Result = TypeVar("Result", bound=Schedule | Front)
# Yields schedules, then perhaps a Front whose `proven` and `bounds` go into the closing record.
Solve = Callable[[Task, Namespace], Iterable[Schedule | Front]]


def solve_each(options: Namespace, algorithm: str, solve: Solve, takes_starts: bool = False) -> Iterator[Item]:
    """Run `solve` once on each instance of the input."""
    for item in _tasks(records(options), options.keep, takes_starts):
        if isinstance(item, Task):
            yield from _run(item, options, options.label or algorithm, solve)
        else:
            yield item


def written_despite_interrupt(results: Iterable[Result]) -> Generator[Result, None, KeyboardInterrupt | None]:
    """Yield all of a solver's last results. Return an interrupt that came meanwhile, for the solver to raise."""
    interrupt = None
    for result in results:
        try:
            yield result
        except KeyboardInterrupt as error:
            interrupt = error
    return interrupt


def _tasks(stream: Stream, keep: bool, takes_starts: bool) -> Iterator[Task | Record]:
    """Each new instance as a Task, once its starts have come, and the records to pass on."""
    task: Task | None = None
    patience = PATIENCE_SECONDS
    late: str | None = None
    has_instance = has_front = False
    try:
        for item in stream.with_pauses():
            if task and _ends(task, item, patience):
                yield task
                task = None
            if isinstance(item, Pause):
                continue
            patience = MID_RUN_PATIENCE_SECONDS if isinstance(item, Schedule) else PATIENCE_SECONDS
            has_front |= isinstance(item, Front)
            if isinstance(item, Instance):
                has_instance = True
                if stream.is_repeat:
                    continue
                task = Task(item, stream.where)
                if not takes_starts:
                    yield task
                    task = None
                continue
            if isinstance(item, Schedule) and task and item.instance.name == task.instance.name:
                task.starts.add(item)
            elif isinstance(item, Front) and task and item.instance == task.instance.name:
                task.seconds = max(task.seconds, item.seconds or 0)
            elif isinstance(item, Schedule) and takes_starts and late != item.instance.name:
                late = item.instance.name
                log.warning("%s: not used as a start, as the work on instance %s had begun", stream.where, shown(late))
            if keep or isinstance(item, dict):
                if task and not task.is_written:
                    task.is_written = True
                    yield task.instance
                yield item
    except (InputError, OSError):
        if task:
            yield task
        raise
    except KeyboardInterrupt:
        if task and task.starts and not keep:
            yield from ((task.instance,) if not task.is_written else ())
            yield from task.starts
        raise
    if task:
        yield task
    if has_front and not has_instance:
        raise InputError("the input has fronts, but no instance to solve; add the instances' file")


def _ends(task: Task, item: Record | Pause, patience: float) -> bool:
    if isinstance(item, Pause):
        return item.seconds >= patience
    return isinstance(item, Instance) and item.name != task.instance.name


def _run(task: Task, options: Namespace, algorithm: str, solve: Solve) -> Iterator[Item]:
    place = f"{task.where}: instance {shown(task.instance.name)}"
    try:
        options = Namespace(**vars(options) | {"horizon": horizons_of(task.instance, options.horizon)})
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    run = _Run(task, options, algorithm)
    results = _results(task, options, solve)
    failure: BaseException | None = None
    try:
        try:
            yield from run.write(results)
        except KeyboardInterrupt as interrupt:
            yield from run.write(last_items(results, interrupt))
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    except (KeyboardInterrupt, Exception) as error:
        failure = error
    yield from run.close()
    if failure and not isinstance(failure, NoScheduleError):
        raise failure
    if failure or not run.count:
        cause = failure or "the heuristic found nothing, though a schedule may exist; bpm-exact can tell"
        yield NoScheduleError(f"{place}: {cause}")


def _results(task: Task, options: Namespace, solve: Solve) -> Iterator[Schedule | Front]:
    yield from solve(task, options)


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

    def write(self, results: Iterator[Schedule | Front]) -> Iterator[Record]:
        instance, total = self._task.instance, 0
        with Progress(instance.name) as progress:
            for result in results:
                if isinstance(result, Front):
                    self._closing = result
                    continue
                self._due.append(result.relabel(**self._labels))
                self._found.add(result)
                self.count += 1
                yield from self._flush()
                if result.bound is None:
                    total = total or len(horizon_range(instance, self._horizon))
                    progress.show(self.count, max(self.count, total))

    def close(self) -> Iterator[Record]:
        name = self._task.instance.name
        seconds = round(self._task.seconds + time.perf_counter() - self._began, 4)
        points = tuple(schedule.point for schedule in self._found)
        log.info("instance %s: %d points in %.3f s", shown(name), len(points), seconds)
        self._due.append(
            replace(self._closing, points=points, instance=name, horizon=self._horizon, seconds=seconds, **self._labels)
        )
        try:
            yield from self._flush()
        except KeyboardInterrupt:
            yield from self._flush()
            raise

    def _flush(self) -> Iterator[Record]:
        while self._due:
            yield self._due.popleft()
