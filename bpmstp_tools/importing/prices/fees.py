"""A table of prices beside the market's: a tariff or a series, or a list of fees that add up."""

from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

from ...model.errors import InputError, log
from ...model.words.phrases import and_more
from ..cells import words
from ..cells.money import is_unit_text
from ..cells.numbers import is_missing
from ..cells.stamps import parse_span, wall_text
from ..cells.weekly_text import is_hours, names_days
from ..cells.zones import DAY
from ..faults import UncoveredError
from ..settings import ImportSettings
from ..tables.layout import sample
from ..tables.table import Column, Table, holds_numbers
from .alternatives import is_condition, refuse_alternatives, refuse_thresholds
from .assembly import of_bands
from .band_table import ALWAYS, BandTable, footnotes, is_fixed_charge, notice_footnotes, rows_without_times
from .bands import Band
from .period import flag_wall
from .price_column import describes_unit, find_price_column, find_price_unit, read_price_cells
from .reading import read_tariff
from .tariff import Tariff
from .validity import expiry_advice, valid_days, with_validity

_BAND = words.Words("peak offpeak shoulder day night ht nt hochtarif niedertarif tag nacht winter summer sommer")


def fee_parts(table: Table, settings: ImportSettings) -> list[Table]:
    """A price sheet as tables that add up: its bands, and the list of those fees that hold at all times."""
    notice_footnotes(table, notes := footnotes(table))
    table = table.keep(range(len(table.lines) - len(notes)))
    rows = rows_without_times(table, settings)
    fees = table.keep(rows)
    fees = fees.without([it for it in fees.columns if all(is_missing(cell) or ALWAYS.are(cell) for cell in it.cells)])
    texts = [" ".join(cells) for cells in zip(*(it.cells for it in fees.columns), strict=True)]
    # A row such as "Night" is a band whose times are missing.
    has_band = any(_BAND.within(text) or names_days(text) for text in texts)
    if has_band or all(map((words.TOTAL | words.STATISTIC).within, texts)):
        return [table]
    log.warning(
        '%s: holds at all times, so it is added to every band%s; if it is a band, write "all other times"',
        *(table.place(rows[0]), and_more(rows)),
    )
    return [table.keep(row for row in range(len(table.lines)) if row not in rows), fees]


def read_fees_table(table: Table, settings: ImportSettings) -> Tariff:
    """`settings` give the period."""
    if not table.read_once(_is_list_of_fees, settings):
        return read_tariff(table, settings)
    dated, dates = with_validity(table, settings)
    listed = dated.without(dates)
    texts = _texts(listed)
    rows = range(len(table.lines))
    skipped = [row for row in rows if is_fixed_charge(listed, row) or (texts and words.TOTAL.begin(texts[0][row]))]
    for row in skipped:
        log.warning("%s: skipped as a total or a standing charge", table.place(row))
    kept = [row for row in rows if row not in skipped]
    if not kept:
        raise InputError(f"{table.label}: has no fee for a kWh or MWh; leave it out")
    days = valid_days(dated, dates, settings)
    return _added_up(listed.keep(kept), [days[row] for row in kept], expiry_advice(dated, dates), settings)


def _is_list_of_fees(table: Table, settings: ImportSettings) -> bool:
    """Its rows have names, and no times."""
    dated, dates = with_validity(table, settings)
    listed = dated.without(dates)
    refuse_thresholds(listed, listed.columns)
    return (bool(_texts(listed)) or len(table.lines) == 1) and not any(map(_tells_times, listed.columns))


def _texts(table: Table) -> list[list[str]]:
    return [column.cells for column in table.columns if any(column.cells) and not holds_numbers(sample(column.cells))]


def _tells_times(column: Column) -> bool:
    """A column such as "hours of use" holds conditions, and no times."""
    cells = [] if holds_numbers(sample(column.cells)) else column.cells[:99]
    if any(is_hours(cell) or parse_span(cell) or _BAND.within(cell) for cell in cells):
        return True
    return words.TIME.within(column.header) and not any(map(is_condition, cells))


def _added_up(table: Table, days: list[range | None], expiry: str, settings: ImportSettings) -> Tariff:
    """Each row counts on its `days`, or always. `expiry` is the advice for a day that none has."""
    column = table.chosen("price") or find_price_column(table)
    fees, beside = read_price_cells(table, column, settings)
    units = [cell for other in filter(describes_unit, table.columns) for cell in other.cells if "/" in cell]
    has_shares = any("%" in cell for other in table.columns for cell in other.cells)
    if None in fees or has_shares or not all(map(is_unit_text, units)):
        raise InputError(f"{table.label}: each fee needs an amount for a kWh or MWh; a tax goes to --price-factor")
    first = flag_wall(settings.begin, "--from", settings)[0] // DAY
    last = (flag_wall(settings.end, "--to", settings)[0] - 1) // DAY if settings.end else first
    changes = {day for own in days if own for day in (own.start, own.stop) if first < day <= last}
    bands = []
    for start, stop in pairwise([first, *sorted(changes), last + 1]):
        rows = [row for row, own in enumerate(days) if own is None or start in own]
        if not rows:
            raise UncoveredError(f"{table.label}: none of its fees is valid on {wall_text(start * DAY)[:10]}{expiry}")
        refuse_alternatives(table, rows, [column])
        bands.append(Band(sum(filter(None, (fees[row] for row in rows)), Decimal(0)), [], days=range(start, stop)))
    totals = " and then ".join(str(band.price) for band in bands)
    of_rows = "that are valid" if any(days) else "with no times"
    log.warning("%s: the fees %s add up to %s in every slot", table.label, of_rows, totals)
    read = BandTable(bands, find_price_unit(table, column, beside, settings), column.header, None, True)
    return replace(of_bands(read, table.label, settings), unit=read.unit, column=column.header)
