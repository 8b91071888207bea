"""A table of prices from any publisher, in three steps: locate its columns, read its cells, assemble the tariff."""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from ...model.bare import slot_length
from ...model.errors import InputError, log
from ...model.fields.limits import MAX_MACHINE_SLOTS, MAX_SLOTS
from ...model.words.phrases import listing, shown
from ..cells import words
from ..cells.money import PriceUnit, currency_in
from ..settings import ImportSettings
from ..tables.headings import with_heading_dates
from ..tables.layout import is_value
from ..tables.roles import Roles
from ..tables.table import Column, Table
from .assembly import PriceSeries, in_file_order, in_order, in_time, of_bands
from .band_table import SERIES_ROLES, BandTable, read_bands
from .price_column import describes_unit, find_price_column, find_price_unit, read_price_cells
from .quality import without_marked
from .tariff import Tariff
from .time_columns import Form, TimeColumn, find_time_columns
from .time_parts import with_joined_times
from .time_reading import read_times
from .timed_rows import main_columns, notice_spare_times, timed_rows

# A day, on its shortest.
_DAY_MINUTES = 23 * 60
# A column with more names than this describes each row, and not a series.
_MOST_SERIES = 12


class Located(NamedTuple):
    """The rows that have a price or await one. Of the `timed` columns, the `main` ones give each its time."""

    table: Table
    prices: Column
    main: list[TimeColumn]
    timed: list[TimeColumn]

    @property
    def others(self) -> list[Column]:
        """The columns that give neither the values nor their times."""
        return self.table.without([self.prices, *(times.column for times in self.timed)]).columns


class _Cells(NamedTuple):
    """A series as far as it can be read without the period. It `has_units` if any stand beside its prices."""

    located: Located
    series: PriceSeries
    has_units: bool


def read_tariff(table: Table, settings: ImportSettings, machine_count: int = 1) -> Tariff:
    """A table with too many rows for so many machines is refused before its cells are read."""
    if not (settings.begin or settings.end or settings.slot_seconds):
        _check_row_count(table, machine_count)
    if bands := bands_in(table, settings):
        return _with_unit(of_bands(bands, table.label, settings), bands.unit, bands.column, table, True)
    cells = table.read_once(_read_cells, settings)
    table, column, prices, times, unit = cells.series
    tariff = in_time(cells.series, settings) if times else in_file_order(table, column, prices, settings)
    tariff = _with_unit(tariff, unit, column.header, table, bool(times))
    if unit is None and (tariff.slot_minutes or cells.has_units):
        log.warning("%s: names no unit, so a cost is power times price and not money; give --unit", table.label)
    account_for_columns(cells.located, "price")
    _notice_zeros(tariff, table.label)
    return tariff


def bands_in(table: Table, settings: ImportSettings) -> BandTable | None:
    return None if table.chosen("time") else table.read_once(read_bands, settings)


def read_series_cells(table: Table, settings: ImportSettings) -> PriceSeries:
    """Those of a table that is not one of bands."""
    return table.read_once(_read_cells, settings).series


def _read_cells(table: Table, settings: ImportSettings) -> _Cells:
    located = locate(table, settings)
    table, column = located.table, located.prices
    times = read_times(table, located.main, located.timed, settings) if located.main else None
    prices, beside = read_price_cells(table, column, settings)
    prices = without_marked(table, located.others, prices)
    unit = find_price_unit(table, column, beside, settings)
    if times:
        table, prices, times = in_order(table, prices, times)
    return _Cells(located, PriceSeries(table, table.same(column), prices, times, unit), bool(beside))


def account_for_columns(located: Located, role: str) -> None:
    _notice_series(located)
    roles = Roles(located.table, SERIES_ROLES)
    roles.take(role, [located.prices])
    roles.take("time", [times.column for times in located.timed if times.column in roles.rest])
    roles.take("label", [it for it in roles.rest if describes_unit(it) or len(set(it.cells)) == 1 or it.counts_rows])
    roles.close()


def locate(
    table: Table, settings: ImportSettings, find_column: Callable[[Table], Column] = find_price_column
) -> Located:
    """`find_column` picks the values among the columns that hold no times."""
    table = with_joined_times(table)
    column = table.chosen_values()
    found = find_time_columns(table.without([column] if column else []))
    if found and all(times.form in (Form.CLOCK, Form.COUNT) for times in found):
        table = with_heading_dates(table, use_title=settings.begin is None)
        column = column and table.same(column)
        found = find_time_columns(table.without([column] if column else []))
    column = column or find_column(table.without([times.column for times in found]))
    main = main_columns(table, found)
    notice_spare_times(table, main)
    rows = timed_rows(table, main, column) if main else _rows_but_totals(table)
    table = table.keep(rows)
    kept = {times: times.keep(table, rows) for times in found}
    return Located(table, table.same(column), [kept[times] for times in main], list(kept.values()))


def _with_unit(tariff: Tariff, unit: PriceUnit | None, header: str, table: Table, has_times: bool) -> Tariff:
    label = table.label
    if unit is None and has_times:
        money, of = currency_in(header) or "EUR", shown(header) if header else "the prices"
        money = table.scope + money
        raise InputError(f"{label}: names no unit for {of}; give one, as in --unit {money}/MWh or {money}/kWh")
    if unit and not tariff.slot_minutes:
        raise InputError(f"{label}: has no times, so the cost of a slot is unknown; give --slot-minutes")
    return replace(tariff, unit=unit, column=header)


def _notice_series(located: Located) -> None:
    """An unread column whose names each come in one block may be that of another zone, contract or forecast."""
    table = located.table
    for column in located.others:
        names = [name for name, _ in groupby(column.cells)]
        is_blocks = 1 < len(names) == len(set(names)) <= min(_MOST_SERIES, len(column.cells) // 2)
        is_timely = any(it.within(column.header) for it in (words.TIME, words.ZONE, words.CLOCK_CHANGE, words.MONTH))
        if is_blocks and not is_timely and (words.SERIES.within(column.header) or not any(map(is_value, names))):
            log.warning(
                "%s: the rows of %s in %s are read as one series; to pick one, add %s",
                *(table.label, listing(names), shown(column.name), table.keeping(column, names[0])),
            )


def _notice_zeros(tariff: Tariff, label: str) -> None:
    zeros = next((count for count, price in enumerate(reversed(tariff.prices)) if price), 0)
    if zeros * slot_length(tariff.slot_minutes) >= _DAY_MINUTES:
        log.warning(
            "%s: the last %d prices are 0; if they are not yet published, end before them with --to", label, zeros
        )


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
