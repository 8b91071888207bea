"""Waits that contradict each other: a longest wait that is over before the steps in between can be."""

from collections.abc import Iterable
from typing import NamedTuple

from ..constraints.steps import ANY_WAIT, has_any_longest_wait, waits_before
from ..instance import Instance
from ..reason import Reason, proof
from ..words.terms import Terms
from .capacity import least_durations, most_lengths, site_arrays

# The search gives up after looking at so many lags, as the solvers will then find no schedule anyway.
_MOST_VISITS = 3_000_000


class _Lag(NamedTuple):
    """The event `later` comes at least `slots` after `earlier`. Job j starts at event 2 j, and ends at 2 j + 1."""

    earlier: int
    later: int
    slots: int

    @property
    def is_longest_wait(self) -> bool:
        return self.earlier % 2 == 0 and self.later != self.earlier + 1


def contradiction(instance: Instance) -> Reason | None:
    """Bellman-Ford's search for a cycle of lags that add up to more than 0."""
    if not has_any_longest_wait(instance):
        return None
    lags = _lags(instance)
    times = [0] * (2 * instance.job_count)
    causes: dict[int, _Lag] = {}
    for _ in range(_MOST_VISITS // len(lags)):
        delayed = []
        for lag in lags:
            if times[lag.earlier] + lag.slots > times[lag.later]:
                times[lag.later] = times[lag.earlier] + lag.slots
                causes[lag.later] = lag
                delayed.append(lag.later)
        if not delayed:
            break
        if cycle := _cycle(causes, delayed):
            return _reason(Terms(instance), cycle)
    return None


def _lags(instance: Instance) -> list[_Lag]:
    """All time lags: the forward ones in topological order, and then the backward ones in reverse order."""
    shortest, longest = least_durations(instance).tolist(), most_lengths(instance).tolist()
    forwards, backwards = [], []
    for job in site_arrays(instance).order.tolist():
        start, end = 2 * job, 2 * job + 1
        for before, waits in waits_before(instance, job).items():
            forwards.append(_Lag(2 * before + 1, start, waits.shortest))
            if waits.longest < ANY_WAIT:
                backwards.append(_Lag(start, 2 * before + 1, -waits.longest))
        forwards.append(_Lag(start, end, shortest[job]))
        backwards.append(_Lag(end, start, -longest[job]))
    return forwards + backwards[::-1]


def _cycle(causes: dict[int, _Lag], events: Iterable[int]) -> list[_Lag]:
    """The cycle of lags that is reached by following `causes` back from one of `events`, or an empty list."""
    reached_from: dict[int, int] = {}
    for first in events:
        if first in reached_from:
            continue
        event = first
        while event in causes and event not in reached_from:
            reached_from[event] = first
            event = causes[event].earlier
        if reached_from.get(event) == first:
            cycle = [causes[event]]
            while cycle[-1].earlier != event:
                cycle.append(causes[cycle[-1].earlier])
            return cycle
    return []


def _reason(terms: Terms, cycle: list[_Lag]) -> Reason:
    wait = next(lag for lag in cycle if lag.is_longest_wait)
    job, before = terms.jobs(wait.earlier // 2), terms.jobs(wait.later // 2)
    needed = sum(lag.slots for lag in cycle) - wait.slots
    jobs = sorted({lag.later // 2 for lag in cycle})
    at_most = f"{job} must start at most {terms.length(-wait.slots)} after {before} ends"
    clash = f"{at_most}, and the other links put {terms.length(needed)} between them"
    cause = f"the waits of {terms.jobs(*jobs)} contradict each other: {clash}; a longer max_wait would help"
    return proof("contradictory_waits", cause, jobs)
