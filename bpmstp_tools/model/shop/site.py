"""What the machines share."""

from dataclasses import dataclass

from ..constraints import Constrained
from ..constraints.meter import PeakCharge, by_slot, caps_by_slot
from ..constraints.resources import Needs, Resource
from ..fields.scalars import Amount
from ..fields.series import spread


@dataclass(frozen=True)
class Site:
    """Every series, a resource's too, has an entry for each slot. A cap of None sets no limit."""

    base_load: tuple[Amount, ...]
    solar: tuple[Amount, ...]
    sell_prices: tuple[Amount, ...]
    cap: tuple[Amount | None, ...]
    peak_charges: tuple[PeakCharge, ...]
    resources: tuple[Resource, ...]
    family_needs: tuple[Needs, ...] = ()

    @classmethod
    def of(cls, instance: Constrained) -> "Site":
        slots = instance.slot_count
        return cls(
            base_load=by_slot(instance, "base_load"),
            solar=by_slot(instance, "solar"),
            sell_prices=by_slot(instance, "sell_prices"),
            cap=caps_by_slot(instance),
            peak_charges=instance.peak_charges or (),
            resources=tuple(_by_slot(resource, slots) for resource in instance.resources or ()),
            family_needs=tuple(needs or () for needs in instance.family_needs or ()),
        )


def _by_slot(resource: Resource, slots: int) -> Resource:
    prices = None if resource.prices is None else spread(resource.prices, slots)
    return resource._replace(capacity=spread(resource.capacity, slots), prices=prices)
