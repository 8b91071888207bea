"""A meter's or a forecaster's export, as readings in kW or, for carbon, in g/kWh."""

from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError, log
from ..cells import words
from ..cells.numbers import is_number
from ..cells.words import Words
from ..cells.zones import DAY, HOUR, standard_time
from ..faults import UncoveredError
from ..prices.quality import without_marked
from ..prices.reading import Located, account_for_columns, locate
from ..prices.readings import Readings, Valued, read_readings, with_times
from ..settings import ImportSettings
from ..shop.moment_columns import NO_CLOCK
from ..shop.timeline import Timeline
from ..tables.table import Column, Table
from .carbon_column import find_carbon_column, read_carbon_cells
from .counters import may_be_total, rises_of
from .power_column import filling_advice, find_power_column, read_power_cells, without_power_fed_in

# Any year that has no leap day.
_TYPICAL_YEAR = "2001"
# Few sites draw more, but a small one seems to if its W are taken for kW.
_LARGE_SITE_KW = 10_000


def has_no_year(table: Table) -> bool:
    """As a typical year has, with a month and a day."""

    def has(some: Words) -> bool:
        return any(some.are(column.header) and column.cells[0].isdecimal() for column in table.columns)

    return has(words.MONTH) and has(words.DAY) and not has(words.YEAR)


class _Cells(NamedTuple):
    """A series as far as it can be read without the period. If it `is_total`, it may be a running total."""

    located: Located
    values: list[Decimal | None]
    is_energy: bool
    is_total: bool
    filling: str


def read_series(table: Table, timeline: Timeline, settings: ImportSettings, is_whole: bool) -> Readings:
    """Rows with no times are the slots, in order. Unless it `is_whole`, only the plan's period matters."""
    calendar = timeline.calendar
    if has_no_year(table) and calendar and calendar.zone and not settings.timezone:
        # A typical year has no summer time.
        settings = replace(settings, timezone=str(standard_time(calendar.zone, calendar.origin)))
    located, values, is_energy, is_total, filling = table.read_once(_read_cells, settings)
    if located.main and calendar is None:
        raise InputError(f"{located.table.place(0)}: the time {NO_CLOCK}")

    def read(own: ImportSettings) -> Readings:
        if calendar and (valued := table.read_once(_with_times, own)):
            return read_readings(located, valued, calendar, own, is_whole)
        return _by_slot(table, values, timeline)

    rises = rises_of(read(replace(settings, stamps="start")), located.table, located.prices) if is_total else None
    readings = rises or read(settings)
    if is_energy:
        readings = replace(readings, values=readings.values * HOUR / (readings.ends - readings.starts))
    is_in_kw = table.kind != "carbon" and settings.unit and settings.unit.lower().startswith("k")
    if settings.unit and is_in_kw and readings.values.max() > _LARGE_SITE_KW:
        log.warning(
            "%s: in %s, it reaches %s kW; if that is 1,000 times too much, give --unit %s",
            *(table.label, settings.unit, f"{readings.values.max():,.0f}", table.scope + settings.unit[1:]),
        )
    return replace(readings, filling=filling)


def _read_cells(table: Table, settings: ImportSettings) -> _Cells:
    if has_no_year(table):
        years = [_TYPICAL_YEAR if is_number(cell) else "" for cell in table.columns[0].cells]
        table = replace(table, columns=[*table.columns, Column("year", 0, years)])
    if table.kind == "carbon":
        located = locate(table, settings, find_carbon_column)
        values = without_marked(
            located.table, located.others, read_carbon_cells(located.table, located.prices, settings)
        )
        account_for_columns(located, "carbon")
        return _Cells(located, values, False, False, "")
    located = locate(without_power_fed_in(table), settings, find_power_column)
    table, column = located.table, located.prices
    values, is_energy = read_power_cells(table, column, settings, is_typed=not located.main)
    values = without_marked(table, located.others, values)
    account_for_columns(located, "power")
    is_total = is_energy and may_be_total(table, column, values)
    return _Cells(located, values, is_energy, is_total, filling_advice(table, column, located.others))


def _with_times(table: Table, settings: ImportSettings) -> Valued | None:
    cells = table.read_once(_read_cells, settings)
    return with_times(cells.located, cells.values, settings)


def _by_slot(table: Table, values: list[Decimal | None], timeline: Timeline) -> Readings:
    values = values * timeline.slots if len(values) == 1 else values
    if len(values) != timeline.slots or None in values:
        raise UncoveredError(
            f"{table.label}: has no times, so it needs a number for each of the {timeline.slots:,} slots"
        )
    calendar = timeline.slot_calendar
    return Readings(calendar.edges()[:-1], calendar.edges()[1:], np.array(values, np.float64), calendar.zone)


def with_dark_nights(readings: Readings) -> Readings:
    """A solar export may leave out the nights: gaps of less than a day, with next to no power on either side."""
    is_dim = readings.values <= readings.values.max() / 10
    begins = np.append(readings.starts[0] - DAY // 2, readings.ends)
    ends = np.append(readings.starts, readings.ends[-1] + DAY // 2)
    is_night = (begins < ends) & (ends - begins < DAY) & np.append(True, is_dim) & np.append(is_dim, True)
    if not is_night[1:-1].any() and readings.ends[-1] - readings.starts[0] >= DAY - HOUR:
        is_lit = readings.values > readings.values.max() / 100
        if not (readings.dated and is_lit.any()):
            return readings
        # An export that has its nights shows how long the dark lasts before its first reading and after its last.
        begins[0] = ends[0] - ((ends[0] - readings.ends[is_lit]) % DAY).min()
        ends[-1] = begins[-1] + ((readings.starts[is_lit] - begins[-1]) % DAY).min()
        is_night &= (begins < ends) & np.append(True, ~is_lit) & np.append(~is_lit, True)
    if not readings.dated:
        is_night[0] = False
        ends[-1] = readings.starts[0] + DAY
    starts = np.append(readings.starts, begins[is_night])
    order = np.argsort(starts)
    values = np.append(readings.values, np.zeros(int(is_night.sum())))
    return replace(
        readings, starts=starts[order], ends=np.append(readings.ends, ends[is_night])[order], values=values[order]
    )
