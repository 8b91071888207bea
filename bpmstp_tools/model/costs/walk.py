"""What each machine draws in each slot. True costs, energy, the site's load and the views all read this.

The checker in rules/_placement.pyx walks the machines and gives the stretches. Here they get the instance's own rates
in place of scaled ones, and a standby machine gets its way through each wait.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from ..constraints import Standby
from ..constraints.modes import job_rate
from ..fields.lists import Slots
from ..fields.scalars import Amount
from ..instance import Instance
from ..rules._placement import Measure, Use
from ..scaling import Units
from ._standby import cheapest_way

Kind = Literal["job", "paused", "changeover", "idle", "switch on", "switch off", "off"]

# A standby machine's states. Any other off states follow the first.
_ON, _FIRST_OFF = 0, 1


class Stretch(NamedTuple):
    """The machine draws `rate` in the slots from `first` up to `end`. A switch may take no slots.

    A changeover has the `job` that follows it, and what lies before that has none. A job's last stretch has the
    `late_slots` by which it is late.
    """

    machine: int
    first: int
    end: int
    kind: Kind
    job: int | None
    rate: Amount
    late_slots: int = 0


def stretches(instance: Instance, machine: Slots, start: Slots, units: Units | None = None) -> list[Stretch]:
    """Those of a valid placement, machine by machine and in time order. Outside them, a machine draws nothing.

    A standby machine takes the way that is cheapest in `units`, which are by default the true ones.
    """
    measure = Measure(instance.rules, machine, start, is_traced=True)
    if measure.faults:
        raise ValueError("only a valid placement can be walked")
    found: list[Stretch] = []
    ways: dict[int, _Ways] = {}
    for host, first, end, use, job, late_slots in measure.stretches:
        if use == Use.WORK:
            found.append(Stretch(host, first, end, "job", job, job_rate(instance, job, host), late_slots))
        elif use == Use.PAUSE:
            found.append(Stretch(host, first, end, "paused", job, 0))
        elif use == Use.CHANGEOVER:
            standby = instance.entry("standby", host)
            found.append(Stretch(host, first, end, "changeover", job, standby.idle_rate if standby else 0))
        else:
            is_on = host in ways
            if not is_on:
                ways[host] = _Ways(host, instance.entry("standby", host), units or instance.scaled.true_units)
            found += ways[host].through(first, end, is_on, must_be_on=job >= 0)
    return found


class _Move(NamedTuple):
    """From one state to another, or for one slot in the same."""

    kind: Kind
    source: int
    target: int
    slots: int
    rate: Amount


class _Ways:
    """One standby machine's ways through its waits."""

    def __init__(self, machine: int, standby: Standby, units: Units) -> None:
        self._machine = machine
        self._moves = _moves(standby)
        self._steps = [(move.source, move.target, move.slots) for move in self._moves]
        self._rates = [units.rates[move.rate] for move in self._moves]
        self._prefix = units.prefix

    def through(self, first: int, end: int, is_on: bool, must_be_on: bool) -> Iterator[Stretch]:
        source = _ON if is_on else _FIRST_OFF
        target = _ON if must_be_on else _FIRST_OFF
        for index, begin, until in cheapest_way(self._steps, self._rates, self._prefix, first, end, source, target):
            move = self._moves[index]
            yield Stretch(self._machine, begin, until, move.kind, None, move.rate)


def _moves(standby: Standby) -> list[_Move]:
    """Staying comes first, so that of equal ways one with few switches is taken."""
    states = list(enumerate(standby.off, _FIRST_OFF))
    idle = _Move("idle", _ON, _ON, 1, standby.idle_rate)
    offs = [_Move("off", state, state, 1, off.rate) for state, off in states]
    ups = [_Move("switch on", state, _ON, off.up_slots, off.up_rate) for state, off in states]
    downs = [_Move("switch off", _ON, state, off.down_slots, off.down_rate) for state, off in states]
    # One off state leads to another through being on, so of the moves that take no time, the ups come first.
    return sorted([idle, *offs, *ups, *downs], key=lambda move: move.slots == 0)
