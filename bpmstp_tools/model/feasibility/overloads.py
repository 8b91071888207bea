"""Jobs that together need more time than their machines have."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..fields.lists import Integers
from ..instance import Instance
from ..rules.layout import Flags
from ..words.terms import Terms
from .capacity import least_durations, least_over_modes, open_between, open_slots, windows

# The search for an overload tries only the commonest sets of machines and release times.
_MOST_MACHINE_SETS, _MOST_RELEASES = 32, 64


class Overload(NamedTuple):
    """The `jobs` can only run on the `machines`, which are not open long enough for them."""

    jobs: Integers
    machines: list[int]


def overloads(instance: Instance, horizon: int) -> Iterator[Overload]:
    """Energetic reasoning: the jobs that lie within a span and on a set of machines must fit into its open slots."""
    releases, deadlines = windows(instance, horizon)
    durations = least_durations(instance)
    longest_first = np.argsort(-durations, kind="stable")
    commonest = Counter(releases.tolist()).most_common(_MOST_RELEASES)
    begins = np.array(list({0, *(release for release, _ in commonest)}))
    for machines in map(sorted, _machine_sets(instance)):
        jobs = longest_first[_runs_only_on(instance, machines)[longest_first]]
        own_releases, own_durations = releases[jobs], durations[jobs]
        # The need rises only at a deadline, so an overload shows first at one.
        ends, end_of = np.unique(deadlines[jobs], return_inverse=True)
        open_by_end = open_slots(instance, machines, ends)
        for begin, open_by_begin in zip(begins, open_slots(instance, machines, begins), strict=True):
            is_released_later = own_releases >= begin
            need = np.cumsum(np.bincount(end_of, own_durations * is_released_later, len(ends)))
            offered = np.maximum(open_by_end - open_by_begin, 0)
            if (is_overloaded := need > offered).any():
                end = is_overloaded.argmax()
                inside = jobs[is_released_later & (end_of <= end)]
                fitting = np.searchsorted(np.cumsum(durations[inside]), offered[end], "right")
                yield Overload(np.sort(inside[: fitting + 1]), machines)


def crowding(instance: Instance, jobs: Sequence[int], machines: Sequence[int], horizon: int) -> str:
    """What some jobs that cannot all be placed need, what their machines have, and what would help."""
    terms = Terms(instance)
    releases, deadlines = (times[jobs] for times in windows(instance, horizon))
    begin, end = int(releases.min()), int(deadlines.max())
    need = int(least_durations(instance)[jobs].sum())
    have = open_between(instance, machines, begin, end)
    cures = []
    if (deadlines < horizon).any():
        cures.append("a late cost on one of them")
    if need <= have and _pausing_could_help(instance, jobs, machines):
        cures.append("pausable jobs")
    if end == horizon:
        cures.append("a longer period")
    cure = " or ".join([*cures, "more machine hours"])
    needs = f"{terms.jobs(*jobs)} need {terms.length(need)} between {terms.time(begin)} and {terms.time(end)}"
    has = f"{terms.machines(*machines)} {'has' if len(machines) == 1 else 'have'}"
    if need > have:
        return f"{needs}, and {has} only {terms.length(have)}; {cure} would help"
    return f"{needs}, and {has} {terms.length(have)}, but in no order do they all fit; {cure} might help"


def _pausing_could_help(instance: Instance, jobs: Sequence[int], machines: Sequence[int]) -> bool:
    closes = any(instance.machine_at(machine).calendar.closed for machine in machines)
    return closes and not all(instance.job_at(job).is_pausable for job in jobs)


def _machine_sets(instance: Instance) -> set[frozenset[int]]:
    """All machines, and the commonest sets that jobs can run on."""
    everything = frozenset(range(instance.machine_count))
    listed = [tuple([mode.machine for mode in modes or ()]) for modes in instance.modes or ()]
    counts: Counter[frozenset[int]] = Counter()
    for machines, count in Counter(listed).items():
        counts[frozenset(machines) or everything] += count
    return {everything, *(machines for machines, _ in counts.most_common(_MOST_MACHINE_SETS))}


def _runs_only_on(instance: Instance, machines: list[int]) -> Flags:
    """For each job, whether it can run on no other machine."""
    if len(machines) == instance.machine_count:
        return np.ones(instance.job_count, np.bool_)
    is_member = np.zeros(instance.machine_count, np.int64)
    is_member[machines] = 1
    is_confined = np.zeros(instance.job_count, np.bool_)
    has_modes = instance.rules.job_rows["mode_count"] > 0
    is_confined[has_modes] = least_over_modes(instance, is_member[instance.rules.mode_rows["machine"]])
    return is_confined
