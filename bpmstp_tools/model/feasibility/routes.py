"""When each job of a site can run at the earliest and must end at the latest, and why an order's steps cannot fit."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..constraints.meter import is_capped
from ..constraints.resources import resource_name
from ..constraints.steps import ANY_WAIT, waits_before
from ..fields.lists import Integers
from ..instance import Instance
from ..reason import Reason, proof
from ..rules.classes import job_classes, machine_classes
from ..words.phrases import joined
from ..words.terms import Terms
from ._earliest import times_in_routes
from .capacity import least_durations, most_lengths, site_arrays, windows
from .limit_names import cap_name, needed_resources

# Maximum time lags are propagated for at most this many passes over the jobs, or fewer on a large instance.
_MOST_PASSES, _MOST_VISITS = 1000, 5_000_000


class Earliest(NamedTuple):
    """Each job's earliest start and end, given its links, the calendars, and the cap and resources all to itself.

    If a job fits nowhere, its times are past the slots, and those of others may be too early.
    """

    starts: Integers
    ends: Integers


def earliest_times(instance: Instance) -> Earliest:
    classes, order = job_classes(instance), site_arrays(instance).order
    first_of = classes.first[classes.class_of]
    jobs = order[first_of[order] == order]
    passes = min(_MOST_PASSES, _MOST_VISITS // max(len(jobs), 1))
    starts, ends = times_in_routes(instance.rules, jobs, machine_classes(instance).first, passes)
    return Earliest(starts[first_of].astype(np.int64), ends[first_of].astype(np.int64))


def route_deadlines(instance: Instance, horizon: int) -> Integers:
    """When each job must end, for itself and for the steps that follow it."""
    site = site_arrays(instance)
    by_latest_start = instance.rules.job_rows["latest_start"] + most_lengths(instance)
    deadlines: Integers = np.minimum(windows(instance, horizon)[1], by_latest_start)
    if not len(site.links_before):
        return deadlines
    ends, durations = deadlines.tolist(), least_durations(instance).tolist()
    for job in site.order[::-1].tolist():
        for before, waits in waits_before(instance, job).items():
            ends[before] = min(ends[before], ends[job] - durations[job] - waits.shortest)
    return np.array(ends, np.int64).clip(0)


def route_misfit(instance: Instance, earliest: Earliest, horizon: int) -> Reason | None:
    """Explain why an order's steps cannot fit, or return None. Each job must be known to fit on its own."""
    site, jobs = site_arrays(instance), instance.rules.job_rows
    ends = site.heads + least_durations(instance)
    deadlines = windows(instance, horizon)[1]
    overruns = np.maximum(ends - deadlines, site.heads - jobs["latest_start"])
    if (overruns > 0).any():
        return _too_long(instance, int(overruns.argmax()), horizon)
    if (earliest.ends > horizon).any():
        return _hindered(instance, _order_of(instance, int(earliest.ends.argmax())), horizon)
    return None


def _too_long(instance: Instance, last: int, horizon: int) -> Reason:
    """Explain that the steps up to `last` need more time than there is, whatever the machines do."""
    terms, heads, durations = Terms(instance), site_arrays(instance).heads, least_durations(instance)
    chain = _longest_chain(instance, last)
    begin, end = int(heads[chain[0]]), int(windows(instance, horizon)[1][last])
    need = int(heads[last] + durations[last]) - begin
    since = f"the release at {terms.time(begin)}" if begin else terms.time(begin)
    steps = f"{terms.jobs(*chain)} follow one another"
    if begin + need <= end:
        latest = terms.time(instance.entry("latest_start", last))
        starts = f"from {since} the last can start at {terms.time(int(heads[last]))} at the earliest"
        cause = f"{steps}, and {starts}, after its latest start at {latest}; a later one would help"
        return proof("order_too_long", cause, chain)
    if end < horizon:
        until, cure = f"the due time at {terms.time(end)}", "a late cost on the last"
    else:
        until, cure = terms.time(end), "a longer period"
    has = f"between {since} and {until} they have only {terms.length(max(end - begin, 0))}"
    cures = " or ".join(["an earlier release"] * bool(begin) + [cure])
    cause = f"{steps} and need {terms.length(need)} with their waits, and {has}; {cures} would help"
    return proof("order_too_long", cause, chain)


def _longest_chain(instance: Instance, last: int) -> list[int]:
    """The critical path to the job `last`: the steps that set its earliest start, and then the job itself."""
    heads, durations = site_arrays(instance).heads.tolist(), least_durations(instance).tolist()
    chain = [last]
    while heads[chain[-1]] > (instance.entry("release", chain[-1]) or 0):
        links = waits_before(instance, chain[-1])
        chain.append(max((heads[job] + durations[job] + waits.shortest, job) for job, waits in links.items())[1])
    return chain[::-1]


def _order_of(instance: Instance, job: int) -> list[int]:
    """The job and all that precedences link it to, in topological order."""
    site = site_arrays(instance)
    found, waiting = {job}, [job]
    while waiting:
        own = waiting.pop()
        for first, links in (site.first_before, site.links_before), (site.first_after, site.links_after):
            others = set(links["job"][first[own] : first[own + 1]].tolist()) - found
            found |= others
            waiting += others
    return [own for own in site.order.tolist() if own in found]


class _Hindrance(NamedTuple):
    """What may hold up an order, its cure, and the keys of an instance without it."""

    name: str
    cure: str
    lifted: dict[str, Any]
    resources: Sequence[int] = ()


def _hindered(instance: Instance, jobs: Sequence[int], horizon: int) -> Reason:
    """Explain what holds up an order that would otherwise fit, by lifting one constraint at a time."""
    terms, order = Terms(instance), instance.restricted(jobs, range(instance.machine_count))
    releases, deadlines = windows(order, horizon)
    begin, end = int(releases.min()), int(deadlines.max())
    length = int((site_arrays(order).heads + least_durations(order)).max()) - begin
    suspects = list(_hindrances(order))
    causes = [one for one in suspects if earliest_times(replace(order, **one.lifted)).ends.max() <= horizon]
    cures = [one.cure for one in causes] + ["a late cost" if (deadlines < horizon).any() else "a longer period"]
    given = joined([one.name for one in causes or suspects] or ["their own times"])
    need = f"need {terms.length(length)} {terms.between(begin, end)}"
    cure = f"{joined(cures, 'or')} {'would' if causes else 'might'} help"
    cause = f"{terms.jobs(*jobs)} are the steps of one order and {need}, but they cannot fit, given {given}; {cure}"
    resources = [resource for one in causes or suspects for resource in one.resources]
    return proof("order_hindered", cause, jobs, resources=resources)


def _hindrances(order: Instance) -> Iterator[_Hindrance]:
    jobs = range(order.job_count)
    if is_capped(order):
        yield _Hindrance(cap_name(order), "a higher cap", {"cap": None})
    if resources := needed_resources(order, jobs):
        names = joined([resource_name(order, resource) for resource in resources])
        yield _Hindrance(names, "more of what they need", {"needs": None, "family_needs": None}, resources)
    if any(order.closed or ()) or any(order.unattended or ()):
        yield _Hindrance("the machines' hours", "longer hours", {"closed": None, "unattended": None})
    if any(order.down or ()):
        yield _Hindrance("the machines' breakdowns", "a shorter breakdown", {"down": None})
    if any(order.standby or ()) or any(order.initial or ()):
        yield _Hindrance("when the machines are ready", "a machine ready sooner", {"standby": None, "initial": None})
    if has_longest_waits(order, jobs):
        follows = [links and [link._replace(max_wait=None) for link in links] for links in order.follows or ()]
        yield _Hindrance("their longest waits", "a longer max_wait", {"follows": follows})


def has_longest_waits(instance: Instance, jobs: Sequence[int]) -> bool:
    return any(waits.longest < ANY_WAIT for job in jobs for waits in waits_before(instance, job).values())
