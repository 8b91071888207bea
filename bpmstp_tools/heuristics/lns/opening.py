"""The first schedules of a front, from nothing: at its short end, and at a few horizons across it."""

from functools import partial

import numpy as np

from ...dispatch.bounds import FrontBounds
from ...dispatch.statistics import Method
from ...dispatch.strategy import Attempt
from ...model.rules._placement import Measure
from ...model.schedule import UNPLACED, Schedule
from ...model.scope import THESIS
from ...runtime._deadline import Deadline
from ..found import own_schedule
from ..makespan.parameters import MakespanParams
from ..packing import longest_first, shortest_packing
from ..sgh import split_greedy
from .front_search import FrontSearch, lns_attempt
from .improver import Improver

# Only an instance near the limits of size needs a tenth of this.
_QUICK_SECONDS = 0.4


def opening_horizons(improver: Improver, bounds: FrontBounds) -> list[int]:
    """Longest first. They lie closest together at the short end, where the cost falls fastest."""
    spaced = np.geomspace(max(bounds.first, 1), max(bounds.last, 1), improver.params.opening_horizons)
    return sorted({bounds.first, *(min(round(horizon), bounds.last) for horizon in spaced.tolist())}, reverse=True)


def quick_schedule(improver: Improver, horizon: int) -> Schedule | None:
    """One that takes next to no time, whatever it costs."""
    if not improver.instance.job_count:
        return own_schedule(improver.instance, [], [])
    if THESIS.supports(improver.instance):
        return longest_first(improver.instance)
    deadline = Deadline(_QUICK_SECONDS)
    machine, start = improver.dispatch(horizon, deadline)
    if improver.is_tied:
        return improver.anneal((machine, start), horizon, 0, 0, 0, deadline)
    # Appending leaves standby to the checker, which may find no path through some wait.
    if UNPLACED in machine or Measure(improver.instance.rules, machine, start).faults:
        return None
    return own_schedule(improver.instance, machine, start)


def open_front(improver: Improver, bounds: FrontBounds, seed: int) -> list[Attempt]:
    """The attempts that come before any strategy's. Threads may make them at once."""
    horizons = opening_horizons(improver, bounds)
    if THESIS.supports(bounds.instance):
        fills = [lns_attempt(Method.OPENING, improver, seed, partial(_fill, horizon)) for horizon in horizons]
        return [lns_attempt(Method.OPENING, improver, seed, _pack), *fills]
    attempts = [lns_attempt(Method.OPENING, improver, seed, partial(_descend, horizons))]
    if improver.has_fixed_steps:
        attempts.insert(0, lns_attempt(Method.TABU_SEARCH, improver, seed, _shorten))
    return attempts


def _pack(search: FrontSearch) -> None:
    bounds, undecided = search.bounds, search.bounds.shortest_scheduled
    packed = shortest_packing(bounds.instance, bounds.first, undecided, search.draw.getrandbits(63), search.deadline)
    if shortest := packed or bounds.best(min(undecided, bounds.last)):
        bounds.offer(search.improver.tidy(shortest, search.deadline))


def _fill(horizon: int, search: FrontSearch) -> None:
    seed = search.draw.getrandbits(63)
    search.bounds.offer(split_greedy(search.bounds.instance, horizon, seed=seed, deadline=search.deadline))


def _descend(horizons: list[int], search: FrontSearch) -> None:
    """Each horizon gets a round for each job, and the first four times as many."""
    rounds = search.bounds.instance.job_count
    if found := search.intensify(horizons[0], 4 * rounds):
        search.carry(found, horizons[1:], rounds)


def _shorten(search: FrontSearch) -> None:
    from ..makespan.short_end import ShortEnd

    ShortEnd(search.improver, search.bounds, search.draw.getrandbits(63), MakespanParams()).open(search.deadline)
