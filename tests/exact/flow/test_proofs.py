"""Each link of the proof on its own, against the optimum by dynamic programming."""

import math
import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

from bpmstp_tools import Schedule
from bpmstp_tools.exact.flow.bound.reduction import Reduction
from bpmstp_tools.exact.flow.bound.states import MoveKind, machine_states
from bpmstp_tools.exact.flow.search import methods
from bpmstp_tools.exact.flow.search._group import filter_by_group
from bpmstp_tools.exact.flow.search._state_space import filter_by_state_space
from bpmstp_tools.exact.parameters import FlowParams
from bpmstp_tools.runtime._deadline import Deadline
from tests.exact.flow.cases import KINDS, cases
from tests.exact.flow.plain import lagrangian_bound

ROOM = 10**6
each_kind = pytest.mark.parametrize("kind", KINDS)


def search(method, case, graph, cutoff):
    """The cost of the best whole schedule that `method` finds, and its bound."""
    reduction = case.reduction
    costs, bounds = [], [reduction.bound]

    def take(own_graph, flow):
        machine, start, is_exact = own_graph.placement(flow)
        if is_exact:
            costs.append(Schedule(case.instance, machine, start).scaled_cost)

    goal = methods.Goal(reduction, graph, cutoff, reduction.bound, 0, FlowParams(), 1, Deadline(), take, bounds.append)
    method(goal, 200)
    return min(costs, default=None), max(bounds)


def test_the_hub_cases_have_a_hub():
    """Without one, there is a move for each of the 25 changeovers."""
    for case in cases("hub"):
        moves = machine_states(case.instance, 0, np.arange(6, dtype=np.int32)).moves
        assert 0 < np.count_nonzero(moves[:, 4] == MoveKind.CHANGE_OVER) < 25


@each_kind
def test_the_certificate_is_the_lagrangian_bound_of_any_multipliers(kind):
    draw = random.Random(1)
    for record, instance, reduction, best in cases(kind)[:: 8 if kind == "plain" else 1]:
        network, horizon, millionths = reduction.network, reduction.horizon, 10**6 * instance.scaled.unit
        size = int(8 * network.slot_cost)
        multipliers = [Fraction(draw.randint(-size, 6 * size), 8) for _ in network.job_counts]
        of_jobs = [float(multipliers[job_class] * millionths) for job_class in network.class_of_job]
        bounds = Reduction(network, horizon, np.array(multipliers, float), Deadline()).certify()
        assert bounds[horizon] <= best
        at = horizon - draw.choice([0, 0, 2])
        assert bounds[at] == math.ceil(Fraction(lagrangian_bound(record, at, of_jobs)) / millionths)


@each_kind
def test_a_certificate_cut_short_claims_nothing(kind):
    _, _, reduction, best = cases(kind)[0]
    late = Reduction(reduction.network, reduction.horizon, reduction.multipliers, Deadline(0))
    assert reduction.graph(best, ROOM)
    assert late.certify().max() < -(2**53)
    assert late.graph(best, ROOM) is None


def test_column_generation_reaches_the_linear_optimum():
    linprog = pytest.importorskip("scipy.optimize").linprog
    from bpmstp_tools.exact.milp.formulations import TimeIndexedModel

    for _, instance, reduction, _ in cases("plain")[::5]:
        program = TimeIndexedModel(instance, reduction.horizon, "f2").program()
        matrix = np.zeros((len(program.row_most), len(program.cost)))
        matrix[program.rows, program.columns] = program.values
        equal = program.row_least == program.row_most
        linear = linprog(program.cost, matrix[~equal], program.row_most[~equal], matrix[equal], program.row_most[equal])
        assert reduction.bound == np.ceil(linear.fun - 1e-4)


@each_kind
def test_the_reduced_graph_keeps_an_optimal_schedule(kind):
    kept = whole = 0
    for case in cases(kind)[:40]:
        graph = case.reduction.graph(case.best, ROOM)
        assert search(methods.branch, case, graph, case.best)[0] == case.best
        kept += graph.arc_count
        whole += case.reduction.graph(case.instance.scaled.most_cost, ROOM).arc_count
    assert kept < 0.8 * whole


@pytest.mark.parametrize(
    ("relaxation", "kinds"),
    [(filter_by_group, KINDS[:1]), (filter_by_group, KINDS[1:]), (filter_by_state_space, ["one machine"])],
    ids=["group, format 1", "group, format 2", "state space"],
)
def test_a_relaxation_keeps_an_optimal_schedule(relaxation, kinds):
    did = Counter()
    for case in (case for kind in kinds for case in cases(kind)):
        reduction, best = case.reduction, case.best
        whole = reduction.graph(best, ROOM)
        reduced_cost, graph = relaxation(whole)
        bound = reduction.least_cost(reduced_cost)
        assert bound <= best
        assert search(methods.branch, case, graph, best)[0] == best
        did.update(raised=bound > reduction.bound, dropped=graph.arc_count < whole.arc_count)
    assert min(did["raised"], did["dropped"]) >= 2, did


@each_kind
@pytest.mark.parametrize("method", [methods.branch, methods.solve_milp, methods.enumerate_paths])
def test_a_search_rules_out_just_what_is_below_the_optimum(kind, method):
    count = 20 if kind == "plain" else 6
    loose = [case for case in cases(kind) if case.best > case.reduction.bound][:count]
    assert len(loose) >= count // 3
    for case in loose:
        reduction, best = case.reduction, case.best
        assert search(method, case, reduction.graph(best - 1, ROOM), best - 1) == (None, best)
        assert search(method, case, reduction.graph(best + 3, ROOM), best + 3) == (best, best)


@each_kind
def test_annealing_finds_most_optima(kind):
    found = [
        search(methods.anneal, case, case.reduction.graph(case.best, ROOM), case.best)[0] == case.best
        for case in cases(kind)[:: 3 if kind == "plain" else 2]
    ]
    assert sum(found) >= (0.9 if kind == "plain" else 0.75) * len(found)
