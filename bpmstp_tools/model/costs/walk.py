"""What each machine draws in each slot. True costs, energy, the site's load and the views all read this.

The checker in rules/_placement.pyx walks the machines and gives the stretches. Here they get the instance's own rates
in place of scaled ones, and a standby machine gets its way through each wait.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..constraints import Standby
from ..constraints.initial import initial_of
from ..constraints.modes import job_rate
from ..constraints.planned import is_moved
from ..fields.lists import Slots
from ..fields.scalars import Amount
from ..fields.series import pieces
from ..instance import Instance
from ..rules._placement import Filling, Measure
from ..scaling import Units
from ._standby import cheapest_way
from .stretch import Kind as Kind
from .stretch import Stretch as Stretch
from .switches import Switches, power_stretches

# A standby machine's states. Any other off states follow the first.
_ON, _FIRST_OFF = 0, 1


def stretches(
    instance: Instance, machine: Slots, start: Slots, units: Units | None = None, switches: Switches | None = None
) -> list[Stretch]:
    """Those of a valid placement, machine by machine and in time order. Outside them, a machine draws nothing.

    A standby machine keeps to its valid `switches`. With none, it takes the way that is cheapest in `units`, which are
    by default the true ones.
    """
    measure = Measure(instance.rules, machine, start, is_traced=True)
    if measure.faults:
        raise ValueError("only a valid placement can be walked")
    found: list[Stretch] = []
    ways: dict[int, CheapestWays | _GivenWays] = {}
    moved_ends = _ends_of_moved_jobs(instance, measure)
    for host, first, end, filling, job, late_slots in measure.stretches:
        if filling == Filling.WORK:
            rate = job_rate(instance, job, host)
            moved = job in moved_ends and end == moved_ends[job]
            if isinstance(rate, tuple):
                work = Stretch(host, first, end, "job", job, 0, late_slots, moved)
                found += _by_profile(work, rate, _open_between(instance, host, start[job], first))
            else:
                found.append(Stretch(host, first, end, "job", job, rate, late_slots, moved))
        elif filling == Filling.PAUSE:
            found.append(Stretch(host, first, end, "paused", job, 0))
        elif filling == Filling.CHANGEOVER:
            standby = instance.entry("standby", host)
            found.append(Stretch(host, first, end, "changeover", job, standby.idle_rate if standby else 0))
        else:
            is_on = host in ways or bool(initial_of(instance, host).on)
            if host not in ways and switches:
                ways[host] = _GivenWays(power_stretches(instance, host, switches[host] or ()))
            elif host not in ways:
                ways[host] = CheapestWays(host, instance.entry("standby", host), units or instance.scaled.true_units)
            found += ways[host].through(first, end, is_on, must_be_on=job >= 0)
    return found


def _ends_of_moved_jobs(instance: Instance, measure: Measure) -> dict[int, int]:
    if not instance.planned:
        return {}
    places = zip(measure.machine.tolist(), measure.start.tolist(), measure.ends.tolist(), strict=True)
    return {job: end for job, (machine, start, end) in enumerate(places) if is_moved(instance, job, machine, start)}


def _open_between(instance: Instance, machine: int, first: int, end: int) -> int:
    open_before = instance.rules.open_before[instance.rules.machine_rows["calendar"][machine]]
    return int(open_before[end] - open_before[first])


def _by_profile(work: Stretch, profile: tuple[Amount, ...], worked: int) -> Iterator[Stretch]:
    """A stretch for each rate of a job that has `worked` so many slots before this."""
    *earlier, (_, last_rate) = pieces(profile[worked:] or profile[-1], work.end - work.first)
    first = work.first
    for end, rate in earlier:
        yield Stretch(work.machine, first, work.first + end, "job", work.job, rate)
        first = work.first + end
    yield work._replace(first=first, rate=last_rate)


class _GivenWays:
    """What one standby machine's switches make of its waits, which are asked for in time order."""

    def __init__(self, power: Iterable[Stretch]) -> None:
        self._left = deque(power)

    def through(self, first: int, end: int, is_on: bool, must_be_on: bool) -> Iterator[Stretch]:
        """A switch within a job takes no time and is undone at once, so it is left out."""
        while self._left and (stretch := self._left[0]).first <= end:
            part = stretch._replace(first=max(stretch.first, first), end=min(stretch.end, end))
            if part.first < part.end or (part == stretch and stretch.kind not in ("idle", "off")):
                yield part
            if stretch.end > end:
                return
            self._left.popleft()


class _Move(NamedTuple):
    """From one state to another, or for one slot in the same."""

    kind: Kind
    source: int
    target: int
    slots: int
    rate: Amount


class CheapestWays:
    """One standby machine's cheapest ways through its waits."""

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
            yield Stretch(
                self._machine, begin, until, move.kind, None, move.rate, off_state=max(move.target - _FIRST_OFF, 0)
            )


def _moves(standby: Standby) -> list[_Move]:
    """Staying comes first, so that of equal ways one with few switches is taken."""
    states = list(enumerate(standby.off, _FIRST_OFF))
    idle = _Move("idle", _ON, _ON, 1, standby.idle_rate)
    offs = [_Move("off", state, state, 1, off.rate) for state, off in states]
    ups = [_Move("switch on", state, _ON, off.up_slots, off.up_rate) for state, off in states]
    downs = [_Move("switch off", _ON, state, off.down_slots, off.down_rate) for state, off in states]
    # One off state leads to another through being on, so of the moves that take no time, the ups come first.
    return sorted([idle, *offs, *ups, *downs], key=lambda move: move.slots == 0)
