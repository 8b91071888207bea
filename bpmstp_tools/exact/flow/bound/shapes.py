"""The kinds of batch that each machine class can run. An arc of the network is one such *shape* at one start.

A shape has a recipe and a length. Which jobs it holds is left open, and _knapsacks.pyx prices that choice.
"""

from collections.abc import Iterator
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from ....model.fields.lists import Integers, Slots
from ....model.instance import Instance
from ....model.rules.classes import Partition
from ....model.rules.layout import Flags
from ._knapsacks import TooManyBatches, modes_on, worked_uses

# Listing the arcs tries every job of a shape at every start, which takes a second at this limit.
_MOST_SHAPES, _MOST_TRIALS = 20_000, 200_000_000


class Shape(NamedTuple):
    """Its batches hold jobs of the classes `members`, and at least one that `leads`: that takes the whole `length`.

    `ways` has each different way in which its members draw, as amounts by one of the site's `rows` and by worked slot.
    `way_of` has each member's. Any batch takes at least `least`.
    """

    machine: int
    length: int
    members: Slots
    leads: Flags
    rows: Integers
    ways: Integers
    way_of: Integers

    @property
    def least(self) -> Integers:
        least: Integers = self.ways[np.unique(self.way_of[self.leads])].min(axis=0)
        return least

    def as_uses(self, amounts: Integers) -> Integers:
        """Rows of a Use's row, first, end and amount, by worked slots."""
        row, edge = np.nonzero(np.diff(amounts, prepend=0, append=0))
        at = np.flatnonzero(row[:-1] == row[1:])
        uses = np.column_stack((self.rows[row[at]], edge[at], edge[at + 1], amounts[row[at], edge[at]]))
        return uses[uses[:, 3] > 0]


def shapes_of(instance: Instance, jobs: Partition, machines: Partition, last: int) -> list[Shape]:
    """Those that fit into `last` slots, by machine class. Raises TooManyBatches if they are too many to price."""
    shapes, trials = [], 0
    for machine in machines.first.tolist():
        if instance.rules.machine_rows["takes_batches"][machine]:
            for shape in _shapes_on(instance, jobs.first, machine, last):
                shapes.append(shape)
                trials += int(jobs.sizes[shape.members].sum()) * instance.slot_count + shape.ways.size
                if len(shapes) > _MOST_SHAPES or trials > _MOST_TRIALS:
                    raise TooManyBatches
    return shapes


def _shapes_on(instance: Instance, jobs: Slots, machine: int, last: int) -> Iterator[Shape]:
    rows, modes = instance.rules.job_rows[jobs], modes_on(instance.rules, machine, jobs)
    durations = modes[:, 0]
    draws = np.column_stack((modes[:, 1:], rows["first_need"], rows["need_count"]))
    _, first_to_draw, draw_of = np.unique(draws, axis=0, return_index=True, return_inverse=True)
    uses_of = cache(partial(worked_uses, instance.rules, machine))
    for recipe, length in np.unique(np.column_stack((rows["recipe"], durations)), axis=0).tolist():
        if 0 < length <= last:
            fits = (durations > 0) & (durations <= length) & (rows["max_duration"] >= length)
            members = np.flatnonzero(fits & (rows["recipe"] == recipe)).astype(np.int32)
            own_draws, way_of = np.unique(draw_of[members], return_inverse=True)
            uses = [uses_of(job, length) for job in jobs[first_to_draw[own_draws]].tolist()]
            leads = durations[members] == length
            yield Shape(machine, length, members, leads, *_by_slot(uses, length), way_of)


def _by_slot(ways: list[list[tuple[int, int, int, int]]], length: int) -> tuple[Integers, Integers]:
    """The site's rows that any of these lists of uses has, and each list's amounts by those rows and by slot."""
    rows = sorted({use[0] for uses in ways for use in uses})
    if len(ways) * len(rows) * length > _MOST_TRIALS // 10:
        raise TooManyBatches
    amounts = np.zeros((len(ways), len(rows), length), np.int64)
    for way, uses in enumerate(ways):
        for row, first, end, amount in uses:
            amounts[way, rows.index(row), first:end] += amount
    return np.array(rows, np.int64), amounts
