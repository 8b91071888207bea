"""A schedule's switches: when each standby machine begins to go on or off."""

from collections.abc import Iterable, Iterator
from typing import Any, Literal

from ..constraints import Standby
from ..constraints.initial import initial_of
from ..errors import InputError
from ..fields.lists import listed
from ..fields.scalars import whole
from ..fields.spans import Span
from ..instance import Instance
from ..words.phrases import counted, shown
from .stretch import Stretch

# The slot at which a change begins, and "on" or the index of an off state.
Switch = tuple[int, int | Literal["on"]]
# An entry for each machine, which is None if it has no standby.
Switches = tuple[tuple[Switch, ...] | None, ...]


def checked_switches(instance: Instance, value: Any) -> Switches:
    """Only their form is checked. A standby machine whose entry is None never switches."""
    entries = listed(value, "switches")
    if len(entries) != instance.machine_count:
        raise InputError(f"switches has {len(entries)} entries for {counted(instance.machine_count, 'machine')}")
    return tuple(_checked_entry(instance, machine, entry) for machine, entry in enumerate(entries))


def _checked_entry(instance: Instance, machine: int, value: Any) -> tuple[Switch, ...] | None:
    field, standby = f"switches[{machine}]", instance.entry("standby", machine)
    items = () if value is None else listed(value, field)
    if standby:
        return tuple(_checked_switch(item, f"{field}[{index}]", standby) for index, item in enumerate(items))
    if len(items):
        raise InputError(f"{field} must be null, as that machine has no standby")
    return None


def _checked_switch(value: Any, field: str, standby: Standby) -> Switch:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise InputError(f'{field} is {shown(value)}, not [slot, "on"] or [slot, index of an off state]')
    slot, target = whole(value[0], f"{field}[0]"), value[1]
    if not isinstance(target, str):
        return slot, whole(target, f"{field}[1]", most=len(standby.off) - 1)
    if target != "on":
        raise InputError(f'{field}[1] is {shown(target)}, not "on" or the index of an off state')
    return slot, "on"


def switches_in(instance: Instance, stretches: Iterable[Stretch]) -> Switches:
    """Those that the stretches take."""
    found: list[list[Switch]] = [[] for _ in range(instance.machine_count)]
    for stretch in stretches:
        if stretch.kind == "switch on":
            found[stretch.machine].append((stretch.first, "on"))
        elif stretch.kind == "switch off":
            found[stretch.machine].append((stretch.first, stretch.off_state))
    return tuple(tuple(own) if instance.entry("standby", machine) else None for machine, own in enumerate(found))


def power_stretches(
    instance: Instance, machine: int, switches: Iterable[Switch], span: Span | None = None, is_on: bool = False
) -> Iterator[Stretch]:
    """What a standby machine would do with no jobs: a stay in one state, and then a switch and a stay in turn.

    A stay ends before it begins where the next switch, or the end of the prices, comes too soon. A `span` takes
    the place of the whole period, and the machine `is_on` as it begins, or else in its first off state.
    """
    standby, initial = instance.entry("standby", machine), initial_of(instance, machine)

    def stay(first: int, end: int, state: int | str) -> Stretch:
        if isinstance(state, str):
            return Stretch(machine, first, end, "idle", None, standby.idle_rate)
        return Stretch(machine, first, end, "off", None, standby.off[state].rate, off_state=state)

    now, end = span or (initial.slot or 0, instance.slot_count)
    state: int | str = "on" if (is_on if span else initial.on) else 0
    for slot, target in switches:
        before = stay(now, slot, state)
        if isinstance(target, str):
            off = standby.off[before.off_state]
            switch = Stretch(machine, slot, slot + off.up_slots, "switch on", None, off.up_rate)
        else:
            off = standby.off[target]
            switch = Stretch(machine, slot, slot + off.down_slots, "switch off", None, off.down_rate, off_state=target)
        yield from (before, switch)
        now, state = switch.end, target
    yield stay(now, end, state)
