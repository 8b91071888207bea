"""What the cap or a resource rules out, even for a job that has them to itself, or with no job at all."""

from decimal import Decimal, localcontext

import numpy as np

from ..constraints.initial import initial_of
from ..constraints.meter import caps_by_slot, is_capped
from ..constraints.modes import job_rate
from ..constraints.resources import resource_name
from ..costs.decimals import EXACT, as_decimal
from ..costs.usage import power_usage
from ..fields.scalars import Amount
from ..fields.series import entries_of, spread
from ..instance import Instance
from ..rules._placement import Measure
from ..rules.classes import job_classes, machine_classes
from ..rules.site_arrays import FIRST_RESOURCE, POWER
from ..words.phrases import joined
from ..words.terms import Terms
from ._earliest import ends_alone
from .capacity import hosts, least_durations, site_arrays, windows
from .limit_names import cap_name, needed_resources, shared_limits


def idle_site_fault(instance: Instance) -> str | None:
    """Why not even a schedule of no jobs would do."""
    terms = Terms(instance)
    nowhere = np.full(instance.job_count, -1, np.int32)
    for _, _, machine in Measure(instance.rules, nowhere, nowhere).faults:
        free = f"{terms.machines(machine)} is free from {terms.time(initial_of(instance, machine).slot or 0)}"
        return f"{free}, too late for it to be off when the prices end; a longer period would help"
    for slot, room in enumerate(rooms_under_cap(instance) if is_capped(instance) else ()):
        if room is not None and room < 0:
            takes = f"the site takes {terms.amount(power_usage(instance, ()).totals[slot])} with no machine running"
            return f"at {terms.time(slot)} {takes}, above {cap_name(instance, slot, slot + 1)}; a higher cap would help"
    return None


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


def site_misfit(instance: Instance, job: int, horizon: int) -> str:
    """For one that would fit without the limits. The cause is found by trying one limit at a time."""
    terms, machines = Terms(instance), machine_classes(instance).first
    begin, end = (int(times[job]) for times in windows(instance, horizon))

    def is_barred_by(row: int) -> bool:
        return bool(ends_alone(instance.rules, np.array([job], np.int32), machines, range(row, row + 1))[0] > horizon)

    if is_barred_by(POWER):
        return _over_the_cap(instance, job, begin, end)
    for resource in needed_resources(instance, [job]):
        if is_barred_by(FIRST_RESOURCE + resource):
            return _over_capacity(instance, job, resource, begin, end)
    limits = joined(shared_limits(instance, [job]))
    window = terms.between(begin, end)
    return f"{window}, {limits} never have room for {terms.jobs(job)} at the same time; more of one might help"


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
    own = [need for need in instance.entry("needs", job) if need.resource == resource and need.slots != 0]
    amount = sum((as_decimal(need.taken) for need in own), Decimal(0))
    needs = f"{terms.jobs(job)} needs {terms.amount(amount)} of {resource_name(instance, resource)}"
    window = terms.between(begin, end)
    most = max(spread(instance.entry("resources", resource).capacity, end)[begin:])
    if as_decimal(most) < amount:
        return f"{needs}, which has at most {most} {window}; more of it would help"
    length = terms.length(max(need.slots_in(duration) for need in own))
    never = "there is never enough for so long when it can run"
    return f"{needs} for {length}, and {window} {never}; longer shifts would help"
