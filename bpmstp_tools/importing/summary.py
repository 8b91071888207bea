"""The line that says what an import understood."""

from collections.abc import Iterator, Sequence

from ..model.bare import slot_hours
from ..model.billing import billing_of
from ..model.carbon import carbon_of, carbon_price_of
from ..model.constraints.resources import Resource
from ..model.fields.series import entries_of, spread
from ..model.instance import Instance
from ..model.words.phrases import counted, shown
from ..model.words.terms import Terms
from .prices.tariff import Tariff

# What it calls the things that each key constrains.
_CONSTRAINED = {
    "release": ("release times for", "job"),
    "due": ("due times for", "job"),
    "late_costs": ("late costs for", "job"),
    "late_fees": ("late fees for", "job"),
    "drop_costs": ("drop costs for", "job"),
    "job_rates": ("own power for", "job"),
    "modes": ("allowed machines or durations for", "job"),
    "pausable": ("pauses for", "job"),
    "follows": ("earlier steps for", "job"),
    "needs": ("crews or tools for", "job"),
    "sizes": ("sizes for", "job"),
    "max_durations": ("max durations for", "job"),
    "capacities": ("loads on", "machine"),
    "closed": ("closed hours on", "machine"),
    "unattended": ("unstaffed hours on", "machine"),
    "changeovers": ("changeovers on", "machine"),
    "changeover_costs": ("changeover costs on", "machine"),
    "family_needs": ("tools held for the campaigns of", "set-up"),
    "down": ("downtime on", "machine"),
    "hot": ("hours to stay on for", "machine"),
    "changeover_needs": ("a changeover crew on", "machine"),
}
_MOST_RESOURCES = 4
_MOST_CHARGES = 6


def summary(instance: Instance, tariff: Tariff, sheets: list[str], additions: list[str]) -> str:
    """`additions` are the flags by which the prices differ from those in their table."""
    text = counted(instance.job_count, "job")
    if tariff.slot_minutes:
        text += f" ({Terms(instance).length(instance.work)})"
    text += f", {counted(instance.machine_count, 'machine')} ({_range(instance.rates)} kW)"
    text += f", {counted(instance.slot_count, 'slot')}"
    if tariff.slot_minutes:
        text += f" of {tariff.slot_minutes} min"
    if tariff.start and tariff.end:
        text += f" from {tariff.start:%Y-%m-%d %H:%M} to {tariff.end:%Y-%m-%d %H:%M}"
        text += f" ({tariff.start.tzinfo or 'no time zone'})"
    unit = tariff.unit.label if tariff.unit else "with no unit"
    text += f", prices {min(instance.prices):g} to {max(instance.prices):g} {unit}"
    text += f" in {shown(tariff.column)}" if tariff.column else ""
    text += f", including {' and '.join(additions)}" if additions else ""
    if instance.estimated_from is not None:
        text += f", estimated from {Terms(instance).time(instance.estimated_from)}"
    parts = text, ", ".join(_constraints(instance)), ", ".join(_resources(instance)), ", ".join(_meter(instance, unit))
    return "; ".join(filter(None, (*parts, f"from {', '.join(sheets)}" if sheets else "")))


def _range(values: Sequence[float | None]) -> str:
    low, high = (extreme(it for it in values if it is not None) for extreme in (min, max))
    return f"{low:g}" if low == high else f"{low:g} to {high:g}"


def _constraints(instance: Instance) -> Iterator[str]:
    for key, (what, thing) in _CONSTRAINED.items():
        if entries := instance.constraints.get(key):
            yield f"{what} {counted(sum(it not in (None, ()) and it is not False for it in entries), thing)}"
    if set_up := sum(it is not None and it.family is not None for it in instance.initial or ()):
        yield f"a first set-up on {counted(set_up, 'machine')}"
    if instance.capacities and instance.families:
        yield counted(len(set(instance.families)), "recipe")
    standbys = list(filter(None, instance.standby or ()))
    if idling := sum(bool(it.idle_rate) for it in standbys):
        yield f"idle power on {counted(idling, 'machine')}"
    if warming := sum(any(state.up_slots for state in it.off) for it in standbys):
        yield f"a warm-up on {counted(warming, 'machine')}"
    if profiles := sum(isinstance(rate, tuple) for rate in instance.job_rates or ()):
        yield f"load profiles for {counted(profiles, 'job')}"
    if waits := sum(any(it.min_wait or it.max_wait is not None for it in own or ()) for own in instance.follows or ()):
        yield f"waits for {counted(waits, 'job')}"


def _resources(instance: Instance) -> Iterator[str]:
    resources = instance.resources or ()
    for resource in resources[:_MOST_RESOURCES]:
        counts = spread(resource.capacity, instance.slot_count)
        during = "" if all(counts) else f" (there for {Terms(instance).length(sum(map(bool, counts)))})"
        yield f"{_range(entries_of(resource.capacity))} of {shown(resource.name)}{during}{_costs(instance, resource)}"
    if len(resources) > _MOST_RESOURCES:
        yield counted(len(resources) - _MOST_RESOURCES, "more resource")


def _costs(instance: Instance, resource: Resource) -> str:
    text = ""
    if wages := [price for price in entries_of(resource.prices or 0) if price]:
        hourly = [wage * instance.cost_factor / slot_hours(instance) for wage in wages]
        text += f" at {_range(hourly)} {instance.currency or ''}".rstrip() + " an hour"
    return text + (f" with {counted(len(resource.charges), 'shift')} to call in" if resource.charges else "")


def _meter(instance: Instance, price_unit: str) -> Iterator[str]:
    terms = Terms(instance)
    for what, series in ("base load", instance.base_load), ("solar", instance.solar):
        if series is not None:
            yield f"{what} {_range(entries_of(series))} kW ({terms.energy(sum(spread(series, instance.slot_count)))})"
    if instance.sell_prices is not None:
        yield f"selling at {_range(entries_of(instance.sell_prices))} {price_unit}"
    if carbon := carbon_of(instance):
        yield f"carbon {_range(carbon)} g/kWh"
    if (for_a_tonne := carbon_price_of(instance)) is not None:
        yield f"{for_a_tonne:g} {instance.currency or ''}".rstrip() + "/t of it within the prices"
    if instance.cap is not None:
        caps = instance.site.cap
        during = f" for {terms.length(len(caps) - caps.count(None))}" if None in caps else ""
        yield f"a cap of {_range(caps)} kW{during}"
    charges = instance.peak_charges or ()
    for charge, billing in zip(charges[:_MOST_CHARGES], billing_of(instance), strict=False):
        price = f"{charge.price * instance.cost_factor:.6g} {instance.currency or ''}".strip()
        during = f" in {terms.length(int(charge.counted(instance.slot_count).sum()))}" if charge.spans else ""
        if charge.spans and len(charges) > 1:
            during += f" {terms.between(charge.spans[0][0], charge.spans[-1][1])}"
        part = f" ({100 * billing.share:.3g} % of the {billing.period}'s price)" if billing.share != 1 else ""
        yield f"{price}/kW{part} on the peak above {charge.paid or 0:g} kW{during}"
    if len(charges) > _MOST_CHARGES:
        yield counted(len(charges) - _MOST_CHARGES, "more peak charge")
