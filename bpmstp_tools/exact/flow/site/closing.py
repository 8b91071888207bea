"""Closes the horizons of a tied instance, on the arcs that reduced-cost fixing leaves.

With few jobs the flows are enumerated, which is exact whatever the numbers are. HiGHS takes what that leaves open.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ....dispatch.bounds import FrontBounds
from ....dispatch.incumbents import NONE
from ....dispatch.statistics import Method
from ....dispatch.strategy import NARROWEST_GAP, WIDEST_GAP, Attempt, Flags, Reals, Strategy, scheduled
from ....model.feasibility.capacity import site_arrays
from ....model.fields.lists import Integers
from ....runtime._deadline import Deadline
from ..bound._listing import ArcList
from ..bound.network import Network
from ..context import Context
from ..relaxations import Relaxations
from ..search.batch_rows import Contents
from ..search.flow_arcs import arcs_of_list
from ..search.flow_program import FlowProgram
from ..strategies import shortest_first
from ._flows import FlowEnumeration
from .fillings import filled_arcs
from .paths import schedule_of

# The work of HiGHS for each entry of the matrix: at the root node, and between two of its checks.
_ROOT_WORK, _CHECK_WORK = 60_000, 400
# The work that is charged for a model that is too large for the effort. It delays the attempt with the next effort.
_REFUSAL_WORK = 90_000_000
# The work of making a schedule from a flow and checking it.
_SCHEDULE_WORK = 300_000
# That of listing a batch for the enumeration.
_BATCH_WORK = 10_000


class SiteClosing(Strategy):
    """Each attempt on a horizon takes a larger model, and searches it for longer."""

    can_prove = True

    def __init__(self, context: Context, relaxations: Sequence[Relaxations]) -> None:
        self._context, self._params, self._relaxations = context, context.params.search, relaxations
        self._network = relaxations[0].network
        self.first_wait = self._params.first_site_wait * self._network.arcs.size
        self._sequences: dict[int, Iterator[Attempt]] = {}
        # How often HiGHS has finished on each horizon.
        self._finishes: Counter[int] = Counter()
        # It falls with each run of HiGHS in a row that leaves its horizon open.
        self._promise = 1.0
        # A horizon has one attempt at a time. Two would search the same model, and could keep the LNS out for seconds.
        self._is_busy = np.zeros(context.bounds.last + 1, bool)

    def urgency(self, gaps: Reals, is_open: Flags) -> Reals:
        """It can only close narrow gaps, so it gets more of the work as they narrow, for as long as it closes any."""
        if len(own := gaps[scheduled(self._context.bounds, is_open)]):
            narrow = self._params.narrow_site_gap / max(float(own.max()), NARROWEST_GAP)
            share = self._promise * min(narrow**2, self._params.most_site_share)
            self.least_share = max(share, Strategy.least_share)
        urgency = (is_open & ~self._is_busy) * np.sqrt(gaps.clip(NARROWEST_GAP, WIDEST_GAP))
        return shortest_first(self._context, is_open, urgency)

    def attempt(self, horizon: int) -> Attempt | None:
        if not (attempt := next(self._sequences.setdefault(horizon, self._sequence(horizon)), None)):
            return None

        def run(bounds: FrontBounds, deadline: Deadline) -> int:
            work = attempt.run(bounds, deadline)
            self._is_busy[horizon] = False
            return work

        self._is_busy[horizon] = True
        return attempt._replace(run=run)

    def _sequence(self, horizon: int) -> Iterator[Attempt]:
        params = self._params
        has_few_jobs = self._context.bounds.instance.job_count <= params.most_enumerated_site_jobs
        for growths in range(params.most_growths + 1):
            effort = params.effort_growth**growths
            if has_few_jobs and self._context.uses(Method.ENUMERATION):
                yield Attempt.sharing(Method.ENUMERATION, partial(self._enumerate, horizon, effort))
            yield Attempt.sharing(Method.BRANCH_AND_CUT, partial(self._solve, horizon, effort))
            if self._finishes[horizon] >= params.site_finishes:
                return

    def _solve(self, horizon: int, effort: int, deadline: Deadline) -> int:
        """The best schedule's own cost is allowed, as HiGHS is quicker to find it than to confirm that none exists."""
        bounds, params, network = self._context.bounds, self._params, self._network
        cutoff = int(bounds.cutoffs[horizon]) + 1
        listed = self._fixed(horizon, cutoff)
        if not bounds.is_worth_searching(horizon) or deadline.expired:
            return self._fixing_work
        if listed is None or _variable_count(network, listed) > params.site_arcs * math.sqrt(effort):
            return self._refusal_work
        flows, has_schedule = FlowProgram.of_list(network, listed, horizon), bounds.primal[horizon] != NONE
        fixed_cost = bounds.instance.scaled.fixed_cost
        if has_schedule:
            flows.cap_cost(cutoff - fixed_cost)
        program = flows.builder.program()
        if (entries := len(program.values)) > params.site_entries * math.sqrt(effort):
            return self._refusal_work
        from ...milp.highs import Checks, can_prove, minimise

        def offer(solution: Integers) -> float:
            contents = flows.batch_rows.contents(solution) if flows.batch_rows else {}
            return self._offer(listed, solution[: len(listed.arcs)], contents) - fixed_cost

        # Whether any schedule exists does not depend on costs, so those that are too large for a proof are left out.
        has_costs = has_schedule or can_prove(program)
        checks = Checks(params.site_checked_entries * effort // entries)
        result = minimise(
            program if has_costs else replace(program, cost=np.zeros_like(program.cost)),
            deadline,
            offer,
            seed=self._context.seed + effort,
            tolerance=bounds.slack(horizon) + 0.89,
            checks=checks,
        )
        if result.bound == math.inf:
            bounds.raise_bound(horizon, cutoff + 1)
        elif has_costs and result.bound > -math.inf:
            bounds.raise_bound(horizon, min(fixed_cost + math.ceil(result.bound), cutoff + 1))
        self._finishes[horizon] += result.is_finished
        self._promise = self._promise * params.site_failure if bounds.is_worth_searching(horizon) else 1
        # A simplex iteration counts as one pass over the matrix.
        return self._fixing_work + entries * (_ROOT_WORK + _CHECK_WORK * checks.made + result.iterations)

    def _enumerate(self, horizon: int, effort: int, deadline: Deadline) -> int:
        """If it ends within its work, no schedule is cheaper than the cheapest flow.

        That holds too for a flow whose schedule is over a limit. The members of a class may differ in digits that were
        rounded away, so another schedule of the same flow may fit.
        """
        bounds, network = self._context.bounds, self._network
        cutoff = int(bounds.cutoffs[horizon])
        listed = self._fixed(horizon, cutoff)
        if listed is None or not bounds.is_worth_searching(horizon):
            return self._fixing_work
        most_batches = min(self._params.enumerated_batches * effort, self._params.most_site_arcs)
        if not (filled := filled_arcs(network, listed, most_batches)):
            return self._fixing_work + _BATCH_WORK * most_batches
        listed = filled.listed
        search = FlowEnumeration(network, listed, arcs_of_list(listed), filled.members, cutoff, deadline)
        search.work += _BATCH_WORK * len(filled.members) * bool(network.knapsacks.count)
        costs = []

        def take(flow: Integers, cost: int) -> int:
            search.work += _SCHEDULE_WORK
            costs.append(cost)
            self._offer(listed, flow, filled.contents(flow))
            return min(search.cutoff, int(bounds.cutoffs[horizon]))

        if search.run(self._params.enumeration_work * effort, take):
            bounds.raise_bound(horizon, min([search.cutoff + 1, *costs]))
        return self._fixing_work + search.work

    def _offer(self, listed: ArcList, flow: Integers, contents: Contents) -> float:
        """Return the scaled cost of the flow's schedule, or infinity if it is over a limit."""
        schedule = schedule_of(self._network, listed, flow, contents)
        self._context.bounds.offer(schedule)
        return schedule.scaled_cost if schedule else math.inf

    @property
    def _fixing_work(self) -> int:
        return sum(3 * relaxations.certifying_work for relaxations in self._relaxations)

    @property
    def _refusal_work(self) -> int:
        return self._fixing_work + int(_REFUSAL_WORK * Strategy.least_share / self.least_share)

    def _fixed(self, horizon: int, cutoff: int) -> ArcList | None:
        """The machines' arcs that a schedule up to that cost can use. With steps, the route network rules out more."""
        machines, *others = self._relaxations
        with self._context.statistics.running(Method.FIXING):
            listed = machines.best(horizon).arcs(cutoff, self._params.most_site_arcs)
            for routes in others:
                allowed = routes.best(horizon).arcs(cutoff, self._params.most_site_arcs)
                if listed and allowed:
                    listed = _within(machines.network, listed, allowed)
        return listed


def _variable_count(network: Network, listed: ArcList) -> float:
    """About: one for each arc, and one for each job class that a batch may hold."""
    knapsacks, is_batch = network.knapsacks, listed.arcs[:, 5] > len(network.job_counts)
    batches = int(network.machine_counts[listed.arcs[is_batch, 0]].sum())
    return len(listed.arcs) + batches * knapsacks.item_count / max(knapsacks.count, 1)


def _within(network: Network, listed: ArcList, routes: ArcList) -> ArcList:
    """Without the jobs' arcs that the routes do not have.

    Only arcs with jobs are compared. The others differ between the two networks, and may lie past the horizon.
    """
    first_machine_row, job_classes = len(site_arrays(network.instance).limits), len(network.job_counts)
    arcs, rows = routes.uses[:, :2].T
    holds_machine = (rows >= first_machine_row) & (routes.arcs[arcs, 5] < job_classes)
    machine_classes = network.class_of_machine[rows[holds_machine] - first_machine_row]
    shape = len(network.machine_counts), network.instance.slot_count + 1, job_classes + 1
    allowed = np.ravel_multi_index((machine_classes, *routes.arcs[arcs[holds_machine]][:, [1, 5]].T), shape)
    own = np.ravel_multi_index(tuple(listed.arcs[:, [0, 1, 5]].T), shape)
    is_kept = np.isin(own, allowed) | (listed.arcs[:, 5] == job_classes)
    uses = listed.uses[is_kept[listed.uses[:, 0]]]
    uses[:, 0] = (np.cumsum(is_kept) - 1)[uses[:, 0]]
    return ArcList(listed.arcs[is_kept], uses, listed.sources, listed.sinks)
