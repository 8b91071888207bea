"""The plans that a front's points are compared with, and what a plan saves against them, in sentences."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..analysis.savings import peak_savings
from ..model.costs.decimals import difference
from ..model.errors import InputError
from ..model.fields.lists import listed
from ..model.fields.scalars import Amount, number
from ..model.front import LARGEST_COST, Front, Point
from ..model.schedule import Schedule
from ..records.runs import BASELINE, PLAN, REFERENCES, Group
from ..records.savings import PeakSaving
from .periodic import periodic_sentences
from .plan import Plan
from .plant import Plant
from .wording import percent

FASTEST = "fastest"
RIVAL_TITLES = {FASTEST: "the fastest plan", PLAN: "your plan", BASELINE: "the baseline"}
NO_PEAK_CHARGE = "no peak charge was given, so the cost of a higher peak is not in the figure"
ONLY_FINISH_TIMES = "that only compares finish times; for the saving against a usual plan, add bpm-baseline"


class Rival(NamedTuple):
    """Its `key` is "fastest", "plan" or "baseline". It pays `peak_charges`, if those are known.

    A front that one point was picked from remembers it under that key, and under key_peak and key_peak_charges.
    """

    key: str
    point: Point
    peak: Amount | None = None
    peak_charges: Sequence[Amount] | None = None

    @property
    def title(self) -> str:
        return RIVAL_TITLES[self.key]

    def saving(self, cost: Amount) -> Amount:
        return difference(self.point[1], cost)

    def share(self, cost: Amount) -> float | None:
        return self.saving(cost) / abs(self.point[1]) if self.point[1] else None

    def peak_change(self, plan: Plan) -> Amount | None:
        return None if plan.peak is None or self.peak is None else difference(plan.peak.load, self.peak)

    def peak_savings(self, plan: Plan) -> tuple[PeakSaving, ...]:
        if not self.peak_charges or len(self.peak_charges) != len(plan.instance.peak_charges or ()):
            return ()
        return peak_savings(plan.instance, self.peak_charges, plan.schedule.bill().peak_charges)

    def remembered(self) -> dict[str, object]:
        keys = {self.key: self.point, f"{self.key}_peak": self.peak, f"{self.key}_peak_charges": self.peak_charges}
        return {key: value for key, value in keys.items() if value is not None}


class Rivals:
    """`fastest` is the front's own. `reference` is the user's plan or else the baseline, if the stream has either.

    Savings are given against the `main` one: the reference, or failing that the fastest.
    """

    def __init__(self, plant: Plant | None, group: Group, front: Front) -> None:
        self._plant, self._front = plant, front
        self.fastest = self._fastest()
        self.reference = self._reference(group)
        self.main = self.reference or self.fastest

    def remembered(self) -> dict[str, object]:
        """The keys for a front that one point is picked from."""
        rivals = filter(None, (self.fastest, self.reference))
        return {key: value for rival in rivals for key, value in rival.remembered().items()}

    def sentences(self, plan: Plan) -> list[str]:
        """What the `plan`, which is one of the front's, saves."""
        rival, cost = self.main, plan.schedule.cost
        if rival is None or plan.schedule.status == "partial" or (rival is self.fastest and rival.saving(cost) <= 0):
            return []
        found = [self._saving(rival, plan) + _peak_clause(rival, plan)]
        found += periodic_sentences(rival.peak_savings(plan), plan.plant.money)
        if not plan.instance.peak_charges and (rival.peak_change(plan) or 0) > 0:
            found.append(NO_PEAK_CHARGE)
        if rival is self.fastest and plan.plant.has_peak:
            found.append(ONLY_FINISH_TIMES)
        return found

    def _saving(self, rival: Rival, plan: Plan) -> str:
        saving = rival.saving(plan.schedule.cost)
        amount = plan.plant.money(abs(saving))
        if shares := ", ".join(_shares(plan.plant, abs(saving), rival.point[1])):
            amount += f" ({shares})"
        title = rival.title + (" of its shard" if rival is self.fastest and self._front.horizon else "")
        return f"saves {amount} against {title}" if saving >= 0 else f"costs {amount} more than {title}"

    def _fastest(self) -> Rival | None:
        front, remembered = self._front, self._recalled(FASTEST)
        if not front.points:
            return None
        if remembered and remembered.point[0] < front.points[0][0]:
            return remembered
        if front.schedules:
            return self._of(FASTEST, front.schedules[0])
        return remembered if remembered and remembered.point == front.points[0] else Rival(FASTEST, front.points[0])

    def _reference(self, group: Group) -> Rival | None:
        if (run := group.reference()) is None:
            return next(filter(None, map(self._recalled, REFERENCES)), None) if self._front.algorithm != PLAN else None
        if run.algorithm == self._front.algorithm:
            return None
        schedules = list(run.schedules)
        return self._of(run.algorithm, schedules[-1]) if schedules else Rival(run.algorithm, run.points[-1])

    def _of(self, key: str, schedule: Schedule) -> Rival:
        if not (self._plant and self._plant.has_peak):
            return Rival(key, schedule.point)
        peak = Plan(schedule, self._plant).peak
        charges = schedule.bill().peak_charges if schedule.instance.peak_charges else None
        return Rival(key, schedule.point, peak.load if peak else None, charges)

    def _recalled(self, key: str) -> Rival | None:
        """Another program's key of that name is left alone."""
        extra = self._front.extra
        point, peak = _numbers(extra.get(key)), _numbers([extra.get(f"{key}_peak")])
        if point is None or len(point) != 2:
            return None
        return Rival(
            key, (int(point[0]), point[1]), peak[0] if peak else None, _numbers(extra.get(f"{key}_peak_charges"))
        )


def _numbers(values: object) -> list[Amount] | None:
    """None if that is no list of numbers."""
    try:
        return [number(value, "", LARGEST_COST) for value in listed(values, "")]
    except InputError:
        return None


def _shares(plant: Plant, amount: Amount, rival_cost: Amount) -> Iterator[str]:
    if rival_cost:
        whole = " of the bill to come" if plant.past else " of the bill" if plant.unavoidable else ""
        yield percent(amount / abs(rival_cost)) + whole
    if plant.unavoidable and rival_cost > plant.unavoidable:
        yield f"{percent(amount / (rival_cost - plant.unavoidable))} of the part that a plan can change"


def _peak_clause(rival: Rival, plan: Plan) -> str:
    if (change := rival.peak_change(plan)) is None:
        return ""
    if not change:
        return ", with the same peak"
    return f", with a peak {plan.plant.power(abs(change))} {'higher' if change > 0 else 'lower'}"
