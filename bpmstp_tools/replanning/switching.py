"""A standby machine's way between its jobs: by the plan's switches where they fit, and else the cheapest."""

from collections.abc import Iterator, Sequence

from ..model.constraints.initial import initial_of
from ..model.costs.stretch import Stretch
from ..model.costs.switches import Switch, Switches, power_stretches, switches_in
from ..model.costs.walk import CheapestPaths
from ..model.errors import log
from ..model.fields.lists import Slots
from ..model.fields.spans import Span
from ..model.instance import Instance
from ..model.rules._placement import Measure
from ..model.words.terms import Terms
from .facts import ReportedPlan


class Ways:
    """Those of one machine. `is_mended` says whether some of its `given` switches did not fit."""

    def __init__(self, instance: Instance, machine: int, given: Sequence[Switch] | None) -> None:
        self._instance, self._machine, self._standby = instance, machine, instance.entry("standby", machine)
        self._cheapest = CheapestPaths(instance, machine, instance.scaled.true_units)
        initial = initial_of(instance, machine)
        self._free, self._is_on = initial.slot or 0, bool(initial.on)
        self._left = [switch for switch in given if switch[0] >= self._free] if given else None
        self.is_mended = False

    def up_to_job(self, busy: Span) -> list[Stretch]:
        """The way to the next job, which holds the machine for that span with its changeover."""
        way = self._way(max(busy[0], self._free), must_be_on=True)
        self._free, self._is_on = max(busy[1], self._free), True
        return way

    def to_the_end(self) -> list[Stretch]:
        return self._way(self._instance.slot_count, must_be_on=False)

    def up_to_now(self, now: int, next_job: int | None) -> list[Stretch]:
        """What has begun before `now`. The machine was on its way to a job at that slot, or else to being off."""
        if self._left is not None:
            if (way := self._by([switch for switch in self._left if switch[0] < now], now, None)) is not None:
                return way
            self.is_mended = True
        is_in_time = next_job is not None and next_job >= self._free + (0 if self._is_on else self._warm_up)
        way = self._derived(next_job if next_job is not None and is_in_time else self._instance.slot_count, is_in_time)
        return [
            it if it.kind.startswith("switch") else it._replace(end=min(it.end, now)) for it in way if it.first < now
        ]

    @property
    def _warm_up(self) -> int:
        return int(self._standby.off[0].up_slots)

    def _way(self, end: int, must_be_on: bool) -> list[Stretch]:
        if self._left is not None:
            own = [switch for switch in self._left if switch[0] <= end]
            self._left = self._left[len(own) :]
            if (way := self._by(own, end, must_be_on)) is not None:
                return way
            self.is_mended = True
        return self._derived(end, must_be_on)

    def _derived(self, end: int, must_be_on: bool) -> list[Stretch]:
        """A machine that has worked sooner than it can warm up was on already."""
        is_on = self._is_on or (must_be_on and end - self._free < self._warm_up)
        if not must_be_on and is_on and end - self._free < self._standby.off[0].down_slots:
            must_be_on = True
        return list(self._cheapest.through(min(self._free, end), end, is_on, must_be_on))

    def _by(self, switches: Sequence[Switch], end: int, must_be_on: bool | None) -> list[Stretch] | None:
        """None if they do not fit. With no state to be in at the `end`, the last switch may go on past it."""
        way = list(self._stretches(switches, end))
        stays, last = way[::2], way[-1]
        fits = len(way) == 2 * len(switches) + 1 and all(stay.first <= stay.end for stay in stays[:-1])
        if fits and must_be_on is not None:
            fits = last.first <= last.end and (last.kind == "idle") == must_be_on and not last.off_state
        return [it for it in way if it.first < it.end or it.kind.startswith("switch")] if fits else None

    def _stretches(self, switches: Sequence[Switch], end: int) -> Iterator[Stretch]:
        """As `power_stretches`, but it stops at a switch that makes no sense."""
        is_on = self._is_on
        for count, (_, target) in enumerate(switches):
            if is_on == (target == "on") or (isinstance(target, int) and not 0 <= target < len(self._standby.off)):
                switches = switches[:count]
                break
            is_on = not is_on
        return power_stretches(self._instance, self._machine, switches, (self._free, end), self._is_on)


def fitted_switches(
    instance: Instance, machine: Slots, start: Slots, plan: ReportedPlan, is_quiet: bool = False
) -> Switches | None:
    """The rows' switches, for a placement. None if there are none, or if it has faults that they cannot mend."""
    if instance.format < 3 or not any(instance.standby or ()) or not plan.switches:
        return None
    measure = Measure(instance.rules, machine, start)
    if measure.faults:
        return None
    busy = sorted(zip(measure.begins.tolist(), measure.ends.tolist(), machine.tolist(), strict=True))
    ways = {host: Ways(instance, host, plan.switches.get(host)) for host, it in enumerate(instance.standby or ()) if it}
    stretches = [it for begin, end, host in busy if host in ways for it in ways[host].up_to_job((begin, end))]
    stretches += (it for own in ways.values() for it in own.to_the_end())
    if not is_quiet:
        notice_mended(instance, ways, plan.label)
    return switches_in(instance, stretches)


def notice_mended(instance: Instance, ways: dict[int, Ways], label: str) -> None:
    if mended := [machine for machine, own in ways.items() if own.is_mended]:
        machines = Terms(instance).machines(*mended)
        log.warning("%s: some switches of %s no longer fit the jobs, so they are worked out anew", label, machines)
