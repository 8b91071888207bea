"""Fits the switches of an edited plan to its jobs. In each wait they are kept if they fit, and else worked out anew."""

from collections.abc import Mapping, Sequence
from functools import partial

from ..constraints.initial import initial_of
from ..constraints.standby import last_state
from ..errors import log
from ..fields.lists import Slots
from ..fields.spans import covered
from ..instance import Instance
from ..rules._placement import Measure
from ..rules.transitions import ON
from ..words.terms import Terms
from .stretch import SWITCH_KINDS, Stretch
from .switches import Switch, Switches, power_path, stretch_of, switches_in
from .walk import CheapestPaths, stretches_by_paths

# The switches that a plan gives for each machine, in time order. They need not be valid.
GivenSwitches = Mapping[int, Sequence[Switch]]


class FittedPaths:
    """One standby machine's paths through its waits. `is_mended` says whether some `given` switches did not fit."""

    def __init__(self, instance: Instance, machine: int, given: Sequence[Switch] | None) -> None:
        self._instance, self._machine = instance, machine
        self._off_states = instance.entry("standby", machine).off
        self._cheapest = CheapestPaths(instance, machine, instance.scaled.true_units)
        free = initial_of(instance, machine).slot or 0
        self._left = [switch for switch in given if switch[0] >= free] if given else None
        self._ends_on = last_state(instance, machine) == ON
        self.is_mended = False

    def through(self, first: int, end: int, is_on: bool, must_be_on: bool) -> list[Stretch]:
        if self._left is not None:
            own = [switch for switch in self._left if switch[0] <= end]
            self._left = self._left[len(own) :]
            if (path := self._given_path(own, first, end, is_on)) and _ends_in(path[-1], must_be_on):
                return _without_empty_stays(path)
            self.is_mended = True
        return self._cheapest_path(first, end, is_on, must_be_on)

    def begun_before(self, now: int, first: int, is_on: bool, needed_at: int | None) -> list[Stretch]:
        """The part of a wait that has begun before `now`. Its last switch may go on past that.

        The machine was to be on at the slot `needed_at`. If that is None or too soon, it was to end the period.
        """
        if self._left is not None:
            if path := self._given_path([switch for switch in self._left if switch[0] < now], first, now, is_on):
                return _without_empty_stays(path)
            self.is_mended = True
        if needed_at is not None and needed_at >= first + (0 if is_on else self._off_states[0].up_slots):
            path = self._cheapest_path(first, needed_at, is_on, must_be_on=True)
        else:
            path = self._cheapest_path(first, self._instance.slot_count, is_on, self._ends_on)
        return [it if it.kind in SWITCH_KINDS else it._replace(end=min(it.end, now)) for it in path if it.first < now]

    def _cheapest_path(self, first: int, end: int, is_on: bool, must_be_on: bool) -> list[Stretch]:
        """What really happened may leave no time for a switch. Then the machine is taken to be on all through.

        It may have broken a hot span or a breakdown too. Then those do not count in this wait.
        """
        off = self._off_states[0]
        if is_on != must_be_on and end - first < (off.up_slots if must_be_on else off.down_slots):
            is_on = must_be_on = True
        find = partial(self._cheapest.find, min(first, end), end, is_on, must_be_on)
        path = find(is_barred=True)
        path = find(is_barred=False) if path is None else path
        assert path is not None, "the wait is long enough for a switch"
        return path

    def _given_path(self, switches: Sequence[Switch], first: int, end: int, is_on: bool) -> list[Stretch] | None:
        """Stays and switches in turn. None if a switch is to no other state, or comes before the last one is over.

        So it is if they break a hot span or a breakdown.
        """
        for count, (_, target) in enumerate(switches):
            was_on = is_on == (count % 2 == 0)
            if target not in (range(len(self._off_states)) if was_on else ["on"]):
                return None
        steps = list(power_path(self._instance, self._machine, switches, (first, end), is_on))
        if any(one.barred and covered(one.barred, until)[begin:].any() for one, begin, until in steps):
            return None
        path = [stretch_of(self._machine, *step) for step in steps]
        return path if all(stay.first <= stay.end for stay in path[:-1:2]) else None


def _ends_in(last_stay: Stretch, is_on: bool) -> bool:
    """Whether the last switch is over in time, and leaves the machine on, or else in its first off state."""
    return last_stay.first <= last_stay.end and (last_stay.kind == "idle") == is_on and not last_stay.off_state


def _without_empty_stays(path: list[Stretch]) -> list[Stretch]:
    return [stretch for stretch in path if stretch.first < stretch.end or stretch.kind in SWITCH_KINDS]


def fitted_paths(instance: Instance, given: GivenSwitches) -> dict[int, FittedPaths]:
    """For each machine that has standby."""
    machines = (machine for machine, standby in enumerate(instance.standby or ()) if standby)
    return {machine: FittedPaths(instance, machine, given.get(machine)) for machine in machines}


def fitted_switches(
    instance: Instance, machine: Slots, start: Slots, given: GivenSwitches, label: str | None = None
) -> Switches | None:
    """None if none are given, or if the placement has faults. With the plan's `label`, any mending gets a notice."""
    if instance.format < 3 or not any(instance.standby or ()) or not given:
        return None
    if Measure(instance.rules, machine, start).faults:
        return None
    paths = fitted_paths(instance, given)
    walk = stretches_by_paths(instance, machine, start, paths.__getitem__)
    if label is not None:
        notice_mended(instance, paths, label)
    return switches_in(instance, walk)


def notice_mended(instance: Instance, paths: Mapping[int, FittedPaths], label: str) -> None:
    if mended := [machine for machine, own in paths.items() if own.is_mended]:
        machines = Terms(instance).machines(*mended)
        log.warning("%s: some switches of %s no longer fit the jobs, so they are worked out anew", label, machines)
