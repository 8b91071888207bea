"""Fees, selling prices and later prices, each an amount or a table, in the slots and the unit of the prices."""

import re
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from zoneinfo import ZoneInfo

from ...model.errors import InputError
from ...model.words.phrases import shown
from ..cells import words
from ..cells.money import PriceUnit, is_currency, parse_unit
from ..cells.numbers import BadCell, parse_typed
from ..cells.words import Words, folded
from ..faults import UncoveredError
from ..settings import ImportSettings
from ..tables.table import Table, quoted
from .fees import read_fees_table
from .tariff import Tariff

# These name no one currency, and go with any.
_VAGUE = {None, "cents"}
_NOT_MONEY = Words("co_2 gco kgco tco carbon emission* intensit* g kg lb lbs gram* gramm* %")


def prices_beside(
    tariff: Tariff, source: str | Table, flag: str, settings: ImportSettings, is_open_ended: bool = False
) -> list[Decimal]:
    """One for each slot of `tariff`. If it `is_open_ended`, a table gives as many as it has."""
    where = f"--{flag} {shown(source if isinstance(source, str) else source.label)}"
    if isinstance(source, str):
        try:
            value, text = parse_typed(source, settings.decimal or ("point" if "." in source else "comma"))
            amounts, unit = [value] * len(tariff.prices), parse_unit(text) if text else None
        except (BadCell, InputError):
            raise InputError(f'{where} is no file, nor an amount such as 35 or "3.5 ct/kWh"') from None
    else:
        own = _of_table(source, tariff, settings.of_series(source.name), where, is_open_ended)
        _refuse_other_quantity(own, tariff, where, source.name)
        amounts, unit = [Decimal(repr(price)) for price in own.prices], own.unit
    ratio = unit_ratio(unit, tariff.unit, where)
    return [amount * ratio.numerator / ratio.denominator for amount in amounts]


def _refuse_other_quantity(own: Tariff, tariff: Tariff, where: str, name: str) -> None:
    """Amounts in no currency go with prices in one only if nothing says that they are of something else."""
    if (own.unit and own.unit.currency) or not (tariff.unit and tariff.unit.currency):
        return
    before_unit = re.search(r"(\S+) (?:/|per|pro|par|je) [km]?wh", folded(own.column))
    is_other = before_unit and not (words.PRICE | words.FEE).within(own.column)
    if is_other or _NOT_MONEY.within(own.column):
        formula = f"{name}:price ({tariff.unit.label})=[{own.column}] * FACTOR"
        raise InputError(
            f"{where}: {shown(own.column)} is in no currency; if it is money, add --unit {name}:{tariff.unit.label}, "
            f"and if not, price it with --column {quoted(formula)}"
        )


def _of_table(table: Table, tariff: Tariff, settings: ImportSettings, where: str, is_open_ended: bool) -> Tariff:
    if tariff.start is None or tariff.end is None:
        raise InputError(f"{where} needs prices with dates; give their first day with --from")
    zone = tariff.start.tzinfo
    over_the_same_slots = replace(
        settings,
        begin=tariff.start.isoformat(),
        end=None if is_open_ended else tariff.end.isoformat(),
        timezone=settings.timezone or (zone.key if isinstance(zone, ZoneInfo) else None),
        slot_minutes=tariff.slot_minutes,
    )
    own = read_fees_table(table, over_the_same_slots)
    if own.start != tariff.start or (len(own.prices) != len(tariff.prices) and not is_open_ended):
        raise UncoveredError(
            f"{where} does not cover all of {tariff.start:%Y-%m-%d %H:%M} to {tariff.end:%Y-%m-%d %H:%M}"
        )
    return own


def unit_ratio(own: PriceUnit | None, wanted: PriceUnit | None, where: str) -> Fraction:
    """What turns a price in its `own` unit into one in the unit of the prices."""
    if own is None:
        return Fraction(1)
    if wanted is None:
        raise InputError(f"{where} is in {own.label}, but the prices have no unit; give --unit")
    if own.currency and not {own.currency, wanted.currency} & _VAGUE and not is_currency(own.currency, wanted.currency):
        raise InputError(f"{where} is in {own.label}, and the prices in {wanted.label}; convert it")
    in_cents = [Fraction(1, 100) if unit.currency == "cents" else 1 for unit in (own, wanted)]
    return own.per_kwh * in_cents[0] / (wanted.per_kwh * in_cents[1])
