"""What records claim of the optimum, held against the schedules of the same stream.

"optimal", "bound", "bounds" and "proven" all come down to lower bounds: no schedule that ends by a horizon costs less
than so much. A reader cannot confirm one, but a checked schedule can refute it. The points of another front record
cannot, as they are unchecked themselves.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TypeVar

from ..model.fields.scalars import LARGEST_INDEX, Amount
from ..model.front import Front, Point
from ..model.pareto import Staircase
from ..model.recording.costs import exceeds, is_cost_of
from ..model.schedule import Schedule

Claimant = TypeVar("Claimant", Schedule, Front)
# A makespan and a cost, or a horizon and a bound, with the file and line that they come from.
_Step = tuple[int, Amount, str]


def proven_bounds(front: Front) -> Iterator[Point]:
    """The (horizon, lower bound) pairs that a proof implies. The bound is infinite before the first point."""
    if front.status in ("optimal", "infeasible"):
        first, last = front.horizon or (0, LARGEST_INDEX)
        ends = [min(makespan - 1, last) for makespan, _ in front.points] + [last]
        costs = [(0, math.inf), *front.points]
        yield from ((end, cost) for end, (begin, cost) in zip(ends, costs, strict=True) if max(first, begin) <= end)


class Evidence:
    """The cheapest schedules and the highest lower bounds that a stream has given so far for one instance."""

    def __init__(self) -> None:
        self._costs: Staircase[_Step] = Staircase()
        # Both coordinates are negated, as a bound holds for every shorter horizon, and the highest one counts.
        self._bounds: Staircase[_Step] = Staircase()
        self._scale = 1.0

    def admit(self, record: Claimant, where: str) -> tuple[Claimant, str | None]:
        """Take in the next record. Gives it without its refuted claims, and what it contradicts, if anything."""
        record, fault = self.without_refuted(record)
        if isinstance(record, Schedule):
            self.add_schedule(record, where)
            fault = fault or self._refuted_by(record)
        for horizon, bound in _claimed_bounds(record):
            self._bounds.add((-horizon, -bound, where))
        return record, fault

    def add_schedule(self, schedule: Schedule, where: str = "") -> None:
        if schedule.status != "partial":
            self._scale = schedule.instance.dearest
            self._costs.add((schedule.makespan, schedule.cost, where))

    def without_refuted(self, record: Claimant) -> tuple[Claimant, str | None]:
        """The record without the claims that it or the schedules so far refute, and the first of those in words."""
        if isinstance(record, Schedule):
            return self._mended_schedule(record)
        return self._mended_front(record)

    def _mended_schedule(self, schedule: Schedule) -> tuple[Schedule, str | None]:
        bound, cost, horizon = schedule.bound, schedule.cost, _horizon(schedule)
        is_loose = bound is not None and schedule.status != "partial" and not is_cost_of(bound, schedule)
        status_fault = bound_fault = None
        if schedule.status == "optimal":
            if is_loose and bound is not None and bound < cost:
                status_fault = f"status is optimal, but its cost of {cost} is above its own bound of {bound}"
            elif witness := self._witness([(horizon, cost)]):
                status_fault = f"status is optimal at a cost of {cost}, but {witness}"
        if bound is not None:
            if is_loose and bound > cost:
                bound_fault = f"bound is {bound}, above the schedule's own cost of {cost}"
            elif witness := self._witness([(horizon, _own_bound(schedule, bound))]):
                bound_fault = f"bound is {bound}, but {witness}"
        if status_fault:
            schedule = schedule.relabel(status="feasible")
        return schedule.relabel(bound=None) if bound_fault else schedule, status_fault or bound_fault

    def _mended_front(self, front: Front) -> tuple[Front, str | None]:
        fault = None
        if witness := self._witness(proven_bounds(front)):
            claim = "proven is true" if front.proven else "status is infeasible"
            front, fault = replace(front, proven=None, reason=None), f"{claim}, but {witness}"
        if not front.bounds:
            return front, fault
        own = Staircase(front.points)
        kept = []
        for horizon, bound in front.bounds:
            if (point := own.lowest(horizon)) and exceeds(bound, point[1], self._scale):
                witness = f"its own point at {point[0]} costs {point[1]}"
            elif not (witness := self._witness([(horizon, bound)])):
                kept.append((horizon, bound))
                continue
            fault = fault or f"the bound at horizon {horizon} is {bound}, but {witness}"
        return front if len(kept) == len(front.bounds) else replace(front, bounds=tuple(kept) or None), fault

    def _witness(self, bounds: Iterable[Point]) -> str | None:
        """Describe a schedule that costs less than one of these bounds, if there is one."""
        for horizon, bound in bounds:
            if (step := self._costs.lowest(horizon)) and exceeds(bound, step[1], self._scale):
                return f"the schedule at {step[2]} ends at {step[0]} and costs {step[1]}"
        return None

    def _refuted_by(self, schedule: Schedule) -> str | None:
        """Describe the highest earlier bound that the schedule refutes, and forget all those that it refutes."""
        fault = None
        while schedule.status != "partial" and (step := self._bounds.lowest(-schedule.makespan)):
            horizon, bound = min(-step[0], schedule.instance.slot_count), -step[1]
            if not exceeds(bound, schedule.cost, self._scale):
                break
            self._bounds.remove(step)
            claim = f"none ends by {horizon}" + (f" for less than {bound}" if bound < math.inf else "")
            fault = fault or (
                f"it ends at {schedule.makespan} and costs {schedule.cost}, but {step[2]} claims that {claim}"
            )
        return fault


def _horizon(schedule: Schedule) -> int:
    """The horizon of the schedule's claims. If it states none, this is its makespan, which is the weakest claim."""
    return schedule.makespan if schedule.horizon is None else schedule.horizon


def _own_bound(schedule: Schedule, bound: Amount) -> Amount:
    """A bound that is above its schedule's cost only by noise stands for that cost."""
    return bound if schedule.status == "partial" else min(bound, schedule.cost)


def _claimed_bounds(record: Schedule | Front) -> Iterable[Point]:
    """By falling horizon, the order in which a staircase of them grows at its end."""
    if isinstance(record, Front):
        return sorted([*proven_bounds(record), *(record.bounds or ())], reverse=True)
    if record.status == "optimal":
        return [(_horizon(record), record.cost)]
    return [] if record.bound is None else [(_horizon(record), _own_bound(record, record.bound))]
