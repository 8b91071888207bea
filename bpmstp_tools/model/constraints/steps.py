"""Orders with steps: the jobs that a job follows, and how long it may wait after each."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..fields.limits import MAX_LINKS, check_count
from ..fields.lists import Slots, listed
from ..fields.scalars import LARGEST_INDEX, whole
from ..rules.layout import Layout, Rows
from ..rules.site_arrays import LINK_ROW
from ..traits import Trait
from ..words.breach import Breach
from ..words.terms import Terms
from .declaration import Constraint, key
from .entries import members, optional
from .modes import ModeKeys, least_duration

# The longest wait of a link that has none.
ANY_WAIT = LARGEST_INDEX
_MOST_NAMED = 8


class Link(NamedTuple):
    """A job starts from `min_wait`, by default 0, to `max_wait` slots after this `job` ends."""

    job: int
    min_wait: int | None = None
    max_wait: int | None = None


class Waits(NamedTuple):
    """What the links between two jobs allow."""

    shortest: int
    longest: int


def _checked_links(value: Any, field: str, job_count: int) -> tuple[Link, ...]:
    links = []
    for index, item in enumerate(listed(value, field)):
        at = f"{field}[{index}]"
        job, min_wait, max_wait = members(item, at, Link._fields, required=1)
        job = whole(job, f"{at}.job", most=job_count - 1)
        min_wait = optional(whole, min_wait, f"{at}.min_wait")
        max_wait = optional(whole, max_wait, f"{at}.max_wait")
        links.append(Link(job, min_wait, max_wait))
    return tuple(links)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class StepKeys(ModeKeys):
    """The links have no circle. Waits count closed slots too."""

    follows: tuple[tuple[Link, ...] | None, ...] | None = key(
        "job",
        _checked_links,
        'a list of {"job", "min_wait", "max_wait"}: it starts that many slots after that job ends',
        check_takes=("job_count",),
    )


def waits_before(instance: StepKeys, job: int) -> dict[int, Waits]:
    """For each job that it follows. Of two links to one job, both hold."""
    waits: dict[int, Waits] = {}
    for link in instance.entry("follows", job) or ():
        shortest, longest = waits.get(link.job, (0, ANY_WAIT))
        if link.max_wait is not None:
            longest = min(longest, link.max_wait)
        waits[link.job] = Waits(max(shortest, link.min_wait or 0), longest)
    return waits


def has_any_longest_wait(instance: StepKeys) -> bool:
    return any(link.max_wait is not None for links in instance.follows or () for link in links or ())


def routes_of(instance: StepKeys) -> list[list[int]]:
    """The sets of jobs that links connect, by their first job. Each job comes after those that it follows."""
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


def among_jobs(entries: Iterable[Sequence[Link] | None], jobs: Sequence[int]) -> list[list[Link] | None]:
    """Entries of `follows` for an instance of only these `jobs`, numbered in the order given."""
    numbers = {job: number for number, job in enumerate(jobs)}

    def kept(links: Sequence[Link]) -> list[Link]:
        return [link._replace(job=numbers[link.job]) for link in links if link.job in numbers]

    return [None if links is None else kept(links) for links in entries]


def topological_order(instance: StepKeys) -> list[int]:
    graph = {job: [link.job for link in links or ()] for job, links in enumerate(instance.follows or ())}
    try:
        return list(TopologicalSorter(graph).static_order())
    except CycleError as error:
        raise InputError.at("follows", f"has a circle: {_circle(Terms(instance), error.args[1][::-1])}") from None


def _circle(terms: Terms, jobs: Sequence[int]) -> str:
    """Each of `jobs` follows the next, and the last is the first again."""
    first, *others = map(terms.jobs, jobs[: _MOST_NAMED + 1])
    if len(jobs) == 2:
        return f"{first} follows itself"
    rest = f", and so on through {len(jobs) - 1:,} jobs" if len(jobs) > _MOST_NAMED + 1 else ""
    return f"{first} follows {', which follows '.join(others)}{rest}"


def _check_links(instance: StepKeys) -> None:
    check_count(sum(len(links or ()) for links in instance.follows or ()), MAX_LINKS, "links in follows")
    topological_order(instance)
    for job in range(instance.job_count):
        for before, waits in waits_before(instance, job).items():
            if waits.longest < waits.shortest:
                terms = Terms(instance)
                span = f"at least {terms.length(waits.shortest)} and at most {terms.length(waits.longest)}"
                problem = f"has it wait {span} after {terms.jobs(before)}; max_wait cannot be below min_wait"
                raise InputError.at(f"follows[{job}]", problem).within(terms.jobs(job))


def _traits(instance: StepKeys) -> dict[str, Trait]:
    return {"follows": Trait.STEPS if any(instance.follows or ()) else Trait.NONE}


def _lay_out(instance: StepKeys, layout: Layout) -> None:
    jobs, site = range(instance.job_count), layout.site
    before = [waits_before(instance, job) for job in jobs]
    after: list[dict[int, Waits]] = [{} for _ in jobs]
    for job in jobs:
        for other, waits in before[job].items():
            after[other][job] = waits
    layout.jobs["step"] = [job + 1 if before[job] or after[job] else 0 for job in jobs]
    site.first_before, site.links_before = _link_rows(before, layout)
    site.first_after, site.links_after = _link_rows(after, layout)

    order = topological_order(instance)
    durations = [least_duration(instance, job) for job in jobs]
    site.order[:] = order
    site.heads[:] = _longest_paths(order, before, durations, layout.jobs["release"].tolist())
    site.tails[:] = _longest_paths(order[::-1], _sure_to_run(after, layout), durations, [0] * len(jobs))


def _sure_to_run(links: list[dict[int, Waits]], layout: Layout) -> list[dict[int, Waits]]:
    """Without the links to jobs that may be left out."""
    if not any(is_optional := layout.jobs["is_optional"].tolist()):
        return links
    return [{job: waits for job, waits in own.items() if not is_optional[job]} for own in links]


def _link_rows(links: Sequence[dict[int, Waits]], layout: Layout) -> tuple[Slots, Rows]:
    def row(job: int, waits: Waits) -> tuple[int, int, int]:
        return job, min(waits.shortest, layout.too_long), min(waits.longest, layout.too_long)

    rows = [row(job, waits) for own in links for job, waits in own.items()]
    return np.cumsum([0, *map(len, links)], dtype=np.int32), np.array(rows, LINK_ROW)


def _longest_paths(
    order: Iterable[int], links: Sequence[dict[int, Waits]], durations: Sequence[int], least: Sequence[int]
) -> list[int]:
    """For each job, the time that its linked jobs and their shortest waits take, or its `least` if that is more."""
    lengths = list(least)
    for job in order:
        for other, waits in links[job].items():
            lengths[job] = max(lengths[job], lengths[other] + durations[other] + waits.shortest)
    return lengths


def _too_soon(instance: StepKeys, breach: Breach) -> str:
    terms = breach.terms
    ends = f"{terms.jobs(breach.before)}, which ends at {terms.time(breach.free)}"
    if shortest := waits_before(instance, breach.job)[breach.before].shortest:
        return f"{breach.job_starts}, but must wait {terms.length(shortest)} after {ends}"
    return f"{breach.job_starts}, but must follow {ends}"


def _too_long(instance: StepKeys, breach: Breach) -> str:
    terms = breach.terms
    waited = f"{terms.length(breach.start - breach.free)} after {terms.jobs(breach.before)} ends"
    longest = waits_before(instance, breach.job)[breach.before].longest
    return f"{breach.job_starts}, {waited}, and may wait at most {terms.length(longest)}"


STEPS = Constraint(
    StepKeys,
    Trait.STEPS,
    _lay_out,
    format=3,
    job_columns={"step": 0},
    words={"WAIT_TOO_SHORT": _too_soon, "WAIT_TOO_LONG": _too_long},
    check_together=_check_links,
    traits=_traits,
)
