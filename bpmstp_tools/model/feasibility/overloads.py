"""Jobs that together need more time than their machines have."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from ..instance import Instance
from ..words.terms import Terms
from .capacity import least_durations, open_slots, windows

# The search for an overload tries only the commonest sets of machines and release times.
_MOST_MACHINE_SETS, _MOST_RELEASES = 32, 64


def overloads(instance: Instance, horizon: int) -> Iterator[tuple[list[int], Sequence[int]]]:
    """Energetic reasoning: the jobs that lie within a span and on a set of machines must fit into its open slots."""
    (first, last), durations = windows(instance, horizon), least_durations(instance)
    everything = frozenset(range(instance.machine_count))
    allowed = [frozenset(mode.machine for mode in modes) if modes else everything for modes in instance.modes or ()]
    for machines in {everything, *(common for common, _ in Counter(allowed).most_common(_MOST_MACHINE_SETS))}:
        is_bound = np.array([own is everything is machines or own <= machines for own in allowed] or [True])
        offered = open_slots(instance, sorted(machines))[: horizon + 1]
        for begin in {0, *(release for release, _ in Counter(first.tolist()).most_common(_MOST_RELEASES))}:
            inside = np.flatnonzero(is_bound & (first >= begin))
            need = np.cumsum(np.bincount(last[inside], durations[inside], horizon + 1))
            if len(ends := np.flatnonzero(need > np.maximum(offered - offered[begin], 0))):
                inside = inside[last[inside] <= ends[0]]
                longest = inside[np.argsort(-durations[inside], kind="stable")]
                count = np.searchsorted(np.cumsum(durations[longest]), offered[ends[0]] - offered[begin], "right")
                yield sorted(longest[: count + 1].tolist()), sorted(machines)


def crowding(instance: Instance, jobs: Sequence[int], machines: Sequence[int], horizon: int) -> str:
    """What some jobs that cannot all be placed need, what their machines have, and what would help."""
    terms, (first, last) = Terms(instance), (ends[jobs] for ends in windows(instance, horizon))
    begin, end = int(first.min()), int(last.max())
    need, offered = int(least_durations(instance)[jobs].sum()), open_slots(instance, machines)
    have = int(offered[end] - offered[begin])
    owner = f"{terms.machines(*machines)} {'has' if len(machines) == 1 else 'have'}"
    figures = f"{terms.jobs(*jobs)} need {terms.length(need)} between {terms.time(begin)} and {terms.time(end)}"
    cures = ["a late cost on one of them"] * bool((last < horizon).any())
    if need <= have:
        is_closed = any(instance.entry("closed", machine) for machine in machines)
        cures += ["pausable jobs"] * (is_closed and not all(instance.entry("pausable", job) for job in jobs))
    cures += ["a longer period"] * (end == horizon) + ["more machine hours"]
    verdict = f"only {terms.length(have)}" if need > have else f"{terms.length(have)}, but in no order do they all fit"
    return f"{figures}, and {owner} {verdict}; {' or '.join(cures)} {'would' if need > have else 'might'} help"
