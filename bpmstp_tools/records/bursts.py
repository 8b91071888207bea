"""What a solver writes while it searches: bursts of provisional schedules, each of which ends in a progress record."""

from collections.abc import Iterable, Iterator
from typing import Any

from ..model.archive import Archive
from ..model.errors import InputError
from ..model.front import Front, Point
from ..model.schedule import Schedule
from .codec import Record
from .source import Pause

PROVISIONAL = "provisional"


def burst(front: Front, gap: float | None, written: Iterable[Point]) -> Iterator[Record]:
    """Those of the front's schedules whose points are not among the `written`, and then its progress record."""
    old = set(written)
    for schedule in front.schedules:
        if schedule.point not in old:
            yield schedule.relabel(algorithm=front.algorithm, seed=front.seed, extra={PROVISIONAL: True})
    progress = {key: getattr(front, key) for key in ("instance", "algorithm", "seed", "seconds", "points")}
    yield {"type": "progress", **progress} | ({} if gap is None else {"gap": gap})


def is_progress(record: object) -> bool:
    """A record of that type with another shape is the user's own."""
    if not isinstance(record, dict) or record["type"] != "progress":
        return False
    return isinstance(record.get("points"), list) and "seconds" in record


def front_of(progress: dict[str, Any], last_instance: str | None) -> Front:
    """The front that a run had at the time of this progress record."""
    labels: dict[str, Any] = {key: progress.get(key) for key in ("algorithm", "seed", "seconds")}
    try:
        return Front(progress["points"], instance=progress.get("instance", last_instance), **labels)
    except InputError as error:
        raise error.within("progress") from None


def is_provisional(record: object) -> bool:
    return isinstance(record, Schedule) and record.extra.get(PROVISIONAL) is True


def settled(items: Iterable[Record | Pause], with_progress: bool) -> Iterator[Record | Pause]:
    """The items without the bursts of each run that a front closes.

    Of a run that was cut short, the best provisional schedules are all that there is. They come last, as plain ones.
    """
    unfinished: dict[str, Archive] = {}
    failure: BaseException | None = None
    try:
        for item in items:
            if isinstance(item, Pause):
                # A solver that is still at work has not gone quiet, however long it finds nothing better.
                yield Pause(0) if unfinished else item
            elif isinstance(item, Schedule) and is_provisional(item):
                unfinished.setdefault(_run(item.instance.name, item.algorithm, item.seed), Archive()).add(item)
            elif isinstance(item, dict) and is_progress(item):
                unfinished.setdefault(_run(*map(item.get, ("instance", "algorithm", "seed"))), Archive())
                if with_progress:
                    yield item
            else:
                if unfinished and isinstance(item, Front):
                    unfinished.pop(_run(item.instance, item.algorithm, item.seed), None)
                yield item
    except (InputError, OSError, KeyboardInterrupt) as error:
        failure = error
    for schedules in unfinished.values():
        for schedule in schedules:
            yield schedule.relabel(extra={key: value for key, value in schedule.extra.items() if key != PROVISIONAL})
    if failure:
        raise failure


def _run(*labels: Any) -> str:
    """A progress record's labels are unchecked, and need not be hashable."""
    return repr(labels)
