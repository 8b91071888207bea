"""Charges on the peak: an amount for each kW, bands of them, or the rows of that kind in a tariff."""

import math
import re
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ...model.constraints.meter import PeakCharge
from ...model.errors import InputError, log
from ...model.fields.spans import spans_of
from ...model.words.phrases import shown
from ..cells.money import find_unit, names_money, rounded_cost
from ..cells.numbers import BadCell, is_missing, is_number, parse_number, parse_typed
from ..cells.stamps import parse_span
from ..cells.weekly_text import is_hours
from ..cells.words import Words
from ..cells.zones import DAY
from ..prices.additions import tax_factor
from ..prices.band_table import MOST_BANDS, read_other_bands
from ..prices.bands import touched_slots
from ..prices.other_prices import unit_ratio
from ..prices.price_column import find_price_column
from ..prices.tariff import Tariff
from ..settings import ImportSettings
from ..shop.timeline import Timeline
from ..tables.in_memory import typed
from ..tables.table import Column, Table
from .power_column import typed_power

_PER_POWER = re.compile(r"(?:/|\b(?:per|pro|je|par|por)\b) ?\(?(kva|kw|mw)(?![ -]?h)(?:a|(?![a-z]))", re.IGNORECASE)
_DEMAND = Words("demand_charge* demand_rate demand_price peak_charge* *leistungspreis* leistungsentgelt effekt?vgift")
_DAILY = Words("d day daily tag jour dia giorno dag")
_PERIOD = _DAILY | Words("/ per pro je a year yr annum annual* month* mo jahr* monat* an mois")
_EXAMPLE = '"119 EUR/kW"'


def names_peak_charge(text: str) -> bool:
    return bool(_PER_POWER.search(text)) and any(map(str.isdigit, text[:9]))


def without_peak_charges(table: Table) -> tuple[Table, list[Table]]:
    """A tariff's prices for energy, and a table for its columns or its rows of prices for the peak."""
    if len(table.lines) > MOST_BANDS:
        return table, []
    numeric = [column for column in table.columns if any(is_number(_amount_in(cell)) for cell in column.cells)]
    own = [column for column in numeric if _PER_POWER.search(column.header) and not find_unit([column.header])]
    if own and len(own) < len(numeric):
        energy = table.without(own)
        price = energy.chosen("price") or find_price_column(
            replace(energy, columns=[it for it in numeric if it not in own])
        )
        times = energy.without([price])
        parts = [replace(times, columns=[*times.columns, column], given={column.position: "price"}) for column in own]
        return energy.keep(row for row, cell in enumerate(price.cells) if not is_missing(cell)), parts
    rows = {row for row in range(len(table.lines)) if _is_peak_row([column.cells[row] for column in table.columns])}
    if not rows or len(rows) == len(table.lines):
        return table, []
    return table.keep(row for row in range(len(table.lines)) if row not in rows), [table.keep(sorted(rows))]


def _is_peak_row(cells: list[str]) -> bool:
    """A demand charge of so much money a month is a standing charge."""
    has_money = any(names_money(cell) and is_number(cell) for cell in cells)
    return any(map(_PER_POWER.search, cells)) or (any(map(_DEMAND.within, cells)) and not has_money)


def _amount_in(cell: str) -> str:
    return cell[: per.start()].strip() if (per := _PER_POWER.search(cell)) else cell


def read_peak_charges(
    given: str | Table | None, of_tariffs: list[Table], tariff: Tariff, timeline: Timeline, settings: ImportSettings
) -> list[PeakCharge]:
    """`given` is that of --peak-charge. A tax applies only to the rows of tariffs."""
    prices = _Prices(tariff, timeline, settings)
    if given is not None and of_tariffs:
        log.warning("%s: its charge on the peak is not used, as --peak-charge is given", of_tariffs[0].place(0))
    if given is None:
        found = [
            (price * tax_factor(settings), slots) for table in of_tariffs for price, slots in prices.of_table(table)
        ]
    else:
        found = [(prices.of_flag(given), None)] if isinstance(given, str) else prices.of_table(given.without_total())
    if not found:
        if settings.peak_so_far is not None:
            log.warning("--peak-so-far is not used, as there is no charge on the peak; give --peak-charge")
        return []
    if settings.peak_so_far is None:
        log.warning("the whole peak is charged, from 0 kW; give the peak that is already paid for with --peak-so-far")
    paid = None if settings.peak_so_far is None else typed_power(typed(settings.peak_so_far), "peak-so-far", settings)
    return [
        PeakCharge(rounded_cost(price), paid, None if slots is None or slots.all() else tuple(spans_of(slots)))
        for price, slots in found
    ]


class _Prices:
    """Reads prices for each kW, into the instance's unit: that of a rate times a price for one slot."""

    def __init__(self, tariff: Tariff, timeline: Timeline, settings: ImportSettings) -> None:
        self._tariff, self._timeline, self._settings = tariff, timeline, settings

    def of_flag(self, text: str) -> Decimal:
        where = f"--peak-charge {shown(text)}"
        try:
            value, unit = parse_typed(_amount_in(text), self._settings.decimal)
            if unit and not _PER_POWER.search(text):
                raise BadCell(f"is not a price for each kW, such as {_EXAMPLE}")
            return self._converted(value, text, where)
        except BadCell as problem:
            raise InputError(f"{where} {problem}") from None

    def of_table(self, table: Table) -> list[tuple[Decimal, NDArray[np.bool_] | None]]:
        """Each price with its slots. Bands of one price that do not overlap are one charge."""
        column = table.chosen("price") or _price_column(table)
        prices = self._read(table, column)
        bare = [
            replace(it, cells=[_times_in(cell) for cell in it.cells]) if it is not column else it
            for it in table.columns
        ]
        bare_table = replace(table, columns=bare, given=table.given | {column.position: "price"})
        read = read_other_bands(bare_table, "price", _price_column, lambda *_: prices, self._settings)
        if read is None:
            if any(parse_span(cell) or is_hours(cell) for it in bare if it is not column for cell in it.cells if cell):
                raise InputError(f"{table.place(0)}: its times are no bands; write them like Mon-Fri 17:00-20:00")
            return [(price, None) for price in prices if price]
        calendar = self._timeline.clock(table, read.zone)
        found: list[tuple[Decimal, NDArray[np.bool_]]] = []
        for band, slots in zip(
            read.bands, touched_slots(read.bands, calendar, calendar.zone, table.label), strict=True
        ):
            twin = next((other for price, other in found if price == band.price and not (other & slots).any()), None)
            if twin is not None:
                twin |= slots
            elif band.price and slots.any():
                found.append((band.price, slots))
        return list(found)

    def _read(self, table: Table, column: Column) -> list[Decimal | None]:
        amounts = replace(column, cells=list(map(_amount_in, column.cells)))
        mark = table.decimal_mark(amounts, self._settings)

        def read(cell: str, row: int) -> Decimal | None:
            if is_missing(cell):
                return None
            beside = [other.cells[row] for other in table.columns if other is not column]
            if not (unit := next(filter(_PER_POWER.search, (cell, *beside, column.header, *table.notes)), "")):
                raise BadCell(f"has no unit for each kW; write it like {_EXAMPLE}")
            value, money = parse_number(amounts.cells[row], mark)
            periods = " ".join(filter(_is_period, beside))
            return self._converted(value, f"{money} {unit} {periods}", table.place(row))

        return table.read(column, "peak charge", read)

    def _converted(self, value: Decimal, text: str, where: str) -> Decimal:
        """`text` has the unit. With none, it is the currency of the prices for each kW."""
        if value < 0:
            raise BadCell("is negative")
        wanted, per = self._tariff.unit, _PER_POWER.search(text)
        hours = Fraction(self._tariff.slot_minutes or 60, 60) if wanted else Fraction(1)
        energy = "MWh" if per and per[1].lower() == "mw" else "kWh"
        own = find_unit([f"{text[: per.start()]}/{energy}"]) if per else None
        ratio = unit_ratio(own and replace(own, label=own.label[:-1]), wanted, where) if own else Fraction(1)
        if wanted and not own:
            ratio /= wanted.per_kwh
        if per and per[1].lower() == "kva":
            log.warning("%s: a kVA is counted as a kW", where)
        if _DAILY.within(text[text.rfind("(", 0, per.start()) + 1 :] if per else ""):
            calendar = self._timeline.slot_calendar
            ratio *= math.ceil((calendar.wall(calendar.slots) - calendar.wall(0)) / DAY)
        ratio /= hours
        return value * ratio.numerator / ratio.denominator


def _is_period(cell: str) -> bool:
    """As "per day" is. "Day" alone names a band."""
    return len(words := re.findall(r"/|\w+", cell)) == 2 and all(map(_PERIOD.are, words))


def _times_in(cell: str) -> str:
    return "" if _PER_POWER.search(cell) or _is_period(cell) or Words("monthly annual* yearly").are(cell) else cell


def _price_column(table: Table) -> Column:
    for column in table.columns:
        if any(map(names_peak_charge, column.cells)):
            return column
    return find_price_column(table)
