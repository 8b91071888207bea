"""Cuts a solver's input into tasks: each instance, with the schedules that it is to start from."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from ..model.archive import Archive
from ..model.errors import InputError, log
from ..model.front import Front
from ..model.instance import Instance
from ..model.schedule import Schedule
from ..model.words.phrases import shown
from ..records.codec import Record
from ..records.refusals import Place, is_error
from ..records.source import Pause
from ..records.stream import Stream

# When a task is ready: at once, or once the input has gone quiet, or once a front closes the run of its starts.
# Another instance and the end of the input end any wait.
Waiting = Literal["none", "quiet", "all"]
# The seconds that count as quiet: after an instance or a front, and within a run.
PATIENCE_SECONDS, MID_RUN_PATIENCE_SECONDS = 1, 10


@dataclass(eq=False, repr=False)
class Task:
    """An instance to solve. `starts` are the non-dominated schedules that came with it, made in `seconds`."""

    instance: Instance
    where: Place
    starts: Archive = field(default_factory=Archive)
    seconds: float = 0.0
    is_written: bool = False


class Tasks:
    """Iterates over each Task once it is ready, and over the records to pass on.

    With `keep`, those include the runs that were read. With `answers_repeats`, an instance that comes again is
    solved again, as a program that keeps the tool open waits for an answer to each.
    """

    def __init__(self, stream: Stream, waiting: Waiting, *, keep: bool, answers_repeats: bool) -> None:
        self._stream, self._waiting = stream, waiting
        self._keep, self._answers_repeats = keep, answers_repeats
        self._task: Task | None = None
        # Error records wait behind the task, so that the output has the order of the input.
        self._errors: list[Record] = []
        self._patience = PATIENCE_SECONDS
        self._last_late: str | None = None

    def __iter__(self) -> Iterator[Task | Record]:
        kinds = set()
        try:
            for item in self._stream.with_pauses():
                kinds.add(type(item))
                yield from self._wait(item) if isinstance(item, Pause) else self._take(item)
        except (InputError, OSError):
            yield from self._release()
            raise
        except KeyboardInterrupt:
            if (task := self._task) and task.starts and not self._keep:
                yield from ((task.instance,) if not task.is_written else ())
                yield from task.starts
            raise
        yield from self._release()
        if Front in kinds and Instance not in kinds:
            raise InputError("the input has fronts, but no instance to solve; add the instances' file")

    def _release(self) -> Iterator[Task | Record]:
        task, self._task = self._task, None
        if task:
            yield task
        yield from self._release_errors()

    def _release_errors(self) -> Iterator[Record]:
        errors, self._errors = self._errors, []
        yield from errors

    def _wait(self, pause: Pause) -> Iterator[Task | Record]:
        is_ready = self._waiting == "quiet" and pause.seconds >= self._patience
        return self._release() if is_ready else self._release_errors()

    def _take(self, record: Record) -> Iterator[Task | Record]:
        self._patience = MID_RUN_PATIENCE_SECONDS if isinstance(record, Schedule) else PATIENCE_SECONDS
        if isinstance(record, Instance):
            yield from self._take_instance(record)
            return
        task = self._task
        if task and is_error(record):
            self._errors.append(record)
            return
        if isinstance(record, Schedule):
            self._take_start(record)
        if self._keep or isinstance(record, dict):
            if task and not task.is_written:
                task.is_written = True
                yield task.instance
            yield record
        if task and isinstance(record, Front) and record.instance == task.instance.name:
            task.seconds = max(task.seconds, record.seconds or 0)
            if self._waiting == "all":
                yield from self._release()

    def _take_instance(self, instance: Instance) -> Iterator[Task | Record]:
        if self._task and self._task.instance.name == instance.name:
            return
        yield from self._release()
        if self._answers_repeats or not self._stream.is_repeat:
            self._task = Task(instance, self._stream.where)
            if self._waiting == "none":
                yield from self._release()

    def _take_start(self, schedule: Schedule) -> None:
        name = schedule.instance.name
        if self._task and self._task.instance.name == name:
            self._task.starts.add(schedule)
        elif self._waiting != "none" and self._last_late != name:
            self._last_late = name
            where = self._stream.where
            log.warning("%s: not used as a start, as the work on instance %s had begun", where, shown(name))
