"""Rows of peak charges that hold at the same times. They are tiers, or exclude each other, or add up."""

import math
from collections import defaultdict
from itertools import pairwise

from ...model.errors import InputError, log
from ...model.words.phrases import shown
from ..prices.alternatives import refuse_alternatives
from ..tables.table import Table
from .peak_table import PeakRow


def with_tiers_as_steps(rows: list[PeakRow], table: Table) -> list[PeakRow]:
    """Each tier gets the amount by which its price exceeds that of the tier below, for the peak above its `floor`."""
    groups = defaultdict(list)
    for row in rows:
        groups[row.slots.tobytes()].append(row)
    return sorted((step for group in groups.values() for step in _steps(group, table)), key=lambda it: it.row)


def _steps(rows: list[PeakRow], table: Table) -> list[PeakRow]:
    tiers = [it for it in rows if it.limits.above is not None or it.limits.up_to is not None]
    tiers.sort(key=lambda it: (it.limits.up_to or math.inf, it.limits.above or 0))
    others = [it for it in rows if all(it.row != tier.row for tier in tiers)]
    # One row with no limit is the tier that the others leave open.
    if tiers and len(others) == 1 and tiers[0].limits.above:
        tiers.insert(0, others.pop())
    elif tiers and others and tiers[-1].limits.up_to is not None:
        following = [it for it in others if it.row == tiers[-1].row + 1] or others
        tiers.append(following[0])
        others = [it for it in others if it is not following[0]]
    refuse_alternatives(table, [it.row for it in others], [])
    if len(others) > 1:
        lines = ", ".join(str(table.lines[it.row]) for it in others)
        log.warning("%s: the lines %s are all charged; if only one applies, pick it with --where", table.label, lines)
    return others + (_of_tiers(tiers, table) if tiers else [])


def _of_tiers(tiers: list[PeakRow], table: Table) -> list[PeakRow]:
    so_far = max((it.limits.so_far for it in tiers if it.limits.so_far is not None), default=None)
    starts, amounts = [tiers[0].limits.above or 0], [tiers[0].price.amount]
    for below, tier in pairwise(tiers):
        start, place = below.limits.up_to or tier.limits.above or 0, table.place(tier.row)
        # A tier "from 101 kW" follows one "to 100 kW".
        meets = tier.limits.above is None or 0 <= tier.limits.above - start <= 1
        if not meets or start <= starts[-1] or tier.price.period != below.price.period:
            raise InputError(f"{place}: this tier does not follow that on line {table.lines[below.row]}; {_one(table)}")
        if tier.price.amount < below.price.amount:
            raise InputError(f"{place}: a tier that is cheaper than the one below it cannot be planned; {_one(table)}")
        starts.append(start)
        amounts.append(tier.price.amount - below.price.amount)
    if len(tiers) > 1:
        log.warning(
            "%s: read as tiers, each of which prices only the kW within it; if one prices the whole peak, %s",
            *(table.label, _one(table)),
        )
    if end := tiers[-1].limits.up_to:
        log.warning("%s: no tier is above %g kW, so this one goes on", table.place(tiers[-1].row), end)
    steps = []
    for tier, start, amount in zip(tiers, starts, amounts, strict=True):
        limits = tier.limits._replace(so_far=so_far, floor=max(start, tier.limits.floor or 0) or None)
        steps.append(tier._replace(price=tier.price._replace(amount=amount), limits=limits))
    return steps


def _one(table: Table) -> str:
    flag = "--peak-charge " + shown("PRICE EUR/kW/PERIOD")
    return f"give the price of the tier that your peak is in, as in {flag}"
