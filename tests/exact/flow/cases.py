"""Horizons of small instances with their optima by dynamic programming, to judge each link of a proof by."""

import random
from functools import cache
from typing import NamedTuple

from bpmstp_tools import Instance
from bpmstp_tools.exact.flow.bound.multipliers import Multipliers
from bpmstp_tools.exact.flow.bound.network import Network
from bpmstp_tools.exact.flow.bound.reduction import Reduction
from bpmstp_tools.exact.parameters import FlowParams
from bpmstp_tools.model.feasibility.horizons import least_makespan
from bpmstp_tools.runtime._deadline import Deadline
from tests.exact.flow.plain import plant_optimum
from tests.exact.samples import awkward, optimum
from tests.plants import NEVER, plant

# The kinds of instance. A "hub" has so many equal changeovers that they share one state of the network.
KINDS = "plain", "rules", "changeovers", "hub", "standby", "one machine"
_KEYS = {
    "rules": ["release", "due", "late_costs", "job_rates", "modes", "pausable", "closed", "unattended"],
    "changeovers": ["job_rates", "unattended", "release"],
    "hub": ["job_rates", "closed", "standby"],
    "standby": ["standby"],
    "one machine": ["standby", "changeovers", "job_rates", "closed"],
}


class Case(NamedTuple):
    """`reduction` has the best multipliers, and `best` is the horizon's optimum as a scaled cost."""

    record: dict
    instance: Instance
    reduction: Reduction
    best: int


def plant_record(kind: str, seed: int) -> dict:
    """Six jobs on two machines, or on one."""
    draw = random.Random(f"{kind} {seed}")
    machines, slots = (1, 30) if kind == "one machine" else (2, 20)
    record = plant(seed, 6, machines, slots, _KEYS[kind])
    record["durations"] = [draw.randint(2, 5) for _ in range(6)]
    if kind == "changeovers":
        record["families"] = [draw.randrange(3) for _ in range(6)]
        record["changeovers"] = [[draw.choices([0, 0, 1, 3], k=3) for _ in range(3)] for _ in range(2)]
    if kind == "hub":
        longest = draw.choices([1, 2], k=5)
        matrix = [[draw.randrange(most) if draw.random() < 0.25 else most for most in longest] for _ in range(5)]
        record["families"] = [0, 1, 2, 3, 4, draw.randrange(5)]
        record["changeovers"] = [matrix, matrix]
    return record


@cache
def cases(kind: str) -> list[Case]:
    return _plain_cases() if kind == "plain" else _plant_cases(kind)


def _plain_cases() -> list[Case]:
    found = []
    for instance in map(awkward, range(100, 140)):
        record = {"durations": instance.durations.tolist(), "rates": instance.rates, "prices": instance.prices}
        for horizon in range(least_makespan(instance), instance.slot_count + 1, 3):
            if (best := optimum(instance, horizon)) is not None:
                found.append(Case(record, instance, _relaxed(instance, horizon), best))
    return found


def _plant_cases(kind: str) -> list[Case]:
    found = []
    for seed in range(16):
        record = plant_record(kind, seed)
        horizon = len(record["prices"]) - seed % 4
        if (cost := plant_optimum(record, horizon)) < NEVER:
            instance = Instance(**record)
            best = int(cost) / (10**6 * instance.scaled.unit)
            assert best == int(best)
            found.append(Case(record, instance, _relaxed(instance, horizon), int(best)))
    return found


def _relaxed(instance: Instance, horizon: int) -> Reduction:
    network = Network(instance, instance.slot_count, Deadline())
    found = Multipliers(network, FlowParams()).generate(horizon, 2**53, 2**40, Deadline())
    reduction = Reduction(network, horizon, found.multipliers, Deadline())
    reduction.certify()
    return reduction
