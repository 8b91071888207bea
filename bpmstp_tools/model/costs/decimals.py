"""Amounts as the decimals that a record shows, so that they can be added with no rounding."""

from collections.abc import Iterable
from decimal import Context, Decimal, localcontext

from ..fields.scalars import Amount

# Enough for a sum of the largest number and the smallest float.
EXACT = Context(prec=500)


def as_decimal(value: Amount) -> Decimal:
    return Decimal(repr(value))


def as_number(value: Decimal) -> Amount:
    return int(value) if value == value.to_integral_value() and value.adjusted() < 18 else float(value)


def decimal_sum(amounts: Iterable[Amount]) -> Amount:
    """In decimal, so that 0.1 and 0.2 make 0.3."""
    with localcontext(EXACT):
        return as_number(sum(map(as_decimal, amounts), Decimal(0)))


def difference(first: Amount, second: Amount) -> Amount:
    """In decimal, so that 0.3 less 0.1 is 0.2."""
    if isinstance(first - second, int):
        return first - second
    return float(EXACT.subtract(as_decimal(first), as_decimal(second)))


def without_noise(value: float, digits: int = 15) -> Amount:
    """A float that arithmetic has made, with only the digits that can be trusted."""
    return as_number(Decimal(f"{value:.{digits}g}"))
