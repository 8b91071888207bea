"""People, tools and moulds that the machines share, and what jobs and changeovers need of them."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from ..bare import BareInstance
from ..errors import InputError
from ..fields.limits import MAX_NEEDS, MAX_RESOURCES, check_count, check_rows_by_slot
from ..fields.lists import listed
from ..fields.scalars import LARGEST_INDEX, Amount, text, whole
from ..fields.series import Series, checked_series, spread
from ..rules.layout import Layout
from ..rules.site_arrays import FIRST_RESOURCE
from ..scaling.limits import LimitScaler, amount_unit, as_shown
from ..traits import Trait
from ..words.terms import Terms
from .declaration import Constraint, key
from .entries import members, not_negative, optional


class Resource(NamedTuple):
    """There is `capacity` of it: one number, or one for each slot, of which the last holds from there on."""

    name: str | None
    capacity: Series


class Need(NamedTuple):
    """So much of a resource, by default 1, in a job's first `slots` worked slots, by default all."""

    resource: int
    amount: Amount | None = None
    slots: int | None = None

    @property
    def taken(self) -> Amount:
        return 1 if self.amount is None else self.amount

    def slots_in(self, duration: int) -> int:
        return duration if self.slots is None else min(self.slots, duration)


Needs = tuple[Need, ...]


def _checked_resources(value: Any, field: str) -> tuple[Resource, ...]:
    items = listed(value, field)
    check_count(len(items), MAX_RESOURCES, f"entries in {field}")
    return tuple(_checked_resource(item, f"{field}[{index}]") for index, item in enumerate(items))


def _checked_resource(value: Any, field: str) -> Resource:
    capacity, name = members(value, field, ("capacity", "name"), required=1)
    return Resource(optional(text, name, f"{field}.name"), checked_series(capacity, f"{field}.capacity", not_negative))


def _checked_needs(value: Any, field: str, keys: Sequence[str] = Need._fields) -> Needs:
    items = listed(value, field)
    check_count(len(items), MAX_NEEDS, f"entries in {field}")
    return tuple(_checked_need(item, f"{field}[{index}]", keys) for index, item in enumerate(items))


def _checked_need(value: Any, field: str, keys: Sequence[str]) -> Need:
    given = Need(*members(value, field, keys, required=1))
    return Need(
        whole(given.resource, f"{field}.resource"),
        optional(not_negative, given.amount, f"{field}.amount"),
        optional(whole, given.slots, f"{field}.slots"),
    )


@dataclass(frozen=True, eq=False, init=False, repr=False)
class ResourceKeys(BareInstance):
    """A need names its resource by its place in `resources`, from 0."""

    resources: tuple[Resource, ...] | None = key("site", _checked_resources, 'a list of {"name", "capacity"}')
    needs: tuple[Needs | None, ...] | None = key("job", _checked_needs, 'a list of {"resource", "amount", "slots"}')
    changeover_needs: tuple[Needs | None, ...] | None = key(
        "machine",
        partial(_checked_needs, keys=("resource", "amount")),
        'a list of {"resource", "amount"}, taken in every slot of its changeovers',
    )


def resource_name(instance: ResourceKeys, resource: int) -> str:
    """For a message."""
    return Terms.resource(resource, instance.entry("resources", resource).name)


def _check_together(instance: ResourceKeys) -> None:
    count = len(instance.resources or ())
    check_rows_by_slot(count, instance.slot_count, "resources")
    terms = Terms(instance)
    for name, owner_name in ("needs", terms.jobs), ("changeover_needs", terms.machines):
        for owner, needs in enumerate(getattr(instance, name) or ()):
            for index, need in enumerate(needs or ()):
                if need.resource >= count:
                    known = f"resources count from 0 to {count - 1}" if count else "there are no resources"
                    field = f"{name}[{owner}][{index}].resource"
                    raise InputError(f"{owner_name(owner)}: {field} is {need.resource}, but {known}")


def _traits(instance: ResourceKeys) -> dict[str, Trait]:
    trait = Trait.SHARED_RESOURCES if any(_all_needs(instance)) else Trait.NONE
    return dict.fromkeys(("resources", "needs", "changeover_needs"), trait)


def _all_needs(instance: ResourceKeys) -> Iterator[Needs]:
    return filter(None, (*(instance.needs or ()), *(instance.changeover_needs or ())))


def _lay_out(instance: ResourceKeys, layout: Layout) -> None:
    integers = _lay_out_capacities(instance, layout)
    for job, needs in enumerate(instance.needs or ()):
        layout.jobs["first_need"][job], layout.jobs["need_count"][job] = _add_needs(needs or (), integers, layout)
    for machine, needs in enumerate(instance.changeover_needs or ()):
        first, count = _add_needs(needs or (), integers, layout)
        layout.machines["first_need"][machine], layout.machines["need_count"][machine] = first, count


def _lay_out_capacities(instance: ResourceKeys, layout: Layout) -> list[dict[Amount, int]]:
    """Return each resource's amounts as integers. They are rounded up, so one that fits alone still does."""
    resources = instance.resources or ()
    amounts: list[set[Amount]] = [set() for _ in resources]
    most_repeats = 1
    for needs in set(_all_needs(instance)):
        most_repeats = max(most_repeats, *Counter(need.resource for need in needs).values())
        for need in needs:
            amounts[need.resource].add(need.taken)
    layout.site.add_rows(len(resources))
    integers = []
    for index, resource in enumerate(resources):
        unit = amount_unit(amounts[index])
        integers.append({amount: math.ceil(as_shown(amount) / unit) for amount in amounts[index]})
        scaler = LimitScaler(integers[index], unit, most_repeats * instance.machine_count)
        capacities = spread(resource.capacity, instance.slot_count)
        limits = {capacity: scaler.limit(as_shown(capacity)) for capacity in set(capacities)}
        layout.site.set_limits(FIRST_RESOURCE + index, [limits[capacity] for capacity in capacities])
    return integers


def _add_needs(needs: Needs, integers: Sequence[dict[Amount, int]], layout: Layout) -> tuple[int, int]:
    """Where they begin in the tables, and how many take anything."""
    rows = sorted(
        (FIRST_RESOURCE + need.resource, integers[need.resource][need.taken], need.slots_in(LARGEST_INDEX))
        for need in needs
        if need.taken and need.slots != 0
    )
    return (layout.add_table(rows), len(rows)) if rows else (0, 0)


RESOURCES = Constraint(
    ResourceKeys,
    Trait.SHARED_RESOURCES,
    _lay_out,
    format=3,
    job_columns={"first_need": 0, "need_count": 0},
    machine_columns={"first_need": 0, "need_count": 0},
    check_together=_check_together,
    traits=_traits,
)
