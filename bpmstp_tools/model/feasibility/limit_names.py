"""How messages name the limits of a site that some jobs run into."""

from collections.abc import Sequence

from ..constraints.meter import caps_by_slot, is_capped
from ..constraints.resources import job_needs, resource_name
from ..constraints.standby import binding_spans
from ..instance import Instance
from ..words.terms import Terms

_MOST_RESOURCES_NAMED = 4


def cap_name(instance: Instance, begin: int = 0, end: int | None = None) -> str:
    """The cap as a message names it, with the range of its values from `begin` to `end`."""
    caps = {cap for cap in caps_by_slot(instance)[begin:end] if cap is not None}
    if len(caps) > 1:
        return f"the cap of {min(caps)} to {max(caps)}"
    return f"the cap of {caps.pop()}" if caps else "the cap"


def in_full_loads(instance: Instance) -> str:
    """What follows an amount that counts each job by its share of a load."""
    return " even in full loads" if instance.rules.has_batches else ""


def power_spans(instance: Instance, machines: Sequence[int]) -> list[str]:
    """The hot spans and the breakdowns of these machines, where they have any."""
    names, terms = [], Terms(instance)
    for key, name in ("hot", "the hot spans"), ("down", "the breakdowns"):
        if own := [machine for machine in machines if binding_spans(instance, key, machine)]:
            names.append(f"{name} of {terms.machines(*own)}")
    return names


def needed_resources(instance: Instance, jobs: Sequence[int], with_changeovers: bool = False) -> list[int]:
    resources = {need.resource for job in jobs for need in job_needs(instance, job) if need.taken}
    if with_changeovers:
        resources |= {need.resource for needs in instance.changeover_needs or () for need in needs or ()}
    return sorted(resources)


def shared_limits(instance: Instance, resources: Sequence[int]) -> list[str]:
    """The cap, and these resources."""
    names = [resource_name(instance, resource) for resource in resources]
    if len(names) > _MOST_RESOURCES_NAMED:
        names[_MOST_RESOURCES_NAMED - 1 :] = ["other resources"]
    return [cap_name(instance)] * is_capped(instance) + names
