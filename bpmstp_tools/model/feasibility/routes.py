"""When each job of a site can run at the earliest and must end at the latest, and why an order's steps cannot fit."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..constraints.steps import ANY_WAIT, waits_before
from ..fields.lists import Integers
from ..instance import Instance
from ..rules.classes import job_classes, machine_classes
from ..words.terms import Terms
from ._earliest import times_in_routes
from .capacity import least_durations, most_lengths, site_arrays, windows
from .limit_names import shared_limits

# Longest waits are followed back for so many passes over the jobs, or fewer on a large instance.
_MOST_PASSES, _MOST_VISITS = 1000, 5_000_000


class Earliest(NamedTuple):
    """By job, given its links, the calendars, and the cap and capacities that it would have to itself.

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
    deadlines = windows(instance, horizon)[1]
    deadlines = np.minimum(deadlines, instance.rules.job_rows["latest_start"] + most_lengths(instance))
    if not len(site.links_before):
        return deadlines
    ends, durations = deadlines.tolist(), least_durations(instance).tolist()
    for job in site.order[::-1].tolist():
        for before, waits in waits_before(instance, job).items():
            ends[before] = min(ends[before], ends[job] - durations[job] - waits.shortest)
    return np.maximum(ends, 0)


def route_misfit(instance: Instance, earliest: Earliest, horizon: int) -> str | None:
    """For an instance each of whose jobs fits on its own."""
    site, jobs = site_arrays(instance), instance.rules.job_rows
    ends = site.heads + least_durations(instance)
    deadlines = windows(instance, horizon)[1]
    overruns = np.maximum(ends - deadlines, site.heads - jobs["latest_start"])
    if (overruns > 0).any():
        return _too_long(instance, int(overruns.argmax()), horizon)
    if (earliest.ends > horizon).any():
        return _hindered(instance, _order_of(instance, int(earliest.ends.argmax())), horizon)
    return None


def _too_long(instance: Instance, last: int, horizon: int) -> str:
    """The steps up to the `last` need more time than there is, whatever the machines do."""
    terms, heads, durations = Terms(instance), site_arrays(instance).heads, least_durations(instance)
    chain = _longest_chain(instance, last)
    begin, end = int(heads[chain[0]]), int(windows(instance, horizon)[1][last])
    need = int(heads[last] + durations[last]) - begin
    since = f"the release at {terms.time(begin)}" if begin else terms.time(begin)
    steps = f"{terms.jobs(*chain)} follow one another"
    if begin + need <= end:
        latest = terms.time(instance.entry("latest_start", last))
        starts = f"from {since} the last can start at {terms.time(int(heads[last]))} at the earliest"
        return f"{steps}, and {starts}, after its latest start at {latest}; a later one would help"
    if end < horizon:
        until, cure = f"the due time at {terms.time(end)}", "a late cost on the last"
    else:
        until, cure = terms.time(end), "a longer period"
    has = f"between {since} and {until} they have only {terms.length(max(end - begin, 0))}"
    cures = " or ".join(["an earlier release"] * bool(begin) + [cure])
    return f"{steps} and need {terms.length(need)} with their waits, and {has}; {cures} would help"


def _longest_chain(instance: Instance, last: int) -> list[int]:
    """The steps that make its earliest start what it is, and itself."""
    heads, durations = site_arrays(instance).heads.tolist(), least_durations(instance).tolist()
    chain = [last]
    while heads[chain[-1]] > (instance.entry("release", chain[-1]) or 0):
        links = waits_before(instance, chain[-1])
        chain.append(max((heads[job] + durations[job] + waits.shortest, job) for job, waits in links.items())[1])
    return chain[::-1]


def _order_of(instance: Instance, job: int) -> list[int]:
    """All the jobs that links lead to from it, each after those that it follows."""
    site = site_arrays(instance)
    found, waiting = {job}, [job]
    while waiting:
        own = waiting.pop()
        for first, links in (site.first_before, site.links_before), (site.first_after, site.links_after):
            others = set(links["job"][first[own] : first[own + 1]].tolist()) - found
            found |= others
            waiting += others
    return [own for own in site.order.tolist() if own in found]


def _hindered(instance: Instance, jobs: Sequence[int], horizon: int) -> str:
    """The steps of one order would fit if nothing held them up."""
    terms = Terms(instance)
    releases, deadlines = (times[jobs] for times in windows(instance, horizon))
    ends = site_arrays(instance).heads[jobs] + least_durations(instance)[jobs]
    begin, end = int(releases.min()), int(deadlines.max())
    causes = shared_limits(instance, jobs)
    if any(instance.closed or ()) or any(instance.unattended or ()):
        causes.append("the machines' hours")
    if any(instance.standby or ()) or any(instance.initial or ()):
        causes.append("when the machines are ready")
    cures = ["a late cost" if (deadlines < horizon).any() else "a longer period"]
    if has_longest_waits(instance, jobs):
        causes.append("their longest waits")
        cures.append("a longer max_wait")
    need = f"need {terms.length(int(ends.max()) - begin)} between {terms.time(begin)} and {terms.time(end)}"
    fit = f"they cannot fit, given {' and '.join(causes) or 'their own times'}"
    return f"{terms.jobs(*jobs)} are the steps of one order and {need}, but {fit}; {' or '.join(cures)} might help"


def has_longest_waits(instance: Instance, jobs: Sequence[int]) -> bool:
    return any(waits.longest < ANY_WAIT for job in jobs for waits in waits_before(instance, job).values())
