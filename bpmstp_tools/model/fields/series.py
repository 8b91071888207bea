"""A series: one number, or a list whose last entry holds from there on."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from ..errors import InputError
from .limits import MAX_SLOTS, check_count
from .lists import listed
from .scalars import Amount

Entry = TypeVar("Entry", bound=Amount | None)
Series = Amount | tuple[Amount, ...]


def checked_series(value: Any, field: str, check: Callable[[Any, str], Entry]) -> Entry | tuple[Entry, ...]:
    is_list = isinstance(value, Sequence) and not isinstance(value, str | bytes)
    if not is_list and not getattr(value, "ndim", 0):
        return check(value, field)
    entries = listed(value, field)
    if not len(entries):
        raise InputError.at(field, "is empty; it needs a number, or a list of at least one")
    check_count(len(entries), MAX_SLOTS, f"entries in {field}")
    return tuple(check(entry, f"{field}[{index}]") for index, entry in enumerate(entries))


def entries_of(series: Entry | tuple[Entry, ...]) -> tuple[Entry, ...]:
    return series if isinstance(series, tuple) else (series,)


def spread(series: Entry | tuple[Entry, ...], length: int) -> tuple[Entry, ...]:
    """The first `length` values of the series."""
    entries = entries_of(series)
    return entries[:length] + entries[-1:] * (length - len(entries))


def highest(several: Sequence[Series]) -> Series:
    """The series that has the largest of their values at each place."""
    length = max(len(entries_of(one)) for one in several)
    values = tuple(map(max, zip(*(spread(one, length) for one in several), strict=True)))
    return values if length > 1 else values[0]


def shortest(values: Sequence[Any]) -> Any:
    """The shortest series that spreads to these values. Whole numbers become ints."""
    end = len(values)
    while end > 1 and values[end - 1] == values[end - 2]:
        end -= 1
    entries = tuple(int(value) if value is not None and value == int(value) else value for value in values[:end])
    return entries[0] if end == 1 else entries


def pieces(series: Entry | tuple[Entry, ...], length: int) -> list[tuple[int, Entry]]:
    """The first `length` values of the series, as the end and the value of each run of equal ones."""
    entries = entries_of(series)[:length]
    changes = [(end, entries[end - 1]) for end in range(1, len(entries)) if entries[end] != entries[end - 1]]
    return [*changes, (length, entries[-1])]
