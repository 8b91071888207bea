"""Numbers and short descriptions, the same in the terminal and in pictures."""

import math
import re
from collections.abc import Callable, Iterable
from decimal import ROUND_HALF_UP, Decimal

from ..model.costs.decimals import EXACT
from ..model.fields.scalars import Amount
from ..model.instance import Instance
from .text import printable

# What a hundredth of each currency is called.
_CENTS = {"EUR": "ct", "USD": "ct", "CAD": "ct", "AUD": "ct", "NZD": "ct", "GBP": "p", "CHF": "Rp.", "PLN": "gr"}
_CENTS |= {"SEK": "öre", "NOK": "øre", "DKK": "øre"}


def half_up(amount: Amount | Decimal, places: int) -> Decimal:
    """The decimal that a record shows, rounded as on a bill."""
    return Decimal(str(amount)).quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP, EXACT)


def money_format(amounts: Iterable[Amount]) -> Callable[[float], str]:
    """Whole amounts stay whole. Others get two decimals, or as many as tell them all apart."""
    distinct = set(amounts)
    largest = max(map(abs, distinct), default=0)
    if largest and not 1e-9 < largest < 1e18:
        return lambda amount: f"{amount:z.9g}"
    places = 0
    if any(amount != int(amount) for amount in distinct):
        # Three digits of the largest, at least.
        places = max(2, 2 - math.floor(math.log10(largest)))
        places = next(
            (more for more in range(places, places + 4) if len({round(it, more) for it in distinct}) == len(distinct)),
            places + 4,
        )
    return lambda amount: f"{half_up(amount, places):z,f}"


def rounded(value: float) -> str:
    """As a person would give an amount of energy or of time: to three digits, or to the unit."""
    places = min(max(2 - math.floor(math.log10(abs(value))), 0), 9) if value else 0
    text = f"{value:z,.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


class Money:
    """The amounts of one instance. They all have the same decimals, so that every view shows one figure alike."""

    def __init__(self, instance: Instance) -> None:
        self._currency = printable(instance.currency or "")
        self.places = 0
        if self._currency or instance.scaled.true_units.unit.denominator > 1:
            # Three digits of the dearest plan, at least.
            self.places = max(2, 2 - math.floor(math.log10(instance.dearest or 1)))

    def shown(self, amount: Amount | Decimal) -> Decimal:
        """A bound may have a fraction where no cost has."""
        return half_up(amount, self.places or (0 if amount == int(amount) else 2))

    def bare(self, amount: Amount | Decimal) -> str:
        if abs(float(amount)) >= 1e18 or self.places > 12:
            return f"{float(amount):z.9g}"
        return f"{self.shown(amount):z,f}"

    def __call__(self, amount: Amount | Decimal) -> str:
        return f"{self.bare(amount)} {self._currency}".rstrip()


def with_currency(title: str, instance: Instance | None) -> str:
    return f"{title} ({printable(instance.currency)})" if instance and instance.currency else title


def price_unit(instance: Instance) -> str | None:
    """The unit that the cost factor stands for, if rates are in kW, as they are in a plant's instance."""
    if instance.currency and instance.slot_minutes:
        currency = printable(instance.currency)
        cents = f"{_CENTS[currency]}/kWh" if currency in _CENTS else f"{currency}/100 kWh"
        for unit, per_kwh in (f"{currency}/MWh", 0.001), (cents, 0.01), (f"{currency}/kWh", 1):
            if math.isclose(instance.cost_factor, per_kwh * instance.slot_minutes / 60):
                return unit
    return None


def is_made_up(name: str) -> bool:
    """A name that was made from the instance's numbers tells a reader nothing."""
    return re.fullmatch("i-[0-9a-f]{12}", name) is not None


def titled(subject: str, name: str | None) -> str:
    return f"{subject} (instance {name})" if name and not is_made_up(name) else subject


def percent(share: float | None, places: int = 1) -> str:
    return "-" if share is None else f"{share:z.{places}%}"


def run_name(algorithm: str | None, seed: int | None) -> str:
    return (algorithm or "unknown") + ("" if seed is None else f" (seed {seed})")


def round_numbers(low: float, high: float, most: int, least_step: float = 0) -> list[float]:
    """About `most` at most from `low` to `high`, in steps of 1, 2 or 5 times a power of ten."""
    least = max((high - low) / max(most, 1), least_step) or abs(high) or 1
    power = 10.0 ** math.floor(math.log10(least))
    step = next(factor * power for factor in (1, 2, 5, 10, 20) if factor * power >= least)
    return [count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


def price_text(price: float) -> str:
    return f"{price:z.5g}"


def resource_title(instance: Instance, index: int) -> str:
    name: str | None = instance.entry("resources", index).name
    return name or f"resource {index}"
