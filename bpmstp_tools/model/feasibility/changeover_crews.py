"""A crew that has too few hours for the changeovers that no order of the jobs can avoid."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from ..constraints.changeovers import Matrix
from ..constraints.initial import initial_of
from ..constraints.resources import resource_name
from ..fields.series import spread
from ..instance import Instance
from ..scaling.limits import as_shown
from ..words.phrases import counted
from ..words.terms import Terms


def crew_shortages(instance: Instance, horizon: int) -> Iterator[str]:
    """Each family takes a changeover, but for the one that each machine begins with."""
    machines = range(instance.machine_count)
    if not all(instance.entry("changeovers", machine) for machine in machines) or not instance.families:
        return
    needs = [instance.entry("changeover_needs", machine) or () for machine in machines]
    for resource in sorted(set.intersection(*({need.resource for need in own} for own in needs))):
        amount = min(sum(as_shown(need.taken) for need in own if need.resource == resource) for own in needs)
        lengths = _unavoidable_lengths(instance)
        need = Fraction(amount) * sum(lengths)
        have = sum(map(as_shown, spread(instance.entry("resources", resource).capacity, horizon)))
        if need > have:
            terms = Terms(instance)
            yield (
                f"the families take at least {counted(len(lengths), 'changeover')}, with {terms.length(float(need))} of "
                f"{resource_name(instance, resource)}, which has only {terms.length(float(have))} by "
                f"{terms.time(horizon)}; more of it or a longer period would help"
            )


def _unavoidable_lengths(instance: Instance) -> list[int]:
    first_families = [initial_of(instance, machine).family for machine in range(instance.machine_count)]
    families = set(instance.families or ()) - set(first_families)
    by_matrix = [_shortest_into(matrix) for matrix in set(filter(None, instance.changeovers or ()))]
    lengths = sorted((min(shortest[family] for shortest in by_matrix) for family in families), reverse=True)
    return [length for length in lengths[first_families.count(None) :] if length]


def _shortest_into(matrix: Matrix) -> list[int]:
    """For each family, from any other."""
    lengths = np.array(matrix)
    np.fill_diagonal(lengths, lengths.max())
    shortest: list[int] = lengths.min(axis=0).tolist()
    return shortest
