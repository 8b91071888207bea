"""An instance with nothing to pay. It has the same schedules, so it serves wherever only their existence matters."""

from dataclasses import replace
from typing import Any

from ..constraints.meter import is_capped
from ..constraints.resources import Resource
from ..instance import Instance


def without_costs(instance: Instance) -> Instance:
    """The same constraints with nothing to pay, so that more jobs and machines are alike. A cap needs the loads."""
    late_costs = instance.late_costs and [cost and 0 for cost in instance.late_costs]
    changes: dict[str, Any] = {"prices": [0] * instance.slot_count, "late_costs": late_costs}
    changes["late_fees"] = instance.late_fees and [fee and 0 for fee in instance.late_fees]
    changes["drop_costs"] = instance.drop_costs and [cost and 0 for cost in instance.drop_costs]
    # With a price of 0, a resource that is only there for its cost still ties no machines.
    free = [Resource(it.name, it.capacity, 0 if it.has_cost else None) for it in instance.resources or ()]
    changes["resources"] = instance.resources and free
    changes |= dict.fromkeys(["sell_prices", "peak_charges", "planned", "changeover_costs"])
    if not is_capped(instance):
        modes = instance.modes and [own and [mode._replace(rate=None) for mode in own] for own in instance.modes]
        changes |= {"rates": [0] * instance.machine_count, "modes": modes}
        changes |= dict.fromkeys(["job_rates", "base_load", "solar"])
    return replace(instance, **changes)
