"""The first schedules of a front, from nothing: at its short end, and at a few horizons across it."""

import random
from collections.abc import Callable
from functools import partial

import numpy as np

from ...model.schedule import UNPLACED, Schedule
from ...runtime._deadline import Deadline
from ..packing import longest_first, shortest_packing
from ..sgh import split_greedy
from .improver import Improver
from .incumbents import Incumbents
from .sweep import Sweep

_SPREAD = 16
# Rounds for each job at each of those horizons, in format 2.
_ROUNDS = 1
# Only an instance near the limits of size needs a hundredth of this.
_QUICK_SECONDS = 5


def spread_horizons(incumbents: Incumbents) -> list[int]:
    """Longest first. They lie closest together at the short end, where the cost falls fastest."""
    return sorted({round(at) for at in np.geomspace(incumbents.first, incumbents.last, _SPREAD).tolist()}, reverse=True)


def quick_schedule(improver: Improver, horizon: int) -> Schedule | None:
    """One that takes next to no time, whatever it costs."""
    if not improver.instance.job_count:
        return Schedule(improver.instance, [], [])
    if not improver.instance.constraints:
        return longest_first(improver.instance)
    machine, start = improver.dispatch(horizon, Deadline(_QUICK_SECONDS))
    return None if UNPLACED in machine else Schedule(improver.instance, machine, start)


def open_front(
    improver: Improver, incumbents: Incumbents, draw: random.Random, deadline: Deadline
) -> list[Callable[[], None]]:
    """Tasks that threads may do at once."""
    instance, spread, seed = incumbents.instance, spread_horizons(incumbents), draw.getrandbits(63)

    def pack() -> None:
        undecided = incumbents.shortest_scheduled
        packed = shortest_packing(instance, incumbents.first, undecided, seed, deadline)
        if shortest := packed or incumbents.best(min(undecided, incumbents.last)):
            incumbents.offer(improver.tidy(shortest))

    def fill(horizon: int) -> None:
        incumbents.offer(split_greedy(instance, horizon, seed=seed, deadline=deadline))

    def descend() -> None:
        sweep = Sweep(improver, incumbents, draw, deadline)
        if found := sweep.deepen(spread[0], 4 * _ROUNDS * instance.job_count):
            sweep.carry(found, spread[1:], _ROUNDS * instance.job_count)

    return [descend] if instance.constraints else [pack, *(partial(fill, horizon) for horizon in spread)]
