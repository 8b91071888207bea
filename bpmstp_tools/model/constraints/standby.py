"""What a machine draws between its jobs: idling, or switching off and on again."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from ..errors import InputError
from ..fields.lists import listed
from ..fields.scalars import Amount, whole
from ..fields.spans import Span, covered, spans_of
from ..rules.layout import NOT_GIVEN, Layout
from ..rules.transitions import FIRST_OFF, ON, Transition
from ..traits import Trait
from ..words.breach import Breach
from .declaration import Constraint, key
from .entries import checked_spans, members, not_negative
from .initial import InitialKeys, initial_of


class OffState(NamedTuple):
    """A power-saving state: what it draws, and the slots and the rate of going down into it and of coming up again."""

    rate: Amount
    down_slots: int
    down_rate: Amount
    up_slots: int
    up_rate: Amount


class Standby(NamedTuple):
    """What a machine draws when it is on but not working, and its off states. It begins and ends in the first."""

    idle_rate: Amount
    off: tuple[OffState, ...]


def _checked_off_state(value: Any, field: str) -> OffState:
    rate, down_slots, down_rate, up_slots, up_rate = members(value, field, OffState._fields, required=5)
    return OffState(
        not_negative(rate, f"{field}.rate"),
        whole(down_slots, f"{field}.down_slots"),
        not_negative(down_rate, f"{field}.down_rate"),
        whole(up_slots, f"{field}.up_slots"),
        not_negative(up_rate, f"{field}.up_rate"),
    )


def _checked_standby(value: Any, field: str) -> Standby:
    idle_rate, states = members(value, field, Standby._fields, required=2)
    states = listed(states, f"{field}.off")
    off = tuple(_checked_off_state(state, f"{field}.off[{index}]") for index, state in enumerate(states))
    if not off:
        raise InputError.at(f"{field}.off", "is empty; the machine needs a state in which to begin and end")
    return Standby(not_negative(idle_rate, f"{field}.idle_rate"), off)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class StandbyKeys(InitialKeys):
    """A machine with no entry draws nothing between its jobs."""

    standby: tuple[Standby | None, ...] | None = key(
        "machine",
        _checked_standby,
        '{"idle_rate", "off": [{"rate", "down_slots", "down_rate", "up_slots", "up_rate"}, ...]}',
    )
    hot: tuple[tuple[Span, ...] | None, ...] | None = key(
        "machine", checked_spans, "spans in which a machine with standby is on", format=4
    )


def binding_spans(instance: StandbyKeys, name: str, machine: int) -> tuple[Span, ...]:
    """The machine's spans of "hot" or "down", within the slots and from when it is free."""
    if not (spans := instance.entry(name, machine)):
        return ()
    first = initial_of(instance, machine).slot or 0
    return tuple(spans_of(covered(spans, instance.slot_count)[first:], first))


def last_state(instance: StandbyKeys, machine: int) -> int:
    """The power state of a machine with standby when the prices end."""
    hot = binding_spans(instance, "hot", machine)
    return ON if hot and hot[-1][1] == instance.slot_count else FIRST_OFF


def power_states(instance: StandbyKeys) -> int:
    """The most that a machine has: on, and its off states."""
    return 1 + max((len(standby.off) for standby in instance.standby or () if standby), default=0)


def _named_rates(instance: StandbyKeys) -> Iterator[Amount]:
    for standby in filter(None, instance.standby or ()):
        yield standby.idle_rate
        for off in standby.off:
            yield from (off.rate, off.down_rate, off.up_rate)


def transitions(instance: StandbyKeys, machine: int) -> tuple[Transition, ...]:
    """The table of a machine that has standby. Of two equally cheap paths, the one by the earlier transition is taken.

    So staying comes before switching. The transitions that take no time come last. Among those, switching on comes
    first, as one off state leads to another only through being on.
    """
    standby = instance.entry("standby", machine)
    states = list(enumerate(standby.off, FIRST_OFF))
    hot, down = (binding_spans(instance, name, machine) for name in ("hot", "down"))
    idle = Transition(ON, ON, 1, standby.idle_rate, down)
    stays = [Transition(state, state, 1, off.rate, hot) for state, off in states]
    ups = [Transition(state, ON, off.up_slots, off.up_rate, hot + down) for state, off in states]
    downs = [Transition(ON, state, off.down_slots, off.down_rate, hot) for state, off in states]
    return tuple(sorted([idle, *stays, *ups, *downs], key=lambda transition: transition.slots == 0))


def _lay_out(instance: StandbyKeys, layout: Layout) -> None:
    machines = layout.machines
    add_transitions = cache(layout.add_transitions)
    for machine, standby in enumerate(instance.standby or ()):
        if standby is None:
            continue
        table = layout.transitions[machine] = transitions(instance, machine)
        machines["idle_rate"][machine] = layout.units.rates[standby.idle_rate]
        machines["off_count"][machine] = len(standby.off)
        machines["first_transition"][machine] = add_transitions(table)
        machines["transition_count"][machine] = len(table)
        machines["last_state"][machine] = last_state(instance, machine)
        if down := binding_spans(instance, "down", machine):
            warm_up = min(off.up_slots for off in standby.off)
            machines["cold"][machine] = layout.add_barred([(first, end + warm_up) for first, end in down])


def _still_cold(instance: StandbyKeys, breach: Breach) -> str:
    first, end = max(span for span in binding_spans(instance, "down", breach.machine) if span[0] < breach.end)
    down = f"{breach.machine_name} is down {breach.terms.between(first, end)}"
    if breach.start < first:
        return f"{breach.job_starts} and would pause, but {down}, and a job needs it to stay on"
    return f"{breach.job_starts}, but {down}, and cannot have warmed up again"


def _too_soon(instance: StandbyKeys, breach: Breach) -> str:
    if any(instance.entry(name, breach.machine) for name in ("hot", "down")):
        spans = "the times at which it must be hot or is down"
        return f"{breach.job_starts}, but {breach.machine_name} cannot be on for it, given its warm-up and {spans}"
    return f"{breach.job_starts}, before {breach.machine_name} can have warmed up"


def _too_late(_: StandbyKeys, breach: Breach) -> str:
    return f"{breach.job_ends}, too late for {breach.machine_name} to be off when the prices end"


STANDBY = Constraint(
    StandbyKeys,
    Trait.STANDBY,
    _lay_out,
    machine_columns={"idle_rate": 0, "off_count": 0, "first_transition": 0, "transition_count": 0}
    | {"last_state": FIRST_OFF, "cold": NOT_GIVEN},
    words={"STILL_COLD": _still_cold, "NO_TIME_TO_SWITCH_ON": _too_soon, "NO_TIME_TO_SWITCH_OFF": _too_late},
    rates=_named_rates,
)
