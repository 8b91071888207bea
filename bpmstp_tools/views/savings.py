"""What each point of a front saves, what that does to the peak, and which points of a long front tell its story."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from ..analysis.choice import knee_point
from ..model.errors import InputError
from ..model.fields.lists import listed
from ..model.fields.scalars import Amount, number
from ..model.front import Front, Point
from ..model.schedule import Schedule
from ..records.runs import PLAN, Group
from .plan import Plan
from .plant import Plant
from .wording import percent

# The keys in which a front that one point was picked from remembers the peaks of the plans that it is compared with.
_FASTEST_PEAK, _PLAN_PEAK = "fastest_peak", "plan_peak"
NO_PEAK_CHARGE = "no peak charge was given, so the cost of a higher peak is not in the figure"


class TradeOff(NamedTuple):
    """A point, what it saves against the fastest plan, and the lower bound on any cost by then."""

    makespan: int
    cost: Amount
    saving: Amount
    share: float | None
    bound: Amount | None
    against_plan: Amount | None


def trade_offs(front: Front, plan: Point | None = None) -> list[TradeOff]:
    bounds = list(front.bounds or ())
    rows, bound = [], None
    base = _fastest_cost(front) if front.points else 0
    for makespan, cost in reversed(front.points):
        while bounds and bounds[-1][0] >= makespan:
            stated = bounds.pop()[1]
            bound = stated if bound is None else max(bound, stated)
        saving, against_plan = _difference(base, cost), plan and _difference(plan[1], cost)
        rows.append(TradeOff(makespan, cost, saving, saving / abs(base) if base else None, bound, against_plan))
    return rows[::-1]


def plan_point(group: Group, front: Front) -> Point | None:
    """That of the run named "plan" beside this front. A front that one point was picked from remembers it."""
    return None if front.algorithm == PLAN else group.plan_point() or _remembered(front, PLAN)


class Rivals:
    """The plans that a front's points are compared with: its fastest, and the run named "plan"."""

    def __init__(self, plant: Plant, group: Group, front: Front) -> None:
        self._plant, self._front = plant, front
        self.plan = plan_point(group, front)
        remembered = _remembered(front, "fastest")
        is_picked = bool(remembered and front.points and remembered[0] < front.points[0][0])
        self.fastest_peak = self._peak(() if is_picked else front.schedules[:1], _FASTEST_PEAK)
        plans = (list(run.schedules)[-1:] for run in group.runs.values() if run.algorithm == PLAN and run.points)
        self.plan_peak = self._peak(next(plans, []), _PLAN_PEAK) if self.plan else None

    def remembered_peaks(self) -> dict[str, Amount]:
        peaks = {_FASTEST_PEAK: self.fastest_peak, _PLAN_PEAK: self.plan_peak}
        return {key: peak for key, peak in peaks.items() if peak is not None}

    def sentences(self, offer: TradeOff, plan: Plan) -> list[str]:
        """What `plan`, which is the point `offer`, saves against each."""
        found, peaks = [], []
        if offer.saving > 0:
            rival = "the fastest plan of its shard" if self._front.horizon else "the fastest plan"
            found.append(self._saving(offer.saving, offer.cost, rival) + self._peak_clause(plan, self.fastest_peak))
            peaks.append(self.fastest_peak)
        if offer.against_plan is not None:
            saving = self._saving(offer.against_plan, offer.cost, "your plan")
            found.append(saving + self._peak_clause(plan, self.plan_peak))
            peaks.append(self.plan_peak)
        if not plan.instance.peak_charges and any((peak_change(plan, peak) or 0) > 0 for peak in peaks):
            found.append(NO_PEAK_CHARGE)
        return found

    def _saving(self, saving: Amount, cost: Amount, rival: str) -> str:
        amount = self._plant.money(abs(saving))
        if shares := ", ".join(self._shares(abs(saving), cost + saving)):
            amount += f" ({shares})"
        return f"saves {amount} against {rival}" if saving >= 0 else f"costs {amount} more than {rival}"

    def _shares(self, amount: Amount, rival_cost: Amount) -> Iterator[str]:
        plant = self._plant
        if rival_cost:
            whole = " of the bill to come" if plant.past else " of the bill" if plant.unavoidable else ""
            yield percent(amount / abs(rival_cost)) + whole
        if plant.unavoidable and rival_cost > plant.unavoidable:
            yield f"{percent(amount / (rival_cost - plant.unavoidable))} of the part that a plan can change"

    def _peak_clause(self, plan: Plan, rival_peak: Amount | None) -> str:
        if (change := peak_change(plan, rival_peak)) is None:
            return ""
        if not change:
            return ", with the same peak"
        return f", with a peak {self._plant.power(abs(change))} {'higher' if change > 0 else 'lower'}"

    def _peak(self, schedules: Sequence[Schedule], key: str) -> Amount | None:
        if not self._plant.has_peak:
            return None
        if schedules:
            peak = Plan(schedules[0], self._plant).peak
            return peak.load if peak else None
        try:
            return number(self._front.extra[key], key, 1e250)
        except (KeyError, InputError):
            return None


def peak_change(plan: Plan, rival_peak: Amount | None) -> Amount | None:
    return None if plan.peak is None or rival_peak is None else _difference(plan.peak.load, rival_peak)


def proof_phrase(plan: Plan, bound: Amount | None) -> str:
    """Empty if nothing is known."""
    if plan.schedule.status == "optimal":
        return "proven cheapest by then"
    if bound is None:
        return ""
    return f"not proven cheapest: the lower bound is {plan.plant.money(bound)}{' to come' if plan.plant.past else ''}"


def telling(points: Sequence[Point], count: int) -> list[int]:
    """The indices of up to `count` points: both ends, the knee, and even steps of time and cost together."""
    if len(points) <= count:
        return list(range(len(points)))
    (soonest, dearest), (latest, cheapest) = points[0], points[-1]
    way = [
        (makespan - soonest) / (latest - soonest) + (dearest - cost) / (dearest - cheapest) for makespan, cost in points
    ]
    steps = {min(bisect_left(way, 2 * step / (count - 2)), len(points) - 1) for step in range(count - 1)}
    return sorted({0, len(points) - 1, points.index(knee_point(points) or points[0]), *steps})


def _difference(first: Amount, second: Amount) -> Amount:
    """In decimal, so that 0.3 less 0.1 is 0.2."""
    return first - second if isinstance(first - second, int) else float(Decimal(str(first)) - Decimal(str(second)))


def _fastest_cost(front: Front) -> Amount:
    own, remembered = front.points[0], _remembered(front, "fastest")
    return remembered[1] if remembered and remembered[0] < own[0] else own[1]


def _remembered(front: Front, key: str) -> Point | None:
    """Another program's key of that name is left alone."""
    try:
        makespan, cost = (number(value, key, 1e250) for value in listed(front.extra[key], key))
    except (KeyError, InputError, ValueError):
        return None
    return int(makespan), cost
