"""The costs that release 2 stated wrongly, so that the records which it stored still open.

Where it rounded an instance's numbers, it chose a standby machine's states between jobs by the rounded ones. It then
stated the true cost of that path of states, which need not be the cheapest.
"""

import math
from functools import lru_cache
from itertools import accumulate

from ..costs.bill import true_cost
from ..costs.walk import stretches
from ..fields.lists import Slots
from ..fields.scalars import Amount
from ..instance import Instance
from ..scaling import COST_LIMIT, Units
from ..scaling.columns import Column, Columns, exact_column, power_of_ten

# Release 2 summed the same terms, but a program in between may have dropped a float's last digits.
_FLOAT_SLACK = 1e-12


def is_release_2_cost(stated: Amount, instance: Instance, machine: Slots, start: Slots) -> bool:
    if not instance.standby or instance.format > 2:
        return False
    way = stretches(instance, machine, start, _units(instance))
    return math.isclose(stated, true_cost(instance, way), rel_tol=_FLOAT_SLACK)


@lru_cache(1)
def _units(instance: Instance) -> Units:
    """The rates and prices as release 2 rounded them. Late costs play no part in a path of standby states."""
    all_rates = tuple(instance.scaled.units.rates)
    late_costs = tuple(filter(None, instance.late_costs or ()))
    true = Columns(exact_column(all_rates), exact_column(instance.prices), exact_column(late_costs)).aligned()
    slots = instance.slot_count
    limit = COST_LIMIT // 2 if late_costs else COST_LIMIT
    room = limit // max(min(_most_drawn(instance), instance.machine_count * slots), slots, 1)
    rates = _within(true.rates, max(math.isqrt(room), room // max(true.prices.largest, 1)))
    prices = _within(true.prices, room // max(rates.largest, 1))
    least_unit = sum(true.late_costs.integers) * true.late_costs.unit * slots / (limit // 2)
    if rates.unit * prices.unit < least_unit:
        prices = prices.rounded(power_of_ten(least_unit / rates.unit))
    rate_of = dict(zip(all_rates, rates.integers, strict=True))
    return Units(rate_of, list(accumulate(prices.integers, initial=0)), {}, rates.unit * prices.unit)


def _most_drawn(instance: Instance) -> int:
    in_modes = sum(max(mode.duration or 0 for mode in modes) for modes in instance.modes or () if modes)
    return instance.work + in_modes + instance.slot_count * sum(map(bool, instance.standby or ()))


def _within(column: Column, most: int) -> Column:
    if column.largest <= most:
        return column
    return column.rounded(power_of_ten(column.largest * column.unit / most)).reduced()
