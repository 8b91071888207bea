"""Columns and flags of money, in the unit of an instance's late costs."""

from fractions import Fraction
from typing import NamedTuple

from ...model.errors import InputError
from ...model.instance import Instance
from ...model.words.phrases import shown
from ..cells.measures import time_unit
from ..cells.money import currency_in, is_currency, rounded_cost
from ..cells.numbers import BadCell, is_missing, parse_number, parse_typed
from ..cells.zones import HOUR
from ..settings import ImportSettings
from ..tables.in_memory import typed
from ..tables.table import Column, Table


class Costs(NamedTuple):
    """Reads them for the prices that have this `cost_factor`, `currency` and length of a slot."""

    cost_factor: Fraction
    currency: str | None
    slot_minutes: int | None
    settings: ImportSettings

    def once(self, table: Table, column: Column, what: str) -> list[float | None]:
        return self._read(table, column, what, is_for_time=False)

    def for_a_slot(self, table: Table, column: Column, what: str, is_hourly: bool = False) -> list[float | None]:
        """Each must say for how long it is, unless it `is_hourly` by default."""
        return self._read(table, column, what, is_for_time=True, usual=Fraction(HOUR) if is_hourly else None)

    def _read(
        self, table: Table, column: Column, what: str, is_for_time: bool, usual: Fraction | None = None
    ) -> list[float | None]:
        mark, currency = table.decimal_mark(column, self.settings), self.currency

        def read(cell: str, _: int) -> float | None:
            if is_missing(cell):
                return None
            value, unit = parse_number(cell, mark)
            seconds = next((it for text in (unit, column.header) if (it := time_unit(text, False)) is not None), usual)
            if value < 0:
                raise BadCell("is negative")
            if "%" in column.header:
                raise BadCell("is a percentage; give an amount of money")
            if (own := currency_in(unit) or currency_in(column.header)) and not is_currency(own, currency):
                raise _other_currency(own, currency)
            if seconds and not is_for_time:
                raise BadCell("is for a time, but it is paid once; give the whole amount")
            share = self._share_of_a_slot(seconds, what) if is_for_time else 1
            return rounded_cost(Fraction(value) * share / self.cost_factor)

        return table.read(column, what, read)

    def _share_of_a_slot(self, seconds: Fraction | None, what: str) -> Fraction:
        if self.slot_minutes and seconds is None:
            raise BadCell(f'could be for an hour or a day; head the column as in "{what} (EUR/h)"')
        if seconds and not self.slot_minutes:
            raise BadCell("is for a time, but the prices have no slot length; give --slot-minutes")
        return 60 * self.slot_minutes / seconds if seconds and self.slot_minutes else Fraction(1)


def _other_currency(own: str, of_prices: str | None) -> BadCell:
    cure = f'; if those are cents of {own}, give --unit "{own} cents/kWh"' if of_prices == "cents" else ""
    return BadCell(f"is in {own}, and the prices are in {of_prices or 'no currency'}{cure}")


def typed_cost(flag: str, instance: Instance, settings: ImportSettings) -> float | None:
    """The amount of money that the flag gives, if any."""
    if (given := settings.of_flag(flag)) is None:
        return None
    text = typed(given)
    try:
        value, currency = parse_typed(text, settings.decimal)
        if value < 0:
            raise BadCell("is negative")
        if currency and not is_currency(currency, instance.currency):
            raise _other_currency(currency, instance.currency)
    except BadCell as problem:
        raise InputError(f"--{flag} {shown(text)} {problem}") from None
    return rounded_cost(Fraction(value) / Fraction(str(instance.cost_factor)))
