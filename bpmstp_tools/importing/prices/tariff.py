"""A table of prices, from any publisher, as one price a slot in time order."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta, tzinfo
from decimal import Decimal

import numpy as np

from ...model.errors import InputError, log
from ...model.limits import MAX_MACHINE_SLOTS, MAX_SLOTS
from ...model.phrases import counted, listing
from ...model.values import Integers, shown
from ..cells import words
from ..cells.clock import read_clock
from ..cells.money import PriceUnit, currency_in
from ..cells.numbers import is_number
from ..cells.zones import DAY, EPOCH, parse_zone, zone_named_in
from ..settings import ImportSettings
from ..tables.headings import with_heading_dates
from ..tables.table import Column, Table
from .intervals import PricedRows, as_intervals
from .period import Period, asked_period, flag_wall, zone_of_flags
from .price_column import find_price_column, find_price_unit, read_price_cells
from .row_times import RowTimes, unwrapped
from .slots import Intervals, cut, in_slots, natural_slot, repeated_daily, slot_count
from .time_columns import Form, find_time_columns
from .time_parts import with_joined_times
from .time_reading import read_times
from .timed_rows import main_columns, timed_rows


@dataclass(frozen=True)
class Tariff:
    """`prices` are as published, in `unit`. Slot t begins t * `slot_minutes` of real time after `start`."""

    prices: list[float]
    slot_minutes: int | None = None
    start: datetime | None = None
    unit: PriceUnit | None = None
    column: str = ""

    @property
    def end(self) -> datetime | None:
        if self.start is None or self.slot_minutes is None:
            return None
        length = timedelta(minutes=self.slot_minutes * len(self.prices))
        if self.start.tzinfo is None:
            return self.start + length
        return (self.start.astimezone(UTC) + length).astimezone(self.start.tzinfo)


def read_tariff(table: Table, settings: ImportSettings, machine_count: int = 1) -> Tariff:
    """A table with too many rows for so many machines is refused before its cells are read."""
    if not (settings.begin or settings.end or settings.slot_minutes):
        _check_row_count(table, machine_count)
    table = with_joined_times(table)
    column = table.pick(settings.price_column, "--price-column") if settings.price_column else None
    found = find_time_columns(table.without([column] if column else []), settings)
    if found and all(times.form in (Form.CLOCK, Form.COUNT) for times in found):
        table = with_heading_dates(table, use_title=settings.begin is None)
        column = column and table.same(column)
        found = find_time_columns(table.without([column] if column else []), settings)
    column = column or find_price_column(table.without([times.column for times in found]), settings)
    main = main_columns(table, found, settings)
    rows = timed_rows(table, main, column) if main else _rows_but_totals(table)
    table = table.keep(rows)
    column, kept = table.same(column), {times: times.keep(table, rows) for times in found}
    times = read_times(table, [kept[times] for times in main], list(kept.values()), settings) if main else None
    prices, beside = read_price_cells(table, column, settings)
    unit = find_price_unit(table, column, beside, settings)
    if times:
        tariff = _in_time(table, column, prices, times, unit.currency if unit else None, settings)
    else:
        tariff = _in_file_order(table, column, prices, settings)
    if unit is None and times:
        money = currency_in(column.header) or "EUR"
        raise InputError(
            f"{table.label}: names no unit for {shown(column.name)}; give one, as in --unit {money}/MWh or {money}/kWh"
        )
    if unit and not tariff.slot_minutes:
        raise InputError(f"{table.label}: has no times, so the cost of a slot is unknown; give --slot-minutes")
    if unit is None and (tariff.slot_minutes or beside):
        log.warning("%s: names no unit, so a cost is power times price and not money; give --unit", table.label)
    return replace(tariff, unit=unit, column=column.header)


def _check_row_count(table: Table, machine_count: int) -> None:
    rows = len(table.lines)
    if rows > MAX_SLOTS:
        excess = f"is over the limit of {MAX_SLOTS:,} slots"
    elif rows * machine_count > MAX_MACHINE_SLOTS:
        excess = f"for {machine_count:,} machines is over the limit of {MAX_MACHINE_SLOTS:,} machine-slots"
    else:
        return
    raise InputError(f"{table.label}: {rows:,} rows {excess}; use --where, --from, --to or longer --slot-minutes")


def _rows_but_totals(table: Table) -> list[int]:
    last = len(table.lines) - 1
    if last and any(words.TOTAL.begin(c.cells[last]) or words.STATISTIC.are(c.cells[last]) for c in table.columns):
        is_category = any(c.cells[last] in c.cells[:last] for c in table.columns if c.cells[last][:1].isalpha())
        if not is_category:
            log.warning("%s: skipped as a total", table.place(last))
            return list(range(last))
    return list(range(last + 1))


def _in_file_order(table: Table, column: Column, prices: list[Decimal | None], settings: ImportSettings) -> Tariff:
    count = max(row for row, price in enumerate(prices) if price is not None) + 1
    known = [price for price in prices[:count] if price is not None]
    if len(known) < count:
        raise InputError(f"{table.place(prices.index(None))}: the price is missing; fill it in")
    if count < len(prices):
        log.warning("%s: no prices yet; dropped %s", table.place(count), counted(len(prices) - count, "row"))
    for row in np.flatnonzero(np.diff(table.lines[:count]) > 1)[:1]:
        log.warning("%s: the empty line above is skipped, and is not a slot", table.place(row + 1))
    if any(any(other.cells) and not other.counts_rows for other in table.without([column]).columns):
        log.warning("%s: no column of times found, so each row is the next slot", table.label)
    if settings.begin is None:
        if settings.end or settings.timezone:
            raise InputError(f"{table.label}: has no dates; give the time of its first price with --from")
        slot_count(count, 1, table.label)
        return Tariff(list(map(float, known)), settings.slot_minutes)
    if settings.slot_minutes is None:
        raise InputError(f"{table.label}: has no times, so --from needs --slot-minutes")
    zone = zone_of_flags(settings)
    period = asked_period(settings, zone)
    bounds = (period[0] or 0) + 60 * settings.slot_minutes * np.arange(count + 1)
    return _as_tariff(Intervals(bounds, known), period, zone, table.label, settings)


def _in_time(
    table: Table,
    column: Column,
    prices: list[Decimal | None],
    times: RowTimes,
    currency: str | None,
    settings: ImportSettings,
) -> Tariff:
    steps = np.diff(times.walls + times.shift)
    if (steps < 0).sum() > (steps > 0).sum():
        # Oldest first, so that the hour that comes twice is met in its order.
        table = table.keep(reversed(range(len(prices))))
        column, prices, times = table.same(column), prices[::-1], times.backwards()
    wanted = parse_zone(settings.timezone) if settings.timezone else None
    if not times.dated:
        times = replace(times, walls=unwrapped(times.walls))
        if tariff := _from_times_of_day(table, column, prices, times, settings):
            return tariff
        wanted = zone_of_flags(settings)
        times = replace(times, walls=times.walls + flag_wall(settings.begin, "--from", settings)[0] // DAY * DAY)
        times = replace(times, dated=True)
    # A time of export may carry a zone too, which is not that of the rows.
    titled = next(filter(None, map(zone_named_in, filter(words.ZONE.within, table.notes))), None)
    clock = read_clock(times, _priced(prices), wanted, titled, table.label, currency)
    period = asked_period(settings, clock.zone)
    intervals = as_intervals(PricedRows(table, column, prices, times, clock), period, settings.slot_minutes)
    return _as_tariff(intervals, period, clock.zone, table.label, settings)


def _priced(prices: list[Decimal | None]) -> Integers:
    return np.flatnonzero([price is not None for price in prices])


def _from_times_of_day(
    table: Table, column: Column, prices: list[Decimal | None], times: RowTimes, settings: ImportSettings
) -> Tariff | None:
    """Rows without dates. A whole day repeats from --from to --to. None if --from only gives them their date."""
    label, days = table.label, int(np.ptp(times.walls)) // DAY + 1
    if days > 1 and times.stated is not None and np.ptp(times.stated):
        raise InputError(f"{label}: its bands cover more than one day; give each a date, or pick a day with --where")
    if days > 1:
        _refuse_series(table.without([column]), days)
        log.warning("%s: has no dates, so it is read as %d days in a row", label, days)
    if settings.begin is None and (settings.end or settings.timezone):
        raise InputError(f"{label}: has no dates; give the first day with --from")
    if settings.begin and (days > 1 or (settings.end is None and times.stated is None)):
        return None
    clock = read_clock(times, _priced(prices), None, None, label)
    day = as_intervals(PricedRows(table, column, prices, times, clock), (None, None), settings.slot_minutes)
    slot = 60 * (settings.slot_minutes or 0) or natural_slot(day, label)
    if settings.begin is None:
        log.warning("%s: has no dates; for a plan in clock times, give the first day with --from", label)
        return Tariff(list(map(float, in_slots(day, slot, label))), slot // 60)
    if np.ptp(day.bounds) != DAY:
        return None
    zone = zone_of_flags(settings) or times.zone
    begin, end = asked_period(settings, zone)
    assert begin is not None
    intervals = repeated_daily(day, begin, end, zone, slot, label)
    return _as_tariff(intervals, (None, None), zone, label, replace(settings, slot_minutes=slot // 60))


def _refuse_series(table: Table, days: int) -> None:
    """Hours that start again under another name are another zone or tariff, unless the names are those of days."""
    for column in table.columns:
        names = list(dict.fromkeys(column.cells))
        if len(names) == days and not any(map(is_number, names)) and not words.TIME.within(column.header):
            raise InputError(
                f"{table.label}: holds a day of prices for each of {listing(names)}; pick one with --where "
                f"{shown(f'{column.name}={names[0]}')} or, for days in a row, add --ignore-column {shown(column.name)}"
            )


def _as_tariff(
    intervals: Intervals, period: Period, zone: tzinfo | None, label: str, settings: ImportSettings
) -> Tariff:
    slot = 60 * (settings.slot_minutes or 0) or natural_slot(intervals, label)
    if not settings.slot_minutes and np.ptp(np.diff(intervals.bounds)):
        log.warning("%s: its intervals differ in length, and are cut to slots of %d min", label, slot // 60)
    if (period[0] or intervals.bounds[0]) < intervals.bounds[0] or (period[1] or 0) > intervals.bounds[-1]:
        log.warning("%s: the prices cover only a part of the period asked for", label)
    intervals = cut(intervals, period, slot)
    prices = list(map(float, in_slots(intervals, slot, label)))
    start = EPOCH + timedelta(seconds=int(intervals.bounds[0]))
    return Tariff(prices, slot // 60, start.replace(tzinfo=UTC).astimezone(zone) if zone else start)
