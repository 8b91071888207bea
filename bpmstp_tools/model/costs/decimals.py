"""Amounts as the decimals that a record shows, so that they can be added with no rounding."""

from decimal import Context, Decimal

from ..fields.scalars import Amount

# Enough for a sum of the largest number and the smallest float.
EXACT = Context(prec=500)


def as_decimal(value: Amount) -> Decimal:
    return Decimal(repr(value))


def as_number(value: Decimal) -> Amount:
    return int(value) if value == value.to_integral_value() and value.adjusted() < 18 else float(value)
