"""Orders: the sets of jobs that links connect."""

from collections import Counter
from collections.abc import Sequence
from graphlib import TopologicalSorter
from string import ascii_uppercase
from typing import NamedTuple

from ..model.constraints.steps import waits_before
from ..model.instance import Instance
from .text import shared_start

_SEPARATORS = " /\\-–_:;,.·#|([>"
# Beside a digit, these two would be read as digits.
_LETTERS = ascii_uppercase.replace("I", "").replace("O", "")
# Light, so that dark text reads on each. Neighbours differ most.
COLOURS = ("#77AADD", "#EEDD88", "#44BB99", "#FFAABB", "#BBCC33", "#BEBADA", "#FDB462", "#99DDFF", "#BC80BD", "#CCEBC5")
# Of a job in no order, where others are in one.
ALONE_COLOUR = "#E0CDAE"


class Order(NamedTuple):
    """Each of its `jobs` comes after those that it follows. Its `mark` is a letter or two, for where no name fits."""

    number: int
    mark: str
    name: str
    jobs: list[int]

    @property
    def title(self) -> str:
        return f"{self.mark}: {self.name}" if self.name else self.mark

    @property
    def colour(self) -> str:
        return COLOURS[self.number % len(COLOURS)]


def orders_of(instance: Instance) -> list[Order]:
    """By their first job in the instance. A job with no link is in none."""
    routes = _routes(instance)
    if not (names := instance.jobs):
        return [Order(number, _mark(number), "", jobs) for number, jobs in enumerate(routes)]
    shared = [_shared_words([names[job] for job in jobs]) for jobs in routes]
    counts = Counter(shared)
    return [
        Order(number, _mark(number), name if name and counts[name] == 1 else names[jobs[0]], jobs)
        for number, (name, jobs) in enumerate(zip(shared, routes, strict=True))
    ]


def _routes(instance: Instance) -> list[list[int]]:
    before = {job: list(waits_before(instance, job)) for job, links in enumerate(instance.follows or ()) if links}
    leaders = list(range(instance.job_count))

    def leader(job: int) -> int:
        while leaders[job] != job:
            leaders[job] = leaders[leaders[job]]
            job = leaders[job]
        return job

    for job, others in before.items():
        for other in others:
            low, high = sorted((leader(job), leader(other)))
            leaders[high] = low
    routes: dict[int, list[int]] = {}
    for job in TopologicalSorter(before).static_order():
        routes.setdefault(leader(job), []).append(job)
    return [routes[first] for first in sorted(routes)]


def _shared_words(names: Sequence[str]) -> str:
    """The whole words with which all the names begin. bpm-import names a job as in A-17 step 10."""
    shared = shared_start(names)
    if any(name[len(shared) :][:1] not in _SEPARATORS for name in names):
        shared = shared[: max(map(shared.rfind, _SEPARATORS)) + 1]
    return shared.rstrip(_SEPARATORS).removesuffix(" step")


def _mark(number: int) -> str:
    """As a spreadsheet names its columns."""
    higher, last = divmod(number, len(_LETTERS))
    return (_mark(higher - 1) if higher else "") + _LETTERS[last]
