"""How each machine begins: when it is free, what it is set up for, and whether it is on."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from ..bare import BareInstance
from ..fields.scalars import whole
from ..rules.layout import NOT_GIVEN, Layout
from ..traits import Trait
from ..words.breach import Breach
from .declaration import Constraint, key
from .entries import flag, members, optional


class Initial(NamedTuple):
    """By default a machine is free from slot 0, needs no first changeover, and is in its first off state."""

    slot: int | None = None
    family: int | None = None
    on: bool | None = None


def _checked_initial(value: Any, field: str) -> Initial:
    slot, family, is_on = members(value, field, Initial._fields, required=0)
    return Initial(
        optional(whole, slot, f"{field}.slot"),
        optional(whole, family, f"{field}.family"),
        optional(flag, is_on, f"{field}.on"),
    )


@dataclass(frozen=True, eq=False, init=False, repr=False)
class InitialKeys(BareInstance):
    """A machine draws nothing before it is free."""

    initial: tuple[Initial | None, ...] | None = key(
        "machine", _checked_initial, '{"slot", "family", "on"}: when it is free, what it is set up for, if it is on'
    )


def initial_of(instance: InitialKeys, machine: int) -> Initial:
    return instance.entry("initial", machine) or Initial()


def _lay_out(instance: InitialKeys, layout: Layout) -> None:
    """The changeovers and the standby are laid out before this. They alone make a family or being on matter."""
    machines = layout.machines
    for machine in range(instance.machine_count):
        initial = initial_of(instance, machine)
        machines["first_slot"][machine] = min(initial.slot or 0, layout.too_long)
        machines["is_on"][machine] = bool(initial.on and machines["off_count"][machine])
        if initial.family is not None and machines["first_changeover"][machine] != NOT_GIVEN:
            machines["first_family"][machine] = layout.families.index(initial.family)


def free_from(instance: InitialKeys, breach: Breach) -> str:
    return f"{breach.machine_name} is free from {breach.terms.time(initial_of(instance, breach.machine).slot or 0)}"


def _not_free(instance: InitialKeys, breach: Breach) -> str:
    return f"{breach.job_starts}, but {free_from(instance, breach)}"


def _never_off(instance: InitialKeys, breach: Breach) -> str:
    if any(instance.entry(name, breach.machine) for name in ("hot", "down")):
        return f"{breach.machine_name} cannot switch so as to keep to its hot spans and breakdowns"
    return f"{free_from(instance, breach)}, too late for it to be off when the prices end"


INITIAL = Constraint(
    InitialKeys,
    Trait.INITIAL_STATES,
    _lay_out,
    format=3,
    machine_columns={"first_slot": 0, "first_family": NOT_GIVEN, "is_on": 0},
    words={"MACHINE_NOT_FREE": _not_free, "NEVER_OFF": _never_off},
)
