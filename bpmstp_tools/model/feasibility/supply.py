"""Energetic reasoning: the jobs that lie within a span cannot need more of anything than that span has."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..fields.lists import Integers
from ..reason import Reason
from .capacity import Amounts

# Only the spans that begin at the commonest earliest starts are tried.
_MOST_BEGINS = 64


class Supply(NamedTuple):
    """Something that the slots offer, such as machine time. `needs` is the least that each of `jobs` takes of it."""

    jobs: Integers
    needs: Amounts
    # Maps each of some times to the amount that the slots before it offer.
    offered_before: Callable[[Integers], Integers]
    # Gives the reason for some of the jobs, which need more than there is by a horizon.
    explain: Callable[[list[int], int], Reason]


class Shortfall(NamedTuple):
    """These `jobs` need more than their span has."""

    supply: Supply
    jobs: Integers


def shortfalls(supply: Supply, starts: Integers, deadlines: Integers) -> Iterator[Shortfall]:
    """`starts` and `deadlines` are by job. Each shortfall has as few jobs as its span allows."""
    largest_first = np.argsort(-supply.needs, kind="stable")
    jobs, needs = supply.jobs[largest_first], supply.needs[largest_first]
    own_starts = starts[jobs]
    begins = _begins(own_starts)
    # The need rises only at a deadline, so a shortfall shows first at one.
    ends, end_of = np.unique(deadlines[jobs], return_inverse=True)
    offered_by_end = supply.offered_before(ends)
    for begin, offered_by_begin in zip(begins, supply.offered_before(begins), strict=True):
        starts_later = own_starts >= begin
        need = np.cumsum(np.bincount(end_of, needs * starts_later, len(ends)))
        offered = np.maximum(offered_by_end - offered_by_begin, 0)
        if (is_short := need > offered).any():
            end = is_short.argmax()
            is_inside = starts_later & (end_of <= end)
            fitting = np.searchsorted(np.cumsum(needs[is_inside]), offered[end], "right")
            yield Shortfall(supply, np.sort(jobs[is_inside][: fitting + 1]))


def makespan_bound(supply: Supply, starts: Integers, tails: Integers, slots: int) -> int:
    """The least horizon at which there is no shortfall, if each job must end its tail before that horizon."""
    longest_tail_first = np.argsort(-tails[supply.jobs], kind="stable")
    jobs, needs = supply.jobs[longest_tail_first], supply.needs[longest_tail_first]
    offered = supply.offered_before(np.arange(slots + 1))
    own_starts, own_tails = starts[jobs], tails[jobs]
    bound = 0
    for begin in _begins(own_starts):
        is_counted = (own_starts >= begin) & (needs > 0)
        done = np.searchsorted(offered, offered[begin] + np.cumsum(needs[is_counted]))
        bound = max(bound, int((done + own_tails[is_counted]).max(initial=0)))
    return bound


def _begins(starts: Integers) -> Integers:
    """The times at which to begin a span: the commonest of `starts`, and always the earliest."""
    times, counts = np.unique(starts, return_counts=True)
    if len(times) <= _MOST_BEGINS:
        return times
    return np.union1d(times[:1], times[np.argsort(-counts, kind="stable")[:_MOST_BEGINS]])
