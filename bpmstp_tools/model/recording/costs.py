"""Compares a cost that a record states with another, allowing for a script's floating-point sums."""

import math
from dataclasses import replace
from typing import Protocol

from ..costs.stretch import Stretch
from ..fields.scalars import Amount
from ..instance import Instance

# Far above the error of any sum within the limits, and far below a cent in a week's bill.
_FLOAT_SLACK = 1e-9
# Whole numbers below this are exact as floats, so a script has no excuse for missing one.
_EXACT_WHOLE = 2**53


class Costed(Protocol):
    """What is needed of a schedule."""

    @property
    def instance(self) -> Instance: ...
    @property
    def cost(self) -> Amount: ...
    def stretches(self) -> list[Stretch]: ...


def is_cost_of(stated: Amount, schedule: Costed) -> bool:
    """Whether a sum of the schedule's terms, which may cancel, could have come to `stated`."""
    if _are_exact(stated, schedule.cost):
        return stated == schedule.cost
    if math.isclose(stated, schedule.cost, rel_tol=_FLOAT_SLACK):
        return True
    return abs(stated - schedule.cost) <= _FLOAT_SLACK * (_gross_cost(schedule) + min(schedule.instance.dearest, 1))


def exceeds(bound: Amount, cost: Amount, scale: float) -> bool:
    """Whether `bound` is above `cost` by more than noise. `scale` stands for the size of a cost that is near 0."""
    if bound <= cost or _are_exact(bound, cost):
        return bound > cost
    return not math.isclose(bound, cost, rel_tol=_FLOAT_SLACK, abs_tol=_FLOAT_SLACK * min(scale, 1))


def _are_exact(stated: Amount, cost: Amount) -> bool:
    return type(stated) is int and type(cost) is int and abs(stated) < _EXACT_WHOLE


def _gross_cost(schedule: Costed) -> Amount:
    """What the schedule would cost if none of its terms were negative."""
    from ..costs.bill import true_cost

    instance = schedule.instance
    if instance.format >= 3:
        return _gross_site_cost(instance, schedule.stretches())
    if min(instance.prices, default=0) >= 0:
        return schedule.cost
    return true_cost(replace(instance, prices=tuple(map(abs, instance.prices))), schedule.stretches())


def _gross_site_cost(instance: Instance, stretches: list[Stretch]) -> Amount:
    """A script may cost the base load and the solar apart, though they cancel."""
    from ..costs.bill import bill
    from ..costs.usage import power_usage

    site, parts = instance.site, bill(instance, stretches)
    slots = zip(power_usage(instance, stretches).amounts(), site.solar, instance.prices, site.sell_prices, strict=True)
    energy = sum((abs(load) + abs(solar)) * abs(price if load > 0 else sold) for load, solar, price, sold in slots)
    return energy * instance.cost_factor + parts.total - parts.bought - parts.sold
