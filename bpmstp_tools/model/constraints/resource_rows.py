"""The resources as rows of the site: their amounts as integers, their limits, and their costs."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..fields.scalars import LARGEST_INDEX, Amount
from ..fields.series import entries_of, spread
from ..rules.layout import Layout
from ..rules.site_arrays import FIRST_RESOURCE
from ..scaling.limits import LimitScaler, amount_unit, as_shown
from ..scaling.reach import ResourceNumbers
from ..traits import Trait
from .declaration import Constraint
from .meter import PeakCharge
from .resources import Needs, Resource, ResourceKeys, campaign_needs, check_resources, later_entry

# As in _tables.pxd.
_AT_START, _AT_END, _HELD = range(3)


class Demand(NamedTuple):
    """All that can be asked of one resource. `integers` has each amount as a multiple of `unit`, rounded up.

    One slot's use is a sum of at most `terms` of the amounts, and is at most `most`.
    """

    unit: Fraction
    integers: dict[Amount, int]
    terms: int
    most: Fraction


def demands(instance: ResourceKeys) -> list[Demand]:
    """One for each resource. A machine holds one campaign, and with it one job or one changeover."""
    resources = instance.resources or ()
    amounts: list[set[Amount]] = [set() for _ in resources]
    terms, most = 0, [Fraction(0)] * len(resources)
    for lists in (*(instance.needs or ()), *(instance.changeover_needs or ())), instance.family_needs or ():
        repeats, largest = 0, [Fraction(0)] * len(resources)
        for needs in set(filter(None, lists)):
            repeats = max(repeats, *Counter(need.resource for need in needs).values())
            for need in needs:
                amounts[need.resource].add(need.taken)
                taken = sum(as_shown(other.taken) for other in needs if other.resource == need.resource)
                largest[need.resource] = max(largest[need.resource], Fraction(taken))
        terms += repeats * instance.machine_count
        most = [own + more * instance.machine_count for own, more in zip(most, largest, strict=True)]
    found = []
    for resource, own, most_use in zip(resources, amounts, most, strict=True):
        own.update(charge.paid or 0 for charge in resource.charges or () if is_payable(charge, most_use))
        unit = amount_unit(own)
        integers = {amount: math.ceil(as_shown(amount) / unit) for amount in own}
        found.append(Demand(unit, integers, max(terms, instance.machine_count), most_use))
    return found


def is_payable(charge: PeakCharge, most_use: Fraction) -> bool:
    return bool(charge.price) and as_shown(charge.paid or 0) < most_use


def _is_ample(instance: ResourceKeys, resource: Resource, demand: Demand) -> bool:
    """Whether it is only there for its cost, as all the machines together cannot use it up."""
    capacities = entries_of(resource.capacity)[: instance.slot_count]
    return resource.has_cost and demand.most <= as_shown(min(capacities, default=0))


def _traits(instance: ResourceKeys) -> dict[str, Trait]:
    """A wage alone ties no machines. What a campaign holds does, as no machine's timing prices it."""
    resources, trait = instance.resources or (), Trait.NONE
    lists = filter(None, (*(instance.needs or ()), *(instance.changeover_needs or ())))
    tying = {need.resource for needs in set(lists) for need in needs}
    if any(resource.has_cost for resource in resources):
        trait = Trait.WAGES
        for index, (resource, demand) in enumerate(zip(resources, demands(instance), strict=True)):
            is_charged = any(is_payable(charge, demand.most) for charge in resource.charges or ())
            tying -= {index} if _is_ample(instance, resource, demand) and not is_charged else set()
    if tying or any(instance.family_needs or ()):
        trait |= Trait.SHARED_RESOURCES
    return dict.fromkeys(("resources", "needs", "changeover_needs", "family_needs"), trait)


def _lay_out(instance: ResourceKeys, layout: Layout) -> None:
    """The changeovers are laid out before this. They number the families."""
    resources, wanted = instance.resources or (), demands(instance)
    layout.site.add_rows(len(resources))
    for index, (resource, demand) in enumerate(zip(resources, wanted, strict=True)):
        if not _is_ample(instance, resource, demand):
            _lay_out_capacity(instance, index, demand, layout)
        if resource.has_cost:
            _lay_out_costs(instance, index, demand, layout)

    def add_needs(needs: Needs | None, held: Needs = ()) -> tuple[int, int]:
        """Where they begin in the tables, and how many take anything. Those that are held come last."""
        rows = sorted(_need_rows(needs or (), wanted)) + sorted((*row[:3], _HELD) for row in _need_rows(held, wanted))
        return (layout.add_table(rows), len(rows)) if rows else (0, 0)

    jobs, machines = layout.jobs, layout.machines
    for job in range(instance.job_count if instance.needs or instance.family_needs else 0):
        needs, held = instance.entry("needs", job) or (), campaign_needs(instance, job)
        jobs["first_need"][job], jobs["need_count"][job] = add_needs(needs, held)
        jobs["held_count"][job] = len(list(_need_rows(held, wanted)))
        jobs["has_wages"][job] = any(resources[need.resource].prices for need in (*needs, *held))
    for machine, needs in enumerate(instance.changeover_needs or ()):
        machines["first_need"][machine], machines["need_count"][machine] = add_needs(needs)


def _need_rows(needs: Needs, wanted: Sequence[Demand]) -> Iterator[tuple[int, int, int, int]]:
    for need in needs:
        if need.taken and need.slots != 0:
            amount, slots = wanted[need.resource].integers[need.taken], need.slots_in(LARGEST_INDEX)
            yield FIRST_RESOURCE + need.resource, amount, slots, _AT_END if need.at else _AT_START


def _lay_out_capacity(instance: ResourceKeys, index: int, demand: Demand, layout: Layout) -> None:
    """The amounts are rounded up, so one that fits alone still does."""
    scaler = LimitScaler(demand.integers, demand.unit, demand.terms)
    capacities = spread(instance.entry("resources", index).capacity, instance.slot_count)
    limits = {capacity: scaler.limit(as_shown(capacity)) for capacity in set(capacities)}
    layout.site.set_limits(FIRST_RESOURCE + index, [limits[capacity] for capacity in capacities])


def _lay_out_costs(instance: ResourceKeys, index: int, demand: Demand, layout: Layout) -> None:
    site, row, units = layout.site, FIRST_RESOURCE + index, layout.units.resources[index]
    if units.prices:
        site.prices[row] = site.sell_prices[row] = units.prices
    if charges := payable_charges(instance, index, demand.most):
        masks = [charge.counted(instance.slot_count) for charge in charges.values()]
        site.add_charges(row, units.charge_prices, units.paid, masks)


def payable_charges(instance: ResourceKeys, index: int, most_use: Fraction) -> dict[int, PeakCharge]:
    """Those of a resource that some schedule could have to pay, by their places in its list."""
    charges = enumerate(instance.entry("resources", index).charges or ())
    return {place: charge for place, charge in charges if is_payable(charge, most_use)}


def resource_numbers(instance: ResourceKeys) -> dict[int, ResourceNumbers]:
    """For the scaling: those of the resources that have a cost, by their indices."""
    costing = [index for index, resource in enumerate(instance.resources or ()) if resource.has_cost]
    wanted, found = demands(instance) if costing else [], {}
    for index in costing:
        demand, prices = wanted[index], instance.entry("resources", index).prices
        charges = payable_charges(instance, index, demand.most)
        found[index] = ResourceNumbers(
            demand.unit,
            demand.integers,
            demand.terms,
            prices=() if prices is None else spread(prices, instance.slot_count),
            charges=tuple(charges),
            charge_prices=tuple(charge.price for charge in charges.values()),
            paid=tuple(charge.paid or 0 for charge in charges.values()),
        )
    return found


RESOURCES = Constraint(
    ResourceKeys,
    Trait.SHARED_RESOURCES,
    _lay_out,
    format=3,
    job_columns={"first_need": 0, "need_count": 0, "held_count": 0, "has_wages": 0},
    machine_columns={"first_need": 0, "need_count": 0},
    check_together=check_resources,
    traits=_traits,
    later_entry=later_entry,
)
