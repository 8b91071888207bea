"""What a schedule takes of the power and of each resource. Each of them is a row of totals and limits by slot."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache
from itertools import chain

from ..constraints.meter import by_slot, caps_by_slot
from ..constraints.resources import Need, campaign_needs
from ..fields.scalars import Amount
from ..fields.series import spread
from ..instance import Instance
from ..scaling.limits import as_shown
from .decimals import EXACT, as_decimal, as_number
from .load import Taking, totals
from .stretch import Stretch


@dataclass(frozen=True)
class Usage:
    """The use of the power or of one resource, in the decimals of the record.

    For each slot, `base` is what is in use with no machine running, and `limits` has the cap or the capacity, if any.
    """

    takings: Sequence[Taking]
    base: Sequence[Decimal]
    limits: Sequence[Amount | None]

    @cached_property
    def totals(self) -> list[Decimal]:
        """For the power, these are the site's net load."""
        return totals(self.takings, self.base, as_decimal)

    def amounts(self) -> list[Amount]:
        """The totals as plain numbers."""
        return list(map(as_number, self.totals))

    def broken_limit(self, slot: int) -> Amount | None:
        """The slot's limit if its total is above that, and otherwise None."""
        limit = self.limits[slot]
        return limit if limit is not None and self.totals[slot] > as_decimal(limit) else None


def power_usage(instance: Instance, stretches: Iterable[Stretch]) -> Usage:
    base = _base_less_solar(by_slot(instance, "base_load"), by_slot(instance, "solar"))
    return Usage(power_takings(stretches), base, caps_by_slot(instance))


def resource_usages(instance: Instance, stretches: Iterable[Stretch]) -> list[Usage]:
    """One for each resource."""
    slots = instance.slot_count
    nothing = [Decimal(0)] * slots
    rows = zip(instance.resources or (), resource_takings(instance, stretches), strict=True)
    return [Usage(takings, nothing, spread(resource.capacity, slots)) for resource, takings in rows]


@lru_cache(4)
def _base_less_solar(base_load: tuple[Amount, ...], solar: tuple[Amount, ...]) -> tuple[Decimal, ...]:
    """It is cached, as all the schedules of an instance share it."""
    return tuple(map(EXACT.subtract, map(as_decimal, base_load), map(as_decimal, solar)))


def power_takings(stretches: Iterable[Stretch]) -> list[Taking]:
    return [Taking(stretch, stretch.end, stretch.rate) for stretch in stretches if stretch.rate]


def resource_takings(instance: Instance, stretches: Iterable[Stretch]) -> list[list[Taking]]:
    """One list for each resource."""
    found: list[list[Taking]] = [[] for _ in instance.resources or ()]
    for resource, taking in _needs_met(instance, stretches):
        if taking.amount and taking.end > taking.stretch.first:
            found[resource].append(taking)
    return found


def _needs_met(instance: Instance, stretches: Iterable[Stretch]) -> Iterator[tuple[int, Taking]]:
    work: dict[int, list[Stretch]] = {}
    for stretch in stretches:
        if stretch.kind == "changeover":
            for need in instance.entry("changeover_needs", stretch.machine) or ():
                yield need.resource, Taking(stretch, stretch.end, need.taken)
        elif stretch.kind == "job" and stretch.job is not None:
            work.setdefault(stretch.job, []).append(stretch)
            if stretch.held_from is not None:
                for need in campaign_needs(instance, stretch.job):
                    yield need.resource, Taking(stretch._replace(first=stretch.held_from), stretch.end, need.taken)
    for own in work.values():
        lists = dict.fromkeys(filter(None, (instance.entry("needs", job) for job in own[-1].jobs)))
        by_job = [[(need.resource, taking) for need in needs for taking in _takings_of(need, own)] for needs in lists]
        yield from _largest(by_job) if len(by_job) > 1 else chain(*by_job)


def _largest(by_job: Sequence[Sequence[tuple[int, Taking]]]) -> Iterator[tuple[int, Taking]]:
    """For each resource and slot of a batch, the takings of the job that needs most of it then."""
    cells: dict[tuple[int, int], list[list[Taking]]] = defaultdict(lambda: [[] for _ in by_job])
    for index, takings in enumerate(by_job):
        for resource, (stretch, end, amount) in takings:
            for slot in range(stretch.first, end):
                cells[resource, slot][index].append(Taking(stretch._replace(first=slot), slot + 1, amount))
    for (resource, _), choices in cells.items():
        most = max(choices, key=lambda own: sum(as_shown(taking.amount) for taking in own))
        yield from ((resource, taking) for taking in most)


def _takings_of(need: Need, work: Sequence[Stretch]) -> Iterator[Taking]:
    """`work` are all the stretches of one job, in time order."""
    left = need.slots_in(sum(stretch.end - stretch.first for stretch in work))
    for stretch in reversed(work) if need.at else work:
        slots = min(left, stretch.end - stretch.first)
        left -= slots
        if need.at:
            yield Taking(stretch._replace(first=stretch.end - slots), stretch.end, need.taken)
        else:
            yield Taking(stretch, stretch.first + slots, need.taken)
