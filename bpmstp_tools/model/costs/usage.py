"""The site's net load and each resource's use, slot by slot. They are exact sums of the decimals in the record."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import Context, Decimal, localcontext
from itertools import accumulate
from typing import NamedTuple

from ..constraints.meter import by_slot
from ..fields.scalars import Amount
from ..instance import Instance
from .stretch import Stretch

# Enough for a sum of the largest number and the smallest float.
EXACT = Context(prec=500)


class Taking(NamedTuple):
    """A stretch takes `amount` of the power, or of a resource, from its first slot up to `end`."""

    stretch: Stretch
    end: int
    amount: Amount


class Peak(NamedTuple):
    """The highest net load, and the first slot that has it."""

    load: Amount
    slot: int


def as_decimal(value: Amount) -> Decimal:
    return Decimal(repr(value))


def as_number(value: Decimal) -> Amount:
    return int(value) if value == value.to_integral_value() and value.adjusted() < 18 else float(value)


def power_takings(stretches: Iterable[Stretch]) -> list[Taking]:
    return [Taking(stretch, stretch.end, stretch.rate) for stretch in stretches if stretch.rate]


def resource_takings(instance: Instance, stretches: Iterable[Stretch]) -> list[list[Taking]]:
    """For each resource."""
    found: list[list[Taking]] = [[] for _ in instance.resources or ()]
    for resource, taking in _needs_met(instance, stretches):
        if taking.amount and taking.end > taking.stretch.first:
            found[resource].append(taking)
    return found


def _needs_met(instance: Instance, stretches: Iterable[Stretch]) -> Iterator[tuple[int, Taking]]:
    worked: Counter[int] = Counter()
    for stretch in stretches:
        if stretch.kind == "changeover":
            for need in instance.entry("changeover_needs", stretch.machine) or ():
                yield need.resource, Taking(stretch, stretch.end, need.taken)
        elif stretch.kind == "job" and stretch.job is not None:
            before = worked[stretch.job]
            worked[stretch.job] += stretch.end - stretch.first
            for need in instance.entry("needs", stretch.job) or ():
                end = stretch.first + need.slots_in(worked[stretch.job]) - before
                yield need.resource, Taking(stretch, end, need.taken)


def exact_total(takings: Iterable[Taking], slots: int) -> list[Decimal]:
    changes = [Decimal(0)] * (slots + 1)
    with localcontext(EXACT):
        for taking in takings:
            amount = as_decimal(taking.amount)
            changes[taking.stretch.first] += amount
            changes[taking.end] -= amount
        return list(accumulate(changes[:slots]))


def exact_net_load(instance: Instance, stretches: Iterable[Stretch]) -> list[Decimal]:
    drawn = exact_total(power_takings(stretches), instance.slot_count)
    parts = zip(drawn, by_slot(instance, "base_load"), by_slot(instance, "solar"), strict=True)
    with localcontext(EXACT):
        return [machines + as_decimal(base_load) - as_decimal(solar) for machines, base_load, solar in parts]


def net_load(instance: Instance, stretches: Iterable[Stretch]) -> list[Amount]:
    """For each slot: the base load, less solar, plus all that the machines draw."""
    return list(map(as_number, exact_net_load(instance, stretches)))


def resource_use(instance: Instance, stretches: Iterable[Stretch]) -> list[list[Amount]]:
    """For each resource and slot."""
    totals = (exact_total(takings, instance.slot_count) for takings in resource_takings(instance, stretches))
    return [list(map(as_number, total)) for total in totals]


def peak_of(loads: Sequence[Amount], is_counted: Iterable[bool] | None = None) -> Peak | None:
    """Among the slots that are counted, by default all. None if there are none."""
    slots = range(len(loads)) if is_counted is None else [slot for slot, counts in enumerate(is_counted) if counts]
    slot = max(slots, key=loads.__getitem__, default=None)
    return None if slot is None else Peak(loads[slot], slot)
