"""People, tools and moulds that the machines share, and what jobs, changeovers and campaigns need of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, NamedTuple

from ..bare import BareInstance
from ..errors import InputError
from ..fields.limits import MAX_NEEDS, MAX_RESOURCE_CHARGES, MAX_RESOURCES, check_count, check_rows_by_slot
from ..fields.lists import listed
from ..fields.scalars import Amount, text, whole
from ..fields.series import Series, checked_series
from ..words.phrases import shown
from ..words.terms import Terms
from .declaration import LaterEntry, key
from .entries import members, not_negative, optional
from .meter import PeakCharge, checked_charges


class Resource(NamedTuple):
    """There is `capacity` of it: one number, or one for each slot, of which the last holds from there on.

    Each unit in use costs the slot's entry of `prices`, and the `charges` are on its highest use.
    """

    name: str | None
    capacity: Series
    prices: Series | None = None
    charges: tuple[PeakCharge, ...] | None = None

    @property
    def has_cost(self) -> bool:
        return self.prices is not None or self.charges is not None

    def __repr__(self) -> str:
        return _as_in_format_3(self, 2)


class Need(NamedTuple):
    """So much of a resource, by default 1, in a job's first `slots` worked slots, by default all; or in its last."""

    resource: int
    amount: Amount | None = None
    slots: int | None = None
    at: Literal["end"] | None = None

    def __repr__(self) -> str:
        return _as_in_format_3(self, 3)

    @property
    def taken(self) -> Amount:
        return 1 if self.amount is None else self.amount

    def slots_in(self, duration: int) -> int:
        return duration if self.slots is None else min(self.slots, duration)


Needs = tuple[Need, ...]


def _as_in_format_3(entry: Resource | Need, count: int) -> str:
    """Its first `count` members, and any other that is given. An instance's made-up name comes from this text."""
    given = [(name, value) for at, (name, value) in enumerate(entry._asdict().items()) if at < count or value]
    return f"{type(entry).__name__}({', '.join(f'{name}={value!r}' for name, value in given)})"


def _checked_resources(value: Any, field: str) -> tuple[Resource, ...]:
    items = listed(value, field)
    check_count(len(items), MAX_RESOURCES, f"entries in {field}")
    return tuple(_checked_resource(item, f"{field}[{index}]") for index, item in enumerate(items))


def _checked_resource(value: Any, field: str) -> Resource:
    capacity, name, prices, charges = members(value, field, ("capacity", "name", "prices", "charges"), required=1)
    return Resource(
        optional(text, name, f"{field}.name"),
        checked_series(capacity, f"{field}.capacity", not_negative),
        optional(partial(checked_series, check=not_negative), prices, f"{field}.prices"),
        optional(checked_charges, charges, f"{field}.charges"),
    )


def _checked_needs(value: Any, field: str, keys: Sequence[str] = Need._fields) -> Needs:
    items = listed(value, field)
    check_count(len(items), MAX_NEEDS, f"entries in {field}")
    return tuple(_checked_need(item, f"{field}[{index}]", keys) for index, item in enumerate(items))


def _checked_need(value: Any, field: str, keys: Sequence[str]) -> Need:
    given = Need(*members(value, field, keys, required=1))
    if given.at not in (None, "start", "end"):
        raise InputError.at(f"{field}.at", f'is {shown(given.at)}; it must be "start" or "end"')
    return Need(
        whole(given.resource, f"{field}.resource"),
        optional(not_negative, given.amount, f"{field}.amount"),
        optional(whole, given.slots, f"{field}.slots"),
        "end" if given.at == "end" else None,
    )


_checked_held_needs = partial(_checked_needs, keys=("resource", "amount"))


def _checked_family_needs(value: Any, field: str) -> tuple[Needs | None, ...]:
    return tuple(
        optional(_checked_held_needs, it, f"{field}[{index}]") for index, it in enumerate(listed(value, field))
    )


@dataclass(frozen=True, eq=False, init=False, repr=False)
class ResourceKeys(BareInstance):
    """A need names its resource by its place in `resources`, from 0."""

    resources: tuple[Resource, ...] | None = key(
        "site", _checked_resources, 'a list of {"name", "capacity", "prices", "charges"}'
    )
    needs: tuple[Needs | None, ...] | None = key(
        "job", _checked_needs, 'a list of {"resource", "amount", "slots", "at"}'
    )
    changeover_needs: tuple[Needs | None, ...] | None = key(
        "machine", _checked_held_needs, 'a list of {"resource", "amount"}, taken in every slot of its changeovers'
    )
    family_needs: tuple[Needs | None, ...] | None = key(
        "site", _checked_family_needs, "for each family, such a list, which is held for a whole campaign", format=4
    )


def campaign_needs(instance: ResourceKeys, job: int) -> Needs:
    """What the job's family holds."""
    return (instance.family_needs and instance.family_needs[instance.entry("families", job)]) or ()


def job_needs(instance: ResourceKeys, job: int) -> Needs:
    """All that is taken while the job works: its own needs, and its family's."""
    return *(instance.entry("needs", job) or ()), *campaign_needs(instance, job)


def resource_name(instance: ResourceKeys, resource: int) -> str:
    """For a message."""
    return Terms.resource(resource, instance.entry("resources", resource).name)


def check_resources(instance: ResourceKeys) -> None:
    resources, terms = instance.resources or (), Terms(instance)
    charges = sum(len(resource.charges or ()) for resource in resources)
    check_count(charges, MAX_RESOURCE_CHARGES, "charges in resources")
    check_rows_by_slot(len(resources), instance.slot_count, "resources")
    check_rows_by_slot(charges, instance.slot_count, "the charges of resources")
    owners = {"needs": terms.jobs, "changeover_needs": terms.machines, "family_needs": "family {}".format}
    for name, owner_name in owners.items():
        for owner, needs in enumerate(getattr(instance, name) or ()):
            for index, need in enumerate(needs or ()):
                if need.resource >= (count := len(resources)):
                    known = f"resources count from 0 to {count - 1}" if count else "there are no resources"
                    field = f"{name}[{owner}][{index}].resource"
                    raise InputError.at(field, f"is {need.resource}, but {known}").within(owner_name(owner))
    if instance.family_needs is not None:
        _check_families(instance, len(instance.family_needs))


def _check_families(instance: ResourceKeys, count: int) -> None:
    families = [instance.entry("families", job) for job in range(instance.job_count)]
    if None in families:
        raise InputError.at("family_needs", "needs the key families, with a family for each job")
    if count <= max(families, default=-1):
        raise InputError.at("family_needs", f"has {count} entries, and the families go up to {max(families)}")


def later_entry(instance: ResourceKeys) -> LaterEntry | None:
    if any(resource.has_cost for resource in instance.resources or ()):
        return LaterEntry("resources", "prices or charges", 4)
    if any(need.at for needs in set(instance.needs or ()) for need in needs or ()):
        return LaterEntry("needs", "a need at the end", 4)
    return None
