"""When a job may run: its release, its due time, and the cost of being late."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..bare import BareInstance
from ..fields.scalars import LARGEST_INDEX, Amount, whole
from ..rules.layout import Layout
from ..traits import Trait
from ..words.breach import Breach
from .declaration import Constraint, key
from .entries import not_negative

_NEVER_DUE = LARGEST_INDEX


@dataclass(frozen=True, eq=False, init=False, repr=False)
class TimeWindowKeys(BareInstance):
    """An entry of None sets no limit."""

    release: tuple[int | None, ...] | None = key("job", whole, "it starts at this slot or later")
    due: tuple[int | None, ...] | None = key("job", whole, "it ends by this time")
    late_costs: tuple[Amount | None, ...] | None = key(
        "job", not_negative, "the cost of each slot late, in the unit of rate times price, which makes `due` soft"
    )
    late_fees: tuple[Amount | None, ...] | None = key(
        "job", not_negative, "a cost in that unit, paid once if it is late, which makes `due` soft too", format=4
    )


class TimeWindow(NamedTuple):
    """With a `late_cost` or a `late_fee`, the job may end after it is `due`."""

    release: int
    due: int | None
    late_cost: Amount | None
    late_fee: Amount | None = None

    @property
    def is_soft(self) -> bool:
        return self.late_cost is not None or self.late_fee is not None

    @classmethod
    def of(cls, instance: TimeWindowKeys, job: int) -> "TimeWindow":
        return cls(
            release=instance.entry("release", job) or 0,
            due=instance.entry("due", job),
            late_cost=instance.entry("late_costs", job),
            late_fee=instance.entry("late_fees", job),
        )


def _lay_out(instance: TimeWindowKeys, layout: Layout) -> None:
    jobs = layout.jobs
    if instance.release:
        jobs["release"] = [release or 0 for release in instance.release]
    if instance.due:
        dues = np.array([_NEVER_DUE if due is None else due for due in instance.due])
        late_costs = instance.late_costs or [None] * instance.job_count
        late_fees = instance.late_fees or [None] * instance.job_count
        binds = dues < instance.slot_count
        is_soft = binds & [prices != (None, None) for prices in zip(late_costs, late_fees, strict=True)]
        jobs["deadline"] = np.where(binds & ~is_soft, dues, _NEVER_DUE)
        jobs["due"] = np.where(is_soft, dues, _NEVER_DUE)
        jobs["late_cost"] = is_soft * [layout.units.late_costs[cost or 0] for cost in late_costs]
        jobs["late_fee"] = is_soft * [layout.units.late_costs[fee or 0] for fee in late_fees]


def _penalties(instance: TimeWindowKeys) -> Counter[Amount]:
    """A job with no due time, or due when the slots end, is never late."""
    most: Counter[Amount] = Counter()
    for job, due in enumerate(instance.due or ()):
        if due is not None and due < instance.slot_count:
            most[instance.entry("late_costs", job) or 0] += instance.slot_count - due
            most[instance.entry("late_fees", job) or 0] += 1
    del most[0]
    return most


def _before_release(instance: TimeWindowKeys, breach: Breach) -> str:
    release = breach.terms.time(instance.entry("release", breach.job))
    return f"{breach.job_starts}, before its release at {release}"


def _late(instance: TimeWindowKeys, breach: Breach) -> str:
    due = breach.terms.time(instance.entry("due", breach.job))
    return f"{breach.job_ends}, after it is due at {due}"


TIME_WINDOWS = Constraint(
    TimeWindowKeys,
    Trait.TIME_WINDOWS,
    _lay_out,
    job_columns={"release": 0, "deadline": _NEVER_DUE, "due": _NEVER_DUE, "late_cost": 0, "late_fee": 0},
    penalties=_penalties,
    words={"BEFORE_RELEASE": _before_release, "LATE": _late},
)
