"""Where a placement takes more than the cap or a capacity allows, judged exactly and said in words."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby

from ..constraints.meter import caps_by_slot
from ..constraints.resources import resource_name
from ..costs.stretch import Stretch
from ..costs.usage import Taking, as_decimal, exact_net_load, exact_total, power_takings, resource_takings
from ..fields.scalars import Amount
from ..fields.series import spread
from ..instance import Instance
from .terms import Terms


def excesses(instance: Instance, stretches: Sequence[Stretch]) -> Iterator[str]:
    """A sentence for each run of slots that is over a limit, about its worst slot."""
    terms, caps = Terms(instance), caps_by_slot(instance)
    loads = exact_net_load(instance, stretches)
    for slots, worst, cap in _runs_over(loads, caps):
        takes = f"the site takes {_up_to(loads, slots, worst)} from the grid, above the cap of {cap}"
        yield f"{_during(terms, slots)} {takes}, with {_takers(terms, power_takings(stretches), worst)}"
    for resource, takings in enumerate(resource_takings(instance, stretches)):
        use = exact_total(takings, instance.slot_count)
        capacities = spread(instance.entry("resources", resource).capacity, instance.slot_count)
        for slots, worst, capacity in _runs_over(use, capacities):
            needs = f"the plan needs {_up_to(use, slots, worst)} of {resource_name(instance, resource)}"
            yield f"{_during(terms, slots)} {needs}, which has {capacity}, for {_takers(terms, takings, worst)}"


def _runs_over(totals: Sequence[Decimal], limits: Sequence[Amount | None]) -> Iterator[tuple[list[int], int, Amount]]:
    """The slots of each run under one limit, the slot of its highest total, and that limit."""

    def broken_limit(slot: int) -> Amount | None:
        limit = limits[slot]
        return limit if limit is not None and totals[slot] > as_decimal(limit) else None

    for limit, run in groupby(range(len(totals)), broken_limit):
        if limit is not None:
            slots = list(run)
            yield slots, max(slots, key=totals.__getitem__), limit


def _during(terms: Terms, slots: Sequence[int]) -> str:
    if len(slots) == 1:
        return f"at {terms.time(slots[0])}"
    return f"from {terms.time(slots[0])} to {terms.time(slots[-1] + 1)}"


def _up_to(totals: Sequence[Decimal], slots: Sequence[int], worst: int) -> str:
    varies = any(totals[slot] != totals[worst] for slot in slots)
    return "up to " * varies + Terms.amount(totals[worst])


def _takers(terms: Terms, takings: Sequence[Taking], slot: int) -> str:
    now = [taking.stretch for taking in takings if taking.stretch.first <= slot < taking.end]
    jobs = sorted({one.job for one in now if one.kind == "job" and one.job is not None})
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
