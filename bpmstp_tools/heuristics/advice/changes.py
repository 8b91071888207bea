"""The small changes that are tried on an instance with no plan. Each lifts one kind of limit by some size."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...model.constraints.meter import caps_by_slot, is_capped
from ...model.constraints.resources import resource_name
from ...model.constraints.steps import has_any_longest_wait, waits_before
from ...model.constraints.time_windows import TimeWindow
from ...model.feasibility.limit_names import needed_resources
from ...model.fields.series import spread
from ...model.fields.spans import Span, covered, spans_of
from ...model.instance import Instance
from ...model.reason import Remedy
from ...model.schedule import Schedule
from ...model.words.phrases import joined
from ...model.words.terms import Terms

# A change is small if it is within this share of the horizon, or of the cap.
_SMALL = 0.25
_SHIFT_MINUTES = 8 * 60
# So many breaks are tried for one more shift, and so many resources for one more of them.
_MOST_BREAKS = _MOST_RESOURCES = 3


@dataclass(frozen=True)
class Change:
    """Of an `instance` that is to end by the `horizon`. Its size is a whole number, from 1 to `largest`."""

    instance: Instance
    horizon: int

    @property
    def largest(self) -> int:
        return math.ceil(_SMALL * self.horizon)

    def keys(self, size: int) -> dict[str, Any]:
        """Those of the instance that it changes."""
        return {}

    def horizon_with(self, size: int) -> int:
        return self.horizon

    def applied(self, size: int) -> Instance:
        return replace(self.instance, **self.keys(size))

    def remedy(self, size: int, plan: Schedule) -> Remedy | None:
        """As much of the change as this plan of the changed instance uses. None if it uses nothing."""
        raise NotImplementedError


class LaterEnd(Change):
    """A longer horizon."""

    @property
    def largest(self) -> int:
        return min(super().largest, self.instance.slot_count - self.horizon)

    def horizon_with(self, size: int) -> int:
        return self.horizon + size

    def remedy(self, size: int, plan: Schedule) -> Remedy | None:
        terms, used = Terms(self.instance), plan.makespan - self.horizon
        message = f"with a horizon {terms.length(used)} later, at {terms.time(plan.makespan)}"
        return Remedy("horizon", message, used) if used > 0 else None


class LaterDueTimes(Change):
    """Of the due times that no late cost softens."""

    def hard(self) -> dict[int, int]:
        windows = (TimeWindow.of(self.instance, job) for job in range(len(self.instance.due or ())))
        dues = {job: window.due for job, window in enumerate(windows) if not window.is_soft}
        return {job: due for job, due in dues.items() if due is not None and due < self.horizon}

    def keys(self, size: int) -> dict[str, Any]:
        hard = self.hard()
        return {"due": [hard[job] + size if job in hard else due for job, due in enumerate(self.instance.due or ())]}

    def remedy(self, size: int, plan: Schedule) -> Remedy | None:
        ends = plan.end.tolist()
        return _of_jobs(
            self.instance, "due", "a due time {} later", {j: ends[j] - due for j, due in self.hard().items()}
        )


class LongerWaits(Change):
    """Of the longest waits. In a re-plan, one that has begun is a latest start that is still to come."""

    def latest_starts(self) -> dict[int, int]:
        starts = enumerate(self.instance.latest_start or ())
        return {job: start for job, start in starts if start is not None and not has_begun(self.instance, job)}

    def keys(self, size: int) -> dict[str, Any]:
        instance, latest = self.instance, self.latest_starts()
        follows = [
            [it if it.max_wait is None else it._replace(max_wait=it.max_wait + size) for it in links or ()]
            for links in instance.follows or ()
        ]
        starts = [latest[job] + size if job in latest else it for job, it in enumerate(instance.latest_start or ())]
        return {"follows": follows or None, "latest_start": starts or None}

    def remedy(self, size: int, plan: Schedule) -> Remedy | None:
        starts, ends = plan.start.tolist(), plan.end.tolist()
        excesses = defaultdict(int, {job: starts[job] - start for job, start in self.latest_starts().items()})
        for job in np.flatnonzero(plan.start >= 0).tolist():
            for before, waits in waits_before(self.instance, job).items():
                excesses[job] = max(excesses[job], starts[job] - ends[before] - waits.longest)
        return _of_jobs(self.instance, "max_wait", "a longest wait or latest start {} later", excesses)


@dataclass(frozen=True)
class OneMoreShift(Change):
    """The `machines` that stop at the slot `first` go on, and so does any resource of which there is less from then."""

    first: int
    end: int
    machines: tuple[int, ...]

    @property
    def largest(self) -> int:
        minutes = self.instance.slot_minutes
        return min(math.ceil(_SHIFT_MINUTES / minutes) if minutes else super().largest, self.end - self.first)

    def staying(self, size: int) -> dict[int, tuple[Any, ...]]:
        """The capacities of the resources that have to stay on."""
        found = {}
        for index, resource in enumerate(self.instance.resources or ()):
            counts = list(spread(resource.capacity, self.instance.slot_count))
            shift, before = counts[self.first : self.first + size], counts[self.first - 1]
            if min(shift) < before:
                counts[self.first : self.first + size] = [max(count, before) for count in shift]
                found[index] = tuple(counts)
        return found

    def keys(self, size: int) -> dict[str, Any]:
        instance, staying = self.instance, self.staying(size)
        is_other = ~covered([(self.first, self.first + size)], instance.slot_count)
        keys: dict[str, Any] = {}
        for key in {"closed", "unattended"} & instance.constraints.keys():
            keys[key] = list(getattr(instance, key))
            for machine in self.machines:
                keys[key][machine] = spans_of(covered(keys[key][machine] or (), instance.slot_count) & is_other)
        if staying:
            resources = enumerate(instance.resources or ())
            keys["resources"] = [it._replace(capacity=staying.get(index, it.capacity)) for index, it in resources]
        return keys

    def remedy(self, size: int, plan: Schedule) -> Remedy | None:
        terms, resources = Terms(self.instance), tuple(self.staying(size))
        who = joined([terms.machines(*self.machines), *(resource_name(self.instance, index) for index in resources)])
        message = f"with {terms.length(size)} more of working time from {terms.time(self.first)} for {who}"
        return Remedy("shift", message, size, self.first, machines=self.machines, resources=resources)


@dataclass(frozen=True)
class OneMoreOf(Change):
    """One more of a `resource`, wherever there is any."""

    resource: int

    @property
    def largest(self) -> int:
        return 1

    def keys(self, size: int) -> dict[str, Any]:
        resources = list(self.instance.resources or ())
        counts = spread(resources[self.resource].capacity, self.instance.slot_count)
        resources[self.resource] = resources[self.resource]._replace(capacity=tuple(it and it + size for it in counts))
        return {"resources": resources}

    def remedy(self, size: int, plan: Schedule) -> Remedy | None:
        message = f"with one more of {resource_name(self.instance, self.resource)} whenever there is any"
        return Remedy("capacity", message, size, resources=(self.resource,))


class HigherCap(Change):
    """Its size is in the unit of the rates."""

    @property
    def largest(self) -> int:
        return math.ceil(_SMALL * max(cap for cap in caps_by_slot(self.instance) if cap is not None))

    def keys(self, size: int) -> dict[str, Any]:
        return {"cap": [None if cap is None else cap + size for cap in caps_by_slot(self.instance)]}

    def remedy(self, size: int, plan: Schedule) -> Remedy | None:
        return Remedy("cap", f"with a cap {size:,}{' kW' * bool(self.instance.slot_minutes)} higher", size)


def small_changes(instance: Instance, horizon: int) -> Iterator[Change]:
    """Those that apply to the instance."""
    yield LaterEnd(instance, horizon)
    if (later := LaterDueTimes(instance, horizon)).hard():
        yield later
    if (longer := LongerWaits(instance, horizon)).latest_starts() or has_any_longest_wait(instance):
        yield longer
    if is_capped(instance):
        yield HigherCap(instance, horizon)
    for (first, end), machines in _breaks(instance, horizon)[:_MOST_BREAKS]:
        yield OneMoreShift(instance, horizon, first, end, tuple(machines))
    for resource in needed_resources(instance, range(instance.job_count), with_changeovers=True)[:_MOST_RESOURCES]:
        yield OneMoreOf(instance, horizon, resource)


def has_begun(instance: Instance, job: int) -> bool:
    """A re-plan gives such a job a latest start before now."""
    start = instance.entry("latest_start", job)
    return start is not None and bool(instance.history) and start < (instance.history or {})["now"]


def _breaks(instance: Instance, horizon: int) -> list[tuple[Span, list[int]]]:
    """The spans from now on in which machines are closed or unattended. Those of most machines come first."""
    now, machines = max((instance.history or {}).get("now", 0), 1), defaultdict(list)
    for machine in range(instance.machine_count if instance.closed or instance.unattended else 0):
        spans = [span for key in ("closed", "unattended") for span in instance.entry(key, machine) or ()]
        for first, end in spans_of(covered(spans, horizon)):
            if first >= now:
                machines[first, end].append(machine)
    return sorted(machines.items(), key=lambda pair: (-len(pair[1]), pair[0][0] - pair[0][1]))


def _of_jobs(instance: Instance, change: str, phrase: str, excesses: dict[int, int]) -> Remedy | None:
    """For the jobs that pass their limit, by the largest of their `excesses`."""
    if not (jobs := sorted(job for job, excess in excesses.items() if excess > 0)):
        return None
    terms, size = Terms(instance), max(excesses.values())
    return Remedy(change, f"with {phrase.format(terms.length(size))} for {terms.jobs(*jobs)}", size, jobs=tuple(jobs))
