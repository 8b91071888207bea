"""CH, the constructive heuristic of Wang, Wang, Yu, Ma and Liu (2018), as Ronco's thesis describes it.

Longest job first, each job takes the cheapest free run of adjacent slots; ties go to the earliest start and then to the
first machine, so nothing is random. Blocks of touching jobs then slide to cheaper slots. A job can be left with no
room: CH-J drops such a schedule, and CH-M, the faulty original, reports it.
"""

from collections.abc import Iterator

import numpy as np

from ...model.errors import no_schedule
from ...model.feasibility.horizons import Horizons, horizon_range
from ...model.fields.lists import Slots
from ...model.front import Front
from ...model.instance import Instance
from ...model.reason import NOTHING_FOUND
from ...model.schedule import Schedule
from ...model.scope import THESIS
from ...runtime._deadline import Deadline
from ..found import own_schedule
from ._ch import Construction, shift_blocks

_MOST_CACHED_STARTS = 1 << 24


class _Builder:
    """Holds what all the horizons of an instance share."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        longest_first = np.argsort(-instance.durations, kind="stable").astype(np.int32)
        breaks = np.flatnonzero(np.diff(instance.durations[longest_first])) + 1
        self._groups = np.split(longest_first, breaks) if instance.job_count else []
        self._starts: dict[int, Slots] = {}

    def construct(self, horizon: int, deadline: Deadline | None = None) -> tuple[Construction, bool]:
        """The placement, which passes over any job with no room, and whether it holds every job."""
        instance = self._instance
        built = Construction(instance.job_count, instance.scaled.rates, instance.scaled.prefix, horizon)
        placed = 0
        for jobs in self._groups:
            if deadline and deadline.expired:
                break
            duration = int(instance.durations[jobs[0]])
            placed += built.place(jobs, duration, self._cheapest_starts(duration))
        return built, placed == instance.job_count

    def improve(self, built: Construction) -> None:
        instance, scaled = self._instance, self._instance.scaled
        order = np.argsort(built.machine.astype(np.int64) << 32 | built.start).astype(np.int32)
        placed = order[np.count_nonzero(built.machine < 0) :]
        shift_blocks(
            placed, instance.durations, scaled.rates, scaled.prefix, built.machine, built.start, built.makespan
        )

    def _cheapest_starts(self, duration: int) -> Slots:
        if duration in self._starts:
            return self._starts[duration]
        prefix = self._instance.scaled.prefix
        starts = np.argsort(prefix[duration:] - prefix[:-duration], kind="stable").astype(np.int32)
        if len(self._starts) * len(prefix) < _MOST_CACHED_STARTS:
            self._starts[duration] = starts
        return starts


def ch_sweep(
    instance: Instance, horizon: Horizons = None, *, faulty: bool = False, deadline: Deadline | None = None
) -> Iterator[Schedule]:
    """Yield CH's schedules of `instance` by falling horizon, unfiltered. With `faulty`, the partial ones too.

    `horizon` is one makespan limit or a (first, last) shard of them.
    Raises InfeasibleError if the counting bounds leave no horizon.
    """
    THESIS.require(instance)
    horizons = horizon_range(instance, horizon)
    builder = _Builder(instance)
    limit = horizons[-1]
    while limit >= horizons[0]:
        built, is_whole = builder.construct(limit, deadline)
        if deadline and deadline.expired:
            return
        if is_whole or faulty:
            builder.improve(built)
            yield own_schedule(
                instance,
                built.machine,
                built.start,
                algorithm="ch-m" if faulty else "ch",
                horizon=limit,
                status="feasible" if is_whole else "partial",
            )
        # Every limit down to the makespan before shifting gives this same schedule, so shards merge exactly.
        limit = built.makespan - 1


def ch_front(instance: Instance, horizon: Horizons = None) -> Front:
    """The front that CH-J finds for `instance`, with its schedules.

    `horizon` is one makespan limit or a (first, last) shard of them.
    Raises InfeasibleError, or NothingFoundError if the front is empty.
    """
    front = Front.of(ch_sweep(instance, horizon), algorithm="ch")
    if not front.points:
        raise no_schedule(NOTHING_FOUND)
    return front
