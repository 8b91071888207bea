"""The searches of a reduced graph. Each takes an effort, from 1 up, and returns the work that it did."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ....dispatch.statistics import Method
from ....model.fields.lists import Integers, Slots
from ....runtime._deadline import Deadline
from ...parameters import FlowParams
from ..bound._graph import Graph
from ..bound.reduction import Reduction
from ._anneal import Annealer
from ._enumeration import Enumeration
from ._tree import Tree
from .features import features

# HiGHS's work for each arc: at the root node without its heuristics, there with them, and between two checks.
_ROOT_WORK, _HEURISTICS_WORK, _CHECK_WORK = 50_000, 800_000, 5000


@dataclass(frozen=True)
class Goal:
    """Look in `graph` for schedules that cost up to `cutoff`. None costs less than `dual`.

    Once one is found, only those that are cheaper by more than `slack` matter.
    """

    reduction: Reduction
    graph: Graph
    cutoff: int
    dual: int
    slack: int
    params: FlowParams
    seed: int
    deadline: Deadline
    # Takes a graph and a whole flow in it, whose jobs may not add up.
    on_flow: Callable[[Graph, Slots | Integers], None]
    on_bound: Callable[[int], None]

    @property
    def limits(self) -> tuple[float, float, float]:
        """As reduced costs: the cutoff, the least improvement that matters, and a cost that no schedule is below.

        The improvement is a little short, to allow for rounding.
        """
        return (
            self.reduction.reduced_cost(self.cutoff),
            self.slack + 0.999,
            self.reduction.reduced_cost(self.dual) - 0.5,
        )

    @property
    def size(self) -> int:
        return self.graph.arc_count + len(self.graph.network.jobs)


def anneal(goal: Goal, effort: float) -> int:
    """Finds schedules by simulated annealing. If the best flow has wrong job counts, the heuristics repair it."""
    params, graph = goal.params.annealing, goal.graph
    kept = _thinned(graph, int(params.most_arcs * max(effort, 1)), goal.seed)
    annealer = Annealer(kept, *goal.limits, goal.seed, goal.deadline, params)
    annealer.run(int(params.work * effort * (kept.arc_count + len(graph.network.jobs))))
    if (flow := annealer.best()) is not None:
        goal.on_flow(kept, flow)
    return annealer.work


def _thinned(graph: Graph, arc_count: int, seed: int) -> Graph:
    """About so many of its arcs. Within a busy stretch, jobs can meet at any time, and a few of those times will do."""
    if graph.arc_count <= arc_count:
        return graph
    arcs, _, _, first_node = graph.tables()
    is_kept = np.random.default_rng(seed).random(graph.node_count) < math.sqrt(arc_count / graph.arc_count)
    is_kept[arcs[arcs[:, 2] == graph.job_classes, :2]] = is_kept[first_node[:-1]] = is_kept[first_node[1:] - 1] = True
    return graph.restricted((is_kept[arcs[:, 0]] & is_kept[arcs[:, 1]]).astype(np.uint8)) or graph


def branch(goal: Goal, effort: float) -> int:
    """Raises the bound by branch and price, which also finds schedules where the graph is small."""
    cutoff, step, floor = goal.limits
    tree = Tree(goal.graph, cutoff, step, floor, goal.seed, goal.deadline)
    params = goal.params.search
    is_complete = tree.prove(features(goal.graph), int(params.tree_work * effort * goal.size), params.candidates)
    if (flow := tree.best()) is not None:
        goal.on_flow(goal.graph, flow)
    if is_complete and tree.cutoff >= floor:
        goal.on_bound(goal.reduction.least_cost(tree.cutoff))
    return 2 * tree.work


def enumerate_paths(goal: Goal, effort: float) -> int:
    """Lists the paths of a graph with few jobs. If it ends within its work, the horizon is closed."""
    search = Enumeration(goal.graph, goal.limits[0], goal.deadline)
    if search.run(int(goal.params.search.enumeration_work * effort)):
        if (flow := search.best()) is not None:
            goal.on_flow(goal.graph, flow)
        # Each term is rounded once, and so is each sum.
        terms = (goal.graph.longest_path + 1) * len(goal.graph.network.machines)
        goal.on_bound(goal.reduction.least_cost(search.cutoff, rounding=2.0**-52 * (terms + 2)))
    return search.work


def solve_milp(goal: Goal, effort: float) -> int:
    """Finds schedules and bounds with HiGHS.

    At a low effort HiGHS makes only a few rounds of cuts. Its own heuristics run only at a high one.
    """
    work_an_arc = int(goal.params.search.milp_work * effort) // goal.graph.arc_count
    # A cutoff above the dual bound leaves a looser model, whose root node alone takes several times the work.
    if work_an_arc < (_ROOT_WORK if goal.cutoff == goal.dual else 6 * _ROOT_WORK):
        return 0
    from ...milp.highs import Checks, minimise
    from .flow_arcs import arcs_of_graph
    from .flow_program import FlowProgram

    cutoff, step, floor = goal.limits
    checks, has_heuristics = Checks(work_an_arc // _CHECK_WORK), work_an_arc >= _HEURISTICS_WORK
    flows = FlowProgram(goal.graph.network, arcs_of_graph(goal.graph))
    flows.cap_cost(cutoff)
    bound = minimise(
        flows.builder.program(),
        goal.deadline,
        lambda flow: goal.on_flow(goal.graph, flow),
        seed=goal.seed,
        enough=floor + step,
        tolerance=step - 0.1,
        checks=checks,
        heuristics=has_heuristics,
    ).bound
    if bound > -math.inf:
        goal.on_bound(goal.reduction.least_cost(min(bound, cutoff)))
    return goal.graph.arc_count * ((_HEURISTICS_WORK if has_heuristics else _ROOT_WORK) + _CHECK_WORK * checks.made)


SEARCHES: dict[Method, Callable[[Goal, float], int]] = {
    Method.ANNEALING: anneal,
    Method.BRANCH_AND_PRICE: branch,
    Method.ENUMERATION: enumerate_paths,
    Method.BRANCH_AND_CUT: solve_milp,
}
