"""The true costs of stretches, as integers. `instance.scaled.true_units.money` turns them, or sums, into money."""

from collections.abc import Iterable

from ..fields.scalars import Amount
from ..instance import Instance
from .walk import Stretch


def energy_cost(instance: Instance, stretch: Stretch) -> int:
    if not stretch.rate:
        return 0
    units = instance.scaled.true_units
    return units.rates[stretch.rate] * (units.prefix[stretch.end] - units.prefix[stretch.first])


def late_cost(instance: Instance, stretch: Stretch) -> int:
    if not stretch.late_slots or stretch.job is None:
        return 0
    return instance.scaled.true_units.late_costs[instance.entry("late_costs", stretch.job)] * stretch.late_slots


def true_cost(instance: Instance, stretches: Iterable[Stretch]) -> Amount:
    """That of a whole schedule, in money."""
    cost = sum(energy_cost(instance, stretch) + late_cost(instance, stretch) for stretch in stretches)
    return instance.scaled.true_units.money(cost)
