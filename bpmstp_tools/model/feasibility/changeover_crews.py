"""A crew that has too few hours for the changeovers that no order of the jobs can avoid."""

from bisect import bisect_left
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ..constraints.changeovers import Matrix
from ..constraints.initial import initial_of
from ..constraints.resources import resource_name
from ..fields.series import spread
from ..instance import Instance
from ..reason import Reason, proof
from ..scaling.limits import as_shown
from ..words.phrases import counted
from ..words.terms import Terms


class CrewWork(NamedTuple):
    """The unavoidable `changeovers` take `need` of a resource. `offered[t]` is its capacity summed before slot t."""

    resource: int
    changeovers: int
    need: Fraction
    offered: list[Fraction]

    @property
    def least_makespan(self) -> int:
        """One slot after the resource can have done the changeovers, as a job follows the last of them."""
        return bisect_left(self.offered, self.need) + 1


def crew_work(instance: Instance) -> Iterator[CrewWork]:
    """The unavoidable changeover work of each resource that the changeovers of every machine need."""
    machines = range(instance.machine_count)
    needs = [instance.entry("changeover_needs", machine) or () for machine in machines]
    if not all(needs) or not all(instance.entry("changeovers", machine) for machine in machines):
        return
    lengths = _unavoidable_lengths(instance)
    for resource in sorted(set.intersection(*({need.resource for need in own} for own in needs))):
        amount = min(sum(as_shown(need.taken) for need in own if need.resource == resource) for own in needs)
        capacities = map(as_shown, spread(instance.entry("resources", resource).capacity, instance.slot_count))
        offered = list(accumulate(capacities, initial=Fraction(0)))
        yield CrewWork(resource, len(lengths), Fraction(amount) * sum(lengths), offered)


def crew_shortage(instance: Instance, horizon: int) -> Reason | None:
    work = next((work for work in crew_work(instance) if work.least_makespan > horizon), None)
    if work is None:
        return None
    terms = Terms(instance)
    need = f"{terms.length(float(work.need))} of {resource_name(instance, work.resource)}"
    have = f"{terms.length(float(work.offered[horizon - 1]))} before {terms.time(horizon - 1)}"
    cause = (
        f"the families take at least {counted(work.changeovers, 'changeover')}, which need {need}, "
        f"and it has only {have}; more of it or a longer period would help"
    )
    return proof("changeover_shortage", cause, resources=[work.resource])


def _unavoidable_lengths(instance: Instance) -> list[int]:
    """The shortest changeover into each family, except for one family a machine, with which it may begin."""
    first_families = [initial_of(instance, machine).family for machine in range(instance.machine_count)]
    families = set(instance.families or ()) - set(first_families)
    by_matrix = [_shortest_into(matrix) for matrix in set(filter(None, instance.changeovers or ()))]
    lengths = sorted((min(shortest[family] for shortest in by_matrix) for family in families), reverse=True)
    return [length for length in lengths[first_families.count(None) :] if length]


def _shortest_into(matrix: Matrix) -> list[int]:
    """The shortest changeover into each family from any other."""
    lengths = np.array(matrix)
    np.fill_diagonal(lengths, lengths.max())
    shortest: list[int] = lengths.min(axis=0).tolist()
    return shortest
