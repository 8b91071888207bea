"""Adds up what the machines take of the power or of a resource. Every load and every peak is worked out here."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal, localcontext
from itertools import accumulate, repeat
from operator import add
from typing import NamedTuple, TypeVar

from ..fields.scalars import Amount
from .decimals import EXACT, as_decimal, as_number
from .stretch import Stretch

# Limits are judged on a record's decimals, and the bill on the integers of `Units`. Both add up exactly.
Exact = TypeVar("Exact", int, Decimal)


class Taking(NamedTuple):
    """A stretch takes `amount` of the power, or of a resource, from its first slot up to `end`."""

    stretch: Stretch
    end: int
    amount: Amount


class Level(NamedTuple):
    """The machines together take `amount` from slot `first` up to `end`."""

    first: int
    end: int
    amount: Amount


class Peak(NamedTuple):
    """The highest net load, and the first slot that has it."""

    load: Amount
    slot: int


def totals(takings: Iterable[Taking], base: Sequence[Exact], exact: Callable[[Amount], Exact]) -> list[Exact]:
    """For each slot of `base`, its entry plus all that is taken then. `exact` gives an amount in the unit of `base`."""
    with localcontext(EXACT):
        changes = _changes(takings, exact)
        taken = accumulate(map(changes.get, range(len(base)), repeat(0)))
        return list(map(add, base, taken))


def levels(takings: Iterable[Taking], slots: int) -> list[Level]:
    """What is taken, as the fewest levels that cover the slots. The work does not grow with the number of slots."""
    found = []
    first, taken = 0, Decimal(0)
    with localcontext(EXACT):
        changes = _changes(takings, as_decimal)
        for end in sorted({slot for slot, change in changes.items() if change} | {slots}):
            if end > first:
                found.append(Level(first, end, as_number(taken)))
            first = end
            taken += changes[end]
    return found


def _changes(takings: Iterable[Taking], exact: Callable[[Amount], Exact]) -> dict[int, Exact | int]:
    """By how much the total rises at each slot."""
    changes: dict[int, Exact | int] = defaultdict(int)
    for stretch, end, amount in takings:
        value = exact(amount)
        changes[stretch.first] += value
        changes[end] -= value
    return changes


def peak_of(loads: Sequence[Decimal], first: int = 0) -> Peak | None:
    """The peak from slot `first` on, or None if there is no such slot."""
    slot = max(range(first, len(loads)), key=loads.__getitem__, default=None)
    return None if slot is None else Peak(as_number(loads[slot]), slot)
