"""Gathers a stream by instance and by run, which is what one algorithm made of one instance from one seed."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from ..model.archive import Archive
from ..model.feasibility.horizons import least_makespan
from ..model.front import Front, Point, joined_notes, non_dominated
from ..model.instance import Instance
from ..model.schedule import Schedule
from .claims import Evidence
from .codec import Record
from .spill import SpillStore

RunKey = tuple[str, int | None]
# The algorithms of the user's own plan, read back, and of the plan of someone who ignores the tariff.
PLAN, BASELINE = "plan", "baseline"
# Savings are counted against the first of these runs that a stream has.
REFERENCES = PLAN, BASELINE
# The key by which a front of bpm-baseline differs from one that a user has labelled "baseline".
FLAT_PRICE = "flat_price"


def run_key(record: Schedule | Front) -> RunKey:
    return record.algorithm or "unknown", record.seed


def instance_name(record: Record) -> str | None:
    """The name of the instance that a record is about, if it says."""
    if isinstance(record, Instance):
        return record.name
    if isinstance(record, Schedule):
        return record.instance.name
    name = record.instance if isinstance(record, Front) else record.get("instance")
    return name if isinstance(name, str) else None


@dataclass
class Run:
    """Its non-dominated `schedules`, its `partials`, and its front records (`fronts`: one a shard)."""

    algorithm: str
    seed: int | None
    schedules: Archive = field(default_factory=Archive)
    partials: list[Schedule] = field(default_factory=list)
    fronts: list[Front] = field(default_factory=list)
    _added: set[Front] = field(default_factory=set, init=False, repr=False, compare=False)

    def add(self, record: Schedule | Front) -> None:
        if isinstance(record, Front):
            if record not in self._added:
                self._added.add(record)
                self.fronts.append(record)
        elif record.status == "partial":
            self.partials.append(record)
        else:
            self.schedules.add(record)

    @property
    def points(self) -> tuple[Point, ...]:
        """The points of the run's schedules or, if it has none, those of its front records."""
        if self.schedules:
            return tuple(schedule.point for schedule in self.schedules)
        return non_dominated(point for front in self.fronts for point in front.points)

    @property
    def is_baseline(self) -> bool:
        """Whether bpm-baseline made it."""
        return self.algorithm == BASELINE and any(FLAT_PRICE in front.extra for front in self.fronts)

    @property
    def seconds(self) -> float | None:
        times = [front.seconds for front in self.fronts if front.seconds is not None]
        return round(sum(times), 6) if times else None


@dataclass
class Group:
    """All that a stream says of one instance. `instance` is None if only fronts or metrics name it."""

    name: str | None
    instance: Instance | None = None
    runs: dict[RunKey, Run] = field(default_factory=dict)
    others: list[dict[str, Any]] = field(default_factory=list)

    def add(self, record: Record) -> None:
        if isinstance(record, Instance):
            self.instance = self.instance or record
        elif isinstance(record, dict):
            self.others.append(record)
        else:
            key = run_key(record)
            if key not in self.runs:
                self.runs[key] = Run(*key)
            self.runs[key].add(record)

    def without_refuted_claims(self) -> "Group":
        """Drops the claims that a later schedule refutes, which a reader has already handed on by then."""
        evidence = Evidence()
        for run in self.runs.values():
            for schedule in run.schedules:
                evidence.add_schedule(schedule)
        for run in self.runs.values():
            judged = [evidence.without_refuted(schedule) for schedule in run.schedules]
            if any(fault for _, fault in judged):
                run.schedules = Archive(schedule for schedule, _ in judged)
            run.partials = [evidence.without_refuted(partial)[0] for partial in run.partials]
            run.fronts = [evidence.without_refuted(front)[0] for front in run.fronts]
        return self

    def reference(self) -> Run | None:
        """The run that savings are counted against. Its cheapest point counts."""
        found = (run for name in REFERENCES for run in self.runs.values() if run.algorithm == name and run.points)
        return next(found, None)

    def candidates(self) -> list[Run]:
        """The runs to pick a plan from. The user's plan and that of bpm-baseline are none, if there are others."""
        runs = list(self.runs.values())
        solved = [run for run in runs if run.algorithm != PLAN]
        return [run for run in solved if not run.is_baseline] or solved or runs

    def records(self) -> Iterator[Record]:
        if self.instance:
            yield self.instance
        for run in self.runs.values():
            yield from (*run.schedules, *run.partials, *run.fronts)
        yield from self.others

    def front(self, run: Run) -> Front:
        """One front for a run, with its schedules. Shards are joined, and stay proven if they leave no hole."""
        points, shards = run.points, run.fronts
        horizon, is_unbroken = self._span(shards)
        proven = None
        if any(shard.proven is not None for shard in shards):
            stated = non_dominated(point for shard in shards for point in shard.points)
            is_closed = self._span([shard for shard in shards if shard.proven]) == (horizon, True)
            proven = is_unbroken and is_closed and stated == points
        bounds = dict(sorted(pair for shard in shards for pair in shard.bounds or ()))
        return Front(
            points,
            instance=self.name,
            algorithm=run.algorithm,
            seed=run.seed,
            seconds=run.seconds,
            proven=proven,
            horizon=horizon,
            bounds=tuple(bounds.items()) or None,
            schedules=tuple(run.schedules),
            **joined_notes(shards, bool(points)),
        )

    def _span(self, shards: list[Front]) -> tuple[tuple[int, int] | None, bool]:
        """The horizons that shards span (None for all), and whether they cover them without a hole."""
        spans = sorted(shard.horizon for shard in shards if shard.horizon)
        if not spans or len(spans) < len(shards):
            return None, bool(shards)
        (first, last), is_unbroken = spans[0], True
        for low, high in spans[1:]:
            is_unbroken &= low <= last + 1
            last = max(last, high)
        if self.instance and first <= least_makespan(self.instance) and last >= self.instance.slot_count:
            return None, is_unbroken
        return (first, last), is_unbroken


def by_instance(records: Iterable[Record]) -> Iterator[Group]:
    """One Group an instance, in the order of first mention, with one instance in memory at a time.

    Like sort, it yields once the input has ended, because a run's last shard may come last. If reading fails or is
    interrupted, it yields what it has read and then raises.
    """
    store: SpillStore[Group] = SpillStore()
    group: Group | None = None
    failure: BaseException | None = None
    try:
        for record in records:
            name = instance_name(record)
            if group is None or name != group.name:
                if group:
                    store.put(group.name, group)
                group = Group(name)
            group.add(record)
    except (Exception, KeyboardInterrupt) as error:
        failure = error
    if group and any(True for _ in store):
        store.put(group.name, group)
        yield from (_joined(store.get(name)).without_refuted_claims() for name in store)
    elif group:
        yield group.without_refuted_claims()
    if failure:
        raise failure


def _joined(parts: Iterator[Group]) -> Group:
    whole = next(parts)
    for part in parts:
        for record in part.records():
            whole.add(record)
    return whole
