"""Amounts that add up as they are shown: rounded parts, shares of a whole, and their sums."""

from collections.abc import Sequence
from decimal import Decimal, localcontext

from ..model.costs.decimals import EXACT, as_decimal, as_number
from ..model.fields.scalars import Amount
from .wording import half_up

# A share is rounded to this many digits of the whole, unless the whole has more.
_SHARE_DIGITS = 6


def adding_up(parts: Sequence[Amount | Decimal], total: Amount, places: int) -> list[Decimal]:
    """The parts, rounded. Where they then miss the rounded total, those that were rounded furthest give way."""
    with localcontext(EXACT):
        shown = [half_up(part, places) for part in parts]
        missing = half_up(total, places) - sum(shown)
        step = Decimal(1).scaleb(-places).copy_sign(missing)
        errors = [(value - Decimal(str(part))) / step for value, part in zip(shown, parts, strict=True)]
        for index in sorted(range(len(parts)), key=errors.__getitem__)[: int(missing / step)]:
            shown[index] += step
    return shown


def shared_by(sizes: Sequence[Amount], total: Amount) -> list[Amount]:
    """A share of the total for each size. They add up to it, and are equal if every size is 0."""
    if len(sizes) == 1:
        return [total]
    with localcontext(EXACT):
        whole = as_decimal(total)
        weights = list(map(as_decimal, sizes)) if any(sizes) else [Decimal(1)] * len(sizes)
        each = whole / sum(weights)
        places = max(-int(whole.as_tuple().exponent), _SHARE_DIGITS - 1 - whole.adjusted())
        return list(map(as_number, adding_up([each * weight for weight in weights], total, places)))


def exact_sum(amounts: Sequence[Amount | None]) -> Amount | None:
    """In decimal, so that 0.1 and 0.2 make 0.3. None if any of them is unknown."""
    known = [as_decimal(amount) for amount in amounts if amount is not None]
    with localcontext(EXACT):
        return as_number(sum(known, Decimal(0))) if len(known) == len(amounts) else None
