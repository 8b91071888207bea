"""The peer: one horizon by OR-Tools CP-SAT. Reads a plant or a site, and writes it with the best schedule found.

It is a process of its own, as OR-Tools brings a build of HiGHS that cannot be loaded beside highspy's.
"""

import sys
from argparse import ArgumentParser
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from bpmstp_tools import Front, Instance, Schedule, read_records, write_records
from bpmstp_tools.model.constraints.steps import waits_before
from bpmstp_tools.model.fields.scalars import thread_count
from bpmstp_tools.model.rules._rules import Fault
from bpmstp_tools.model.rules.site_arrays import POWER
from bpmstp_tools.model.scaling.limits import NO_LIMIT
from bpmstp_tools.model.traits import Trait


class Choice(NamedTuple):
    """One way to run a job. Its start and end are numbers or variables."""

    is_chosen: Any
    machine: int
    start: Any
    end: Any


class Limit(NamedTuple):
    """In each slot of `taken`, that and what the jobs take of the row add up to at most `top`, perhaps a variable."""

    row: int
    top: Any
    taken: dict[int, int]


class Starts(NamedTuple):
    """Where one job may start on one machine, with the end and the cost of each start."""

    machine: int
    starts: list[int]
    ends: list[int]
    costs: list[int]


def allowed_starts(instance: Instance, job: int, horizon: int) -> Iterator[Starts]:
    starts = np.arange(horizon, dtype=np.int32)
    for machine in range(instance.machine_count):
        faults, ends, costs = instance.rules.runs(np.full_like(starts, job), np.full_like(starts, machine), starts)
        if (fits := (faults == Fault.ALLOWED) & (ends <= horizon)).any():
            yield Starts(machine, starts[fits].tolist(), ends[fits].tolist(), costs[fits].tolist())


def uses(instance: Instance, job: int, machine: int) -> Iterator[tuple[int, int, int]]:
    """What the job takes from its start on, as (row of the site's limits, amount, slots)."""
    rules = instance.rules
    if not rules.site_arrays:
        return
    own = rules.job_rows[job]
    duration, rate = own["duration"], own["rate"] if own["rate"] >= 0 else rules.machine_rows[machine]["rate"]
    for mode in rules.mode_rows[own["first_mode"] :][: max(own["mode_count"], 0)]:
        if mode["machine"] == machine:
            duration, rate = mode["duration"], mode["rate"]
    if Trait.SHARED_METER in instance.traits:
        yield POWER, int(rate), int(duration)
    for row, amount, slots in rules.needs(own["first_need"], own["need_count"]):
        yield row, amount, int(min(slots, duration))


def limits(model: Any, instance: Instance) -> tuple[list[Limit], Any]:
    """What the site leaves for the machines, and what its peak charges cost."""
    if not (site := instance.rules.site_arrays):
        return [], 0
    found, cost = [], 0
    for row, by_slot in enumerate(site.limits.tolist()):
        taken = site.base[row].tolist()
        if slots := [slot for slot, limit in enumerate(by_slot) if limit < NO_LIMIT]:
            top = max(by_slot[slot] for slot in slots)
            found.append(Limit(row, top, {slot: top - by_slot[slot] + taken[slot] for slot in slots}))
    most = int(site.base.max()) + instance.machine_count * max(instance.scaled.units.rates.values())
    charges = site.charge_rows.tolist(), site.charge_prices.tolist(), site.charge_paid.tolist(), site.charge_masks
    for row, price, paid, mask in zip(*charges, strict=True):
        peak = model.new_int_var(paid, max(paid, most), "")
        found.append(Limit(row, peak, {slot: int(site.base[row, slot]) for slot in np.flatnonzero(mask).tolist()}))
        cost += price * peak
    return found, cost


def interval_model(model: Any, instance: Instance, horizon: int) -> list[list[Choice]]:
    """An optional interval for each job and machine, whose end and cost are looked up by its start."""
    intervals, held, paid, choices = defaultdict(list), defaultdict(list), [], []
    for job in range(instance.job_count):
        modes = []
        options = list(allowed_starts(instance, job, horizon))
        cost = model.new_int_var(min(min(it.costs) for it in options), max(max(it.costs) for it in options), "")
        for option in options:
            is_chosen, index = model.new_bool_var(""), model.new_int_var(0, len(option.starts) - 1, "")
            start, size, own_cost = (
                _looked_up(model, index, values)
                for values in (option.starts, np.subtract(option.ends, option.starts).tolist(), option.costs)
            )
            end = model.new_int_var(0, horizon, "")
            intervals[option.machine].append(model.new_optional_interval_var(start, size, end, is_chosen, ""))
            for row, amount, slots in uses(instance, job, option.machine):
                held[row].append((model.new_optional_fixed_size_interval_var(start, slots, is_chosen, ""), amount))
            model.add(cost == own_cost).only_enforce_if(is_chosen)
            modes.append(Choice(is_chosen, option.machine, start, end))
        model.add_exactly_one(mode.is_chosen for mode in modes)
        paid.append(cost)
        choices.append(modes)
    for on_one_machine in intervals.values():
        model.add_no_overlap(on_one_machine)
    shared, peak_cost = limits(model, instance)
    for limit in shared:
        _add_cumulative(model, limit, held[limit.row], instance.slot_count)
    model.minimize(sum(paid) + peak_cost)
    return choices


def _add_cumulative(model: Any, limit: Limit, held: list[tuple[Any, int]], slots: int) -> None:
    """A cumulative constraint holds in every slot. So where a peak charge does not, the others take less instead."""
    relief = sum(amount for _, amount in held) if len(limit.taken) < slots else 0
    taken = [(model.new_fixed_size_interval_var(slot, 1, ""), relief + amount) for slot, amount in limit.taken.items()]
    model.add_cumulative(*zip(*held, *taken, strict=True), limit.top + relief)


def time_indexed_model(model: Any, instance: Instance, horizon: int) -> list[list[Choice]]:
    """A Boolean for each job, machine and start, and at most one job in a machine's slot."""
    holders, held, variables, costs, choices = defaultdict(list), defaultdict(list), [], [], []
    for job in range(instance.job_count):
        modes = []
        for option in allowed_starts(instance, job, horizon):
            own_uses = list(uses(instance, job, option.machine))
            for start, end, cost in zip(option.starts, option.ends, option.costs, strict=True):
                is_chosen = model.new_bool_var("")
                for slot in range(start, end):
                    holders[option.machine, slot].append(is_chosen)
                for row, amount, slots in own_uses:
                    for slot in range(start, start + slots):
                        held[row, slot].append((is_chosen, amount))
                modes.append(Choice(is_chosen, option.machine, start, end))
                variables.append(is_chosen)
                costs.append(cost)
        model.add_exactly_one(mode.is_chosen for mode in modes)
        choices.append(modes)
    for in_one_slot in holders.values():
        model.add_at_most_one(in_one_slot)
    shared, peak_cost = limits(model, instance)
    for limit in shared:
        for slot, taken in limit.taken.items():
            model.add(_weighted(held[limit.row, slot]) + taken <= limit.top)
    model.minimize(cp_model.LinearExpr.weighted_sum(variables, costs) + peak_cost)
    return choices


def add_links(model: Any, instance: Instance, horizon: int, choices: list[list[Choice]]) -> None:
    starts, ends = ([model.new_int_var(0, horizon, "") for _ in choices] for _ in range(2))
    for job, modes in enumerate(choices):
        if isinstance(modes[0].start, int):
            model.add(starts[job] == _weighted([(mode.is_chosen, mode.start) for mode in modes]))
            model.add(ends[job] == _weighted([(mode.is_chosen, mode.end) for mode in modes]))
        else:
            for mode in modes:
                model.add(starts[job] == mode.start).only_enforce_if(mode.is_chosen)
                model.add(ends[job] == mode.end).only_enforce_if(mode.is_chosen)
        for before, waits in waits_before(instance, job).items():
            model.add_linear_constraint(starts[job] - ends[before], waits.shortest, waits.longest)


def _weighted(terms: list[tuple[Any, int]]) -> Any:
    return cp_model.LinearExpr.weighted_sum([variable for variable, _ in terms], [weight for _, weight in terms])


def _looked_up(model: Any, index: Any, values: list[int]) -> Any:
    variable = model.new_int_var_from_domain(cp_model.Domain.from_values(sorted(set(values))), "")
    model.add_element(index, values, variable)
    return variable


def _chosen(solver: Any, modes: list[Choice]) -> tuple[int, int]:
    return next((mode.machine, solver.value(mode.start)) for mode in modes if solver.value(mode.is_chosen))


def is_modelled(instance: Instance) -> bool:
    site = instance.rules.site_arrays
    if site and ((site.base < 0).any() or any(instance.pausable or ())):
        return False
    return not instance.traits & (Trait.CHANGEOVERS | Trait.STANDBY | Trait.PROFILES)


MODELS = {"intervals": interval_model, "time-indexed": time_indexed_model}


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--model", choices=MODELS, required=True)
    parser.add_argument("--horizon", type=int, required=True)
    parser.add_argument("--time-limit", type=float, required=True, help="for the search; building the model is free")
    options = parser.parse_args()
    (instance,) = read_records(sys.stdin.buffer)
    assert isinstance(instance, Instance)
    if not is_modelled(instance):
        parser.error("these models have no changeovers, standby or load profiles, and on a site no selling or pausing")
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    choices = MODELS[options.model](model, instance, options.horizon)
    if Trait.STEPS in instance.traits:
        add_links(model, instance, options.horizon, choices)
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = options.time_limit, thread_count(None)
    found = []
    if (status := solver.solve(model)) == cp_model.MODEL_INVALID:
        raise RuntimeError(model.validate())
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        machine, start = np.array([_chosen(solver, modes) for modes in choices], np.int32).T.copy()
        found.append(Schedule(instance, machine, start, algorithm="cp-sat"))
    write_records([instance, *found, Front.of(found, instance=instance.name, algorithm="cp-sat")], sys.stdout)


if __name__ == "__main__":
    main()
