"""The rows that tie machines together, one for each slot of a cap, a peak charge, solar power or a resource.

Each is relaxed with a multiplier: a surcharge on what an arc uses in that slot. Any schedule then costs at least
`constant`, plus its arcs' costs and surcharges, less each multiplier times its row's `limit`. That holds for all
multipliers from `least` to `most`, if those of a peak charge sum to at most its price.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....model.fields.lists import Integers
from ....model.instance import Instance
from ....model.rules.site_arrays import POWER, SiteArrays
from ....model.scaling.limits import NO_LIMIT
from ....model.traits import Trait

# No multiplier times an amount is larger, which keeps the certificate's sums within 128 bits.
_LARGEST_PRODUCT = 2**62


class _Family(NamedTuple):
    """Rows on one use, for some slots. The others are arrays by slot, or one number for all."""

    use: int
    slots: Integers
    limit: Integers | int
    least: Integers | int = 0
    most: Integers | int = _LARGEST_PRODUCT


@dataclass(frozen=True)
class SideRows:
    """A row has a `slot` and a `use`: the power, a resource, or a machine of a route network.

    The first rows are those of the peak charges. Charge c has those from `first_of_peak[c]` to the next one's first.
    """

    use: Integers
    slot: Integers
    limit: Integers
    least: Integers
    most: Integers
    first_of_peak: Integers
    peak_prices: Integers
    # For each use: what a job usually takes of it.
    usual_amounts: NDArray[np.float64]
    constant: int

    def __len__(self) -> int:
        return len(self.use)


def side_rows(instance: Instance, has_machine_rows: bool = False) -> SideRows:
    """An instance that ties no machines together has none, unless it is asked for the machines' own."""
    site, slots = instance.rules.site_arrays, np.arange(instance.slot_count)
    peaks: list[_Family] = []
    others: list[_Family] = []
    constant, uses = instance.scaled.fixed_cost, 1 if site is None else len(site.limits)
    if site is not None and instance.traits & Trait.TIED:
        charges = zip(site.charge_rows.tolist(), site.charge_paid, site.charge_masks, strict=True)
        peaks = [_Family(row, slots[mask], (paid - site.base[row])[mask]) for row, paid, mask in charges]
        others += _limits_and_sales(site)
        constant += _dearer_sales(site)
    if has_machine_rows:
        others += [_machine_rows(instance, machine, uses, slots) for machine in range(instance.machine_count)]
        uses += instance.machine_count
    columns = {name: _column(name, peaks + others) for name in _Family._fields}
    rates = [rate for rate in instance.scaled.units.rates.values() if rate] or [1]
    sizes = np.maximum(np.abs(columns["limit"]), np.where(columns["use"] == POWER, max(rates), _most_need(instance)))
    return SideRows(
        columns["use"],
        columns["slots"],
        columns["limit"],
        least=np.maximum(columns["least"], -(_LARGEST_PRODUCT // sizes)),
        most=np.minimum(columns["most"], _LARGEST_PRODUCT // sizes),
        first_of_peak=np.cumsum([0, *(len(peak.slots) for peak in peaks)]),
        peak_prices=site.charge_prices if site is not None and peaks else np.zeros(0, np.int64),
        usual_amounts=_usual_amounts(instance, rates, uses),
        constant=constant,
    )


def _machine_rows(instance: Instance, machine: int, first_use: int, slots: Integers) -> _Family:
    """One job at a time. On a standby machine, the jobs take exactly the slots that its own path offers."""
    if instance.entry("standby", machine):
        return _Family(first_use + machine, slots, 0, least=-_LARGEST_PRODUCT)
    return _Family(first_use + machine, slots, 1)


def _limits_and_sales(site: SiteArrays) -> Iterator[_Family]:
    """Where the site may sell for less than it buys, the slot's price lies between the two."""
    for use, (rooms, discounts) in enumerate(zip(site.rooms, site.sell_prices - site.prices, strict=True)):
        limited, selling = np.flatnonzero(rooms < NO_LIMIT), np.flatnonzero(discounts < 0)
        yield _Family(use, limited, rooms[limited])
        yield _Family(use, selling, -site.base[use, selling], least=discounts[selling], most=0)


def _dearer_sales(site: SiteArrays) -> int:
    """Where selling pays more than buying costs, the bound sells all that is spare and buys for the machines."""
    premiums = np.maximum(site.sell_prices - site.prices, 0)
    return int(np.vdot(premiums, np.minimum(site.base, 0)))


def _column(name: str, families: list[_Family]) -> Integers:
    parts = [np.broadcast_to(getattr(family, name), len(family.slots)) for family in families]
    return np.concatenate([np.zeros(0, np.int64), *parts], dtype=np.int64)


def _most_need(instance: Instance) -> int:
    return max(instance.rules.largest_needs()) * instance.rules.most_uses + 1


def _usual_amounts(instance: Instance, rates: list[int], uses: int) -> NDArray[np.float64]:
    amounts, needs = np.ones(uses), instance.rules.largest_needs()
    amounts[: len(needs)] = needs
    amounts[POWER] = np.mean(rates, dtype=float)
    return amounts
