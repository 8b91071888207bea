"""Which column of a price table holds the prices, and in what unit."""

import re
from dataclasses import replace
from decimal import Decimal

from ...model.errors import InputError, log
from ...model.words.phrases import listing, shown
from ..cells import words
from ..cells.measures import has_other_kind
from ..cells.money import PriceUnit, currency_in, find_unit, is_unit_text, names_money, parse_unit, units_within
from ..cells.numbers import BadCell, is_missing, parse_number
from ..settings import ImportSettings
from ..tables.layout import sample
from ..tables.table import Column, Table, holds_numbers


def find_price_column(table: Table) -> Column:
    """`table` is without its time columns. One with no word or unit of a price must be the only column of amounts."""
    numeric = [column for column in table.columns if holds_numbers(sample(column.cells))]
    priced = [column for column in numeric if _is_headed_price(column) or names_money(sample(column.cells)[0])]
    amounts = [column for column in numeric if column in priced or not is_label(column)]
    found = [column for column in amounts if column in priced or not _is_other_thing(column)]
    if len(found) == 1 and (priced or len(amounts) == 1):
        return found[0]
    if len(table.columns) == len(numeric) == 1 and not _is_other_thing(numeric[0]):
        return numeric[0]
    flag = f"--column {table.scope}price=HEADER" if table.scope else "--price-column"
    if found or (numeric and not any(map(_is_headed_price, table.columns))):
        doubt = "several columns could be the prices" if len(found) > 1 else "no column is plainly the prices"
        names = table.choices(found if len(found) > 1 and priced else numeric)
        raise InputError(f"{table.label}: {doubt}; pick one with {flag}: {names}{table.or_adding('price', found, [])}")
    # A column headed as the price gives the better message, about its first faulty cell.
    if len(headed := [column for column in table.columns if _is_headed_price(column)]) == 1:
        return headed[0]
    if len(table.columns) == 1 and not numeric:
        return table.columns[0]
    names = f"; name it with {flag}: {listing(column.name for column in table.columns)}"
    raise InputError(f"{table.label}: no column of prices found{names if table.columns else ''}")


def _is_other_thing(column: Column) -> bool:
    return words.NOT_PRICE.within(_without_zone(column.header)) or has_other_kind(column.header)


def _without_zone(header: str) -> str:
    """NO1 is a bidding zone, and no number."""
    return re.sub(r"\bNO ?[1-5]\b", "", header)


def is_label(column: Column) -> bool:
    """Whole numbers that count the rows, the hours or the periods, or that identify a series."""
    header = column.header
    if set(column.cells[:-1]) == {header}:
        # A tag that starts every line.
        return True
    is_headed = any(
        some.within(_without_zone(header)) for some in (words.HOUR, words.PERIOD, words.CODE, words.IDENTIFIER)
    )
    return (column.position == 1 and column.counts_rows) or (
        is_headed and all(map(str.isdecimal, sample(column.cells)))
    )


def _is_headed_price(column: Column) -> bool:
    header = column.header
    return (
        names_money(header)
        or words.PER_ENERGY.within(header)
        or (words.PRICE.within(header) and not words.CODE.within(header))
    )


def read_price_cells(table: Table, column: Column, settings: ImportSettings) -> tuple[list[Decimal | None], set[str]]:
    """Each row's price, or None where it has none, and the units written beside them."""
    mark = table.decimal_mark(column, settings)
    units: set[str] = set()

    def read(cell: str, _: int) -> Decimal | None:
        value, unit = (None, "") if is_missing(cell) else parse_number(cell, mark)
        if unit and unit not in units:
            if not is_unit_text(unit):
                raise BadCell("is not a number")
            if units and words.folded(unit) not in map(words.folded, units):
                raise BadCell(f"is in another unit than the {shown(min(units))} above it")
            units.add(unit)
        return value

    # A price that is not yet there may be a failed look-up.
    prices = table.read(replace(column, cells=["" if it == "#N/A" else it for it in column.cells]), "price", read)
    if not any(price is not None for price in prices):
        raise InputError(f"{table.label}: {shown(column.name)} holds no prices")
    return prices, units


def find_price_unit(table: Table, column: Column, beside: set[str], settings: ImportSettings) -> PriceUnit | None:
    """From the cells, the header, a column of units or currencies, and at last the title."""
    given = parse_unit(settings.unit) if settings.unit else None
    texts = [column.header, *sorted(beside)]
    described = [cell for it in filter(describes_unit, table.columns) for cell in set(it.cells) if is_unit_text(cell)]
    noted = [unit for note in table.notes for unit in units_within(note)]
    noted += [value for key, _, value in (note.partition(" ") for note in table.notes) if _describes(key, value)]
    named = None
    try:
        for more in [], described, noted:
            texts += more
            if (named := find_unit(texts)) and named.currency:
                break
    except InputError as error:
        if not given:
            raise InputError(f"{table.label}: {error}; give --unit, or pick rows with --where") from None
    if given and named and named.currency == "cents" != given.currency:
        # Saying whose cents they are contradicts nothing.
        named = replace(named, currency=given.currency, per_kwh=named.per_kwh / 100)
    if given and named and named.currency and (named.per_kwh, named.currency) != (given.per_kwh, given.currency):
        log.warning("%s: says %s, but its prices are read as %s, unconverted", table.label, named.label, given.label)
    elif given and (currency := currency_in(column.header)) not in (None, given.currency):
        log.warning("%s: says %s, but its prices are read as %s, unconverted", table.label, currency, given.label)
    return given or named


def describes_unit(column: Column) -> bool:
    return words.UNIT.within(column.header) or words.CURRENCY.within(column.header)


def _describes(key: str, value: str) -> bool:
    return (words.UNIT.within(key) or words.CURRENCY.within(key)) and is_unit_text(value)
