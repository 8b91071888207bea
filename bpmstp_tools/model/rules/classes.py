"""Job classes and machine classes: those that the rules cannot tell apart, so that they are interchangeable."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass

import numpy as np

from ..fields.lists import Slots
from ..fields.spans import covered
from ..instance import Instance


@dataclass(frozen=True, eq=False)
class Partition:
    """`members` lists the jobs or machines class by class, each class in input order. `first` has one of each."""

    class_of: Slots
    sizes: Slots
    members: Slots
    first: Slots

    @classmethod
    def of(cls, labels: Slots) -> "Partition":
        _, first, class_of, sizes = np.unique(labels, return_index=True, return_inverse=True, return_counts=True)
        return cls(*(part.astype(np.int32) for part in (class_of, sizes, np.argsort(class_of, kind="stable"), first)))


def job_classes(instance: Instance) -> Partition:
    """In format 1 these are the durations, and they rise."""
    if not instance.constraints:
        return Partition.of(instance.durations)

    def key(job: int) -> Hashable:
        due, modes = instance.entry("due", job), instance.entry("modes", job)
        return (
            int(instance.durations[job]),
            instance.entry("job_rates", job),
            instance.entry("release", job) or 0,
            None if due is None or due >= instance.slot_count else (due, instance.entry("late_costs", job)),
            modes and frozenset(modes),
            can_pause and bool(instance.entry("pausable", job)),
            has_changeovers and instance.entry("families", job),
        )

    can_pause, has_changeovers = any(instance.closed or ()), any(instance.changeovers or ())
    return _by_key(map(key, range(instance.job_count)))


def machine_classes(instance: Instance) -> Partition:
    """In format 1 these are the rates, and they rise."""
    if not instance.constraints:
        return Partition.of(np.unique(instance.scaled.rates, return_inverse=True)[1].astype(np.int32))
    offers: list[list[Hashable]] = [[] for _ in instance.rates]
    # A machine's rate sets it apart only if some job draws it.
    is_drawn = False
    for job in range(instance.job_count):
        modes, own = instance.entry("modes", job), instance.entry("job_rates", job)
        is_drawn |= modes is None and own is None
        for machine, duration, rate in modes or ():
            drawn = next(it for it in (rate, own, instance.rates[machine]) if it is not None)
            offers[machine].append((job, duration or int(instance.durations[job]), drawn))
    hours = {
        spans: np.packbits(covered(spans, instance.slot_count)).tobytes()
        for spans in {None, *(instance.closed or ()), *(instance.unattended or ())}
    }
    return _by_key(
        (
            rate if is_drawn else None,
            *(hours[instance.entry(key, machine)] for key in ("closed", "unattended")),
            *(instance.entry(key, machine) for key in ("changeovers", "standby")),
            *offers[machine],
        )
        for machine, rate in enumerate(instance.rates)
    )


def _by_key(keys: Iterable[Hashable]) -> Partition:
    numbers: dict[Hashable, int] = {}
    return Partition.of(np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int32))
