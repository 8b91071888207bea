"""What each machine draws in each slot. True costs, energy, the site's load and the views all read this.

The checker in rules/_placement.pyx walks the machines and gives the stretches. Here they get the instance's own rates
in place of scaled ones, and a standby machine gets its path through each wait.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Protocol

from ..constraints.initial import initial_of
from ..constraints.modes import job_rate
from ..constraints.planned import is_moved
from ..constraints.resources import campaign_needs
from ..constraints.standby import last_state
from ..fields.lists import Slots
from ..fields.scalars import Amount
from ..fields.series import entries_of, highest, pieces
from ..fields.spans import Span
from ..instance import Instance
from ..rules._placement import Filling, Measure
from ..rules.batches import batches_in
from ..rules.transitions import FIRST_OFF, ON
from ..scaling import Units
from ._standby import cheapest_path
from .bill import slots_late
from .stretch import Kind as Kind
from .stretch import Mate
from .stretch import Stretch as Stretch
from .switches import Switches, power_stretches, stretch_of


class Paths(Protocol):
    """One standby machine's paths through its waits, which are asked for in time order."""

    def through(self, first: int, end: int, is_on: bool, must_be_on: bool) -> Iterable[Stretch]: ...


def stretches(
    instance: Instance, machine: Slots, start: Slots, units: Units | None = None, switches: Switches | None = None
) -> list[Stretch]:
    """Those of a valid placement, machine by machine and in time order. Outside them, a machine draws nothing.

    A standby machine keeps to its valid `switches`. With none, it takes the path that is cheapest in `units`, which are
    by default the true ones.
    """

    def paths_of(host: int) -> Paths:
        if switches:
            return _GivenPaths(power_stretches(instance, host, switches[host] or ()))
        return CheapestPaths(instance, host, units or instance.scaled.true_units)

    return stretches_by_paths(instance, machine, start, paths_of)


def stretches_by_paths(
    instance: Instance, machine: Slots, start: Slots, paths_of: Callable[[int], Paths]
) -> list[Stretch]:
    """As `stretches`, but `paths_of` is asked once for each standby machine's paths."""
    measure = Measure(instance.rules, machine, start, is_traced=True)
    if measure.faults:
        raise ValueError("only a valid placement can be walked")
    found: list[Stretch] = []
    paths: dict[int, Paths] = {}
    moved_ends = _ends_of_moved_jobs(instance, measure)
    batches, ends = batches_in(measure), measure.ends
    for host, first, end, filling, job, late_slots in measure.stretches:
        if job in batches and filling in (Filling.WORK, Filling.PAUSE):
            is_last = filling == Filling.WORK and end == ends[job]
            found += _batch_stretches(instance, measure, batches[job], (first, end), filling, is_last)
        elif filling == Filling.WORK:
            rate = job_rate(instance, job, host)
            moved = job in moved_ends and end == moved_ends[job]
            if isinstance(rate, tuple):
                work = Stretch(host, first, end, "job", job, 0, late_slots, moved)
                found += by_profile(work, rate, _open_between(instance, host, start[job], first))
            else:
                found.append(Stretch(host, first, end, "job", job, rate, late_slots, moved))
        elif filling == Filling.PAUSE:
            found.append(Stretch(host, first, end, "paused", job, 0))
        elif filling == Filling.CHANGEOVER:
            found.append(changeover_stretch(instance, host, first, end, job))
        else:
            is_on = host in paths or bool(initial_of(instance, host).on)
            if host not in paths:
                paths[host] = paths_of(host)
            found += paths[host].through(first, end, is_on, must_be_on=job >= 0 or last_state(instance, host) == ON)
    return _with_successions(instance, measure, found) if instance.changeover_costs or instance.family_needs else found


def _batch_stretches(
    instance: Instance, measure: Measure, jobs: Sequence[int], span: Span, filling: int, is_last: bool
) -> Iterator[Stretch]:
    """Those of one pause of a batch, or of one run of its work. It draws the most that any of its jobs would."""
    host, start = int(measure.machine[jobs[0]]), int(measure.start[jobs[0]])
    lead, *mates = (
        Mate(job, slots_late(span[1], instance.entry("due", job)), is_moved(instance, job, host, start))
        if is_last
        else Mate(job)
        for job in jobs
    )
    stretch = Stretch(host, *span, "job", lead.job, 0, lead.late_slots, lead.is_moved, mates=tuple(mates))
    if filling == Filling.PAUSE:
        return iter([stretch._replace(kind="paused")])
    profile = entries_of(highest([job_rate(instance, job, host) for job in jobs]))
    return by_profile(stretch, profile, _open_between(instance, host, start, span[0]))


def _with_successions(instance: Instance, measure: Measure, found: list[Stretch]) -> list[Stretch]:
    """Tell each job's last stretch what came before the job on its machine."""
    ends, holds = measure.ends.tolist(), measure.holds.tolist()
    families = [initial_of(instance, machine).family for machine in range(instance.machine_count)]
    for index, stretch in enumerate(found):
        if stretch.kind == "job" and (job := stretch.job) is not None and stretch.end == ends[job]:
            found[index] = stretch._replace(
                set_up_for=families[stretch.machine] if instance.entry("changeover_costs", stretch.machine) else None,
                held_from=holds[job] if campaign_needs(instance, job) else None,
            )
            families[stretch.machine] = instance.entry("families", job)
    return found


def changeover_stretch(instance: Instance, machine: int, first: int, end: int, job: int | None) -> Stretch:
    standby = instance.entry("standby", machine)
    return Stretch(machine, first, end, "changeover", job, standby.idle_rate if standby else 0)


def _ends_of_moved_jobs(instance: Instance, measure: Measure) -> dict[int, int]:
    if not instance.planned:
        return {}
    places = zip(measure.machine.tolist(), measure.start.tolist(), measure.ends.tolist(), strict=True)
    return {job: end for job, (machine, start, end) in enumerate(places) if is_moved(instance, job, machine, start)}


def _open_between(instance: Instance, machine: int, first: int, end: int) -> int:
    open_before = instance.rules.open_before[instance.rules.machine_rows["calendar"][machine]]
    return int(open_before[end] - open_before[first])


def by_profile(work: Stretch, profile: tuple[Amount, ...], worked: int) -> Iterator[Stretch]:
    """A stretch for each rate of a job that has `worked` so many slots before this."""
    *earlier, (_, last_rate) = pieces(profile[worked:] or profile[-1], work.end - work.first)
    first, mates = work.first, tuple(Mate(mate.job) for mate in work.mates)
    for end, rate in earlier:
        yield Stretch(work.machine, first, work.first + end, "job", work.job, rate, mates=mates)
        first = work.first + end
    yield work._replace(first=first, rate=last_rate)


class _GivenPaths:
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


class CheapestPaths:
    """One standby machine's cheapest paths through its waits."""

    def __init__(self, instance: Instance, machine: int, units: Units) -> None:
        self._rules, self._machine, self._prefix = instance.rules, machine, units.prefix
        self._transitions = instance.rules.transitions_of[machine]
        self._rates = [units.rates[transition.rate] for transition in self._transitions]

    def through(self, first: int, end: int, is_on: bool, must_be_on: bool) -> Iterator[Stretch]:
        if (path := self.find(first, end, is_on, must_be_on, is_barred=True)) is None:
            raise RuntimeError(f"machine {self._machine} has no path from slot {first} to {end}")
        return iter(path)

    def find(self, first: int, end: int, is_on: bool, must_be_on: bool, is_barred: bool) -> list[Stretch] | None:
        """None if there is no path. If it `is_barred`, it keeps to the hot spans and the breakdowns."""
        source, target = (ON if own else FIRST_OFF for own in (is_on, must_be_on))
        path = cheapest_path(
            self._rules, self._machine, self._rates, self._prefix, first, end, source, target, is_barred
        )
        if path is None:
            return None
        return [stretch_of(self._machine, self._transitions[index], begin, until) for index, begin, until in path]
