"""--carbon-price: money for each tonne, as a part of each slot's price."""

import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ...model.carbon import GRAMS_A_TONNE
from ...model.errors import InputError
from ...model.fields.series import Series, spread
from ...model.words.phrases import shown
from ..cells.carbon import GRAMS, without_gas
from ..cells.money import parse_unit
from ..cells.numbers import BadCell, parse_typed
from ..settings import ImportSettings
from ..tables.in_memory import typed
from .other_prices import unit_ratio
from .tariff import Tariff

# In money for each kWh. More digits would leave too few for costs to compare exactly.
_STEP = Fraction(1, 10**8)
_PER_MASS = re.compile(r"(.*?) ?(?:(?:/|\b(?:per|pro|par|je|a)\b) ?(?:metric )?(\w+))?")


class CarbonPrice(NamedTuple):
    """The money `for_a_tonne`, in the prices' currency, and what 1 g/kWh adds to a price in their unit.

    What is added is rounded to whole `step`s of that unit.
    """

    for_a_tonne: float
    for_a_gram: Fraction
    step: Fraction

    def added_to(self, prices: Sequence[float], grams: Series) -> list[float]:
        """The sums are worked out exactly, so they are short decimals."""
        amounts = (
            self.step * round(Fraction(repr(it)) * self.for_a_gram / self.step) for it in spread(grams, len(prices))
        )
        return [float(Fraction(repr(price)) + amount) for price, amount in zip(prices, amounts, strict=True)]


def read_carbon_price(tariff: Tariff, settings: ImportSettings) -> CarbonPrice | None:
    if settings.carbon_price is None:
        return None
    text = typed(settings.carbon_price)
    where = f"--carbon-price {shown(text)}"
    if settings.carbon is None:
        raise InputError(f'{where} needs the carbon of a kWh; give it too, as in --carbon "400 g/kWh"')
    if tariff.unit is None:
        raise InputError(f"{where} is money, but the prices have no unit; give --unit")
    parts = _PER_MASS.fullmatch(without_gas(" ".join(text.split())))
    assert parts
    try:
        value, money = parse_typed(parts[1], settings.decimal)
        if value < 0:
            raise BadCell("is negative")
        if (grams := GRAMS.get((parts[2] or "t").lower())) is None:
            raise BadCell('is not a price for each tonne, such as "100 EUR/t"')
        own = parse_unit(f"{money}/kWh")
    except BadCell as problem:
        raise InputError(f"{where} {problem}") from None
    except InputError:
        raise InputError(f'{where} names no known currency; write it like "100 EUR/t"') from None
    # At 1 g/kWh, the price of a gram is a price for each kWh.
    own = replace(own, label=f"{money}/{parts[2] or 't'}")
    for_a_gram = Fraction(value) / Fraction(grams) * unit_ratio(own, tariff.unit, where)
    per_kwh = tariff.unit.per_kwh
    return CarbonPrice(float(for_a_gram * per_kwh * GRAMS_A_TONNE), for_a_gram, _STEP / per_kwh)
