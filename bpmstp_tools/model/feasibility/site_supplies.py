"""What the cap and the resources offer over time, and what the jobs need of it. All is judged by the loose limits."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate

import numpy as np

from ..constraints.meter import is_capped
from ..constraints.resources import job_needs, resource_name
from ..fields.lists import Integers
from ..fields.series import spread
from ..instance import Instance
from ..reason import Reason, proof
from ..rules.layout import NOT_GIVEN, Rows
from ..rules.site_arrays import FIRST_RESOURCE, POWER
from ..words.terms import Terms
from .capacity import Amounts, least_durations, least_over_modes, least_shares, least_work, site_arrays
from .limit_names import cap_name, in_full_loads
from .routes import earliest_times, route_deadlines
from .site_misfits import rooms_under_cap
from .supply import Supply


def site_supplies(instance: Instance) -> Iterator[Supply]:
    """The supplies of the cap and of each resource. Every job must have a machine that can run it."""
    if is_capped(instance):
        rooms = np.maximum(site_arrays(instance).rooms[POWER], 0)
        yield _places_under_cap(instance, rooms)
        yield _energy_under_cap(instance, rooms)
    yield from _resources(instance)


def _supply(jobs: Integers, needs: Amounts, by_slot: Integers, explain: Callable[[list[int], int], Reason]) -> Supply:
    """Build a Supply. Each slot's offer is cut to what all the jobs need, which keeps the sums small."""
    offered = list(accumulate(np.minimum(by_slot, math.ceil(needs.sum().item())).tolist(), initial=0))
    sums = np.array(offered, np.int64 if offered[-1] < 2**62 else object)
    return Supply(jobs, needs, sums.__getitem__, explain)


def _span(instance: Instance, jobs: Sequence[int], horizon: int) -> tuple[int, int]:
    begin = int(earliest_times(instance).starts[jobs].min())
    return begin, max(int(route_deadlines(instance, horizon)[jobs].max()), begin)


def _more_time(end: int, horizon: int) -> str:
    return "a longer period" if end == horizon else "more time for one of them"


def _least_rates(instance: Instance, rows: Rows) -> Integers:
    """For each job or mode of the rules, the least that it draws in a slot."""
    rates: Integers = rows["rate"].copy()
    for index in np.flatnonzero(rows["profile"] != NOT_GIVEN).tolist():
        rates[index] = min(rate for _, rate in instance.rules.pieces(rows["profile"][index], rows["duration"][index]))
    return rates


def _places_under_cap(instance: Instance, rooms: Integers) -> Supply:
    """How many machines can work at once, if each draws the least that any job does on it."""
    rules = instance.rules
    anywhere = rules.job_rows[rules.job_rows["mode_count"] == NOT_GIVEN]
    own_rates = _least_rates(instance, anywhere)
    no_job = rooms.max() + 1
    least = np.full(instance.machine_count, own_rates[own_rates != NOT_GIVEN].min(initial=no_job))
    if (own_rates == NOT_GIVEN).any():
        least = np.minimum(least, rules.machine_rows["rate"])
    np.minimum.at(least, rules.mode_rows["machine"], _least_rates(instance, rules.mode_rows))
    together = [total for total in accumulate(sorted(least.tolist())) if total < no_job]
    places = np.searchsorted(together, rooms, "right")
    explain = partial(_too_few_places, instance, places)
    return _supply(np.arange(instance.job_count), least_work(instance), places, explain)


def _too_few_places(instance: Instance, places: Integers, jobs: list[int], horizon: int) -> Reason:
    terms, (begin, end) = Terms(instance), _span(instance, jobs, horizon)
    need = terms.length(float(least_work(instance)[jobs].sum())) + in_full_loads(instance)
    cap = cap_name(instance, begin, end)
    at_once = f"at most {places[begin:end].max(initial=0)} can run at a time"
    have = terms.length(int(places[begin:end].sum()))
    cause = (
        f"{terms.jobs_that(jobs, 'need')} {need} {terms.between(begin, end)}, and under {cap} "
        f"{at_once}, which gives only {have}; a higher cap or {_more_time(end, horizon)} would help"
    )
    return proof("cap_shortage", cause, jobs)


def _energies(instance: Instance, rows: Rows, machine_rate: int) -> Integers:
    """For each job or mode of the rules, what it draws in all its slots. One that is longer than the period is cut."""
    rates = np.where(rows["rate"] == NOT_GIVEN, machine_rate, rows["rate"])
    energies: Integers = rates * np.minimum(rows["duration"], instance.slot_count)
    for index in np.flatnonzero((rows["profile"] != NOT_GIVEN) & (rows["duration"] <= instance.slot_count)).tolist():
        energies[index] = _area(instance.rules.pieces(rows["profile"][index], rows["duration"][index]))
    return energies


def _area(profile: Iterable[tuple[int, int]]) -> int:
    area = first = 0
    for end, rate in profile:
        area += rate * (end - first)
        first = end
    return area


def _energy_under_cap(instance: Instance, rooms: Integers) -> Supply:
    rules = instance.rules
    needs = _energies(instance, rules.job_rows, rules.machine_rows["rate"].min())
    if (has_modes := rules.job_rows["mode_count"] > 0).any():
        needs[has_modes] = least_over_modes(instance, _energies(instance, rules.mode_rows, 0))
    shares = needs * least_shares(instance)
    return _supply(np.arange(instance.job_count), shares, rooms, partial(_too_little_energy, instance, shares))


def _too_little_energy(instance: Instance, needs: Amounts, jobs: list[int], horizon: int) -> Reason:
    terms, (begin, end) = Terms(instance), _span(instance, jobs, horizon)
    cap = cap_name(instance, begin, end)
    need = terms.energy(float(needs[jobs].sum().item() * instance.scaled.units.power)) + in_full_loads(instance)
    have = terms.energy(float(sum(room or 0 for room in rooms_under_cap(instance)[begin:end])))
    cause = (
        f"{terms.jobs_that(jobs, 'draw')} at least {need} {terms.between(begin, end)}, and {cap} "
        f"leaves the machines only {have}; a higher cap or {_more_time(end, horizon)} would help"
    )
    return proof("cap_shortage", cause, jobs)


def _resources(instance: Instance) -> Iterator[Supply]:
    rows, durations = instance.rules.job_rows, least_durations(instance).tolist()
    needs: dict[int, dict[int, int]] = defaultdict(lambda: defaultdict(int))
    for job in np.flatnonzero(rows["need_count"]).tolist():
        for row, amount, slots in instance.rules.needs(rows["first_need"][job], rows["need_count"][job]):
            needs[row][job] += amount * min(slots, durations[job])
    rooms, shares = site_arrays(instance).rooms, least_shares(instance)
    for row, by_job in needs.items():
        jobs = np.array(list(by_job))
        explain = partial(_too_few_hours, instance, row - FIRST_RESOURCE)
        yield _supply(jobs, np.array(list(by_job.values())) * shares[jobs], rooms[row], explain)


def _too_few_hours(instance: Instance, resource: int, jobs: list[int], horizon: int) -> Reason:
    terms, (begin, end) = Terms(instance), _span(instance, jobs, horizon)
    durations, shares = least_durations(instance).tolist(), least_shares(instance).tolist()
    own = [(job, need) for job in jobs for need in job_needs(instance, job) if need.resource == resource]
    need = terms.length(sum(need.taken * need.slots_in(durations[job]) * shares[job] for job, need in own))
    have = terms.length(sum(spread(instance.entry("resources", resource).capacity, end)[begin:]))
    cause = (
        f"{terms.jobs_that(jobs, 'need')} {need} of {resource_name(instance, resource)}{in_full_loads(instance)} "
        f"{terms.between(begin, end)}, and it has only {have}; more of it or {_more_time(end, horizon)} would help"
    )
    return proof("resource_shortage", cause, jobs, resources=[resource])
