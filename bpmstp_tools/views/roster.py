"""The shifts that a plan calls in: who, when, how many, and for which jobs."""

from collections.abc import Iterator
from typing import NamedTuple

from ..model.constraints.meter import PeakCharge
from ..model.costs.bill import bill, charged_peak
from ..model.costs.decimals import as_decimal, as_number
from ..model.costs.usage import Usage, resource_usages
from ..model.fields.scalars import Amount
from ..model.fields.spans import Span, spans_of
from ..model.instance import Instance
from ..model.words.phrases import counted
from .plan import Plan
from .wording import resource_title, rounded

NOBODY = "no shift is called in"


class CallIn(NamedTuple):
    """So many `people` of a resource are called in from `start` to `end`. It `is_paid` if the history has its cost."""

    resource: str
    start: int
    end: int
    people: Amount
    cost: Amount
    jobs: tuple[str, ...]
    is_paid: bool


def has_call_ins(instance: Instance) -> bool:
    """Whether it has any shift that a plan could call in."""
    return any(resource.charges for resource in instance.resources or ())


def call_ins(plan: Plan) -> list[CallIn]:
    """By start, with those of the past."""
    instance, found = plan.instance, []
    if not has_call_ins(instance):
        return []
    usages, costs = resource_usages(instance, plan.walk), iter(bill(instance, plan.walk).call_ins)
    for shift in plan.plant.past.shifts if plan.plant.past else ():
        found.append(
            _call_in(plan, shift.resource, shift.charge, usages[shift.resource], shift.people, shift.cost, True)
        )
    for index, resource in enumerate(instance.resources or ()):
        for charge in resource.charges or ():
            cost, people = next(costs), (charged_peak(charge, usages[index].totals) or 0) - as_decimal(charge.paid or 0)
            if people > 0:
                found.append(_call_in(plan, index, charge, usages[index], as_number(people), cost, False))
    return sorted(found, key=lambda call_in: call_in.start)


def _call_in(
    plan: Plan, resource: int, charge: PeakCharge, usage: Usage, people: Amount, cost: Amount, is_paid: bool
) -> CallIn:
    is_counted = charge.counted(plan.instance.slot_count)
    spans: list[Span] = spans_of(is_counted) or [(0, 0)]
    stretches = (it.stretch for it in usage.takings if is_counted[it.stretch.first : it.end].any())
    takers = sorted((stretch.first, job) for stretch in stretches for job in stretch.jobs)
    jobs = tuple(dict.fromkeys(plan.plant.jobs[job] for _, job in takers))
    return CallIn(resource_title(plan.instance, resource), spans[0][0], spans[-1][1], people, cost, jobs, is_paid)


def roster_cells(plan: Plan) -> Iterator[tuple[str, ...]]:
    """For each call-in, in words: who, from when, until when, how many, the cost, and the jobs."""
    plant = plan.plant
    for it in call_ins(plan):
        cost = plant.money.bare(it.cost) + " (done)" * it.is_paid
        times = plant.times.moment(it.start), plant.times.moment(it.end, is_end=True)
        yield it.resource, *times, rounded(it.people), cost, ", ".join(it.jobs)


def roster_titles(plan: Plan) -> tuple[str, ...]:
    return "called in", "from", "to", "people", plan.instance.currency or "cost", "for"


def roster_phrase(plan: Plan) -> str:
    """Empty if the instance has no shift to call in."""
    if not has_call_ins(plan.instance):
        return ""
    return f"{counted(count, 'shift')} called in" if (count := len(call_ins(plan))) else NOBODY
