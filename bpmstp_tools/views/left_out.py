"""The jobs that a plan leaves out, and what each costs."""

from typing import NamedTuple

from ..model.costs.bill import CostEvaluator
from ..model.fields.scalars import Amount
from ..model.words.phrases import counted
from .plan import Plan
from .wording import with_currency


class LeftOut(NamedTuple):
    """A job that does not run, and its drop cost in money."""

    job: int
    cost: Amount


def left_out(plan: Plan) -> list[LeftOut]:
    costs = CostEvaluator(plan.instance)
    return [LeftOut(job, costs.money(costs.drop_cost(job))) for job in plan.schedule.left_out]


def left_out_titles(plan: Plan) -> tuple[str, ...]:
    return "left out", "due", with_currency("drop cost", plan.instance)


def left_out_cells(plan: Plan) -> list[tuple[str, ...]]:
    """A row under those titles for each job."""
    plant, rows = plan.plant, list[tuple[str, ...]]()
    for job, cost in left_out(plan):
        due = plan.instance.entry("due", job)
        rows.append((plant.jobs[job], "" if due is None else plant.times.moment(due, True), plant.money.bare(cost)))
    return rows


def left_out_phrase(plan: Plan) -> str:
    """Empty if every job runs."""
    if not (jobs := plan.schedule.left_out):
        return ""
    costs = CostEvaluator(plan.instance)
    return f"{counted(len(jobs), 'job')} left out for {plan.plant.money(costs.money(costs.drop_costs(plan.walk)))}"
