"""Spells the batches' arcs of a list out, with one arc for each set of jobs. That is only for a few jobs."""

from collections.abc import Iterator, Sequence
from itertools import groupby, islice
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from ....model.fields.lists import Integers
from ....model.rules.site_arrays import POWER
from ....model.traits import Trait
from ..bound._listing import ArcList
from ..bound.network import Network
from ..search.batch_rows import Contents


class FilledArcs(NamedTuple):
    """Every arc of `listed` has its true cost and uses. `members` has a row of an arc and a job class for each job."""

    listed: ArcList
    members: Integers

    def contents(self, flow: Integers) -> Contents:
        taken = self.members[flow[self.members[:, 0]] > 0].tolist()
        return {arc: [[row[1] for row in rows]] * flow[arc] for arc, rows in groupby(taken, itemgetter(0))}


def filled_arcs(network: Network, listed: ArcList, most_batches: int) -> FilledArcs | None:
    """None if there are more than `most_batches`."""
    is_batch = listed.arcs[:, 5] > len(network.job_counts)
    batches = list(islice(_batches(network, listed.arcs[is_batch]), most_batches + 1))
    if len(batches) > most_batches:
        return None
    kept, uses = listed.arcs[~is_batch], listed.uses[~is_batch[listed.uses[:, 0]]]
    uses[:, 0] = (np.cumsum(~is_batch) - 1)[uses[:, 0]]
    members = [(arc, label) for arc, label in enumerate(kept[:, 5].tolist()) if label < len(network.job_counts)]
    instance, arcs, more_uses = network.instance, [], []
    is_metered = Trait.SHARED_METER in instance.traits
    for index, (arc, jobs) in enumerate(batches, len(kept)):
        cost, own = instance.rules.batch(jobs, int(network.first_machines[arc[0]]), arc[1])
        arcs.append([*arc[:6], cost])
        more_uses += [(index, *use) for use in own if is_metered or use[0] != POWER]
        members += [(index, int(network.class_of_job[job])) for job in jobs]
    filled = listed._replace(arcs=np.vstack((kept, _table(arcs, 7))), uses=np.vstack((uses, _table(more_uses, 5))))
    return FilledArcs(filled, _table(members, 2))


def _table(rows: Sequence[Sequence[int]], width: int) -> Integers:
    return np.array(rows, np.int64).reshape(-1, width)


def _batches(network: Network, arcs: Integers) -> Iterator[tuple[list[int], list[int]]]:
    """Each of those arcs with each set of jobs that it can hold. The jobs of a class stand for one another."""
    candidates = network.knapsacks.candidates(network.knapsacks.shapes_at(arcs[:, 5]), arcs[:, 1])
    by_class = [jobs.tolist() for jobs in np.split(network.jobs, np.cumsum(network.job_counts)[:-1])]
    for index, rows in groupby(candidates.tolist(), itemgetter(0)):
        arc, own = arcs[index].tolist(), sorted(rows, key=itemgetter(4), reverse=True)
        choices = [by_class[job_class][:most] for _, job_class, most, _, _ in own]
        machine = int(network.first_machines[arc[0]])
        for first in range(sum(row[4] for row in own)):
            yield from ((arc, jobs) for jobs in _grown(network, machine, [], choices[first:]))


def _grown(network: Network, machine: int, jobs: list[int], choices: list[list[int]]) -> Iterator[list[int]]:
    """The sets that fit, and add some of the first list of `choices` to the `jobs`, and perhaps of later ones."""
    for count in range(1, len(choices[0]) + 1):
        grown = jobs + choices[0][:count]
        if not network.instance.rules.fits(grown, machine):
            return
        yield grown
        for following in range(1, len(choices)):
            yield from _grown(network, machine, grown, choices[following:])
