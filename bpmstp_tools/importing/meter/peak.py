"""Charges on the peak as they are billed: one for each price and each billing period that the plan touches."""

import calendar
import math
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from ...model.constraints.meter import PeakCharge
from ...model.errors import InputError, log
from ...model.fields.spans import spans_of
from ...model.rules.layout import Flags
from ..cells.money import rounded_cost
from ..cells.zones import DAY, EPOCH
from ..prices.additions import tax_factor
from ..prices.tariff import Tariff
from ..settings import ImportSettings
from ..shop.timeline import Timeline
from ..tables.in_memory import typed
from ..tables.table import Table
from .peak_limits import Limits
from .peak_prices import Period, typed_peak_price
from .peak_table import PeakRow, read_peak_table
from .peak_tiers import with_tiers_as_steps
from .power_column import typed_power


class BilledCharge(NamedTuple):
    """A charge of the instance, with the period that its price was given for."""

    charge: PeakCharge
    period: Period | None


def read_peak_charges(
    given: str | Table | None, of_tariffs: list[Table], tariff: Tariff, timeline: Timeline, settings: ImportSettings
) -> list[BilledCharge]:
    """`given` is that of --peak-charge. A tax applies only to the rows of tariffs."""
    if given is not None and of_tariffs:
        log.warning("%s: its charge on the peak is not used, as --peak-charge is given", of_tariffs[0].place(0))
    if given is None:
        rows = [row for table in of_tariffs for row in _of_table(table, tariff, timeline, settings)]
        rows = [it._replace(price=it.price._replace(amount=it.price.amount * tax_factor(settings))) for it in rows]
    elif isinstance(given, str):
        price = typed_peak_price(given, tariff, settings)
        rows = [PeakRow(0, price, Limits(None, None, None, None), np.ones(timeline.slots, bool), None)]
        _notice_no_period(rows, "--peak-charge", timeline)
    else:
        rows = _of_table(given.without_total(), tariff, timeline, settings)
    return [charge for row in _with_peak_so_far(rows, settings) for charge in _billed(row, timeline)]


def _of_table(table: Table, tariff: Tariff, timeline: Timeline, settings: ImportSettings) -> list[PeakRow]:
    read = read_peak_table(table, tariff, timeline, settings)
    rows = _joined(with_tiers_as_steps(read.rows, read.unread), read.unread, read.has_dates)
    if read.has_dates:
        return rows
    rows = [row for row in rows if row.price.amount]
    _notice_no_period(rows, table.label, timeline)
    return rows


def _joined(rows: list[PeakRow], table: Table, has_dates: bool) -> list[PeakRow]:
    """Rows of one name and one price that do not overlap share one peak. Weekly bands need no name for that."""

    def share_a_peak(one: PeakRow, other: PeakRow) -> bool:
        is_alike = (one.price, one.limits, one.charge) == (other.price, other.limits, other.charge)
        # Bands that fill the whole time between them would not be bands if they had one peak.
        may_join = bool(one.charge) or not (has_dates or (one.slots | other.slots).all())
        return is_alike and may_join and not (one.slots & other.slots).any()

    found: list[PeakRow] = []
    for row in rows:
        at = next((at for at, other in enumerate(found) if share_a_peak(other, row)), None)
        if at is None:
            found.append(row)
            continue
        found[at] = found[at]._replace(slots=found[at].slots | row.slots)
        if row.price.amount and not row.charge:
            log.warning(
                '%s: has the price of line %d, so they share one peak; if not, name them apart in a column "charge"',
                *(table.place(row.row), table.lines[found[at].row]),
            )
    return found


def _notice_no_period(rows: list[PeakRow], label: str, timeline: Timeline) -> None:
    months = [slots for slots, _ in _periods("month", timeline)]
    if any(row.price.period is None and sum((row.slots & own).any() for own in months) > 1 for row in rows):
        log.warning(
            "%s: names no billing period, so both months share one peak; add /month or /year to its unit",
            label,
        )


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


def _billed(row: PeakRow, timeline: Timeline) -> Iterator[BilledCharge]:
    """A floor holds in every billing period, and the peak so far only in the first."""
    amount, period = row.price
    if period == "day" and timeline.calendar is None:
        raise InputError(
            "a peak charge for each day needs the days of its month; give the prices' first day with --from"
        )
    for at, (in_period, days) in enumerate(_periods(period, timeline)):
        if (slots := row.slots & in_period).any():
            reached = row.limits.floor, None if at else row.limits.so_far
            paid = max((power for power in reached if power is not None), default=None)
            price = rounded_cost(amount * days if period == "day" else amount)
            yield BilledCharge(PeakCharge(price, paid, None if slots.all() else tuple(spans_of(slots))), period)


def _periods(period: Period | None, timeline: Timeline) -> list[tuple[Flags, int]]:
    """The slots that touch each billing period, on the local clock, and the days of its first month."""
    if period is None or (clock := timeline.calendar) is None:
        return [(np.ones(timeline.slots, bool), 0)]
    found, begins = [], _first_day(EPOCH.date() + timedelta(days=clock.days()[0]), period)
    first = 0
    while first < timeline.slots:
        ends = _first_day(begins + timedelta(days={"week": 7, "quarter": 92, "year": 366}.get(period, 31)), period)
        end = clock.slots_at_wall((ends - EPOCH.date()).days * DAY)[0]
        slots = np.zeros(timeline.slots, bool)
        slots[first : math.ceil(end)] = True
        found.append((slots, calendar.monthrange(begins.year, begins.month)[1]))
        first, begins = math.floor(end), ends
    return found


def _first_day(day: date, period: Period) -> date:
    """That of the billing period which holds the `day`. A price for each day is billed by the month."""
    if period == "week":
        return day - timedelta(days=day.weekday())
    months = {"quarter": 3, "year": 12}.get(period, 1)
    return date(day.year, day.month - (day.month - 1) % months, 1)
