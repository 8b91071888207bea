"""What a plant pays on top of a market's prices: fees and levies, flat or in bands, and a factor for tax."""

import os
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from zoneinfo import ZoneInfo

from ...model.errors import InputError
from ...model.fields.scalars import number
from ...model.words.phrases import shown
from ..cells.money import PriceUnit, is_currency, parse_unit
from ..cells.numbers import BadCell, is_number, parse_number
from ..settings import ImportSettings
from ..tables.source import FilePath
from .tariff import Tariff

# These name no one currency, and go with any.
_VAGUE = {None, "cents"}


def with_additions(
    tariff: Tariff, settings: ImportSettings, read: Callable[[FilePath, ImportSettings], Tariff]
) -> Tariff:
    """The sum of the prices and the additions, times the factor, in the unit of the prices."""
    factor = 1 if settings.price_factor is None else number(settings.price_factor, "--price-factor", 1e6)
    if factor <= 0:
        raise InputError(f"--price-factor is {factor}; it must be above 0, as 1.19 is for a tax of 19 %")
    if not settings.add_prices and factor == 1:
        return tariff
    totals = [Decimal(repr(price)) for price in tariff.prices]
    for addition in settings.add_prices:
        if isinstance(addition, int | float) or (isinstance(addition, str) and _is_amount(addition)):
            amounts, unit = _flat(str(addition), settings)
            amounts *= len(totals)
        else:
            amounts, unit = _of_file(addition, tariff, settings, read)
        ratio = _ratio(unit, tariff.unit, addition)
        totals = [
            total + amount * ratio.numerator / ratio.denominator for total, amount in zip(totals, amounts, strict=True)
        ]
    return replace(tariff, prices=[float(total * Decimal(repr(factor))) for total in totals])


def _is_amount(text: str) -> bool:
    return is_number(text) and not os.path.exists(text) and not os.path.splitext(text)[1][1:].isalpha()


def _flat(text: str, settings: ImportSettings) -> tuple[list[Decimal], PriceUnit | None]:
    try:
        value, unit = parse_number(text, "," if settings.decimal == "comma" or "." not in text else ".")
        return [value], parse_unit(unit) if unit else None
    except (BadCell, InputError):
        raise InputError(f'--add-price {shown(text)} is no file, nor an amount such as 35 or "3.5 ct/kWh"') from None


def _of_file(
    path: FilePath, tariff: Tariff, settings: ImportSettings, read: Callable[[FilePath, ImportSettings], Tariff]
) -> tuple[list[Decimal], PriceUnit | None]:
    if tariff.start is None or tariff.end is None:
        raise InputError(f"--add-price {shown(path)} needs prices with dates; give their first day with --from")
    zone = tariff.start.tzinfo
    over_the_same_slots = ImportSettings(
        begin=tariff.start.isoformat(),
        end=tariff.end.isoformat(),
        timezone=zone.key if isinstance(zone, ZoneInfo) else None,
        slot_minutes=tariff.slot_minutes,
        day_first=settings.day_first,
        decimal=settings.decimal,
        encoding=settings.encoding,
    )
    try:
        added = read(path, over_the_same_slots)
    except InputError as error:
        # The flags that such an error names are those of the market's prices.
        raise InputError(str(error).replace("give one, as in --unit", "put one in its header, such as")) from None
    if added.start != tariff.start or len(added.prices) != len(tariff.prices):
        period = f"{tariff.start:%Y-%m-%d %H:%M} to {tariff.end:%Y-%m-%d %H:%M}"
        raise InputError(f"--add-price {shown(path)} does not cover all of the prices, from {period}")
    return [Decimal(repr(price)) for price in added.prices], added.unit


def _ratio(own: PriceUnit | None, wanted: PriceUnit | None, addition: object) -> Fraction:
    if own is None:
        return Fraction(1)
    if wanted is None:
        raise InputError(f"--add-price {shown(addition)} is in {own.label}, but the prices have no unit; give --unit")
    if own.currency and not {own.currency, wanted.currency} & _VAGUE and not is_currency(own.currency, wanted.currency):
        raise InputError(
            f"--add-price {shown(addition)} is in {own.label}, and the prices in {wanted.label}; convert it"
        )
    in_cents = [Fraction(1, 100) if unit.currency == "cents" else 1 for unit in (own, wanted)]
    return own.per_kwh * in_cents[0] / (wanted.per_kwh * in_cents[1])
