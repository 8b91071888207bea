"""The part of the flow formulation that fills the batches, with one method for each family of rows."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ....model.constraints.batches import whole_volumes
from ....model.feasibility.capacity import site_arrays
from ....model.fields.lists import Integers
from ....model.rules.layout import Flags
from ...milp.builder import Builder
from ..bound._listing import ArcList
from ..bound.network import Network
from ..bound.shapes import Shape

# For each arc of a batch that a flow takes, the job classes of each batch on it. A class comes once for each job.
Contents = dict[int, list[list[int]]]


class BatchRows:
    """Each machine that can take a batch's arc has a *batch* on it, with a binary for whether it is run.

    A *taking* is how many jobs of one class a batch holds. `takings` are those variables, and `arcs`, `batches` and
    `job_classes` say what each is about. `uses` has what batches draw beyond their arcs' own, as in an ArcList, but
    with a variable in place of an arc. The arcs must be the builder's first variables.
    """

    def __init__(self, builder: Builder, network: Network, listed: ArcList) -> None:
        self._builder, self._network = builder, network
        own_arcs = np.flatnonzero(listed.arcs[:, 5] > len(network.job_counts))
        self._arc_of = np.repeat(own_arcs, network.machine_counts[listed.arcs[own_arcs, 0]])
        self._starts = listed.arcs[self._arc_of, 1]
        self._shape_of = network.knapsacks.shapes_at(listed.arcs[self._arc_of, 5])
        candidates = network.knapsacks.candidates(self._shape_of, self._starts)
        self.batches, self.job_classes, self._most, penalties, leads = candidates.T
        self.arcs = self._arc_of[self.batches]
        self._runs = builder.variables(len(self._arc_of), 0, 1, is_whole=True, name="load")
        self.takings = builder.variables(len(penalties), penalties, self._most, is_whole=True, name="takes")
        self._batches_add_up(own_arcs)
        self._only_batches_that_run_hold_jobs()
        self._sizes_fit()
        self._a_job_takes_the_whole_length(leads == 1)
        self.uses = np.array(list(self._the_most_is_drawn()), np.int64).reshape(-1, 5)

    def contents(self, solution: Integers) -> Contents:
        by_batch = defaultdict(list)
        for taking in np.repeat(np.arange(len(self.takings)), solution[self.takings]).tolist():
            by_batch[int(self.batches[taking])].append(int(self.job_classes[taking]))
        found = defaultdict(list)
        for batch, job_classes in by_batch.items():
            found[int(self._arc_of[batch])].append(job_classes)
        return found

    def _batches_add_up(self, arcs: Integers) -> None:
        """As many run as there are machines on their arc."""
        rows = self._builder.rows(len(arcs), 0, 0)
        self._builder.add(rows, arcs, -1)
        self._builder.add(rows[np.searchsorted(arcs, self._arc_of)], self._runs)

    def _only_batches_that_run_hold_jobs(self) -> None:
        rows = self._builder.rows(len(self.takings), most=0)
        self._builder.add(rows, self.takings)
        self._builder.add(rows, self._runs[self.batches], -self._most)

    def _sizes_fit(self) -> None:
        """They count as shares of what the sizes' common unit can fill of the capacity."""
        volumes, rooms = whole_volumes(self._network.instance)
        sizes = np.array(volumes, float)[self._network.first_jobs]
        capacities = np.array([rooms[shape.machine] or 1 for shape in self._network.knapsacks.shapes], float)
        shares = sizes[self.job_classes] / capacities[self._shape_of[self.batches]]
        rows = self._builder.rows(len(self._runs), most=0)
        self._builder.add(rows[self.batches[shares > 0]], self.takings[shares > 0], shares[shares > 0])
        self._builder.add(rows, self._runs, -1)

    def _a_job_takes_the_whole_length(self, leads: Flags) -> None:
        rows = self._builder.rows(len(self._runs), least=0)
        self._builder.add(rows[self.batches[leads]], self.takings[leads])
        self._builder.add(rows, self._runs, -1)

    def _the_most_is_drawn(self) -> Iterator[tuple[int, int, int, int, int]]:
        """Each rise has a binary, which is 1 just if the batch holds a job that draws it. Yield the rises' uses."""
        rules, prices = self._network.instance.rules, site_arrays(self._network.instance).prices
        firsts = np.searchsorted(self.batches, np.arange(len(self._runs) + 1))
        for index, shape in enumerate(self._network.knapsacks.shapes):
            open_before = rules.open_before[rules.machine_rows["calendar"][shape.machine]]
            for job_classes, amounts in _rises(shape):
                row, worked = np.nonzero(amounts)
                for batch in np.flatnonzero(self._shape_of == index).tolist():
                    own = firsts[batch] + np.flatnonzero(
                        np.isin(self.job_classes[firsts[batch] : firsts[batch + 1]], job_classes)
                    )
                    if len(own):
                        slots = np.searchsorted(open_before, open_before[self._starts[batch]] + worked, "right") - 1
                        rise = self._any_of(own, int(amounts[row, worked] @ prices[shape.rows[row], slots]))
                        uses = np.broadcast_arrays(rise, shape.rows[row], slots, slots + 1, amounts[row, worked])
                        yield from zip(*uses, strict=True)

    def _any_of(self, takings: Integers, cost: int) -> Integers:
        """Return a binary with that cost, which is 1 just if one of those takings is above 0."""
        binary = self._builder.variables(1, cost, 1, is_whole=True, name=f"draws_more_{self._builder.variable_count}")
        each = self._builder.rows(len(takings), most=0)
        self._builder.add(each, self.takings[takings])
        self._builder.add(each, binary, -self._most[takings])
        some = self._builder.rows(1, least=0)
        self._builder.add(some, self.takings[takings])
        self._builder.add(some, binary, -1)
        return binary


def _rises(shape: Shape) -> Iterator[tuple[Integers, Integers]]:
    """What a batch draws above the least, in layers. Each has the classes that draw it, and amounts as a way has."""
    levels = np.sort(np.maximum(shape.ways, shape.least), axis=0)
    steps = np.diff(levels, axis=0, prepend=shape.least[None])
    layers: dict[tuple[bool, ...], Integers] = defaultdict(lambda: np.zeros_like(shape.least))
    for level, row, slot in np.argwhere(steps).tolist():
        layers[tuple(shape.ways[:, row, slot] >= levels[level, row, slot])][row, slot] += steps[level, row, slot]
    return ((shape.members[np.array(ways)[shape.way_of]], amounts) for ways, amounts in layers.items())
