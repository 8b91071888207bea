"""What the cap or a resource rules out, even for a job that has them to itself, or with no job at all."""

from bisect import bisect_left
from dataclasses import replace
from decimal import Decimal, localcontext

import numpy as np

from ..constraints.initial import initial_of
from ..constraints.meter import caps_by_slot, is_capped
from ..constraints.modes import job_rate
from ..constraints.resources import job_needs, resource_name
from ..constraints.standby import binding_spans
from ..costs.decimals import EXACT, as_decimal
from ..costs.usage import power_usage
from ..fields.scalars import Amount
from ..fields.series import entries_of, spread
from ..instance import Instance
from ..reason import Reason, proof
from ..rules._placement import Measure
from ..rules.classes import job_classes, machine_classes
from ..rules.site_arrays import FIRST_RESOURCE, POWER
from ..words.phrases import joined
from ..words.terms import Terms
from ._earliest import ends_alone
from .capacity import hosts, least_durations, site_arrays, windows
from .limit_names import cap_name, needed_resources, shared_limits


def idle_site_fault(instance: Instance) -> Reason | None:
    """Why not even a schedule of no jobs would do."""
    terms = Terms(instance)
    for machine in _stuck_machines(instance):
        return _no_power_path(instance, machine)
    for slot, room in enumerate(rooms_under_cap(instance) if is_capped(instance) else ()):
        if room is not None and room < 0:
            takes = f"the site takes {terms.amount(power_usage(instance, ()).totals[slot])} with no machine running"
            above = f"above {cap_name(instance, slot, slot + 1)}"
            return proof("base_load_over_cap", f"at {terms.time(slot)} {takes}, {above}; a higher cap would help")
    return None


def _stuck_machines(instance: Instance) -> list[int]:
    """Those that have no path through their power states, even with no job."""
    nowhere = np.full(instance.job_count, -1, np.int32)
    return [machine for _, _, machine in Measure(instance.rules, nowhere, nowhere).faults]


def _no_power_path(instance: Instance, machine: int) -> Reason:
    """The cause is the first hot span or breakdown that the machine cannot keep to, along with those before it."""
    terms, alone = Terms(instance), instance.restricted([], [machine])
    name = terms.machines(machine)
    if _stuck_machines(replace(alone, hot=None, down=None)):
        free = f"{name} is free from {terms.time(initial_of(instance, machine).slot or 0)}"
        cause = f"{free}, too late for it to be off when the prices end; a longer period would help"
        return proof("never_off", cause, machines=[machine])
    spans = sorted((span, key) for key in ("hot", "down") for span in binding_spans(alone, key, 0))

    def is_stuck_with(count: int) -> bool:
        kept = {key: [[span for span, own in spans[:count] if own == key]] for key in ("hot", "down")}
        return bool(_stuck_machines(replace(alone, **kept)))  # type: ignore[arg-type]

    place = bisect_left(range(1, len(spans) + 1), True, key=is_stuck_with)
    _, key = spans[place]
    must = {"hot": "must be hot", "down": "is down"}
    asked = [f"{must[own]} {terms.between(*when)}" for when, own in spans[max(place - 1, 0) : place + 1]]
    cause = f"{name} {joined(asked)}, and has no time to warm up or to cool down for that"
    cure = "a shorter hot span" if key == "hot" else "a later breakdown, or a machine that begins off,"
    return proof("hot_span" if key == "hot" else "breakdown", f"{cause}; {cure} would help", machines=[machine])


def rooms_under_cap(instance: Instance) -> list[Decimal | None]:
    """For each slot, the most that the machines may draw."""
    loads = zip(caps_by_slot(instance), power_usage(instance, ()).totals, strict=True)
    with localcontext(EXACT):
        return [None if cap is None else as_decimal(cap) - load for cap, load in loads]


def site_misfits(instance: Instance, horizon: int) -> list[int]:
    """The jobs that cannot keep within the limits by the horizon."""
    jobs, rows = job_classes(instance), range(len(site_arrays(instance).limits))
    ends = ends_alone(instance.rules, jobs.first, machine_classes(instance).first, rows)
    return np.flatnonzero(ends[jobs.class_of] > horizon).tolist()


def site_misfit(instance: Instance, job: int, horizon: int) -> Reason:
    """For one that would fit without the limits. The cause is found by trying one limit at a time."""
    terms, machines = Terms(instance), machine_classes(instance).first
    begin, end = (int(times[job]) for times in windows(instance, horizon))

    def is_barred_by(row: int) -> bool:
        return bool(ends_alone(instance.rules, np.array([job], np.int32), machines, range(row, row + 1))[0] > horizon)

    if is_barred_by(POWER):
        return proof("job_over_cap", _over_the_cap(instance, job, begin, end), [job])
    resources = needed_resources(instance, [job])
    for resource in resources:
        if is_barred_by(FIRST_RESOURCE + resource):
            cause = _over_capacity(instance, job, resource, begin, end)
            return proof("job_over_resource", cause, [job], resources=[resource])
    limits = joined(shared_limits(instance, resources))
    window = terms.between(begin, end)
    cause = f"{window}, {limits} never have room for {terms.jobs(job)} at the same time; more of one might help"
    return proof("job_over_limits", cause, [job], resources=resources)


def _over_the_cap(instance: Instance, job: int, begin: int, end: int) -> str:
    terms, power = Terms(instance), _least_power(instance, job)
    draws = f"{terms.jobs(job)} draws at least {power}"
    cap = f"{terms.between(begin, end)} {cap_name(instance, begin, end)}"
    rooms = rooms_under_cap(instance)[begin:end]
    most = max(Decimal("inf") if room is None else room for room in rooms)
    if most < as_decimal(power):
        return f"{draws}, and {cap} leaves the machines at most {terms.amount(most)}; a higher cap would help"
    takes = f"takes {terms.length(int(least_durations(instance)[job]))}"
    return f"{draws} and {takes}, and {cap} never leaves it enough for so long when it can run; a higher cap would help"


def _least_power(instance: Instance, job: int) -> Amount:
    """Its highest draw, on the machine where that is least."""
    duration = int(instance.durations[job])
    durations = {mode.machine: mode.duration_for(duration) for mode in instance.entry("modes", job) or ()}
    profiles = {machine: entries_of(job_rate(instance, job, machine)) for machine in hosts(instance, job)}
    return min(max(profile[: durations.get(machine, duration)]) for machine, profile in profiles.items())


def _over_capacity(instance: Instance, job: int, resource: int, begin: int, end: int) -> str:
    terms, duration = Terms(instance), int(least_durations(instance)[job])
    own = [need for need in job_needs(instance, job) if need.resource == resource and need.slots != 0]
    amount = max(
        sum((as_decimal(it.taken) for it in own if it.at == at or it.slots is None), Decimal(0)) for at in (None, "end")
    )
    needs = f"{terms.jobs(job)} needs {terms.amount(amount)} of {resource_name(instance, resource)}"
    window = terms.between(begin, end)
    most = max(spread(instance.entry("resources", resource).capacity, end)[begin:])
    if as_decimal(most) < amount:
        return f"{needs}, which has at most {most} {window}; more of it would help"
    length = terms.length(max(need.slots_in(duration) for need in own))
    never = "there is never enough for so long when it can run"
    return f"{needs} for {length}, and {window} {never}; longer shifts would help"
