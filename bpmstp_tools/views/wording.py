"""Numbers and short descriptions, the same in the terminal and in pictures."""

import math
import re
from collections.abc import Callable, Iterable

from ..model.fields.scalars import Amount
from ..model.instance import Instance


def money_format(amounts: Iterable[Amount], currency: str | None = None) -> Callable[[float], str]:
    """Whole amounts stay whole. Others get two decimals or, without a currency, as many as tell them all apart."""
    distinct = set(amounts)
    largest = max(map(abs, distinct), default=0)
    if largest and not 1e-9 < largest < 1e18:
        return lambda amount: f"{amount:z.9g}"
    places = 0
    if any(amount != int(amount) for amount in distinct):
        # Three digits of the largest, at least.
        places = max(2, 2 - math.floor(math.log10(largest)))
    if places and not currency:
        places = next(
            (more for more in range(places, places + 4) if len({round(it, more) for it in distinct}) == len(distinct)),
            places + 4,
        )
    return lambda amount: f"{amount:z,.{places}f}"


def rounded(value: float) -> str:
    """As a person would give an amount of energy or of time: to three digits, or to the unit."""
    places = min(max(2 - math.floor(math.log10(abs(value))), 0), 9) if value else 0
    text = f"{value:z,.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


def money(amount: Amount, instance: Instance) -> str:
    return f"{money_format([amount])(amount)} {instance.currency or ''}".rstrip()


def with_currency(title: str, instance: Instance | None) -> str:
    return f"{title} ({instance.currency})" if instance and instance.currency else title


def price_unit(instance: Instance) -> str | None:
    """The unit that the cost factor stands for, if rates are in kW, as they are in a plant's instance."""
    if instance.currency and instance.slot_minutes:
        for unit, per_kwh in ("{}/MWh", 0.001), ("0.01 {}/kWh", 0.01), ("{}/kWh", 1):
            if math.isclose(instance.cost_factor, per_kwh * instance.slot_minutes / 60):
                return unit.format(instance.currency)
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


def round_ticks(slots: int, most: int) -> list[tuple[float, str]]:
    """Slot numbers from 0, in steps of 1, 2 or 5 times a power of ten."""
    least = max(slots / max(most, 1), 1)
    power = 10 ** math.floor(math.log10(least))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)
    return [(slot, str(slot)) for slot in range(0, slots + 1, step)]
