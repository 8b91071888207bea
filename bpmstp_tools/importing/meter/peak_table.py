"""The rows of a table of peak charges, and those of that kind in a tariff."""

from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError, log
from ...model.rules.layout import Flags
from ...model.words.phrases import listing
from ..cells import words
from ..cells.headers import days_in
from ..cells.money import find_unit, names_money
from ..cells.numbers import is_missing, is_number
from ..cells.stamps import parse_span
from ..cells.weekly_text import is_hours, names_days
from ..cells.words import Words
from ..prices.alternatives import are_alternatives, refuse_thresholds
from ..prices.band_table import MOST_BANDS, PRICE_ROLES, notice_valueless, read_other_bands
from ..prices.bands import touched_slots
from ..prices.price_column import find_price_column
from ..prices.tariff import Tariff
from ..prices.validity import with_joined_seasons, with_validity
from ..settings import ImportSettings
from ..shop.downtime import UNREAD_TIMES, read_spans
from ..shop.moment_columns import find_span, span_roles
from ..shop.timeline import Timeline
from ..tables.roles import Role, Roles
from ..tables.table import Column, Table, quoted
from .peak_limits import LIMIT_ROLES, Limits, limit_columns, read_limits
from .peak_prices import DEMAND, PER_POWER, PeakPrice, amount_in, names_peak_charge, read_peak_prices, tells_period

_BAND = Words("on_peak off_peak offpeak mid_peak shoulder night ht nt nacht winter summer sommer")
_CHARGE = Role("charge", Words("charge"), is_label=True)
PEAK_ROLES = *PRICE_ROLES, *LIMIT_ROLES, _CHARGE


class PeakRow(NamedTuple):
    """The row `row` of its table, which holds in the `slots`. `charge` is its name in a column of that role.

    It `is_dated` if its table has rows of from and to. `band` is the number of its charge, as in the key `billing`.
    It `is_numbered` if that is its name.
    """

    row: int
    price: PeakPrice
    limits: Limits
    slots: Flags
    charge: str | None
    is_dated: bool = False
    band: int | None = None
    is_numbered: bool = False


class PeakTable(NamedTuple):
    """The `unread` table has the columns that give no price, power or time. Some `rows` may have no slots."""

    rows: list[PeakRow]
    unread: Table


def without_peak_charges(table: Table, settings: ImportSettings) -> tuple[Table, list[Table]]:
    """A tariff's prices for energy, and a table for its columns or its rows of prices for the peak."""
    if len(table.lines) > MOST_BANDS:
        return table, []
    table = with_joined_seasons(table, settings)
    numeric = [column for column in table.columns if any(is_number(amount_in(cell)) for cell in column.cells)]
    own = [column for column in numeric if PER_POWER.search(column.header) and not find_unit([column.header])]
    powers = [column for column, role in limit_columns(table).items() if role in ("peak-so-far", "floor")]
    if own and len(own) < len(numeric):
        _refuse_alternative_columns(table, own)
        energy = table.without(own)
        price = energy.chosen("price") or find_price_column(
            replace(energy, columns=[it for it in numeric if it not in own + powers])
        )
        times = energy.without([price])
        given = {position: role for position, role in table.given.items() if role != "price"}
        parts = [replace(times, columns=[*times.columns, it], given=given | {it.position: "price"}) for it in own]
        return energy.without(powers).keep(row for row, cell in enumerate(price.cells) if not is_missing(cell)), parts
    rows = {row for row in range(len(table.lines)) if _is_peak_row([column.cells[row] for column in table.columns])}
    if not rows or len(rows) == len(table.lines):
        return table, []
    energy = table.without(powers).keep(row for row in range(len(table.lines)) if row not in rows)
    return energy, [table.keep(sorted(rows))]


def _is_peak_row(cells: list[str]) -> bool:
    """A demand charge of so much money a month is a standing charge."""
    has_money = any(names_money(cell) and is_number(cell) for cell in cells)
    return any(map(PER_POWER.search, cells)) or (any(map(DEMAND.within, cells)) and not has_money)


def _refuse_alternative_columns(table: Table, columns: list[Column]) -> None:
    headers = [column.header for column in columns]
    if are_alternatives(headers) or sum(names_days(it) and not days_in(it) for it in headers) > 1:
        raise InputError(
            f"{table.label}: the columns {listing(headers)} seem to exclude each other; "
            f"for each that does not apply, as for the last, {table.ignoring(columns[-1])}"
        )


def read_peak_table(table: Table, tariff: Tariff, timeline: Timeline, settings: ImportSettings) -> PeakTable:
    table, _ = with_validity(with_joined_seasons(table, settings), settings)
    column = table.chosen("price") or _price_column(table.without(list(limit_columns(table))))
    prices = read_peak_prices(table, column, tariff, settings)
    notice_valueless(table, [[price and price.amount for price in prices]])
    limits, of_limits = read_limits(table, column, settings)
    others = table.without([column, *of_limits])
    names = others.chosen("charge") or next((it for it in others.columns if _CHARGE.words.are(it.header)), None)
    bare = [_only_times(it) for it in others.columns if it is not others.chosen("charge")]
    if days := days_in(column.header):
        bare.append(Column("days", 0, [days] * len(table.lines)))
    given = {at: role for at, role in table.given.items() if any(role == it.name for it in PRICE_ROLES)}
    times = replace(table, columns=[*bare, column], given=given | {column.position: "price"})
    slots = _slots_of_bands(times, timeline, settings)
    has_times = any(parse_span(cell) or is_hours(cell) for it in bare for cell in it.cells if cell)
    has_dates = slots is None and has_times
    if slots is None:
        slots = (
            _slots_of_dates(times, timeline, settings) if has_dates else [np.ones(timeline.slots, bool)] * len(prices)
        )
    rows = [
        PeakRow(row, price, limits[row], slots[row], names.cells[row] if names else None, has_dates)
        for row, price in enumerate(prices)
        if price
    ]
    falling = [it.row for it in rows if it.slots.any()]
    if not falling:
        log.warning("%s: no charge on the peak falls in the period of the prices", table.label)
    timed = [it for it in others.columns if any(parse_span(cell) or is_hours(cell) for cell in it.cells if cell)]
    unread = others.without(timed)
    refuse_thresholds(unread, unread.columns)
    _refuse_bands_without_times(unread, [row for row in falling if not any(own.cells[row] for own in timed)])
    return PeakTable(rows, unread)


def _refuse_bands_without_times(table: Table, rows: list[int]) -> None:
    for column in (it for it in table.columns if it.position not in table.given):
        for row in (row for row in rows if _BAND.within(column.cells[row]) or _is_unclear_day(column, row)):
            advice = f"or, if it is only a name, add --column {quoted(f'{table.scope}label={column.name}')}"
            raise table.fault(column, row, "band", f'has no times; give them in a column "hours" {advice}')


def _is_unclear_day(column: Column, row: int) -> bool:
    """It may be a band, or the period that the price is for."""
    return Words("day tag").are(column.cells[row]) and not tells_period(column, column.cells[row])


def _only_times(column: Column) -> Column:
    """Without the units and periods of the prices, which could pass for times."""
    return replace(
        column, cells=["" if PER_POWER.search(it) or tells_period(column, it) else it for it in column.cells]
    )


def _price_column(table: Table) -> Column:
    headed = [it for it in table.columns if PER_POWER.search(it.header)]
    priced = next((it for it in table.columns if any(map(names_peak_charge, it.cells))), None)
    return priced or (headed[0] if len(headed) == 1 else find_price_column(table))


def _slots_of_bands(table: Table, timeline: Timeline, settings: ImportSettings) -> list[Flags] | None:
    read = read_other_bands(table, "price", _price_column, lambda *_: [Decimal(0)] * len(table.lines), settings)
    if read is None:
        return None
    calendar = timeline.clock(table, read.zone)
    return touched_slots(read.bands, calendar, calendar.zone, table.label)


def _slots_of_dates(table: Table, timeline: Timeline, settings: ImportSettings) -> list[Flags]:
    """Rows with a start and an end, as for downtime. One with neither holds throughout."""
    roles = Roles(table, (*PRICE_ROLES, *span_roles("from", "to")))
    roles.take("label", [it for it in roles.rest if (_CHARGE.words | words.NAME).are(it.header)])
    find_span(roles, "from", "to")
    if not (edges := roles.all("from") + roles.all("to") + roles.all("date")):
        raise InputError(f"{table.place(0)}: its times are no bands; write them like Mon-Fri 17:00-20:00")
    roles.refuse(UNREAD_TIMES)
    roles.take("label", [it for it in roles.rest if not any(map(is_number, it.cells))][:1])
    roles.close()
    slots = np.ones((len(table.lines), timeline.slots), bool)
    dated = [row for row in range(len(table.lines)) if any(column.cells[row] for column in edges)]
    roles.keep(dated)
    for row, (first, end) in zip(dated, read_spans(roles, timeline, settings), strict=True):
        slots[row, :first] = slots[row, max(end, 0) :] = False
    roles.faults.check()
    return list(slots)
