"""Rows of prices, with their times or without, or bands, put together as a tariff."""

from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError, log
from ...model.fields.lists import Integers
from ...model.words.phrases import counted, listing
from ..cells import words
from ..cells.clock import read_clock
from ..cells.money import PriceUnit
from ..cells.numbers import is_number
from ..cells.zones import DAY, parse_zone, zone_notice
from ..settings import ImportSettings
from ..tables.headings import zone_of
from ..tables.table import Column, Table
from .band_table import BandTable
from .bands import bands_of_day, laid_out, longest_slot
from .intervals import PricedRows, as_intervals
from .period import asked_period, flag_wall, zone_of_flags
from .row_times import RowTimes, unwrapped
from .slots import Intervals, in_slots, natural_slot, slot_count
from .tariff import Tariff, as_tariff


def of_bands(read: BandTable, label: str, settings: ImportSettings) -> Tariff:
    if settings.begin is None and (settings.end or settings.timezone or not read.is_daily):
        raise InputError(f"{label}: has no dates; give the first day with --from, and the last with --to")
    zone = (zone_of_flags(settings) or read.zone) if settings.begin else None
    begin, end = asked_period(settings, zone)
    slot = settings.slot_seconds or longest_slot(read.bands, (begin or 0) % DAY)
    intervals = laid_out(read.bands, begin or 0, end, zone, zone and (read.zone or zone), slot, label)
    if notice := zone_notice(read.zone, zone, intervals.bounds):
        log.warning("%s: %s", label, notice)
    if begin is None:
        log.warning("%s: has no dates; for a plan in clock times, give the first day with --from", label)
    tariff = as_tariff(intervals, (None, None), zone, label, slot)
    return replace(tariff, start=None if begin is None else tariff.start)


def in_file_order(table: Table, column: Column, prices: list[Decimal | None], settings: ImportSettings) -> Tariff:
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
        return Tariff(list(map(float, known)), settings.slot_seconds // 60 or None)
    if not settings.slot_seconds:
        raise InputError(f"{table.label}: has no times, so --from needs --slot-minutes")
    zone = zone_of_flags(settings)
    period = asked_period(settings, zone)
    bounds = (period[0] or 0) + settings.slot_seconds * np.arange(count + 1)
    return as_tariff(Intervals(bounds, known), period, zone, table.label, settings.slot_seconds)


class PriceSeries(NamedTuple):
    """The rows of a `table`, oldest first, with the `prices` in its `column` and any `times`."""

    table: Table
    column: Column
    prices: list[Decimal | None]
    times: RowTimes | None
    unit: PriceUnit | None


def dated_rows(series: PriceSeries, settings: ImportSettings) -> PricedRows:
    """Times of day with no dates begin on the day of --from."""
    table, column, prices, times, unit = series
    assert times
    wanted = parse_zone(settings.timezone) if settings.timezone else None
    if not times.dated:
        wanted = zone_of_flags(settings)
        midnight = flag_wall(settings.begin, "--from", settings)[0] // DAY * DAY
        times = replace(times, walls=times.walls + midnight, dated=True)
    clock = read_clock(times, _priced(prices), wanted, zone_of(table, []), table.label, unit.currency if unit else None)
    return PricedRows(table, column, prices, times, clock)


def in_time(series: PriceSeries, settings: ImportSettings) -> Tariff:
    table, column, prices, times, _ = series
    assert times
    if not times.dated and (tariff := _from_times_of_day(table, column, prices, times, settings)):
        return tariff
    rows = dated_rows(series, settings)
    period = asked_period(settings, rows.clock.zone)
    intervals = as_intervals(rows, period, settings.slot_seconds)
    if settings.later_prices is not None and period[1] is not None:
        period = period[0], min(period[1], int(intervals.bounds[-1]))
    return as_tariff(intervals, period, rows.clock.zone, table.label, settings.slot_seconds)


def _oldest_first(table: Table, times: RowTimes) -> list[int] | None:
    """An order of the rows in which the hour that comes twice is met in its order, unless theirs is one.

    A column may flag that hour. Its first time round is then flagged as the hours before it are.
    """
    walls = times.walls + times.shift
    steps, flags = np.diff(walls), [column for column in table.columns if words.CLOCK_CHANGE.within(column.header)]
    if not (flags and times.dated):
        return list(range(len(walls)))[::-1] if (steps < 0).sum() > (steps > 0).sum() else None
    order: list[int] = np.argsort(walls, kind="stable").tolist()
    before = None
    for at in range(len(order) - 1):
        row = order[at]
        if walls[row] == walls[order[at + 1]] and flags[0].cells[row] != before == flags[0].cells[order[at + 1]]:
            order[at : at + 2] = order[at + 1], row
        if not at or walls[order[at]] != walls[order[at - 1]]:
            before = flags[0].cells[order[at]]
    return order


def in_order(
    table: Table, values: list[Decimal | None], times: RowTimes
) -> tuple[Table, list[Decimal | None], RowTimes]:
    """Oldest first. Times of day with no dates run on past midnight."""
    if order := _oldest_first(table, times):
        table, values, times = table.keep(order), [values[row] for row in order], times.in_order(order)
    return table, values, times if times.dated else replace(times, walls=unwrapped(times.walls))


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
    day = as_intervals(PricedRows(table, column, prices, times, clock), (None, None), settings.slot_seconds)
    slot = settings.slot_seconds or natural_slot(day, label)
    if settings.begin is None:
        log.warning("%s: has no dates; for a plan in clock times, give the first day with --from", label)
        return Tariff(list(map(float, in_slots(day, slot, label))), slot // 60)
    if np.ptp(day.bounds) != DAY:
        return None
    zone = zone_of_flags(settings) or times.zone
    begin, end = asked_period(settings, zone)
    assert begin is not None
    intervals = laid_out(bands_of_day(day), begin, end, zone, times.zone or zone, slot, label)
    if notice := zone_notice(times.zone, zone, intervals.bounds):
        log.warning("%s: %s", label, notice)
    return as_tariff(intervals, (None, None), zone, label, slot)


def _refuse_series(table: Table, days: int) -> None:
    """Hours that start again under another name are another zone or tariff, unless the names are those of days."""
    for column in table.columns:
        names = list(dict.fromkeys(column.cells))
        if len(names) == days and not any(map(is_number, names)) and not words.TIME.within(column.header):
            raise InputError(
                f"{table.label}: holds a day of prices for each of {listing(names)}; pick one with "
                f"{table.keeping(column, names[0])} or, for days in a row, {table.ignoring(column)}"
            )
