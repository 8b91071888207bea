"""Plain reasons why an instance of format 2 has no schedule by a horizon, in a planner's terms. Each is a proof."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from .classes import job_classes, machine_classes
from .instance import Instance
from .rules import covered, spans_of
from .terms import Terms
from .values import Integers, Slots

# The search for an overload tries only the commonest sets of machines and release times.
_MOST_MACHINE_SETS, _MOST_RELEASES = 32, 64


def earliest_ends(instance: Instance) -> Slots:
    """When each job could end if it were the only one. Past the last slot if it fits nowhere."""
    jobs = job_classes(instance)
    return instance.rules.earliest_ends(jobs.first, machine_classes(instance).first)[jobs.class_of]


def least_durations(instance: Instance) -> Integers:
    durations = instance.durations.astype(np.int64)
    for job, modes in enumerate(instance.modes or ()):
        if modes:
            durations[job] = min(mode.duration or durations[job] for mode in modes)
    return durations


def open_slots(instance: Instance, machines: Sequence[int]) -> Integers:
    """For each time, how many slots those machines together are open before it."""
    total = np.zeros(instance.slot_count + 1, np.int64)
    for closed, count in Counter(instance.entry("closed", machine) for machine in machines).items():
        total[1:] += count * np.cumsum(~covered(closed, instance.slot_count))
    return total


def hosts(instance: Instance, job: int) -> Sequence[int]:
    """The machines that can run it."""
    modes = instance.entry("modes", job)
    return range(instance.machine_count) if modes is None else sorted(mode.machine for mode in modes)


def obstacle(instance: Instance, horizon: int) -> str | None:
    """A job that fits nowhere, or else the fewest jobs found that need more time than their machines have."""
    misfits = np.flatnonzero(earliest_ends(instance) > horizon).tolist()
    if misfits:
        others = f"; nor does {Terms(instance).jobs(*misfits[1:])} fit" if len(misfits) == 2 else ""
        others = f"; nor do {Terms(instance).jobs(*misfits[1:])} fit" if len(misfits) > 2 else others
        return _misfit(instance, misfits[0], horizon) + others
    overload = min(_overloads(instance, horizon), key=lambda found: len(found[0]), default=None)
    return overload and crowding(instance, *overload, horizon)


def crowding(instance: Instance, jobs: Sequence[int], machines: Sequence[int], horizon: int) -> str:
    """What some jobs that cannot all be placed need, what their machines have, and what would help."""
    terms, (first, last) = Terms(instance), (ends[jobs] for ends in _windows(instance, horizon))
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


def _windows(instance: Instance, horizon: int) -> tuple[Integers, Integers]:
    """Each job's release, and the time by which it must end."""
    jobs = range(instance.job_count)
    dues = (instance.entry("due", job) if instance.entry("late_costs", job) is None else None for job in jobs)
    first = np.array([instance.entry("release", job) or 0 for job in jobs])
    return np.minimum(first, horizon), np.array([horizon if due is None else min(due, horizon) for due in dues])


def _overloads(instance: Instance, horizon: int) -> Iterator[tuple[list[int], Sequence[int]]]:
    """Energetic reasoning: the jobs that lie within a span and on a set of machines must fit into its open slots."""
    (first, last), durations = _windows(instance, horizon), least_durations(instance)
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


def _misfit(instance: Instance, job: int, horizon: int) -> str:
    """The cause is found by lifting one constraint at a time."""
    terms, machines = Terms(instance), hosts(instance, job)
    if not machines:
        return f"no machine can run {terms.jobs(job)}"
    alone = instance.restricted([job], machines)

    def end_with(**changes: object) -> int:
        return int(earliest_ends(replace(alone, **changes))[0])  # type: ignore[arg-type]

    begin, end = (int(ends[0]) for ends in _windows(alone, horizon))
    takes = f"{terms.jobs(job)} takes {terms.length(int(least_durations(alone)[0]))}"
    where = terms.machines(*machines)
    if (soonest := end_with(due=None)) <= horizon:
        return (
            f"{takes} and can end at {terms.time(soonest)} at the earliest, but is due at {terms.time(end)}; "
            f"a late cost{', or making it pausable,' * (end_with(pausable=[True]) <= end)} would help"
        )
    window = f"between {terms.time(begin)} and {terms.time(horizon)}"
    if end_with(due=None, pausable=[True]) <= horizon:
        closures = (covered(closed, horizon)[begin:] for closed in alone.closed or ())
        longest = max(stop - first for is_closed in closures for first, stop in spans_of(~is_closed))
        if longest < least_durations(alone)[0]:
            return f"{takes}, and the longest open stretch of {where} is {terms.length(longest)}; make it pausable"
        return f"{takes}, and no open stretch of {where} in which it can start is so long; make it pausable"
    if end_with(due=None, unattended=None) <= horizon:
        return f"{takes}, and whenever it could start {window}, nobody attends {where}; longer staffed hours would help"
    if end_with(due=None, standby=None) <= horizon:
        return f"{takes}, which leaves {where} no time to warm up {window}; a longer period would help"
    most = max(int(np.diff(open_slots(alone, [at])[[begin, horizon]])[0]) for at in range(len(machines)))
    cure = "an earlier release or a longer period" if instance.entry("release", job) else "a longer period"
    return f"{takes}, and {window} no machine that can run it has more than {terms.length(most)}; {cure} would help"
