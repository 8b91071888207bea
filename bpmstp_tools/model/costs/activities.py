"""The stretches of a schedule as a person counts them, each with its true cost at the plain prices.

The costs add up to the schedule's, unless there is a base load, a shared meter, a wage or a changeover cost.
bill.py has the whole bill.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..fields.scalars import Amount
from ..fields.spans import Span
from ..instance import Instance
from .bill import CostEvaluator
from .stretch import Kind, Stretch


class JobCosts(NamedTuple):
    """What one job pays itself, even in a batch. `late_cost` includes a late fee."""

    job: int
    late_cost: int
    move_cost: int


class Activity(NamedTuple):
    """A whole job or a whole batch with its `pauses`, or any other stretch. It draws power in the spans `drawing`.

    `rate_slots` is what it draws, summed over its slots. `job` is the stretch's.
    `worked_on` has each job that it works on, by number: one, those of a batch, or none.
    Costs are the integers of a CostEvaluator.
    """

    kind: Kind
    machine: int
    start: int
    end: int
    job: int | None
    drawing: tuple[Span, ...]
    pauses: tuple[Span, ...]
    rate_slots: Amount
    energy_cost: int
    worked_on: tuple[JobCosts, ...]


def activities(instance: Instance, stretches: Iterable[Stretch]) -> list[Activity]:
    """In the order of the stretches."""
    costs = CostEvaluator(instance)
    found: list[Activity] = []
    for stretch in stretches:
        if stretch.kind == "paused":
            found[-1] = found[-1]._replace(pauses=(*found[-1].pauses, (stretch.first, stretch.end)))
            continue
        activity = _activity(costs, stretch)
        if found and found[-1].kind == activity.kind == "job" and found[-1].job == activity.job:
            activity = _joined(found.pop(), activity)
        found.append(activity)
    return found


def _activity(costs: CostEvaluator, stretch: Stretch) -> Activity:
    return Activity(
        kind=stretch.kind,
        machine=stretch.machine,
        start=stretch.first,
        end=stretch.end,
        job=stretch.job,
        drawing=((stretch.first, stretch.end),),
        pauses=(),
        rate_slots=stretch.rate * (stretch.end - stretch.first),
        energy_cost=costs.energy_cost(stretch),
        worked_on=tuple(sorted(_job_costs(costs, stretch))) if stretch.kind == "job" else (),
    )


def _job_costs(costs: CostEvaluator, stretch: Stretch) -> Iterator[JobCosts]:
    for job, own in zip(stretch.jobs, stretch.by_job(), strict=True):
        yield JobCosts(job, costs.late_cost(own) + costs.late_fee(own), costs.move_cost(own))


def _joined(begun: Activity, rest: Activity) -> Activity:
    """Two parts of one job. The second is one stretch, which may come straight after the first."""
    drawing = begun.drawing + rest.drawing
    if begun.end == rest.start:
        drawing = (*begun.drawing[:-1], (begun.drawing[-1][0], rest.end))
    return rest._replace(
        start=begun.start,
        drawing=drawing,
        pauses=begun.pauses,
        rate_slots=begun.rate_slots + rest.rate_slots,
        energy_cost=begun.energy_cost + rest.energy_cost,
    )
