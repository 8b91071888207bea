"""How messages name the limits of a site that some jobs run into."""

from collections.abc import Sequence

from ..constraints.meter import caps_by_slot, is_capped
from ..constraints.resources import resource_name
from ..instance import Instance

_MOST_RESOURCES_NAMED = 4


def cap_name(instance: Instance, begin: int = 0, end: int | None = None) -> str:
    """The cap as a message names it, with the range of its values from `begin` to `end`."""
    caps = {cap for cap in caps_by_slot(instance)[begin:end] if cap is not None}
    if len(caps) > 1:
        return f"the cap of {min(caps)} to {max(caps)}"
    return f"the cap of {caps.pop()}" if caps else "the cap"


def needed_resources(instance: Instance, jobs: Sequence[int]) -> list[int]:
    return sorted({need.resource for job in jobs for need in instance.entry("needs", job) or () if need.taken})


def shared_limits(instance: Instance, jobs: Sequence[int], with_changeovers: bool = False) -> list[str]:
    """The cap, and the resources that these jobs need."""
    resources = needed_resources(instance, jobs)
    if with_changeovers:
        resources += [need.resource for needs in instance.changeover_needs or () for need in needs or ()]
    names = [resource_name(instance, resource) for resource in dict.fromkeys(resources)]
    if len(names) > _MOST_RESOURCES_NAMED:
        names[_MOST_RESOURCES_NAMED - 1 :] = ["other resources"]
    return [cap_name(instance)] * is_capped(instance) + names
