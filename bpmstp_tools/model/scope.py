"""What a method can take."""

from typing import NamedTuple

from .constraints import traits_by_key
from .errors import InputError
from .fields.scalars import of_type
from .instance import Instance
from .traits import Trait


class Scope(NamedTuple):
    """A method's declaration: it takes the instances that have no traits but these."""

    traits: Trait

    def supports(self, instance: Instance) -> bool:
        return instance.traits in self.traits

    def require(self, instance: Instance) -> None:
        """Raises InputError unless it supports the instance, as no tool may drop a constraint."""
        if self.supports(of_type(instance, Instance, "instance")):
            return
        keys = [key for key, traits in traits_by_key(instance).items() if traits not in self.traits]
        advice = "use bpm-exact, as it is by default, or bpm-lns"
        raise InputError(f"this method cannot keep to {', '.join(keys)}; {advice}", field=keys[0])


# Of SGH, Exchange Search, EHS, the baselines, and the formulations f1 and f2. The flow method and the LNS take all.
THESIS = Scope(Trait.NONE)
