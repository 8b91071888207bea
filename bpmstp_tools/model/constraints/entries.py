"""Checks of entries that any constraint can use, and entries as JSON."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from ..errors import InputError
from ..fields.lists import listed
from ..fields.scalars import LARGEST_NUMBER, Amount, number, whole
from ..fields.spans import Span
from ..words.phrases import shown

Checked = TypeVar("Checked")


def optional(check: Callable[[Any, str], Checked], value: Any, field: str) -> Checked | None:
    return None if value is None else check(value, field)


def not_negative(value: Any, field: str) -> Amount:
    amount = number(value, field, LARGEST_NUMBER)
    if amount < 0:
        raise InputError.at(field, f"is {amount}; it cannot be negative")
    return amount


def flag(value: Any, field: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError.at(field, f"is {shown(value)}, not true or false")
    return bool(value)


def checked_spans(value: Any, field: str) -> tuple[Span, ...]:
    spans = []
    for index, span in enumerate(listed(value, field)):
        if not hasattr(span, "__len__") or len(listed(span, f"{field}[{index}]")) != 2:
            raise InputError.at(f"{field}[{index}]", f"is {shown(span)}, not a span [first, end]")
        first = whole(span[0], f"{field}[{index}][0]")
        spans.append((first, whole(span[1], f"{field}[{index}][1]", least=first)))
    return tuple(spans)


def members(value: Any, field: str, keys: Sequence[str], required: int, allows_others: bool = False) -> list[Any]:
    """An object's values for `keys`. A key that is not among them may be a misspelt constraint, so it is refused."""
    given = _given_members(value) if _is_named_tuple(value) else value
    if not isinstance(given, Mapping):
        raise InputError.at(field, f"is {shown(value)}, not an object with the keys {', '.join(keys)}")
    for key in () if allows_others else given.keys() - set(keys):
        raise InputError.at(field, f"has the key {shown(key)}; its keys are {', '.join(keys)}")
    for key in keys[:required]:
        if given.get(key) is None:
            raise InputError.at(f"{field}.{key}", "is missing")
    return [given.get(key) for key in keys]


def as_json(value: Any) -> Any:
    """A checked key or entry, as a record holds it."""
    if not isinstance(value, tuple):
        return value
    if hasattr(value, "_asdict"):
        return {key: as_json(item) for key, item in _given_members(value).items()}
    return [as_json(item) for item in value]


def _given_members(value: Any) -> dict[str, Any]:
    return {key: item for key, item in value._asdict().items() if item is not None}


def _is_named_tuple(value: object) -> bool:
    return isinstance(value, tuple) and hasattr(value, "_asdict")
