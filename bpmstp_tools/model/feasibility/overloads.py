"""Jobs that together need more time than their machines have."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from ..instance import Instance
from ..reason import Reason, proof
from ..rules.layout import Flags
from ..traits import Trait
from ..words.phrases import joined
from ..words.terms import Terms
from .capacity import least_over_modes, least_work, open_between, open_slots, windows
from .limit_names import in_full_loads, needed_resources, power_spans, shared_limits
from .routes import earliest_times, has_longest_waits, route_deadlines
from .supply import Supply

# Only the commonest sets of machines are tried.
_MOST_MACHINE_SETS = 32


def machine_supplies(instance: Instance) -> Iterator[Supply]:
    """The open slots of a set of machines, for the jobs that can run on no other."""
    work = least_work(instance)
    for machines in map(sorted, _machine_sets(instance)):
        jobs = np.flatnonzero(_runs_only_on(instance, machines))
        explain = partial(_crowding_on, instance, machines)
        yield Supply(jobs, work[jobs], partial(open_slots, instance, machines), explain)


def _crowding_on(instance: Instance, machines: Sequence[int], jobs: Sequence[int], horizon: int) -> Reason:
    return crowding(instance, jobs, machines, horizon)


def crowding(instance: Instance, jobs: Sequence[int], machines: Sequence[int], horizon: int) -> Reason:
    """What some jobs that cannot all be placed need, what their machines have, and what would help."""
    terms = Terms(instance)
    releases, deadlines = (times[jobs] for times in windows(instance, horizon))
    is_due = (deadlines < horizon).any()
    if instance.rules.site_arrays:
        releases = np.minimum(earliest_times(instance).starts[jobs], horizon)
        deadlines = route_deadlines(instance, horizon)[jobs]
    begin = int(releases.min())
    end = max(int(deadlines.max()), begin)
    need = float(least_work(instance)[jobs].sum())
    have = open_between(instance, machines, begin, end)
    cures = []
    if is_due:
        cures.append("a late cost on one of them")
    if any(instance.entry("latest_start", job) is not None for job in jobs):
        cures.append("a later latest start")
    if need <= have and _pausing_could_help(instance, jobs, machines):
        cures.append("pausable jobs")
    if end == horizon or (instance.follows and not is_due):
        cures.append("a longer period")
    cure = " or ".join([*cures, "more machine hours"])
    needs = f"{terms.jobs_that(jobs, 'need')} {terms.length(need)}{in_full_loads(instance)} {terms.between(begin, end)}"
    if any(instance.rules.job_rows["step"][jobs]):
        needs += ", as the other steps of their orders leave them"
    has = f"{terms.machines(*machines)} {'has' if len(machines) == 1 else 'have'}"
    if need > have:
        broken = [machine for machine in machines if instance.entry("down", machine)]
        given = f", given the breakdowns of {terms.machines(*broken)}" if broken else ""
        cause = f"{needs}, and {has} only {terms.length(have)}{given}; {cure} would help"
        return proof("machine_shortage", cause, jobs, machines)
    resources = needed_resources(instance, jobs, with_changeovers=True)
    limits = shared_limits(instance, resources) if instance.traits & Trait.TIED else []
    limits += power_spans(instance, machines)
    if has_longest_waits(instance, jobs):
        limits.append("their longest waits")
    fit = "in no order do they all fit"
    if limits:
        fit, cure = f"{fit}, given {joined(limits)}", f"raising such a limit, or {cure}"
    cause = f"{needs}, and {has} {terms.length(have)}, but {fit}; {cure} might help"
    return proof("conflict", cause, jobs, machines, resources)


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
