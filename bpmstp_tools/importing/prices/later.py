"""Prices for the part of the period that the market has not yet published."""

import math
from dataclasses import replace

import numpy as np

from ...model.errors import InputError, log
from ..cells.moments import Calendar
from ..cells.zones import moment_at
from ..settings import ImportSettings
from ..tables.table import Table
from .intervals import OutsidePeriodError
from .other_prices import prices_beside
from .period import asked_period
from .price_column import read_price_cells
from .reading import locate, read_tariff
from .readings import read_readings, with_times
from .slots import slot_count
from .tariff import Tariff

TYPICAL = "typical"
_DIGITS = 5


def with_later_prices(table: Table, later: str | Table, settings: ImportSettings, machine_count: int) -> Tariff:
    """The prices in `table`, and after them the `later` ones: an amount, a table or TYPICAL."""
    known = _published(table, settings, machine_count)
    if known.end is None or known.slot_minutes is None:
        raise InputError("--later-prices needs prices with dates; give their first day with --from")
    end = asked_period(settings, known.end.tzinfo)[1]
    if end is None and isinstance(later, str):
        raise InputError("--later-prices needs --to, the end of the period to plan")
    rest = Calendar.starting(known.end, known.end.tzinfo, known.slot_minutes, 1)
    if end is not None:
        if rest.slot_at(end) < 1:
            log.warning("%s: covers the whole period, so --later-prices is not used", table.label)
            return known
        rest = replace(rest, slots=slot_count(end - rest.origin, 60 * known.slot_minutes, table.label))
    if later == TYPICAL:
        estimates = _typical(table, rest, settings)
    else:
        slots = replace(known, prices=[0] * rest.slots, start=known.end)
        estimates = list(map(float, prices_beside(slots, later, "later-prices", settings, end is None)))
    return replace(known, prices=known.prices + estimates, estimated_from=len(known.prices))


def _published(table: Table, settings: ImportSettings, machine_count: int) -> Tariff:
    """It has no prices if they all lie before the period."""
    try:
        return read_tariff(table, settings, machine_count)
    except OutsidePeriodError:
        past = read_tariff(table, replace(settings, begin=None, end=None))
        assert past.end and past.slot_minutes
        zone = past.end.tzinfo
        begin = asked_period(settings, zone)[0]
        if begin is None or begin < Calendar.starting(past.end, zone, past.slot_minutes, 0).origin:
            raise
        return replace(past, prices=[], start=moment_at(begin, zone))


def _typical(table: Table, calendar: Calendar, settings: ImportSettings) -> list[float]:
    located = locate(table, settings)
    prices, _ = read_price_cells(located.table, located.prices, settings)
    valued = with_times(located, prices, settings)
    read = valued and read_readings(located, valued, calendar, settings, is_whole=True)
    means = read.typical_week(calendar) if read and read.dated else np.full(calendar.slots, np.nan)
    for slot in np.flatnonzero(np.isnan(means))[:1].tolist():
        raise InputError(
            f"{table.label}: has no price for the weekday and time of {calendar.text(slot)}; "
            "for --later-prices typical, export at least the past week too"
        )
    decimals = _DIGITS - math.ceil(math.log10(np.abs(means).max() or 1))
    return [round(mean, decimals) for mean in means.tolist()]
