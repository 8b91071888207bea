"""Adds extensions to a draw. It is built round a plan, so that it has a schedule."""

from dataclasses import replace
from random import Random
from typing import Any

from ..constraints.steps import Link
from ..errors import InputError
from ..fields.limits import MAX_VALUES
from ..fields.scalars import Amount
from ..instance import Instance
from ..schedule import Schedule
from .draw import Fields
from .extensions import Extensions
from .planner import list_schedule


def extended(base: Instance, extensions: Extensions, source: str) -> Schedule | None:
    """The plan of the draw `base` with the extensions, or None if it needs more slots.

    The plan pays no heed to the due times and longest waits of the `base`. Those that it breaks are widened.
    """
    keys: Fields = {}
    if extensions.steps:
        chains = [[{"job": job - 1}] if job % extensions.steps else None for job in range(base.job_count)]
        keys["follows"] = chains if any(chains) else None
    if extensions.families:
        keys |= _families(base, extensions.families, Random(f"{source}/families"))
    if extensions.peak_price is not None:
        keys["peak_charges"] = [{"price": round(extensions.peak_price / base.cost_factor, 6)}]
    instance = replace(base, **keys)
    links = instance.follows and [own and [link._replace(max_wait=None) for link in own] for own in instance.follows]
    lifted: Fields = {"due": None, "follows": links}
    plan = list_schedule(replace(instance, **lifted), urgencies=instance.due)
    if plan is None:
        return None
    tightness = extensions.due_tightness
    limits: Fields = {"follows": _widened_waits(instance, plan)}
    limits["due"] = _widened_dues(instance, plan) if tightness is None else _dues(plan, tightness)
    return Schedule(replace(instance, **limits), plan.machine, plan.start)


def _families(base: Instance, count: int, random: Random) -> Fields:
    if count**2 * base.machine_count > MAX_VALUES // 2:
        raise InputError(f"the machines times the square of the families can be at most {MAX_VALUES // 2:,}")
    longest = max(base.work // max(2 * base.job_count, 1), 1)
    families = range(count)
    matrix = [[0 if old == new else 1 + int(random.random() * longest) for new in families] for old in families]
    shuffled = sorted(range(base.job_count), key=lambda _: random.random())
    return {"families": [place % count for place in shuffled], "changeovers": [matrix] * base.machine_count}


def _dues(plan: Schedule, tightness: Amount) -> list[int | None]:
    """Only an order's last step has one."""
    slots = plan.instance.slot_count
    earlier_steps = {link.job for links in plan.instance.follows or () for link in links or ()}
    dues = [end + round((1 - tightness) * (slots - end)) for end in plan.end.tolist()]
    return [None if job in earlier_steps else due for job, due in enumerate(dues)]


def _widened_dues(instance: Instance, plan: Schedule) -> list[int | None] | None:
    if instance.due is None:
        return None
    return [
        due if due is None or instance.entry("late_costs", job) is not None else max(due, end)
        for job, (due, end) in enumerate(zip(instance.due, plan.end.tolist(), strict=True))
    ]


def _widened_waits(instance: Instance, plan: Schedule) -> list[Any] | None:
    if instance.follows is None:
        return None
    starts, ends = plan.start.tolist(), plan.end.tolist()

    def widened(job: int, link: Link) -> Link:
        wait = starts[job] - ends[link.job]
        return link if link.max_wait is None else link._replace(max_wait=max(link.max_wait, wait))

    return [links and [widened(job, link) for link in links] for job, links in enumerate(instance.follows)]
