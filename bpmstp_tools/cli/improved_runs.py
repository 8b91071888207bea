"""The runs that come of improving schedules: their names, their times and their closing fronts."""

import math
import time
from argparse import Namespace
from bisect import bisect_right
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from ..model.errors import InputError, NoScheduleError, log
from ..model.front import Front, Point, joined_notes, non_dominated
from ..model.instance import Instance
from ..model.schedule import Schedule
from ..model.words.phrases import shown
from ..records.codec import Record
from .options import horizons_of
from .runner import Item

Rename = Callable[[str | None], str]
# A record that was read, and what it became if it is a schedule to improve.
Outcome = tuple[Record, Schedule | None]
RunName = tuple[str | None, str, int | None]


@dataclass
class _Run:
    """An output run: the least cost at each makespan, and the fronts that closed its input."""

    costs: dict[int, int | float] = field(default_factory=dict)
    sources: list[Front] = field(default_factory=list)
    seconds: float = 0.0
    ignored: tuple[str, ...] = ()

    def front(self, name: RunName, shard: tuple[int, int] | None) -> Front:
        points, sources = non_dominated(self.costs.items()), self.sources
        spans = [source.horizon for source in sources if source.horizon]
        if spans and len(spans) == len(sources):
            first, last = min(span[0] for span in spans), max(span[1] for span in spans)
            if shard is None:
                shard = first, last
            elif max(first, shard[0]) <= min(last, shard[1]):
                shard = max(first, shard[0]), min(last, shard[1])
        bounds = dict(sorted(bound for source in sources for bound in source.bounds or () if _holds(bound, points)))
        is_proven = any(source.proven and (source.points, source.horizon) == (points, shard) for source in sources)
        notes = joined_notes(sources, bool(points))
        if shard and spans and len(spans) == len(sources) and shard[1] > max(span[1] for span in spans):
            notes["reason"] = None
        notes["ignored"] = self.ignored or notes["ignored"]
        return Front(
            points,
            instance=name[0],
            algorithm=name[1],
            seed=name[2],
            horizon=shard,
            proven=is_proven or None,
            bounds=tuple(bounds.items()) or None,
            seconds=round(self.seconds + sum(source.seconds or 0 for source in sources), 4),
            **notes,
        )


def _holds(bound: Point, points: tuple[Point, ...]) -> bool:
    within = bisect_right(points, (bound[0], math.inf))
    return not within or bound[1] <= points[within - 1][1]


class ImprovedRuns:
    """Turns outcomes into output. A run closes with its input's front, or else at the next instance or the end.

    Time spent waiting for input is not counted, as the tool before this one in the pipeline counts it.
    """

    def __init__(self, options: Namespace, rename: Rename) -> None:
        self._options = options
        self._rename = rename
        self._open: dict[RunName, _Run] = {}
        # The slots of --horizon for each instance, as a clock time is another slot in each.
        self._shards: dict[str | None, tuple[int, int] | None] = {}
        if not isinstance(options.horizon, str):
            self._shards[None] = options.horizon
        self._ready: deque[Item] = deque()
        self._seen: set[str] = set()
        self._since: float | None = None
        self._unbooked = 0.0

    def start_clock(self) -> None:
        if self._since is None:
            self._since = time.perf_counter()

    def stop_clock(self) -> None:
        if self._since is not None:
            self._unbooked += time.perf_counter() - self._since
            self._since = None

    def write(self, outcomes: Iterator[Outcome]) -> Iterator[Item]:
        yield from self._flush()
        for record, improved in outcomes:
            if isinstance(record, Instance) and None not in self._shards:
                self._shards[record.name] = horizons_of(record, self._options.horizon)
            self._take(record, improved)
            yield from self._flush()

    def close_all(self) -> Iterator[Item]:
        self._close(*self._open)
        yield from self._flush()

    def complaints(self) -> Iterator[NoScheduleError]:
        if self._seen and not self._seen & {"schedule", "empty front"}:
            raise InputError("the input has no schedules to improve; put a solver before it, such as bpm-sgs")
        if "schedule" in self._seen and "improved" not in self._seen:
            yield NoScheduleError("no schedule of the input was made for a makespan limit within --horizon")

    def _flush(self) -> Iterator[Item]:
        while self._ready:
            yield self._ready.popleft()

    def _take(self, record: Record, improved: Schedule | None) -> None:
        if isinstance(record, Instance):
            self._seen.add("instance")
            self._close(*self._open)
        if self._options.keep or isinstance(record, Instance | dict):
            self._ready.append(record)
        if isinstance(record, Schedule):
            self._seen.add("schedule")
            self._take_schedule(record, improved)
        elif isinstance(record, Front):
            self._seen.add("front" if record.points else "empty front")
            self._take_front(record)

    def _take_schedule(self, source: Schedule, improved: Schedule | None) -> None:
        name = self._name(source.instance.name, source)
        run = self._open.setdefault(name, _Run())
        run.ignored = source.instance.ignored
        if improved is None:
            return
        self._seen.add("improved")
        if (improved.algorithm, improved.seed) != name[1:]:
            improved = improved.relabel(algorithm=name[1], seed=name[2])
        self._ready.append(improved)
        if improved.status != "partial":
            run.costs[improved.makespan] = min(improved.cost, run.costs.get(improved.makespan, math.inf))
        self.stop_clock()
        run.seconds += self._unbooked
        self._unbooked = 0.0
        self.start_clock()

    def _take_front(self, source: Front) -> None:
        name = self._name(source.instance, source)
        if source.points and name not in self._open:
            return
        self._open.setdefault(name, _Run()).sources.append(source)
        # More of the run may follow a shard, and --label or --seed can make several runs one.
        if source.horizon is None and not self._options.label and self._options.seed is None:
            self._close(name)

    def _name(self, instance: str | None, source: Schedule | Front) -> RunName:
        seed = source.seed if self._options.seed is None else self._options.seed
        return instance, self._options.label or self._rename(source.algorithm), seed

    def _close(self, *names: RunName) -> None:
        for name in names:
            front = self._open[name].front(name, self._shards.get(name[0], self._shards.get(None)))
            log.info("instance %s: %d points in %.3f s", shown(name[0]), len(front.points), front.seconds)
            del self._open[name]
            self._ready.append(front)
