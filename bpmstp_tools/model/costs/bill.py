"""The true costs of stretches, and the whole bill: energy, peak charges, wages, and the costs of single jobs."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import compress
from operator import mul, sub
from typing import NamedTuple

from ..constraints.meter import PeakCharge
from ..fields.scalars import Amount
from ..instance import Instance, scaled_with
from .load import Exact, totals
from .stretch import Stretch
from .usage import power_takings, resource_takings


@dataclass(frozen=True)
class Bill:
    """A schedule's cost in money: `total` is the sum of `bought`, `sold`, the `peak_charges`, `lateness` and `moves`,
    and from format 4 on of the `wages`, the `call_ins`, the `changeover_costs`, the `late_fees` and the
    `drop_costs` of the jobs that are left out.

    `call_ins` has each charge of each resource, in their order. `sold` is negative where selling earns.
    `unavoidable` is no further part: it is the bill of the site with no machine drawing anything, so a plan answers for
    the rest of the total.
    """

    bought: Amount
    sold: Amount
    peak_charges: tuple[Amount, ...]
    lateness: Amount
    moves: Amount
    total: Amount
    unavoidable: Amount
    wages: Amount = 0
    call_ins: tuple[Amount, ...] = ()
    changeover_costs: Amount = 0
    late_fees: Amount = 0
    drop_costs: Amount = 0


class BillParts(NamedTuple):
    """The parts of a Bill, as the integers of a CostEvaluator."""

    bought: int
    sold: int
    peak_charges: list[int]
    lateness: int
    moves: int
    wages: int
    call_ins: list[int]
    changeover_costs: int
    late_fees: int

    @property
    def total(self) -> int:
        return sum(sum(part) if isinstance(part, list) else part for part in self)


class CostEvaluator:
    """Costs stretches with no rounding, whether or not they keep the rules.

    Costs are integers, so that they add up exactly, and `money` turns one into money. A stretch may draw any rate that
    the instance has, or one of the `other_rates`. The costs of being late or moved are those of a stretch's own job:
    `Stretch.by_job` gives those of its mates.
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

    def late_fee(self, stretch: Stretch) -> int:
        if not stretch.late_slots or stretch.job is None:
            return 0
        return self._units.late_costs[self._instance.entry("late_fees", stretch.job) or 0]

    def changeover_cost(self, stretch: Stretch) -> int:
        """Of changing over to the job whose last stretch this is."""
        if stretch.set_up_for is None or stretch.job is None:
            return 0
        costs = self._instance.entry("changeover_costs", stretch.machine)[stretch.set_up_for]
        return self._units.late_costs[costs[self._instance.entry("families", stretch.job)]]

    def resource_costs(self, stretches: Sequence[Stretch], end: int | None = None) -> tuple[list[int], list[int]]:
        """Each resource's wages, and each charge of each resource. With an `end`, only the slots before it count."""
        instance, wages, call_ins = self._instance, [], []
        takings = resource_takings(instance, stretches) if self._units.resources else []
        for index, resource in enumerate(instance.resources or ()):
            paid, charges = 0, [0] * len(resource.charges or ())
            if units := self._units.resources.get(index):
                used = totals(takings[index], [0] * instance.slot_count, units.amounts.__getitem__)[:end]
                paid = sum(map(mul, used, units.prices))
                for place, price, free in zip(units.charges, units.charge_prices, units.paid, strict=True):
                    charges[place] = _charge_cost(instance.entry("resources", index).charges[place], used, price, free)
            wages.append(paid)
            call_ins += charges
        return wages, call_ins

    def move_cost(self, stretch: Stretch) -> int:
        if not stretch.is_moved or stretch.job is None:
            return 0
        return self._units.late_costs[self._instance.entry("planned", stretch.job).move_cost]

    def drop_cost(self, job: int) -> int:
        return self._units.late_costs[self._instance.entry("drop_costs", job) or 0]

    def drop_costs(self, stretches: Sequence[Stretch]) -> int:
        """Of the jobs that a whole schedule's stretches lack."""
        jobs = set(range(len(self._instance.drop_costs or ())))
        return sum(map(self.drop_cost, jobs - {job for stretch in stretches for job in stretch.jobs})) if jobs else 0

    def plain_cost(self, stretches: Iterable[Stretch]) -> int:
        """Their energy at the plain prices, and their late costs and fees."""
        return sum(self.energy_cost(it) + self.late_cost(it) + self.late_fee(it) for it in stretches)

    def parts(self, stretches: Sequence[Stretch], end: int | None = None) -> BillParts:
        """The whole site's bill, but for drop costs. With an `end`, the meter is read only in the slots before it."""
        instance, units = self._instance, self._units
        base = units.base or [0] * instance.slot_count
        loads = totals(power_takings(stretches), base[:end], units.rates.__getitem__)
        prices = map(sub, units.prefix[1:], units.prefix)
        charges = zip(instance.peak_charges or (), units.peak_prices, units.paid, strict=True)
        wages, call_ins = self.resource_costs(stretches, end)
        by_job = [own for stretch in stretches for own in stretch.by_job()] if instance.capacities else stretches
        return BillParts(
            bought=sum(load * price for load, price in zip(loads, prices, strict=False) if load > 0),
            sold=sum(load * price for load, price in zip(loads, units.sell_prices, strict=False) if load < 0),
            peak_charges=[_charge_cost(charge, loads, price, paid) for charge, price, paid in charges],
            lateness=sum(map(self.late_cost, by_job)),
            moves=sum(map(self.move_cost, by_job)),
            wages=sum(wages),
            call_ins=call_ins,
            changeover_costs=sum(map(self.changeover_cost, stretches)),
            late_fees=sum(map(self.late_fee, by_job)),
        )


def _charge_cost(charge: PeakCharge, amounts: Sequence[int], price: int, paid: int) -> int:
    peak = charged_peak(charge, amounts)
    return 0 if peak is None else price * max(peak - paid, 0)


def charged_peak(charge: PeakCharge, loads: Sequence[Exact], first: int = 0) -> Exact | None:
    """The highest of the loads that the charge counts, from slot `first` on. None if it counts none of them."""
    return max(compress(loads[first:], charge.counted(len(loads))[first:]), default=None)


def slots_late(end: int, due: int | None) -> int:
    return 0 if due is None else max(end - due, 0)


def true_cost(instance: Instance, stretches: Sequence[Stretch]) -> Amount:
    """The cost of a whole schedule, in money."""
    costs = CostEvaluator(instance)
    if not instance.rules.site_arrays:
        return costs.money(costs.plain_cost(stretches))
    return costs.money(costs.parts(stretches).total + costs.drop_costs(stretches))


def bill(instance: Instance, stretches: Sequence[Stretch]) -> Bill:
    costs = CostEvaluator(instance)
    money, parts, drop_costs = costs.money, costs.parts(stretches), costs.drop_costs(stretches)
    return Bill(
        bought=money(parts.bought),
        sold=money(parts.sold),
        peak_charges=tuple(map(money, parts.peak_charges)),
        lateness=money(parts.lateness),
        moves=money(parts.moves),
        total=money(parts.total + drop_costs),
        unavoidable=money(costs.parts(()).total),
        wages=money(parts.wages),
        call_ins=tuple(map(money, parts.call_ins)),
        changeover_costs=money(parts.changeover_costs),
        late_fees=money(parts.late_fees),
        drop_costs=money(drop_costs),
    )
