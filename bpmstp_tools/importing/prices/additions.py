"""What a plant pays on top of a market's prices: fees and levies, flat or in bands, and a factor for tax."""

from dataclasses import replace
from decimal import Decimal

from ...model.errors import InputError
from ...model.fields.scalars import number
from ..settings import ImportSettings
from ..tables.table import Table
from .fees import fee_parts
from .other_prices import prices_beside
from .tariff import Tariff


def with_additions(tariff: Tariff, fees: list[str | Table], settings: ImportSettings) -> Tariff:
    """The sum of the prices and the `fees`, times the factor, in the unit of the prices."""
    factor = tax_factor(settings)
    if not fees and factor == 1:
        return tariff
    totals = [Decimal(repr(price)) for price in tariff.prices]
    for fee in fees:
        for part in fee.read_once(fee_parts, settings.of_series(fee.name)) if isinstance(fee, Table) else [fee]:
            amounts = prices_beside(tariff, part, "add-price", settings)
            totals = [total + amount for total, amount in zip(totals, amounts, strict=True)]
    return replace(tariff, prices=[float(total * factor) for total in totals])


def tax_factor(settings: ImportSettings) -> Decimal:
    factor = 1 if settings.price_factor is None else number(settings.price_factor, "--price-factor", 1e6)
    if factor <= 0:
        raise InputError(f"--price-factor is {factor}; it must be above 0, as 1.19 is for a tax of 19 %")
    return Decimal(repr(factor))
