"""Orders: the sets of jobs that links connect."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ..model.constraints.steps import routes_of
from ..model.instance import Instance
from ..replanning.identities import order_letter
from .past import Past
from .text import shared_start

_SEPARATORS = " /\\-–_:;,.·#|([>"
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


def orders_of(instance: Instance, past: Past | None = None) -> list[Order]:
    """By their first job in the week. A job with no link is in none. Ended jobs are numbered on from the last job."""
    routes = routes_of(instance)
    if instance.job_count and not instance.jobs:
        return [Order(number, order_letter(number), "", jobs) for number, jobs in enumerate(routes)]
    names = [*(instance.jobs or ()), *(job.name for job in (past.jobs if past else ()))]
    routes = _recorded_routes(past, names, routes) or routes
    shared = [_shared_words([names[job] for job in jobs]) if jobs else "" for jobs in routes]
    counts = Counter(shared)
    return [
        Order(number, order_letter(number), name if name and counts[name] == 1 else names[jobs[0]], jobs)
        for number, (name, jobs) in enumerate(zip(shared, routes, strict=True))
        if jobs
    ]


def _recorded_routes(past: Past | None, names: Sequence[str], linked: list[list[int]]) -> list[list[int]] | None:
    """Those of the whole week, each in its place even if no job is left of it. None unless they hold the `linked`."""
    if not past or not past.orders:
        return None
    numbers = {name: job for job, name in enumerate(names)}
    routes = [[numbers.pop(name) for name in order if name in numbers] for order in past.orders]
    recorded = {job for jobs in routes for job in jobs}
    return routes if all(recorded.issuperset(jobs) for jobs in linked) else None


def _shared_words(names: Sequence[str]) -> str:
    """The whole words with which all the names begin. bpm-import names a job as in A-17 step 10."""
    shared = shared_start(names)
    if any(name[len(shared) :][:1] not in _SEPARATORS for name in names):
        shared = shared[: max(map(shared.rfind, _SEPARATORS)) + 1]
    return shared.rstrip(_SEPARATORS).removesuffix(" step")
