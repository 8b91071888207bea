"""The first schedules of a front, from nothing: at its short end, and at a few horizons across it."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...model.schedule import UNPLACED, Schedule
from ...model.scope import THESIS
from ...model.traits import Trait
from ...runtime._deadline import Deadline
from ..found import own_schedule
from ..makespan.parameters import MakespanParams
from ..packing import longest_first, shortest_packing
from ..sgh import split_greedy
from .front_search import FrontSearch
from .improver import Improver

# Only an instance near the limits of size needs a tenth of this.
_QUICK_SECONDS = 0.4


def opening_horizons(search: FrontSearch) -> list[int]:
    """Longest first. They lie closest together at the short end, where the cost falls fastest."""
    spaced = np.geomspace(search.incumbents.first, search.incumbents.last, search.improver.params.opening_horizons)
    return sorted({round(horizon) for horizon in spaced.tolist()}, reverse=True)


def quick_schedule(improver: Improver, horizon: int) -> Schedule | None:
    """One that takes next to no time, whatever it costs."""
    if not improver.instance.job_count:
        return own_schedule(improver.instance, [], [])
    if THESIS.supports(improver.instance):
        return longest_first(improver.instance)
    deadline = Deadline(_QUICK_SECONDS)
    machine, start = improver.dispatch(horizon, deadline)
    if improver.is_tied:
        return improver.anneal((machine, start), horizon, 0, improver.params.long_heats[0], 0, deadline)
    return None if UNPLACED in machine else own_schedule(improver.instance, machine, start)


def open_front(search: FrontSearch) -> list[Callable[[], None]]:
    """Tasks that threads may do at once."""
    improver, incumbents, deadline = search.improver, search.incumbents, search.deadline
    instance, horizons, seed = incumbents.instance, opening_horizons(search), search.draw.getrandbits(63)

    def pack() -> None:
        undecided = incumbents.shortest_scheduled
        packed = shortest_packing(instance, incumbents.first, undecided, seed, deadline)
        if shortest := packed or incumbents.best(min(undecided, incumbents.last)):
            incumbents.offer(improver.tidy(shortest, deadline))

    def fill(horizon: int) -> None:
        incumbents.offer(split_greedy(instance, horizon, seed=seed, deadline=deadline))

    def descend() -> None:
        rounds = improver.params.opening_rounds * instance.job_count
        if found := search.intensify(horizons[0], 4 * rounds):
            search.carry(found, horizons[1:], rounds)

    def shorten() -> None:
        from ..makespan.short_end import ShortEnd

        ShortEnd(improver, incumbents, seed, MakespanParams()).open(deadline)

    if THESIS.supports(instance):
        return [pack, *(partial(fill, horizon) for horizon in horizons)]
    return [shorten, descend] if Trait.STEPS in instance.traits else [descend]
