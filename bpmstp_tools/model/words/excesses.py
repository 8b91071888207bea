"""Where a placement takes more than the cap or a capacity allows, judged exactly and said in words."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from ..constraints.resources import resource_name
from ..costs.load import Taking
from ..costs.stretch import Stretch
from ..costs.usage import Usage, power_usage, resource_usages
from ..fields.scalars import Amount
from ..instance import Instance
from .terms import Terms


class _Excess(NamedTuple):
    """The words for a run of slots that is over one limit. The `takers` are those of its worst slot."""

    when: str
    total: str
    limit: Amount
    takers: str


def excesses(instance: Instance, stretches: Sequence[Stretch]) -> Iterator[str]:
    """A sentence for each run of slots that is over a limit."""
    terms = Terms(instance)
    for when, total, cap, takers in _excesses(terms, power_usage(instance, stretches)):
        yield f"{when} the site takes {total} from the grid, above the cap of {cap}, with {takers}"
    for resource, usage in enumerate(resource_usages(instance, stretches)):
        name = resource_name(instance, resource)
        for when, total, capacity, takers in _excesses(terms, usage):
            yield f"{when} the plan needs {total} of {name}, which has {capacity}, for {takers}"


def _excesses(terms: Terms, usage: Usage) -> Iterator[_Excess]:
    for limit, run in groupby(range(len(usage.limits)), usage.broken_limit):
        if limit is not None:
            slots = list(run)
            worst = max(slots, key=usage.totals.__getitem__)
            total = _up_to(usage.totals, slots, worst)
            yield _Excess(_during(terms, slots), total, limit, _takers(terms, usage.takings, worst))


def _during(terms: Terms, slots: Sequence[int]) -> str:
    if len(slots) == 1:
        return f"at {terms.time(slots[0])}"
    return f"from {terms.time(slots[0])} to {terms.time(slots[-1] + 1)}"


def _up_to(totals: Sequence[Decimal], slots: Sequence[int], worst: int) -> str:
    varies = any(totals[slot] != totals[worst] for slot in slots)
    return "up to " * varies + Terms.amount(totals[worst])


def _takers(terms: Terms, takings: Sequence[Taking], slot: int) -> str:
    now = [taking.stretch for taking in takings if taking.stretch.first <= slot < taking.end]
    jobs = sorted({job for one in now if one.kind == "job" for job in one.jobs})
    changing = sorted({one.machine for one in now if one.kind == "changeover"})
    waiting = sorted({one.machine for one in now if one.job is None})
    parts = []
    if jobs:
        parts.append(terms.jobs(*jobs))
    if changing:
        parts.append(f"a changeover on {terms.machines(*changing)}")
    if waiting:
        parts.append(f"the standby of {terms.machines(*waiting)}")
    return ", and ".join(parts) or "no machine running"
