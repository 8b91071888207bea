"""The tonnes of carbon dioxide that a plan causes, and each order's part of them."""

from collections.abc import Iterator
from math import fsum
from typing import NamedTuple

import numpy as np

from ..model.carbon import carbon_price_of, tonnes, tonnes_by_slot
from ..model.constraints.batches import size_of
from ..model.costs.decimals import without_noise
from ..model.costs.shares import shared_by
from .bill import adding_up
from .plan import Plan, by_slot
from .plant import Floats
from .wording import half_up

# Tonnes are shown to the kilogram.
TONNE_PLACES = 3


class OrderTonnes(NamedTuple):
    """Those of an order, of a job that is in none, or of all else that draws power."""

    title: str
    tonnes: float


def plan_tonnes(plan: Plan) -> float | None:
    """The whole site's, from now on. None if the instance does not say what a kWh causes."""
    return tonnes(plan.instance, plan.net_load) if plan.plant.has_carbon else None


def tonnes_text(amount: float) -> str:
    return f"{half_up(without_noise(amount), TONNE_PLACES):z,f}"


def carbon_phrase(plan: Plan) -> str:
    """Empty if the instance has no carbon."""
    if (amount := plan_tonnes(plan)) is None:
        return ""
    phrase = f"carbon{' to come' if plan.plant.past else ''} {tonnes_text(amount)} t"
    if price := carbon_price_of(plan.instance):
        phrase += f" ({plan.plant.money(price * amount)} of the energy cost)"
    return phrase


def job_tonnes(plan: Plan) -> dict[int, float]:
    """For each job that runs. The jobs of a batch share its tonnes by size, as they share its energy."""
    if (each := _tonnes_for_each_kw(plan)) is None:
        return {}
    found: dict[int, float] = {}
    for stretch in plan.walk:
        if stretch.kind == "job":
            caused = stretch.rate * float(each[stretch.first : stretch.end].sum())
            shares = shared_by([size_of(plan.instance, job) for job in stretch.jobs], caused)
            for job, share in zip(stretch.jobs, shares, strict=True):
                found[job] = found.get(job, 0) + share
    return found


def order_tonnes(plan: Plan) -> list[OrderTonnes]:
    """The orders, the jobs that are in none, and then what belongs to no job. They add up to the plan's."""
    if (each := _tonnes_for_each_kw(plan)) is None:
        return []
    plant, of_jobs = plan.plant, job_tonnes(plan)
    found = [
        OrderTonnes(order.title, fsum(of_jobs.get(job, 0) for job in order.jobs))
        for order in plant.orders
        if not of_jobs.keys().isdisjoint(order.jobs)
    ]
    found += [OrderTonnes(plant.jobs[job], of_jobs[job]) for job in sorted(of_jobs) if job not in plant.order_of]
    pauses = [it for it in plan.walk if it.kind != "job" and it.rate]
    if pauses:
        between = fsum(it.rate * float(each[it.first : it.end].sum()) for it in pauses)
        found.append(OrderTonnes("(between the jobs)", between))
    if (rest := _other_draw(plan)).any():
        found.append(OrderTonnes("(the rest of the site)", float(rest @ each)))
    return found


def carbon_titles(plan: Plan) -> tuple[str, ...]:
    return "order" if plan.plant.orders else "job", f"carbon{' to come' if plan.plant.past else ''} (t)"


def carbon_cells(plan: Plan) -> Iterator[tuple[str, ...]]:
    """For each order, and then for the plan. They add up as they are shown."""
    if (total := plan_tonnes(plan)) is not None:
        parts = order_tonnes(plan)
        shown = adding_up([part.tonnes for part in parts], without_noise(total), TONNE_PLACES)
        yield from ((part.title, tonnes_text(float(amount))) for part, amount in zip(parts, shown, strict=True))
        yield "total", tonnes_text(total)


def _other_draw(plan: Plan) -> Floats:
    """The base load, with what a solar plant draws at night."""
    return np.maximum(plan.plant.base_load, 0) + np.maximum(-plan.plant.solar, 0)


def _tonnes_for_each_kw(plan: Plan) -> Floats | None:
    """For each slot. All that draw power then share the site's solar, and so its tonnes, by what they draw."""
    if not plan.plant.has_carbon or (caused := tonnes_by_slot(plan.instance, plan.net_load)) is None:
        return None
    drawn = by_slot(plan.machine_load) + _other_draw(plan)
    return np.divide(caused, drawn, out=np.zeros_like(caused), where=drawn > 0)
