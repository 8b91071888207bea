"""A meter's or a forecaster's export, as readings in kW."""

from dataclasses import replace
from decimal import Decimal

import numpy as np

from ...model.errors import InputError, log
from ...model.words.phrases import shown
from ..cells import words
from ..cells.moments import Calendar
from ..cells.numbers import is_number
from ..cells.words import Words
from ..cells.zones import DAY, HOUR, standard_time
from ..prices.reading import account_for_columns, locate
from ..prices.readings import Readings, read_readings
from ..settings import ImportSettings
from ..shop.moment_columns import NO_CLOCK
from ..shop.timeline import Timeline
from ..tables.table import Column, Table
from .power_column import find_power_column, read_power_cells, without_power_fed_in

_REGISTER = Words("cumul* kumul* register counter index lifetime *zahlerstand zaehlerstand meterstand")
# Whatever their header says, readings that never fall are a running total if they rise so often, or if a few rises
# are each less than this share of the lowest.
_MANY_RISES, _FEW_RISES, _SMALL_RISE = 100, 6, 0.02
# Any year that has no leap day.
_TYPICAL_YEAR = "2001"


def has_no_year(table: Table) -> bool:
    """As a typical year has, with a month and a day."""

    def has(some: Words) -> bool:
        return any(some.are(column.header) and column.cells[0].isdecimal() for column in table.columns)

    return has(words.MONTH) and has(words.DAY) and not has(words.YEAR)


def read_series(table: Table, timeline: Timeline, settings: ImportSettings, is_whole: bool) -> Readings:
    """Rows with no times are the slots, in order. Unless it `is_whole`, only the plan's period matters."""
    if has_no_year(table):
        table, settings = _in_a_year(table, timeline.calendar, settings)
    located = locate(without_power_fed_in(table), settings, find_power_column)
    table, column, calendar = located.table, located.prices, timeline.calendar
    values, is_energy = read_power_cells(table, column, settings, is_typed=not located.main)
    account_for_columns(located, "power")
    if located.main and calendar is None:
        raise InputError(f"{table.place(0)}: the time {NO_CLOCK}")
    is_register = is_energy and _is_register(column, values)
    settings = replace(settings, stamps="start") if is_register else settings
    read = calendar and read_readings(located, values, calendar, settings, is_whole)
    readings = read or _by_slot(table, values, timeline)
    if is_register:
        readings = _differences(readings, table, column)
    if is_energy:
        readings = replace(readings, values=readings.values * HOUR / (readings.ends - readings.starts))
    return readings


def _in_a_year(table: Table, calendar: Calendar | None, settings: ImportSettings) -> tuple[Table, ImportSettings]:
    """A typical year has no summer time."""
    years = [_TYPICAL_YEAR if is_number(cell) else "" for cell in table.columns[0].cells]
    if calendar and calendar.zone and not settings.timezone:
        settings = replace(settings, timezone=str(standard_time(calendar.zone, calendar.origin)))
    return replace(table, columns=[*table.columns, Column("year", 0, years)]), settings


def _by_slot(table: Table, values: list[Decimal | None], timeline: Timeline) -> Readings:
    values = values * timeline.slots if len(values) == 1 else values
    if len(values) != timeline.slots or None in values:
        raise InputError(f"{table.label}: has no times, so it needs a number for each of the {timeline.slots:,} slots")
    calendar = timeline.slot_calendar
    return Readings(calendar.edges()[:-1], calendar.edges()[1:], np.array(values, np.float64), calendar.zone)


def _is_register(column: Column, values: list[Decimal | None]) -> bool:
    numbers = np.array([value for value in values if value is not None], np.float64)
    steps = np.diff(numbers) * (1 if numbers[0] <= numbers[-1] else -1)
    rises = int(np.count_nonzero(steps))
    is_far_along = rises >= _FEW_RISES and steps.max() < _SMALL_RISE * numbers.min()
    return _REGISTER.within(column.name) or bool((steps >= 0).all() and (is_far_along or rises >= _MANY_RISES))


def _differences(readings: Readings, table: Table, column: Column) -> Readings:
    steps = np.diff(readings.values)
    where = f"{table.label}: {shown(column.name)} is read as a running total"
    if not len(steps) or steps.min() < 0:
        when = readings.text(int(readings.starts[int(steps.argmin()) + 1 if len(steps) else 0]))
        raise InputError(f"{where}, but does not rise at {when}; export the energy of each interval")
    log.warning("%s, so each interval gets its rise", where)
    return replace(readings, starts=readings.starts[:-1], ends=readings.starts[1:], values=steps)


def with_dark_nights(readings: Readings) -> Readings:
    """A solar export may leave out the nights: gaps of less than a day, with next to no power on either side."""
    is_dim = readings.values <= readings.values.max() / 10
    begins = np.append(readings.starts[0] - DAY // 2, readings.ends)
    ends = np.append(readings.starts, readings.ends[-1] + DAY // 2)
    is_night = (begins < ends) & (ends - begins < DAY) & np.append(True, is_dim) & np.append(is_dim, True)
    # An export that has its nights simply begins and ends.
    if not is_night[1:-1].any() and readings.ends[-1] - readings.starts[0] >= DAY - HOUR:
        return readings
    if not readings.dated:
        is_night[0] = False
        ends[-1] = readings.starts[0] + DAY
    starts = np.append(readings.starts, begins[is_night])
    order = np.argsort(starts)
    values = np.append(readings.values, np.zeros(int(is_night.sum())))
    return replace(
        readings, starts=starts[order], ends=np.append(readings.ends, ends[is_night])[order], values=values[order]
    )
