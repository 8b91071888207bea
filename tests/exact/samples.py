"""Seeded instances, and a judge for those too large for brute force."""

import random
from functools import cache
from itertools import product

from bpmstp_tools import Front, Instance
from bpmstp_tools.dispatch.bounds import FrontBounds
from bpmstp_tools.dispatch.statistics import Method, Statistics
from bpmstp_tools.exact.flow.context import Context
from bpmstp_tools.exact.parameters import FlowParams
from bpmstp_tools.exact.solver import ExactRun
from bpmstp_tools.heuristics.lns.improver import Improver
from bpmstp_tools.model.feasibility.horizons import horizon_range
from bpmstp_tools.runtime._deadline import Deadline

# The enumeration closes all that a brute force can check, so with it the others would go untested.
FOR_FEW_JOBS = frozenset({Method.ENUMERATION})

PRICES = {
    "whole": lambda draw: draw.randint(1, 9),
    "negative": lambda draw: draw.randint(-6, 6),
    "zero": lambda draw: draw.choice([0, 0, 0, 1, 5]),
    "decimal": lambda draw: draw.randint(-300, 9000) / 100,
    "tenths": lambda draw: draw.choice([0.1, 0.2, 0.3]),
}


def new_run(instance, horizon=None, **settings):
    """An ExactRun on one thread, with the defaults of `exact_front` otherwise."""
    usual = {"starts": (), "formulation": "flow", "gap": 0, "abs_gap": 0, "time_limit": None, "seed": 1, "threads": 1}
    return ExactRun(instance, horizon, **usual | settings)


def front_of(instance, horizon=None, without=(), params=None, **settings):
    """The same as `exact_front`, with other parameters or without some methods."""
    run = new_run(instance, horizon, params=params or FlowParams(without=frozenset(without)), **settings)
    found = [*run.search(), *run.take()]
    run.check_found()
    claims = run.claims()
    return Front.of(found, proven=claims.proven, bounds=claims.bounds)


def context_of(instance, deadline=None):
    """That of a flow search which knows nothing yet."""
    bounds, params = FrontBounds(instance, horizon_range(instance, None)), FlowParams()
    return Context(bounds, Improver(instance, params.lns), params, Statistics(), 1, deadline or Deadline())


def tiny(seed):
    """Up to five jobs. Every third is packed so tightly that it may not fit."""
    draw = random.Random(seed)
    machines = draw.randint(1, 3)
    durations = [draw.randint(1, 4) for _ in range(draw.randint(1, 5 if machines < 3 else 4))]
    least = max(*durations, -(-sum(durations) // machines))
    slots = least + (0 if seed % 3 == 0 else draw.randint(0, 3))
    price = list(PRICES.values())[seed % len(PRICES)]
    rates = [draw.choice([0, 1, 1, 2, 3, 2.5]) for _ in range(machines)]
    return durations, rates, [price(draw) for _ in range(slots)]


def awkward(seed):
    """A few long jobs, where the linear bound is loose and the proofs have work to do."""
    draw = random.Random(seed)
    durations = [draw.randint(2, 9) for _ in range(draw.randint(6, 8))]
    rates = [draw.randint(1, 4) for _ in range(3)]
    price = list(PRICES.values())[seed % len(PRICES)]
    return Instance(durations, rates, [price(draw) for _ in range(max(9, sum(durations) // 3) + 7)])


def optimum(instance, horizon):
    """The least scaled cost, or None, by dynamic programming over the subsets of jobs."""
    durations, prefix = instance.durations.tolist(), instance.scaled.prefix.tolist()
    everything = (1 << len(durations)) - 1

    @cache
    def alone(jobs, end):
        if not jobs:
            return 0
        last = [
            alone(jobs ^ 1 << job, end - duration) + prefix[end] - prefix[end - duration]
            for job, duration in enumerate(durations)
            if jobs >> job & 1 and duration <= end
        ]
        return min(alone(jobs, end - 1), *last) if last else 10**30

    cheapest = {0: 0}
    possible = [jobs for jobs in range(everything + 1) if alone(jobs, horizon) < 10**29]
    for rate in instance.scaled.rates.tolist():
        after = {}
        for (done, cost), jobs in product(cheapest.items(), possible):
            if not done & jobs:
                after[done | jobs] = min(cost + rate * alone(jobs, horizon), after.get(done | jobs, 10**30))
        cheapest = after
    return cheapest.get(everything)
