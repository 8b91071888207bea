"""Closes the horizons of a tied instance: HiGHS, on the arcs that reduced-cost fixing leaves."""

import math
import time
from collections import Counter
from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ....dispatch.incumbents import NONE
from ....dispatch.statistics import Method
from ....dispatch.strategy import NARROWEST_GAP, WIDEST_GAP, Attempt, Strategy
from ....model.fields.lists import Integers
from ....runtime._deadline import Deadline
from ..bound._listing import ArcList
from ..bound.network import Network, Reals
from ..context import Context
from ..relaxations import Relaxations
from ..strategies import shortest_first
from .paths import keeps_limits, schedule_of
from .program import SiteProgram

# The work of HiGHS for each variable: at the root, and between two of its checks.
_ROOT_WORK, _CHECK_WORK = 300_000, 2000
# In a run with a time limit, one attempt takes at most this share of the time that is left, for each unit of effort.
_TIME_SHARE = 0.03


class SiteClosing(Strategy):
    """Each attempt on a horizon takes a larger model, and searches it for longer."""

    can_prove = True

    def __init__(self, context: Context, relaxations: Sequence[Relaxations]) -> None:
        self._context, self._params, self._relaxations = context, context.params.search, relaxations
        self.first_wait = self._params.first_site_wait * relaxations[0].network.arcs.size
        self._tries: Counter[int] = Counter()
        self._is_timed = context.deadline.remaining < math.inf

    def urgency(self, gaps: Reals, is_open: NDArray[np.bool_]) -> Reals:
        return shortest_first(self._context, is_open, is_open * np.sqrt(gaps.clip(NARROWEST_GAP, WIDEST_GAP)))

    def attempt(self, horizon: int) -> Attempt | None:
        if self._tries[horizon] > self._params.most_growths:
            return None
        self._tries[horizon] += 1
        effort = self._params.effort_growth ** (self._tries[horizon] - 1)
        return Attempt.sharing(Method.BRANCH_AND_CUT, partial(self._solve, horizon, effort))

    def _solve(self, horizon: int, effort: int, deadline: Deadline) -> int:
        """The best schedule's own cost is allowed, as HiGHS is quicker to find it than to confirm that none exists."""
        bounds, network = self._context.bounds, self._relaxations[0].network
        cutoff = int(bounds.cutoffs[horizon]) + 1
        work = sum(3 * relaxations.certifying_work for relaxations in self._relaxations)
        listed = self._fixed(horizon, cutoff)
        if not bounds.is_worth_searching(horizon) or deadline.expired:
            return work
        if listed is None or len(listed.arcs) > self._params.site_arcs * math.sqrt(effort):
            return work + _ROOT_WORK * self._params.site_arcs // 10
        from ...milp.highs import Checks, minimise

        site = SiteProgram(network, listed, horizon)
        if bounds.primal[horizon] != NONE:
            site.cap_cost(cutoff)
        program, checks = site.builder.program(), Checks(self._params.site_checks * effort)
        began = time.perf_counter()
        ending = minimise(
            program,
            Deadline(_TIME_SHARE * effort * deadline.remaining, deadline),
            partial(self._take, listed),
            seed=self._context.seed + effort,
            tolerance=bounds.slack(horizon) + 0.89,
            checks=checks,
        )
        if ending > -math.inf:
            bounds.raise_bound(horizon, math.ceil(min(ending, cutoff + 1)))
        if self._is_timed:
            # Its root can take ten times the estimate, and a run with a time limit need not repeat itself.
            return work + int(1e9 * (time.perf_counter() - began))
        return work + len(program.cost) * (_ROOT_WORK + _CHECK_WORK * checks.made)

    def _take(self, listed: ArcList, solution: Integers) -> float:
        network, flow = self._relaxations[0].network, solution[: len(listed.arcs)]
        if not keeps_limits(network, listed, flow):
            return math.inf
        schedule = schedule_of(network, listed, flow)
        self._context.bounds.offer(schedule)
        return schedule.scaled_cost

    def _fixed(self, horizon: int, cutoff: int) -> ArcList | None:
        """The machines' arcs that a schedule up to that cost can use, by both networks."""
        machines, *others = self._relaxations
        with self._context.statistics.running(Method.FIXING):
            listed = machines.best(horizon).arcs(cutoff, self._params.most_site_arcs)
            for routes in others:
                allowed = routes.best(horizon).arcs(cutoff, self._params.most_site_arcs)
                if listed and allowed:
                    listed = _within(machines.network, listed, allowed)
        return listed


def _within(network: Network, listed: ArcList, routes: ArcList) -> ArcList:
    """Without the jobs' arcs that the routes do not have."""
    site = network.instance.rules.site_arrays
    assert site is not None
    arcs, use = routes.uses[routes.uses[:, 1] >= len(site.limits), :2].T
    shape = len(network.machine_counts), network.arcs.last + 1, len(network.job_counts) + 1
    machine_classes = network.class_of_machine[use - len(site.limits)]
    allowed = np.ravel_multi_index((machine_classes, routes.arcs[arcs, 1], routes.arcs[arcs, 5]), shape)
    own = np.ravel_multi_index(tuple(listed.arcs[:, [0, 1, 5]].T), shape)
    is_kept = np.isin(own, allowed) | (listed.arcs[:, 5] == len(network.job_counts))
    uses = listed.uses[is_kept[listed.uses[:, 0]]]
    uses[:, 0] = (np.cumsum(is_kept) - 1)[uses[:, 0]]
    return ArcList(listed.arcs[is_kept], uses, listed.sources, listed.sinks)
