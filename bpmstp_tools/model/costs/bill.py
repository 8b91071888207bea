"""The true costs of stretches, and the whole bill: energy, peak charges, late costs and move costs."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import compress
from operator import sub
from typing import NamedTuple

from ..constraints.meter import PeakCharge
from ..fields.scalars import Amount
from ..instance import Instance, scaled_with
from .load import Exact, totals
from .stretch import Stretch
from .usage import power_takings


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


class BillParts(NamedTuple):
    """The parts of a Bill, as the integers of a CostEvaluator."""

    bought: int
    sold: int
    peak_charges: list[int]
    lateness: int
    moves: int

    @property
    def total(self) -> int:
        return self.bought + self.sold + sum(self.peak_charges) + self.lateness + self.moves


class CostEvaluator:
    """Costs stretches with no rounding, whether or not they keep the rules.

    Costs are integers, so that they add up exactly, and `money` turns one into money. A stretch may draw any rate that
    the instance has, or one of the `other_rates`.
    """

    def __init__(self, instance: Instance, other_rates: Collection[Amount] = ()) -> None:
        self._instance = instance
        self._units = (scaled_with(instance, other_rates) if other_rates else instance.scaled).true_units

    def money(self, cost: int) -> Amount:
        return self._units.money(cost)

    def energy_cost(self, stretch: Stretch) -> int:
        """At the plain prices, as if the site had no base load, solar or peak charge."""
        if not stretch.rate:
            return 0
        units = self._units
        return units.rates[stretch.rate] * (units.prefix[stretch.end] - units.prefix[stretch.first])

    def late_cost(self, stretch: Stretch) -> int:
        if not stretch.late_slots or stretch.job is None:
            return 0
        return self._units.late_costs[self._instance.entry("late_costs", stretch.job) or 0] * stretch.late_slots

    def move_cost(self, stretch: Stretch) -> int:
        if not stretch.is_moved or stretch.job is None:
            return 0
        return self._units.late_costs[self._instance.entry("planned", stretch.job).move_cost]

    def plain_cost(self, stretches: Iterable[Stretch]) -> int:
        """Their energy at the plain prices, and their late costs."""
        return sum(self.energy_cost(stretch) + self.late_cost(stretch) for stretch in stretches)

    def parts(self, stretches: Sequence[Stretch], end: int | None = None) -> BillParts:
        """The whole site's bill. With an `end`, the meter is read only in the slots before it."""
        instance, units = self._instance, self._units
        base = units.base or [0] * instance.slot_count
        loads = totals(power_takings(stretches), base[:end], units.rates.__getitem__)
        prices = map(sub, units.prefix[1:], units.prefix)
        charges = []
        for charge, price, paid in zip(instance.peak_charges or (), units.peak_prices, units.paid, strict=True):
            peak = charged_peak(charge, loads)
            charges.append(0 if peak is None else price * max(peak - paid, 0))
        return BillParts(
            bought=sum(load * price for load, price in zip(loads, prices, strict=False) if load > 0),
            sold=sum(load * price for load, price in zip(loads, units.sell_prices, strict=False) if load < 0),
            peak_charges=charges,
            lateness=sum(map(self.late_cost, stretches)),
            moves=sum(map(self.move_cost, stretches)),
        )


def charged_peak(charge: PeakCharge, loads: Sequence[Exact], first: int = 0) -> Exact | None:
    """The highest of the loads that the charge counts, from slot `first` on. None if it counts none of them."""
    return max(compress(loads[first:], charge.counted(len(loads))[first:]), default=None)


def slots_late(end: int, due: int | None) -> int:
    return 0 if due is None else max(end - due, 0)


def true_cost(instance: Instance, stretches: Sequence[Stretch]) -> Amount:
    """The cost of a whole schedule, in money."""
    costs = CostEvaluator(instance)
    return costs.money(costs.parts(stretches).total if instance.rules.site_arrays else costs.plain_cost(stretches))


def bill(instance: Instance, stretches: Sequence[Stretch]) -> Bill:
    costs = CostEvaluator(instance)
    money, parts = costs.money, costs.parts(stretches)
    return Bill(
        bought=money(parts.bought),
        sold=money(parts.sold),
        peak_charges=tuple(map(money, parts.peak_charges)),
        lateness=money(parts.lateness),
        moves=money(parts.moves),
        total=money(parts.total),
        unavoidable=money(costs.parts(()).total),
    )
