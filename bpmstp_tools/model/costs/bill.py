"""The true costs of stretches, and the whole bill. `instance.scaled.true_units.money` turns integers into money."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, compress
from operator import add, sub
from typing import NamedTuple

from ..fields.scalars import Amount
from ..instance import Instance
from .stretch import Stretch


def energy_cost(instance: Instance, stretch: Stretch) -> int:
    """At the plain prices."""
    if not stretch.rate:
        return 0
    units = instance.scaled.true_units
    return units.rates[stretch.rate] * (units.prefix[stretch.end] - units.prefix[stretch.first])


def late_cost(instance: Instance, stretch: Stretch) -> int:
    if not stretch.late_slots or stretch.job is None:
        return 0
    return instance.scaled.true_units.late_costs[instance.entry("late_costs", stretch.job)] * stretch.late_slots


def move_cost(instance: Instance, stretch: Stretch) -> int:
    if not stretch.is_moved or stretch.job is None:
        return 0
    return instance.scaled.true_units.late_costs[instance.entry("planned", stretch.job).move_cost]


def true_cost(instance: Instance, stretches: Sequence[Stretch]) -> Amount:
    """That of a whole schedule, in money."""
    if instance.rules.site_arrays:
        cost = _parts(instance, stretches).total
    else:
        cost = sum(energy_cost(instance, stretch) + late_cost(instance, stretch) for stretch in stretches)
    return instance.scaled.true_units.money(cost)


@dataclass(frozen=True)
class Bill:
    """A schedule's cost in money: `total` is the sum of `bought`, `sold`, the `peak_charges`, `lateness` and `moves`.

    `sold` is negative where selling earns. `unavoidable` is no further part: it is the bill of the site with no machine
    drawing anything, so a plan answers for the rest of the total.
    """

    bought: Amount
    sold: Amount
    peak_charges: tuple[Amount, ...]
    lateness: Amount
    moves: Amount
    total: Amount
    unavoidable: Amount


def bill(instance: Instance, stretches: Sequence[Stretch]) -> Bill:
    money, parts = instance.scaled.true_units.money, _parts(instance, stretches)
    return Bill(
        bought=money(parts.bought),
        sold=money(parts.sold),
        peak_charges=tuple(map(money, parts.peak_charges)),
        lateness=money(parts.lateness),
        moves=money(parts.moves),
        total=money(parts.total),
        unavoidable=money(_parts(instance, ()).total),
    )


class _Parts(NamedTuple):
    """Those of a Bill, as integers."""

    bought: int
    sold: int
    peak_charges: list[int]
    lateness: int
    moves: int

    @property
    def total(self) -> int:
        return self.bought + self.sold + sum(self.peak_charges) + self.lateness + self.moves


def _parts(instance: Instance, stretches: Sequence[Stretch]) -> _Parts:
    units, loads = instance.scaled.true_units, _net_load(instance, stretches)
    prices = map(sub, units.prefix[1:], units.prefix)
    charges = []
    for charge, price, paid in zip(instance.peak_charges or (), units.peak_prices, units.paid, strict=True):
        peak = max(compress(loads, charge.counted(instance.slot_count)), default=paid)
        charges.append(price * max(peak - paid, 0))
    return _Parts(
        bought=sum(load * price for load, price in zip(loads, prices, strict=True) if load > 0),
        sold=sum(load * price for load, price in zip(loads, units.sell_prices, strict=False) if load < 0),
        peak_charges=charges,
        lateness=sum(late_cost(instance, stretch) for stretch in stretches),
        moves=sum(move_cost(instance, stretch) for stretch in stretches),
    )


def _net_load(instance: Instance, stretches: Sequence[Stretch]) -> list[int]:
    units = instance.scaled.true_units
    changes = [0] * (instance.slot_count + 1)
    for stretch in stretches:
        if stretch.rate:
            changes[stretch.first] += units.rates[stretch.rate]
            changes[stretch.end] -= units.rates[stretch.rate]
    drawn = accumulate(changes[:-1])
    return list(map(add, drawn, units.base) if units.base else drawn)
