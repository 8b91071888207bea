"""Job classes and machine classes: those whose rows in the compiled rules are equal, so that they are interchangeable.

Classes that differ only in a job's duration, or in a machine's rate, rise by it: the solvers of the thesis's problem
rely on that. Other classes are in the order of their first members.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..fields.lists import Integers, Slots
from ..instance import Instance
from ._rules import Rules
from .layout import Rows


@dataclass(frozen=True, eq=False)
class Partition:
    """`members` lists the jobs or machines class by class, each class in input order. `first` has one of each."""

    class_of: Slots
    sizes: Slots
    members: Slots
    first: Slots

    @classmethod
    def of(cls, labels: Integers) -> "Partition":
        """A class for each label, in rising order."""
        _, first, class_of, sizes = np.unique(labels, return_index=True, return_inverse=True, return_counts=True)
        members = np.argsort(class_of, kind="stable")
        return cls(*(part.astype(np.int32) for part in (class_of, sizes, members, first)))


def job_classes(instance: Instance) -> Partition:
    rows = instance.rules.job_rows
    return _partition(rows["duration"], _columns(rows, but=["duration"]))


def machine_classes(instance: Instance) -> Partition:
    rows = instance.rules.machine_rows
    return _partition(rows["rate"], [*_columns(rows, but=["rate"]), _mode_labels(instance.rules)])


def machines_by_timing(instance: Instance) -> Partition:
    """Those on which a job that lists no modes can have the same starts and ends, whatever it costs."""
    rows = instance.rules.machine_rows
    return _partition(rows["calendar"], _columns(rows, but=["calendar", "rate", "plan"]))


def _columns(rows: Rows, but: Iterable[str]) -> list[Integers]:
    return [rows[name] for name in rows.dtype.names or () if name not in but]


def _partition(leading: Integers, others: Iterable[Integers]) -> Partition:
    varying = [column for column in others if (column != column[:1]).any()]
    if not varying:
        return Partition.of(leading)
    return Partition.of(_first_equal_row([leading, *varying]))


def _first_equal_row(columns: list[Integers]) -> Integers:
    """For each row, the index of the first that is equal to it."""
    order = np.lexsort(columns)
    is_first = np.zeros(len(order), np.bool_)
    is_first[0] = True
    for column in columns:
        is_first[1:] |= np.diff(column[order]) != 0
    firsts = np.empty(len(order), np.int64)
    firsts[order] = order[is_first][np.cumsum(is_first) - 1]
    return firsts


def _mode_labels(rules: Rules) -> Integers:
    """A number for each machine. Two have the same if each job that lists modes has the same one on both, or none."""
    jobs, modes = rules.job_rows, rules.mode_rows
    machine_count = len(rules.machine_rows)
    if not len(modes):
        return np.zeros(machine_count, np.int64)
    begins_list = np.zeros(len(modes), np.bool_)
    begins_list[jobs["first_mode"]] = True
    order = np.argsort(modes["machine"], kind="stable")
    offers = np.column_stack([np.cumsum(begins_list), *_columns(modes, but=["machine"])])[order]
    ends = np.cumsum(np.bincount(modes["machine"], minlength=machine_count))
    labels: dict[bytes, int] = {}
    return np.array([labels.setdefault(own.tobytes(), len(labels)) for own in np.split(offers, ends[:-1])])
