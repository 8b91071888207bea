"""The search for remedies: the LNS, on the instance with nothing to pay but for the jobs that are left out."""

import math
import random
from dataclasses import replace
from typing import Any

from ...model.constraints.drop_costs import optional_jobs, with_cost_for_each_order
from ...model.feasibility.free import without_costs
from ...model.feasibility.obstacles import obstacle
from ...model.instance import Instance
from ...model.reason import Remedy
from ...model.schedule import Schedule
from ...model.words.terms import Terms
from ...runtime._deadline import Deadline
from ..found import own_schedule
from ..lns.improver import Improver, Placement
from ..lns.parameters import LnsParams
from .changes import Change, has_begun, small_changes

# An order costs this much, and each of its steps 1 more. So the fewest orders go, and then the fewest steps.
_ORDER_COST = 20
# Rounds for each job: of each annealing that chooses what to leave out, and of the search for a plan after a change.
_CHOOSING_ROUNDS, _CHANGE_ROUNDS = (2, 10, 40, 160), 40
# The share of the time that the choosing may take.
_CHOOSING_SHARE = 0.5


class RemedySearch:
    """For one thread. `remedies` has those found so far. If it meets a `plan` that needs none, it stops."""

    def __init__(self, instance: Instance, horizon: int, seed: int) -> None:
        self._instance, self._horizon, self._draw, self._params = instance, horizon, random.Random(seed), LnsParams()
        self._found: dict[str, Remedy] = {}
        self.plan: Schedule | None = None

    @property
    def remedies(self) -> tuple[Remedy, ...]:
        return tuple(self._found.copy().values())

    def run(self, deadline: Deadline) -> None:
        free = without_costs(self._instance)
        start = self._choose(free, Deadline(_CHOOSING_SHARE * deadline.remaining, deadline))
        changes = [change for change in small_changes(free, self._horizon) if change.largest > 0]
        for done, change in enumerate(changes):
            if self.plan or deadline.expired:
                return
            self._try(change, start, Deadline(deadline.remaining / math.sqrt(len(changes) - done), deadline))

    def _choose(self, free: Instance, deadline: Deadline) -> Placement | None:
        """Find the fewest jobs to leave out. Return the placement of the others."""
        optional, best = optional_jobs(free), None
        relaxed = _with_every_order_optional(free, optional)
        if obstacle(relaxed, self._horizon):
            return None
        improver = Improver(relaxed, self._params)
        start, heat = improver.dispatch(self._horizon, deadline), self._params.long_heats[0]
        if deadline.expired:
            # Some jobs have not even been tried, so their absence says nothing.
            return None
        for rounds in _CHOOSING_ROUNDS:
            seed, rounds = self._draw.getrandbits(64), rounds * free.job_count
            found = improver.anneal(start, self._horizon, rounds, heat, seed, deadline, rounds)
            if found and (best is None or found.cost < best.cost):
                best, start = found, (found.machine, found.start)
                self._note_choice(found, [job for job in found.left_out if job not in optional])
            elif best and len(self._found["leave_out"].jobs) == 1:
                break
            if self.plan or deadline.expired:
                break
        return start

    def _note_choice(self, found: Schedule, jobs: list[int]) -> None:
        if jobs:
            message = f"without {Terms(self._instance).jobs(*jobs)}"
            self._found["leave_out"] = Remedy("leave_out", message, len(jobs), jobs=tuple(jobs))
        else:
            self._note_plan(found)

    def _note_plan(self, found: Schedule) -> None:
        self.plan = own_schedule(self._instance, found.machine, found.start, switches=found.switches)

    def _try(self, change: Change, start: Placement | None, deadline: Deadline) -> None:
        """Its largest size first, and then by bisection. Of one kind of change, the first that works is kept."""
        fails, size, known = 0, change.largest, set(self._found)
        while size > fails and not deadline.expired:
            if found := self._plan_with(change, size, start, deadline):
                if not (remedy := change.remedy(size, found)):
                    return self._note_plan(found)
                if remedy.change in known:
                    return None
                self._found[remedy.change], start, works = remedy, (found.machine, found.start), int(remedy.size)
            elif size == change.largest:
                return None
            else:
                fails = size
            size = (fails + works) // 2
        return None

    def _plan_with(self, change: Change, size: int, start: Placement | None, deadline: Deadline) -> Schedule | None:
        changed, horizon = change.applied(size), change.horizon_with(size)
        if obstacle(changed, horizon):
            return None
        improver, patience = Improver(changed, self._params), _CHANGE_ROUNDS * changed.job_count
        start, seed = start or improver.dispatch(horizon, deadline), self._draw.getrandbits(64)
        if improver.has_fixed_steps:
            start = improver.separate(start, horizon, 0, seed, deadline, patience)
        return improver.anneal(start, horizon, 0, self._params.long_heats[0], seed, deadline, patience)


def _with_every_order_optional(free: Instance, optional: set[int]) -> Instance:
    """The jobs that were `optional` already are free to leave out. One that has begun must still run."""
    cleared: dict[str, Any] = {"drop_costs": None}
    costs = [1 + (cost or 0) for cost in with_cost_for_each_order(replace(free, **cleared), _ORDER_COST)]
    entries = [None if has_begun(free, job) else 0 if job in optional else cost for job, cost in enumerate(costs)]
    changes: dict[str, Any] = {"drop_costs": entries, "cost_factor": 1}
    return replace(free, **changes)
