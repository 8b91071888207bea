"""Charges on the peak as they are billed: one for each price and each billing period that the plan touches."""

import math
from collections.abc import Iterator
from datetime import timedelta
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ...model.billing import Billing, Period, period_of
from ...model.constraints.meter import PeakCharge
from ...model.errors import InputError, log
from ...model.fields.spans import spans_of
from ...model.rules.layout import Flags
from ...model.words.phrases import shown
from ..cells.money import rounded_cost
from ..cells.zones import DAY, EPOCH
from ..prices.additions import tax_factor
from ..prices.tariff import Tariff
from ..settings import PEAK_BASES, ImportSettings
from ..shop.timeline import Timeline
from ..tables.in_memory import typed
from ..tables.table import Table
from .peak_bands import charges_in
from .peak_limits import Limits
from .peak_prices import typed_peak_price
from .peak_table import PeakRow, read_peak_table
from .power_column import typed_power

# Of a share of a price. More would leave too few for costs to compare exactly.
_DIGITS = 7
_NAME_A_PERIOD = "add /month or /year to its unit"


class Peaks(NamedTuple):
    """The `rows` of the tariff that fall in the period, and the instance's `charges`, each with its `billing`."""

    rows: list[PeakRow]
    charges: list[PeakCharge]
    billing: list[Billing]


class _BillingPeriod(NamedTuple):
    """The `slots` that touch it, its length in `days`, and the `share` of those that the plan has."""

    slots: Flags
    days: int
    share: Fraction


def read_peak_charges(
    given: str | Table | None,
    of_tariffs: list[Table],
    tariff: Tariff,
    timeline: Timeline,
    settings: ImportSettings,
    is_one_of_many: bool,
) -> Peaks:
    """`given` is that of --peak-charge. In a week that `is_one_of_many`, no billing period is the first."""
    if settings.peak_basis not in (None, *PEAK_BASES):
        raise InputError(f"--peak-basis {shown(str(settings.peak_basis))} is neither once nor repeating")
    if given is not None and of_tariffs:
        log.warning("%s: its charge on the peak is not used, as --peak-charge is given", of_tariffs[0].place(0))
    every: list[PeakRow] = []
    for label, own in _by_source(given, of_tariffs, tariff, timeline, settings):
        _check_periods(own, label, timeline, settings, is_one_of_many)
        every += own
    if not every and settings.peak_basis == "repeating":
        log.warning("--peak-basis is not used, as there is no charge on the peak; give --peak-charge")
    rows = [row if len(every) > 1 or row.is_numbered else row._replace(band=None) for row in every if row.slots.any()]
    if rows or not every:
        rows = _with_peak_so_far(rows, settings)
    billed = [it for row in rows for it in _billed(row, timeline, settings, is_one_of_many)]
    return Peaks(rows, [charge for charge, _ in billed], [billing for _, billing in billed])


def billing_key(billing: list[Billing]) -> list[dict[str, Any]] | None:
    """As an instance has it. It says nothing unless some charge has a billing period."""
    entries = [
        {key: value for key, value in it._asdict().items() if key != "band" or value is not None} for it in billing
    ]
    return entries if any(it.period for it in billing) else None


def _by_source(
    given: str | Table | None, of_tariffs: list[Table], tariff: Tariff, timeline: Timeline, settings: ImportSettings
) -> Iterator[tuple[str, list[PeakRow]]]:
    """The charges, by the label of what gives them. A tax applies only to the rows of tariffs."""
    if isinstance(given, str):
        price = typed_peak_price(given, tariff, settings)
        yield "--peak-charge", [PeakRow(0, price, Limits(None, None, None, None), np.ones(timeline.slots, bool), None)]
        return
    first, factor = 1, 1 if given else tax_factor(settings)
    for table in [given.without_total()] if given else of_tariffs:
        rows = charges_in(read_peak_table(table, tariff, timeline, settings), first)
        yield table.label, [it._replace(price=it.price._replace(amount=it.price.amount * factor)) for it in rows]
        first += len(table.lines)


def _check_periods(
    rows: list[PeakRow], label: str, timeline: Timeline, settings: ImportSettings, is_one_of_many: bool
) -> None:
    lacking = [row for row in rows if row.price.period is None and row.price.amount]
    if settings.peak_basis == "repeating":
        if lacking:
            raise InputError(f"{label}: names no billing period, which --peak-basis repeating needs; {_NAME_A_PERIOD}")
        if rows and timeline.calendar is None:
            raise InputError(
                "--peak-basis repeating needs the days of the plan; give the prices' first day with --from"
            )
    if lacking and is_one_of_many:
        log.warning("%s: names no billing period, so every week pays the whole charge; %s", label, _NAME_A_PERIOD)
        return
    months = _periods("month", timeline)
    if any(sum((row.slots & month.slots).any() for month in months) > 1 for row in lacking if not row.is_dated):
        log.warning("%s: names no billing period, so both months share one peak; %s", label, _NAME_A_PERIOD)


def _with_peak_so_far(rows: list[PeakRow], settings: ImportSettings) -> list[PeakRow]:
    """--peak-so-far is for the rows that have none of their own."""
    lacking = [row for row in rows if row.limits.so_far is None]
    if settings.peak_so_far is None:
        if rows and not any(row.limits.so_far is not None for row in rows) and not all(it.limits.floor for it in rows):
            log.warning(
                "the whole peak is charged, from 0 kW; give the peak that is already paid for with --peak-so-far"
            )
        return rows
    so_far = typed_power(typed(settings.peak_so_far), "peak-so-far", settings)
    if not lacking:
        reason = "each charge has its own" if rows else "there is no charge on the peak; give --peak-charge"
        log.warning("--peak-so-far is not used, as %s", reason)
    elif len({row.slots.tobytes() for row in lacking}) > 1:
        log.warning('--peak-so-far holds for every band; give each its own in a column "peak so far (kW)"')
    return [it._replace(limits=it.limits._replace(so_far=so_far)) if it.limits.so_far is None else it for it in rows]


def _billed(
    row: PeakRow, timeline: Timeline, settings: ImportSettings, is_one_of_many: bool
) -> Iterator[tuple[PeakCharge, Billing]]:
    """A floor holds in every billing period. The peak so far holds only in the first, if there is one."""
    amount, priced_for = row.price
    if priced_for == "day" and timeline.calendar is None:
        raise InputError(
            "a peak charge for each day needs the days of its month; give the prices' first day with --from"
        )
    # A price for each day is billed on the peak of the month.
    period = "month" if priced_for == "day" else priced_for
    for at, own in enumerate(_periods(period, timeline)):
        if (slots := row.slots & own.slots).any():
            reached = row.limits.floor, row.limits.so_far if is_one_of_many or not at else None
            paid = max((power for power in reached if power is not None), default=None)
            full = rounded_cost(amount * own.days if priced_for == "day" else amount)
            price, share = _part_of(full, own.share if settings.peak_basis == "repeating" else Fraction(1))
            spans = None if slots.all() else tuple(spans_of(slots))
            yield PeakCharge(price, paid, spans), Billing(period, share, row.band)


def _part_of(full: float, share: Fraction) -> tuple[float, float]:
    """The price, and the share that it is once it is rounded. So the two give back the `full` price."""
    if share == 1 or not full:
        return full, 1 if share == 1 else float(share)
    price = Fraction(f"{full * share:.{_DIGITS}g}")
    return float(price), float(price / Fraction(repr(full)))


def _periods(period: Period | None, timeline: Timeline) -> list[_BillingPeriod]:
    """Those that the plan touches. Days are counted on the local clock, so one with a change of the clocks is one."""
    if period is None or (clock := timeline.calendar) is None:
        return [_BillingPeriod(np.ones(timeline.slots, bool), 0, Fraction(1))]
    found, first, day = [], 0, EPOCH.date() + timedelta(days=clock.days()[0])
    while first < timeline.slots:
        begins, day = period_of(day, period)
        opens, closes = ((it - EPOCH.date()).days * DAY for it in (begins, day))
        end = clock.slots_at_wall(closes)[0]
        slots = np.zeros(timeline.slots, bool)
        slots[first : math.ceil(end)] = True
        # A plan within the hour that comes twice may end before it starts, by the clock.
        seconds = max(min(closes, clock.wall(clock.slots)) - max(opens, clock.wall(0)), 1)
        found.append(_BillingPeriod(slots, (day - begins).days, Fraction(seconds, closes - opens)))
        first = math.floor(end) if end < timeline.slots else timeline.slots
    return found
