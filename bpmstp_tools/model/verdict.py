"""Judges a whole placement: its machines and links, then its switches, then the cap and the resources."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from .costs.stretch import Stretch
from .costs.switches import Switch, Switches, switches_in
from .costs.walk import stretches
from .fields.lists import Slots
from .instance import Instance
from .rules._placement import Measure
from .rules._rules import Fault
from .rules._site import SiteMeasure
from .traits import Trait
from .words.excesses import excesses
from .words.switching import switch_faults


class SiteVerdict:
    """On a placement whose `measure` found no fault, for an instance of format 3.

    With no switches given, each standby machine takes the path that is cheapest at the plain prices.
    """

    def __init__(self, instance: Instance, measure: Measure, switches: Switches | None) -> None:
        self._instance, self._measure, self._given = instance, measure, switches

    def faults(self) -> Iterator[str]:
        """The switches and the cost hold only if there are none."""
        return iter(self._switch_faults) if self._switch_faults else self.excesses()

    def excesses(self) -> Iterator[str]:
        """The faults against the cap and the resources. Wrong switches leave the load unknown, and so give none."""
        if not self._switch_faults and not self.is_surely_within:
            yield from excesses(self._instance, self.stretches)

    @property
    def is_surely_within(self) -> bool:
        """Whether the integers leave no doubt that it keeps to the cap and the resources."""
        return not self._instance.traits & Trait.TIED or self._site.is_surely_within

    @property
    def switches(self) -> Switches | None:
        if not any(self._instance.standby or ()):
            return None
        return self._given or switches_in(self._instance, self.stretches)

    @property
    def scaled_cost(self) -> int:
        if self._given or self._instance.traits & (Trait.SHARED_METER | Trait.SHARED_RESOURCES):
            return self._site.cost
        return self._instance.scaled.fixed_cost + self._measure.cost

    @cached_property
    def stretches(self) -> list[Stretch]:
        return stretches(self._instance, self._measure.machine, self._measure.start, switches=self._given)

    @cached_property
    def _switch_faults(self) -> list[str]:
        return list(switch_faults(self._instance, self._measure, self._given)) if self._given else []

    @cached_property
    def _site(self) -> SiteMeasure:
        instance, waits = self._instance, []
        if instance.standby:
            rates = instance.scaled.units.rates
            waits = [(one.first, one.end, rates[one.rate]) for one in self.stretches if one.job is None]
        return SiteMeasure(instance.rules, self._measure, waits)


def is_over_a_limit(
    instance: Instance, machine: Slots, start: Slots, switches: Sequence[Sequence[Switch] | None] | None
) -> bool:
    """Whether the placement keeps every other rule, but takes more than the cap or any capacity allows."""
    measure = Measure(instance.rules, machine, start)
    given = None if switches is None else tuple(None if own is None else tuple(own) for own in switches)
    if faults := measure.faults:
        return all(fault == Fault.OVERFULL for fault, _, _ in faults)
    return any(SiteVerdict(instance, measure, given).excesses())
