"""Judges a whole placement: its machines and links, then its switches, then the cap and the resources."""

from collections.abc import Iterator
from functools import cached_property

from .costs.stretch import Stretch
from .costs.switches import Switches, switches_in
from .costs.walk import stretches
from .instance import Instance
from .rules._placement import Measure
from .rules._site import SiteMeasure
from .traits import Trait
from .words.excesses import excesses
from .words.switching import switch_faults


class SiteVerdict:
    """On a placement whose `measure` found no fault, for an instance of format 3.

    With no switches given, each standby machine takes the way that is cheapest at the plain prices.
    """

    def __init__(self, instance: Instance, measure: Measure, switches: Switches | None) -> None:
        self._instance, self._measure, self._given = instance, measure, switches

    def faults(self) -> Iterator[str]:
        """The rest holds only if there are none."""
        if self._given and (faults := list(switch_faults(self._instance, self._measure, self._given))):
            yield from faults
        elif self._instance.traits & Trait.TIED and not self._site.is_surely_within:
            yield from excesses(self._instance, self.stretches)

    @property
    def switches(self) -> Switches | None:
        if not any(self._instance.standby or ()):
            return None
        return self._given or switches_in(self._instance, self.stretches)

    @property
    def scaled_cost(self) -> int:
        if self._given or Trait.SHARED_METER in self._instance.traits:
            return self._site.cost
        return self._instance.scaled.fixed_cost + self._measure.cost

    @cached_property
    def stretches(self) -> list[Stretch]:
        return stretches(self._instance, self._measure.machine, self._measure.start, switches=self._given)

    @cached_property
    def _site(self) -> SiteMeasure:
        instance, waits = self._instance, []
        if instance.standby:
            rates = instance.scaled.units.rates
            waits = [(one.first, one.end, rates[one.rate]) for one in self.stretches if one.job is None]
        return SiteMeasure(instance.rules, self._measure, waits)
