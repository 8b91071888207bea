"""A plan's load, slot by slot: for those who size a battery, or check a bill."""

from collections.abc import Iterator

from ..model.carbon import tonnes_by_slot
from ..model.constraints import meter
from ..model.costs.decimals import as_number, without_noise
from .plan import Plan, by_slot
from .sheet import Cell

LOAD_KEYS = "slot", "start", "price", "machines", "base_load", "solar", "net_load", "carbon"


def load_cells(plan: Plan) -> Iterator[tuple[Cell, ...]]:
    """A row for each slot. A re-planned week has those from now on."""
    instance, times = plan.instance, plan.plant.times
    base_load, solar = (meter.by_slot(instance, key) for key in ("base_load", "solar"))
    machines, net_load = by_slot(plan.machine_load).tolist(), plan.exact_net_load()
    tonnes = tonnes_by_slot(instance, plan.net_load)
    for slot in range(plan.plant.now, instance.slot_count):
        yield (
            *(slot, times.stamp(slot) if times.clock else None, instance.prices[slot]),
            *(without_noise(machines[slot]), base_load[slot], solar[slot], as_number(net_load[slot])),
            None if tonnes is None else without_noise(float(tonnes[slot])),
        )
