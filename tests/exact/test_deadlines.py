"""No phase goes on once its deadline has expired or has been cancelled. Each is also shown to work with time left."""

import math

import numpy as np
import pytest

from bpmstp_tools import Instance, Schedule
from bpmstp_tools.exact.conflict import conflict
from bpmstp_tools.exact.flow.bound.multipliers import Multipliers
from bpmstp_tools.exact.flow.bound.network import Network
from bpmstp_tools.exact.flow.method import FlowSearch
from bpmstp_tools.exact.flow.search.methods import SEARCHES, Goal
from bpmstp_tools.exact.milp.epsilon_constraint import solve_front
from bpmstp_tools.exact.parameters import FlowParams
from bpmstp_tools.heuristics.lns.improver import Improver
from bpmstp_tools.heuristics.lns.parameters import LnsParams
from bpmstp_tools.runtime._deadline import Deadline
from bpmstp_tools.runtime.workers import OutOfTime
from tests.exact.flow.cases import cases
from tests.exact.samples import awkward, context_of, new_run

PLANT = Instance([2, 3, 1, 2], [1, 2], [9, 7, 8, 6, 1, 2, 1, 1, 1, 1, 1, 1], release=[0, 1, 0, 2])


@pytest.fixture(params=["expired", "cancelled"])
def passed(request):
    parent = Deadline(0 if request.param == "expired" else None)
    child = Deadline(parent=parent)
    if request.param == "cancelled":
        parent.cancel()
    return child


def test_the_first_bound_comes_before_the_lns(monkeypatch):
    """The one cheap slot lies before every release, which the trivial bound does not see."""
    instance = Instance([2, 3], [1], [1, 7, 8, 6, 5, 9, 6, 7], release=[1, 2])
    run, seen, anneal = new_run(instance), [], Improver.anneal
    trivial = int(run.known.dual[-1])

    def spy(*arguments):
        seen.append(int(run.known.dual[-1]))
        return anneal(*arguments)

    monkeypatch.setattr(Improver, "anneal", spy)
    list(run.search())
    assert seen[0] > trivial


def test_building_the_network(passed):
    assert Network(PLANT, 12, Deadline()).arcs.size
    with pytest.raises(OutOfTime):
        Network(PLANT, 12, passed)


def test_finding_multipliers(passed):
    multipliers = Multipliers(Network(PLANT, 12, Deadline()), FlowParams())
    assert not multipliers.generate(7, 2**53, 2**40, passed).is_final
    assert multipliers.ascend([7], np.array([99]), passed)[1] == 0
    assert multipliers.generate(7, 2**53, 2**40, Deadline()).is_final
    assert multipliers.ascend([7], np.array([99]), Deadline())[1] > 0


@pytest.mark.parametrize("method", SEARCHES)
def test_searching_a_reduced_graph(passed, method):
    """The graph is a wide one: a search looks at the clock only now and then."""
    _, instance, reduction, best = max(cases("plain"), key=lambda case: case.reduction.horizon)
    cutoff = instance.scaled.most_cost

    def outcome(deadline):
        flows, bounds = [], []
        graph = reduction.graph(cutoff, 10**6)
        settings = FlowParams(), 1, deadline, lambda _, flow: flows.append(flow), bounds.append
        work = SEARCHES[method](Goal(reduction, graph, cutoff, reduction.bound, 0, *settings), 50)
        return work, len(flows), max(bounds, default=-math.inf)

    (late_work, late_flows, late_bound), (work, flows, _) = outcome(passed), outcome(Deadline())
    assert late_bound <= best
    assert late_flows < flows or late_work < work / 2


def test_the_lns(passed):
    improver = Improver(PLANT, LnsParams())
    assert improver.dispatch(12, passed)[0].max() < 0
    first = improver.dispatch(12, Deadline())
    cheap = improver.anneal(first, 12, 200, 0.01, 1, Deadline())
    late = improver.anneal(first, 12, 200, 0.01, 1, passed)
    assert late is None or late.cost > cheap.cost


def test_tidying(passed):
    improver, loose = Improver(PLANT, LnsParams()), Schedule(PLANT, [0, 0, 0, 0], [0, 2, 5, 6])
    assert improver.tidy(loose, passed).point == loose.point
    spread = Schedule(PLANT, [0, 1, 0, 1], [9, 6, 11, 10])
    assert improver.tidy(spread, Deadline()).makespan < improver.tidy(spread, passed).makespan == 12


@pytest.mark.parametrize("formulation", ["f1", "f2"])
def test_the_formulations_of_the_thesis(passed, formulation):
    bounds = context_of(awkward(1)).bounds
    before = bounds.dual.copy()
    solve_front(bounds, formulation, 1, 0, passed)
    assert not bounds.schedules() and np.array_equal(bounds.dual, before)


def test_the_flow_method(passed):
    context = context_of(PLANT, passed)
    with pytest.raises(OutOfTime):
        FlowSearch(context).run()
    assert not context.bounds.schedules()


def test_the_search_for_a_conflict(passed):
    crowded, asked = Instance([2, 2, 2], [1], [1] * 9, due=[3, 3, 9]), []

    def has_no_schedule(part, seconds):
        asked.append(part)
        return False

    assert "job" in conflict(crowded, 9, has_no_schedule, passed).message
    assert not asked
    conflict(crowded, 9, has_no_schedule, Deadline())
    assert asked
