"""Jobs that may be left out, what that costs, and which jobs can only run along with others."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ..fields.lists import Slots
from ..fields.scalars import Amount
from ..rules.layout import NOT_GIVEN, Layout
from ..traits import Trait
from ..words.terms import Terms
from .declaration import Constraint, key
from .entries import not_negative
from .steps import StepKeys, routes_of


@dataclass(frozen=True, eq=False, init=False, repr=False)
class DropCostKeys(StepKeys):
    """A job with no entry must run."""

    drop_costs: tuple[Amount | None, ...] | None = key(
        "job", not_negative, "it may be left out for this cost, in the unit of the late costs"
    )


class Requirement(NamedTuple):
    """If the `job` runs, the `required` one must run too. It is the step before, or else the step after."""

    job: int
    required: int
    is_before: bool


def requirements(instance: StepKeys) -> Iterator[Requirement]:
    """A job runs only if all that it follows run. Across a link with a longest wait, both run or neither."""
    for job, links in enumerate(instance.follows or ()):
        for link in links or ():
            yield Requirement(job, link.job, is_before=True)
            if link.max_wait is not None:
                yield Requirement(link.job, job, is_before=False)


def optional_jobs(instance: DropCostKeys) -> set[int]:
    """Those that have a drop cost, and that no job requires which must run itself."""
    optional = {job for job, cost in enumerate(instance.drop_costs or ()) if cost is not None}
    if not optional:
        return optional
    required = defaultdict(list)
    for one in requirements(instance):
        required[one.job].append(one.required)
    stack = [job for job in required if job not in optional]
    while stack:
        found = optional.intersection(required[stack.pop()])
        optional -= found
        stack += found
    return optional


def with_cost_for_each_order(
    instance: DropCostKeys, cost: Amount, shares: Mapping[int, float] | None = None
) -> list[Amount | None]:
    """Entries of `drop_costs` in which each order that has none has this `cost`, shared among its last steps.

    `shares` has the jobs that are only a part of their step, as a lot is.
    """
    entries: list[Amount | None] = list(instance.drop_costs or [None] * instance.job_count)
    routes = routes_of(instance)
    followed = {link.job for links in instance.follows or () for link in links or ()}
    alone = set(range(instance.job_count)).difference(*routes)
    for order in [*routes, *([job] for job in alone)]:
        if all(entries[job] is None for job in order):
            parts = {job: (shares or {}).get(job, 1) for job in order if job not in followed}
            share = cost / max(sum(parts.values()), 1)
            for job in order:
                entries[job] = 0 if job in followed else float(f"{share * parts[job]:.9g}")
    return entries


def left_out(instance: DropCostKeys, machine: Slots) -> list[int]:
    """The jobs that have a drop cost and no machine."""
    return [job for job, cost in enumerate(instance.drop_costs or ()) if cost is not None and machine[job] < 0]


def broken_requirements(instance: DropCostKeys, machine: Slots) -> Iterator[str]:
    """In words. A partial schedule is not held to them."""
    missing = set(left_out(instance, machine))
    for job, required, is_before in dict.fromkeys(requirements(instance)) if missing else ():
        if machine[job] >= 0 and required in missing:
            terms = Terms(instance)
            link = "it follows" if is_before else "must follow it within a longest wait"
            yield f"{terms.jobs(job)} runs, but {terms.jobs(required)}, which {link}, is left out"


def _lay_out(instance: DropCostKeys, layout: Layout) -> None:
    jobs, optional = layout.jobs, optional_jobs(instance)
    required: dict[int, set[int]] = defaultdict(set)
    dependents: dict[int, set[int]] = defaultdict(set)
    for one in requirements(instance):
        if one.required in optional:
            required[one.job].add(one.required)
            dependents[one.required].add(one.job)
    jobs["drop_cost"] = [NOT_GIVEN if it is None else layout.units.late_costs[it] for it in instance.drop_costs or ()]
    jobs["is_optional"][list(optional)] = True
    for name, lists in ("required", required), ("dependent", dependents):
        for job, others in lists.items():
            jobs[f"first_{name}"][job], jobs[f"{name}_count"][job] = layout.add_table(sorted(others)), len(others)


def _penalties(instance: DropCostKeys) -> Counter[Amount]:
    return Counter(filter(None, instance.drop_costs or ()))


def _traits(instance: DropCostKeys) -> dict[str, Trait]:
    return {"drop_costs": Trait.OPTIONAL_JOBS if optional_jobs(instance) else Trait.NONE}


DROP_COSTS = Constraint(
    DropCostKeys,
    Trait.OPTIONAL_JOBS,
    _lay_out,
    format=4,
    job_columns={"drop_cost": NOT_GIVEN}
    | dict.fromkeys(("is_optional", "first_required", "required_count", "first_dependent", "dependent_count"), 0),
    penalties=_penalties,
    traits=_traits,
)
