"""The loop of a solver that improves schedules: threads improve them, and they are written in the input's order."""

from argparse import Namespace
from collections.abc import Callable, Iterator

from ..model.errors import InputError, log
from ..model.fields.scalars import thread_count
from ..model.instance import Instance
from ..model.schedule import Schedule
from ..model.scope import THESIS
from ..records.codec import Record
from ..records.source import Pause
from ..records.stream import Stream
from ..runtime._deadline import Deadline
from .improved_runs import ImprovedRuns, Outcome, Rename
from .options import horizons_of
from .record_queue import RecordQueue
from .runner import Item, records

Improve = Callable[[Schedule, Deadline], Schedule]


def improve_each(options: Namespace, rename: Rename, improve: Improve) -> Iterator[Item]:
    """Write what `improve` makes of each schedule of the input, and a closing front for each run."""

    def require(instance: Instance) -> None:
        THESIS.require(instance)
        horizons_of(instance, options.horizon)

    stream = records(options, bursts="progress" if options.keep else "none", require=require)
    runs = ImprovedRuns(options, rename)

    def work(record: Record, deadline: Deadline) -> Outcome:
        if not isinstance(record, Schedule) or not _is_within(record, horizons_of(record.instance, options.horizon)):
            return record, None
        return record, record if record.unplaced else improve(record, deadline)

    queue = RecordQueue(work, thread_count(options.threads))
    try:
        try:
            yield from _feed(stream, queue, runs)
        except (InputError, OSError):
            yield from _finish(queue, runs)
            raise
        yield from _finish(queue, runs)
    except KeyboardInterrupt:
        # Every search now returns at once, with its best so far.
        queue.deadline.cancel()
        yield from _finish(queue, runs)
        raise
    finally:
        queue.close()
    yield from runs.complaints()


def _feed(stream: Stream, queue: RecordQueue[Outcome], runs: ImprovedRuns) -> Iterator[Item]:
    for item in stream.with_pauses():
        if isinstance(item, Pause):
            yield from runs.write(queue.results(wait=True))
            runs.stop_clock()
            continue
        runs.start_clock()
        if isinstance(item, Instance) and stream.is_repeat:
            continue
        if isinstance(item, Schedule) and item.unplaced:
            log.warning("%s: a partial schedule is passed on as it is", stream.where)
        if queue.add(item):
            yield from runs.write(queue.results(wait=False))


def _finish(queue: RecordQueue[Outcome], runs: ImprovedRuns) -> Iterator[Item]:
    yield from runs.write(queue.results(wait=True))
    yield from runs.close_all()


def _is_within(schedule: Schedule, shard: tuple[int, int] | None) -> bool:
    if shard is None or not schedule.instance.job_count:
        return True
    limit = schedule.makespan if schedule.horizon is None else schedule.horizon
    first, limit, last = (min(end, schedule.instance.slot_count) for end in (shard[0], limit, shard[1]))
    return first <= limit <= last
