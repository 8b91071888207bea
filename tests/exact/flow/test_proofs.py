"""Each link of the proof on its own, against the optimum by dynamic programming."""

import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from bpmstp_tools.exact.flow.search._sieve import sift

from bpmstp_tools import Schedule
from bpmstp_tools.exact.flow.bound.multipliers import Multipliers
from bpmstp_tools.exact.flow.bound.network import Network
from bpmstp_tools.exact.flow.bound.reduction import Reduction
from bpmstp_tools.exact.flow.search import methods
from bpmstp_tools.exact.flow.search._subsets import Subsets
from bpmstp_tools.model.feasibility.horizons import least_makespan
from bpmstp_tools.runtime._deadline import Deadline
from tests.exact.samples import awkward, optimum


@pytest.fixture(scope="module")
def cases():
    """Triples of an instance, one of its horizons under the best multipliers, and that horizon's optimum."""
    found = []
    for instance in map(awkward, range(100, 140)):
        duals = Multipliers(Network(instance))
        for horizon in range(least_makespan(instance), instance.slot_count + 1, 3):
            if (best := optimum(instance, horizon)) is not None:
                found_duals = duals.solve(horizon, 2**53, 2**40, Deadline()).multipliers
                reduction = Reduction(duals.network, horizon, found_duals, Deadline())
                reduction.certify()
                found.append((instance, reduction, best))
    return found


def search(method, instance, reduction, graph, cutoff):
    """The cost of the best whole schedule that `method` finds, and its bound."""
    costs, bounds = [], [reduction.bound]

    def take(machine, start):
        if machine.min() >= 0:
            costs.append(Schedule(instance, machine, start).scaled_cost)

    method(methods.Goal(reduction, graph, cutoff, reduction.bound, 0, 1, Deadline(), take, bounds.append), 200)
    return min(costs, default=None), max(bounds)


def test_the_certificate_is_the_lagrangian_bound_of_any_multipliers(cases):
    draw = random.Random(1)
    for instance, reduction, best in cases[::4]:
        network, horizon = reduction.network, reduction.horizon
        multipliers = {int(d): Fraction(draw.randint(-80, 800), 8) for d in network.durations}
        bound = sum(multipliers[duration] for duration in instance.durations.tolist())
        prefix = network.prefix.tolist()
        for rate in instance.scaled.rates.tolist():
            length = [0]
            for end in range(1, horizon + 1):
                arcs = [
                    length[end - d] + rate * (prefix[end] - prefix[end - d]) - multipliers[d]
                    for d in multipliers
                    if d <= end
                ]
                length.append(min([length[-1], *arcs]))
            bound += length[-1]
        bounds = Reduction(
            network, horizon, np.array([float(price) for price in multipliers.values()]), Deadline()
        ).certify()
        assert bounds[-1] == -(-bound // 1) <= best


def test_a_certificate_cut_short_claims_nothing(cases):
    _, reduction, best = cases[0]
    late = Reduction(reduction.network, reduction.horizon, reduction.multipliers, Deadline(0))
    assert reduction.graph(best, 10**6)
    assert late.certify().max() < -(2**53)
    assert late.graph(best, 10**6) is None


def test_column_generation_reaches_the_linear_optimum(cases):
    linprog = pytest.importorskip("scipy.optimize").linprog
    from bpmstp_tools.exact.milp.formulations import TimeIndexedModel

    for instance, reduction, _ in cases[::5]:
        program = TimeIndexedModel(instance, reduction.horizon, "f2").program()
        matrix = np.zeros((len(program.row_most), len(program.cost)))
        matrix[program.rows, program.columns] = program.values
        equal = program.row_least == program.row_most
        linear = linprog(program.cost, matrix[~equal], program.row_most[~equal], matrix[equal], program.row_most[equal])
        assert reduction.bound == np.ceil(linear.fun - 1e-4)


def test_the_sieve_keeps_an_optimal_schedule(cases):
    did = Counter()
    for instance, reduction, best in cases:
        whole = reduction.graph(best, 10**6)
        reduced_cost, graph = sift(whole)
        assert reduction.least_cost(reduced_cost) <= best
        assert search(methods.branch, instance, reduction, graph, best)[0] == best
        did.update(
            raised=reduction.least_cost(reduced_cost) > reduction.bound, dropped=graph.arc_count < whole.arc_count
        )
    assert min(did["raised"], did["dropped"]) >= 5


@pytest.mark.parametrize("method", [methods.branch, methods.solve_milp, methods.enumerate_paths])
def test_a_search_rules_out_just_what_is_below_the_optimum(cases, method):
    loose = [case for case in cases if case[2] > case[1].bound][:20]
    assert len(loose) == 20
    for instance, reduction, best in loose:
        assert search(method, instance, reduction, reduction.graph(best - 1, 10**6), best - 1) == (None, best)
        assert search(method, instance, reduction, reduction.graph(best + 3, 10**6), best + 3) == (best, best)


def test_the_subsets_give_the_optimum_under_any_multipliers(cases):
    draw = random.Random(4)
    for instance, reduction, best in cases[::2]:
        subsets = Subsets(instance.durations, instance.scaled.prefix)
        subsets.fill()
        problem = reduction.horizon, instance.scaled.rates.tolist(), [draw.randint(-50, 99) for _ in instance.durations]
        assert subsets.solve(*problem, best - 1, Deadline()) is None
        for cutoff in best, best + 10**6:
            assert Schedule(instance, *subsets.solve(*problem, cutoff, Deadline())).scaled_cost == best


def test_annealing_finds_most_optima(cases):
    found = [
        search(methods.anneal, instance, reduction, reduction.graph(best, 10**6), best)[0] == best
        for instance, reduction, best in cases[::3]
    ]
    assert sum(found) >= 0.9 * len(found)
