"""The peer: one horizon of a plant by OR-Tools CP-SAT. Reads an instance, and writes it with the best schedule found.

It is a process of its own, as OR-Tools brings a build of HiGHS that cannot be loaded beside highspy's.
"""

import sys
from argparse import ArgumentParser
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from bpmstp_tools import Front, Instance, Schedule, read_records, write_records
from bpmstp_tools.model.fields.scalars import thread_count
from bpmstp_tools.model.rules._rules import Fault

# From a solver that has a solution to each job's machine and start.
Decoder = Callable[[Any], list[tuple[int, int]]]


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


def interval_model(model: Any, instance: Instance, horizon: int) -> Decoder:
    """An optional interval for each job and machine, whose end and cost are looked up by its start."""
    intervals, paid, choices = defaultdict(list), [], []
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
            model.add(cost == own_cost).only_enforce_if(is_chosen)
            modes.append((is_chosen, option.machine, start))
        model.add_exactly_one(mode[0] for mode in modes)
        paid.append(cost)
        choices.append(modes)
    for on_one_machine in intervals.values():
        model.add_no_overlap(on_one_machine)
    model.minimize(sum(paid))
    return lambda solver: _chosen(solver, choices)


def time_indexed_model(model: Any, instance: Instance, horizon: int) -> Decoder:
    """A Boolean for each job, machine and start, and at most one job in a machine's slot."""
    holders, variables, costs, choices = defaultdict(list), [], [], []
    for job in range(instance.job_count):
        modes = []
        for option in allowed_starts(instance, job, horizon):
            for start, end, cost in zip(option.starts, option.ends, option.costs, strict=True):
                is_chosen = model.new_bool_var("")
                for slot in range(start, end):
                    holders[option.machine, slot].append(is_chosen)
                modes.append((is_chosen, option.machine, start))
                variables.append(is_chosen)
                costs.append(cost)
        model.add_exactly_one(mode[0] for mode in modes)
        choices.append(modes)
    for in_one_slot in holders.values():
        model.add_at_most_one(in_one_slot)
    model.minimize(cp_model.LinearExpr.weighted_sum(variables, costs))
    return lambda solver: _chosen(solver, choices)


def _looked_up(model: Any, index: Any, values: list[int]) -> Any:
    variable = model.new_int_var_from_domain(cp_model.Domain.from_values(sorted(set(values))), "")
    model.add_element(index, values, variable)
    return variable


def _chosen(solver: Any, choices: list[list[tuple[Any, int, Any]]]) -> list[tuple[int, int]]:
    return [next((at, solver.value(start)) for is_it, at, start in modes if solver.value(is_it)) for modes in choices]


MODELS = {"intervals": interval_model, "time-indexed": time_indexed_model}


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--model", choices=MODELS, required=True)
    parser.add_argument("--horizon", type=int, required=True)
    parser.add_argument("--time-limit", type=float, required=True, help="for the search; building the model is free")
    options = parser.parse_args()
    (instance,) = read_records(sys.stdin.buffer)
    assert isinstance(instance, Instance)
    if instance.changeovers or instance.standby:
        parser.error("these models have no changeovers and no standby")
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    decode = MODELS[options.model](model, instance, options.horizon)
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = options.time_limit, thread_count(None)
    found = []
    if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        machine, start = np.array(decode(solver), np.int32).T.copy()
        found.append(Schedule(instance, machine, start, algorithm="cp-sat"))
    write_records([instance, *found, Front.of(found, instance=instance.name, algorithm="cp-sat")], sys.stdout)


if __name__ == "__main__":
    main()
