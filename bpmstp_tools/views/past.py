"""The past of a re-planned week, read from an instance's `history`. The model checks only what it must have."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

from ..model.constraints.batches import has_batches
from ..model.constraints.entries import members, not_negative, optional
from ..model.constraints.meter import PeakCharge
from ..model.costs.stretch import SWITCH_KINDS, Stretch
from ..model.costs.switches import checked_switches, power_stretches
from ..model.errors import InputError
from ..model.fields.lists import listed
from ..model.fields.scalars import LARGEST_INDEX, Amount, number, text, whole
from ..model.instance import Instance
from ..model.words.phrases import shown


class EndedJob(NamedTuple):
    """It may have begun before slot 0."""

    name: str
    machine: int
    start: int
    end: int
    due: int | None
    energy: Amount | None
    cost: Amount | None
    size: Amount | None
    late_cost: Amount | None


class PaidShift(NamedTuple):
    """So many `people` were called in under that `charge` of the `resource`."""

    resource: int
    charge: PeakCharge
    people: Amount
    cost: Amount


class News(NamedTuple):
    """One of the history's `changes`. The `machine`, `start` and `end` are those of the plan before."""

    kind: str
    job: str
    machine: int | None
    start: int | None
    end: int | None


class Past(NamedTuple):
    """Before the slot `now`: the money spent, the energy drawn, the highest load, and what the machines did.

    `orders` has the names of each order's jobs, as the links to those that have ended are gone.
    `news` is None where the history does not list its changes.
    """

    now: int
    cost: Amount
    energy: Amount | None
    peak: Amount | None
    jobs: list[EndedJob]
    switches: list[Stretch]
    orders: list[list[str]]
    shifts: list[PaidShift]
    news: list[News] | None
    lifted: list[str]


def past_of(instance: Instance) -> Past | None:
    if not (history := instance.history):
        return None
    try:
        return Past(
            now=history["now"],
            cost=history["cost"],
            energy=optional(number, history.get("energy"), "energy"),
            peak=optional(number, history.get("peak"), "peak"),
            jobs=[_ended_job(instance, job, f"jobs[{index}]") for index, job in enumerate(history["jobs"])],
            switches=list(_switches(instance, history.get("switches"))),
            orders=_orders(history.get("orders")),
            shifts=list(_shifts(instance, history.get("shifts") if instance.format >= 4 else None)),
            news=None if history.get("changes") is None else list(_news(instance, history["changes"])),
            lifted=[text(it, "lifted") for it in listed(history.get("lifted") or (), "lifted")],
        )
    except InputError as error:
        raise InputError(f"instance {shown(instance.name)}: history.{error}") from None


def _ended_job(instance: Instance, job: Mapping[str, Any], field: str) -> EndedJob:
    return EndedJob(
        name=job["name"],
        machine=job["machine"],
        start=job["start"],
        end=job["end"],
        due=optional(partial(whole, least=-LARGEST_INDEX), job.get("due"), f"{field}.due"),
        energy=optional(number, job.get("energy"), f"{field}.energy"),
        cost=optional(number, job.get("cost"), f"{field}.cost"),
        late_cost=optional(number, job.get("late_cost"), f"{field}.late_cost"),
        size=optional(not_negative, job.get("size"), f"{field}.size") if has_batches(instance) else None,
    )


def _shifts(instance: Instance, given: Any) -> Iterator[PaidShift]:
    resources = instance.resources or ()
    for index, item in enumerate(() if given is None else listed(given, "shifts")):
        at = f"shifts[{index}]"
        resource, charge, count, cost = members(item, at, ("resource", "charge", "count", "cost"), 4, True)
        resource = whole(resource, f"{at}.resource", most=len(resources) - 1)
        charges = resources[resource].charges or ()
        charge = charges[whole(charge, f"{at}.charge", most=len(charges) - 1)]
        yield PaidShift(resource, charge, number(count, f"{at}.count"), number(cost, f"{at}.cost"))


def _news(instance: Instance, given: Any) -> Iterator[News]:
    slot = partial(whole, least=-LARGEST_INDEX)
    for index, item in enumerate(listed(given, "changes")):
        at = f"changes[{index}]"
        kind, job, machine, start, end = members(item, at, News._fields, 2, True)
        yield News(
            kind=text(kind, f"{at}.kind"),
            job=text(job, f"{at}.job"),
            machine=optional(partial(whole, most=instance.machine_count - 1), machine, f"{at}.machine"),
            start=optional(slot, start, f"{at}.start"),
            end=optional(slot, end, f"{at}.end"),
        )


def _orders(given: Any) -> list[list[str]]:
    return [
        [text(name, f"orders[{index}][{step}]") for step, name in enumerate(listed(order, f"orders[{index}]"))]
        for index, order in enumerate(() if given is None else listed(given, "orders"))
    ]


def _switches(instance: Instance, given: Any) -> Iterator[Stretch]:
    for machine, switches in enumerate(() if given is None else checked_switches(instance, given)):
        if switches:
            stays_and_switches = power_stretches(instance, machine, switches, (0, instance.slot_count))
            yield from (stretch for stretch in stays_and_switches if stretch.kind in SWITCH_KINDS)
