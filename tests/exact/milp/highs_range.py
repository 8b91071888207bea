"""Measures how often HiGHS's bound is above the true optimum, by the size of a program's numbers.

Run `python -m tests.exact.milp.highs_range tiny|small|untied SEEDS` after a change to HiGHS or to a program's rows.
It exits with 1 if a bound is wrong on a program that `can_prove` in highs.py trusts.
"""

import math
import random
import sys
from argparse import ArgumentParser
from collections import Counter, defaultdict
from functools import partial
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

from bpmstp_tools import Instance
from bpmstp_tools.exact.flow.bound.multipliers import Multipliers
from bpmstp_tools.exact.flow.bound.network import Network
from bpmstp_tools.exact.flow.bound.reduction import Reduction
from bpmstp_tools.exact.flow.search.flow_arcs import arcs_of_graph
from bpmstp_tools.exact.flow.search.flow_program import FlowProgram
from bpmstp_tools.exact.flow.site.paths import schedule_of
from bpmstp_tools.exact.milp import highs
from bpmstp_tools.exact.milp.formulations import TimeIndexedModel
from bpmstp_tools.exact.milp.program import Program
from bpmstp_tools.exact.parameters import FlowParams
from bpmstp_tools.runtime._deadline import Deadline
from tests.exact.samples import awkward, optimum
from tests.exact.site_flows import arcs_up_to, enumerated_optimum
from tests.sites import brute_force_front, site_of_large_numbers

ROOM = 10**6


class Trial(NamedTuple):
    """`excess` is how far HiGHS's bound is above the optimum, in scaled costs. It is 0 for a proof."""

    kind: str
    program: Program
    excess: float


def believed_bound(program, seed, on_solution=lambda solution: None):
    """What HiGHS's bound would be if it were trusted with any numbers."""
    with patch.object(highs, "can_prove", lambda program: True):
        return highs.minimise(program, Deadline(), on_solution, seed=seed, tolerance=0.89).bound


def tiny_site_trials(seed):
    """Each point of the brute force's front of two or three jobs."""
    record = site_of_large_numbers(seed)
    if network := exact_tied_network(record):
        for horizon, cost in brute_force_front(record):
            if abs(cost) < 2**53:
                yield from site_trials(network, horizon, int(int(cost) / network.instance.scaled.unit), seed)


def small_site_trials(seed):
    """Four to six jobs, which presolve alone seldom settles. The enumeration is the judge, where it ends in time."""
    draw = random.Random(seed)
    size = {"jobs": draw.randint(4, 6), "machines": draw.randint(2, 3), "slots": draw.randint(9, 12)}
    if network := exact_tied_network(site_of_large_numbers(seed, **size)):
        is_complete, best = enumerated_optimum(network, network.last, work=10**8)
        if is_complete and best is not None:
            yield from site_trials(network, network.last, best, seed)


def exact_tied_network(record):
    instance = Instance(**record)
    network = Network(instance, instance.slot_count, Deadline())
    return network if network.is_tied and not instance.scaled.change else None


def site_trials(network, horizon, best, seed):
    """With no cap on the cost, with a cap at the optimum, and with one above it."""
    fixed_cost = network.instance.scaled.fixed_cost

    def cost_of(listed, solution):
        schedule = schedule_of(network, listed, solution[: len(listed.arcs)], {})
        return schedule.scaled_cost - fixed_cost if schedule else math.inf

    for cap in None, best, best + abs(best - fixed_cost) // 10:
        listed = arcs_up_to(network, horizon, network.instance.scaled.most_cost if cap is None else cap)
        flows = FlowProgram.of_list(network, listed, horizon)
        if cap is not None:
            flows.cap_cost(cap - fixed_cost)
        program = flows.builder.program()
        bound = believed_bound(program, seed, partial(cost_of, listed))
        yield Trial("site", program, np.ceil(bound) - (best - fixed_cost))


def untied_trials(seed):
    """One horizon of six to eight jobs, with prices that nearly tie, in each of the three formulations."""
    draw, small = random.Random(seed), awkward(seed)
    size, spread = 10 ** draw.randint(0, 12), draw.choice([3, 100, 10**4])
    prices = [draw.randint(1, 3) * size + draw.randint(0, spread) for _ in small.prices]
    instance = Instance(small.durations, small.rates, prices)
    horizon = instance.slot_count - draw.randint(0, 6)
    if instance.scaled.change or (best := optimum(instance, horizon)) is None:
        return
    for formulation in "f1", "f2":
        program = TimeIndexedModel(instance, horizon, formulation).program()
        yield Trial("f1, f2", program, np.ceil(believed_bound(program, seed)) - best)
    network = Network(instance, horizon, Deadline())
    multipliers = Multipliers(network, FlowParams()).generate(horizon, 2**53, 10**8, Deadline()).multipliers
    reduction = Reduction(network, horizon, multipliers, Deadline())
    reduction.certify()
    for cap in best, best + size:
        flows, limit = FlowProgram(network, arcs_of_graph(reduction.graph(cap, ROOM))), reduction.reduced_cost(cap)
        flows.cap_cost(limit)
        program = flows.builder.program()
        bound = believed_bound(program, seed)
        excess = reduction.least_cost(min(bound, limit)) - best if bound > -math.inf else bound
        yield Trial("untied flow", program, excess)


TRIALS = {"tiny": tiny_site_trials, "small": small_site_trials, "untied": untied_trials}


def main():
    parser = ArgumentParser(prog="python -m tests.exact.milp.highs_range", description=__doc__)
    parser.add_argument("instances", choices=TRIALS)
    parser.add_argument("seeds", type=int)
    options, counts = parser.parse_args(), defaultdict(Counter)
    for seed in range(options.seeds):
        for kind, program, excess in TRIALS[options.instances](seed):
            power = int(math.log10(np.abs(program.cost).max(initial=1)))
            counts[kind, highs.can_prove(program), power].update(all=1, tight=int(excess == 0), wrong=int(excess > 0))
    line = "{:<12}{:>8}{:>14}{:>10}{:>14}{:>14}".format
    print(line("program", "trusted", "largest cost", "programs", "tight bounds", "wrong bounds"))
    for (kind, is_trusted, power), count in sorted(counts.items()):
        print(line(kind, "yes" if is_trusted else "no", f"1e{power}", count["all"], count["tight"], count["wrong"]))
    return any(count["wrong"] for (_, is_trusted, _), count in counts.items() if is_trusted)


if __name__ == "__main__":
    sys.exit(main())
