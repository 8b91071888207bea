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
from ..rules.transitions import FIRST_OFF, ON, Transition
from ..words.phrases import counted, shown
from .stretch import Kind, Stretch

# The slot at which a change begins, and "on" or the index of an off state.
Switch = tuple[int, int | Literal["on"]]
# An entry for each machine, which is None if it has no standby.
Switches = tuple[tuple[Switch, ...] | None, ...]


def checked_switches(instance: Instance, value: Any) -> Switches:
    """Only their form is checked. A standby machine whose entry is None never switches."""
    entries = listed(value, "switches")
    if len(entries) != instance.machine_count:
        raise InputError.at("switches", f"has {len(entries)} entries for {counted(instance.machine_count, 'machine')}")
    return tuple(_checked_entry(instance, machine, entry) for machine, entry in enumerate(entries))


def _checked_entry(instance: Instance, machine: int, value: Any) -> tuple[Switch, ...] | None:
    field, standby = f"switches[{machine}]", instance.entry("standby", machine)
    items = () if value is None else listed(value, field)
    if standby:
        return tuple(_checked_switch(item, f"{field}[{index}]", standby) for index, item in enumerate(items))
    if len(items):
        raise InputError.at(field, "must be null, as that machine has no standby")
    return None


def _checked_switch(value: Any, field: str, standby: Standby) -> Switch:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise InputError.at(field, f'is {shown(value)}, not [slot, "on"] or [slot, index of an off state]')
    slot, target = whole(value[0], f"{field}[0]"), value[1]
    if not isinstance(target, str):
        return slot, whole(target, f"{field}[1]", most=len(standby.off) - 1)
    if target != "on":
        raise InputError.at(f"{field}[1]", f'is {shown(target)}, not "on" or the index of an off state')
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


def switches_along(state: int, path: Iterable[tuple[int, int, int]], end: int, last: int) -> list[Switch]:
    """Those of a machine that begins in `state` and is in the state `last` at `end`.

    `path` has the first slot, the source and the target of each thing that it does. Transitions that take no time may
    be left out, as they show in the states round them.
    """
    found: list[Switch] = []
    for slot, source, target in (*path, (end, last, last)):
        for old, new in (state, source), (source, target):
            # One off state leads to another through being on.
            if old not in (new, ON):
                found.append((slot, "on"))
            if new not in (old, ON):
                found.append((slot, new - FIRST_OFF))
        state = target
    return found


def stretch_of(machine: int, transition: Transition, first: int, end: int) -> Stretch:
    kind: Kind
    if transition.source == transition.target:
        kind = "idle" if transition.target == ON else "off"
    else:
        kind = "switch on" if transition.target == ON else "switch off"
    return Stretch(machine, first, end, kind, None, transition.rate, off_state=max(transition.target - FIRST_OFF, 0))


def power_path(
    instance: Instance, machine: int, switches: Iterable[Switch], span: Span | None = None, is_on: bool = False
) -> Iterator[tuple[Transition, int, int]]:
    """What a standby machine would do with no jobs: a stay in one state, and then a switch and a stay in turn.

    Each comes with its first slot and its end. A stay ends before it begins where the next switch, or the end of the
    prices, comes too soon. A `span` takes the place of the whole period, and the machine `is_on` as it begins, or else
    in its first off state.
    """
    table = {(one.source, one.target): one for one in instance.rules.transitions_of[machine]}
    initial = initial_of(instance, machine)
    now, end = span or (initial.slot or 0, instance.slot_count)
    state = ON if (is_on if span else initial.on) else FIRST_OFF
    for slot, target in switches:
        # A switch to the state that the machine is in is the checker's to refuse.
        switch = table[max(state, FIRST_OFF), ON] if isinstance(target, str) else table[ON, FIRST_OFF + target]
        yield table[state, state], now, slot
        now, state = slot + switch.slots, switch.target
        yield switch, slot, now
    yield table[state, state], now, end


def power_stretches(
    instance: Instance, machine: int, switches: Iterable[Switch], span: Span | None = None, is_on: bool = False
) -> Iterator[Stretch]:
    """`power_path` as stretches."""
    return (stretch_of(machine, *step) for step in power_path(instance, machine, switches, span, is_on))
