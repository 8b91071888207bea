"""Checks of entries that any constraint can use, and entries as JSON."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..fields.scalars import LARGEST_NUMBER, Amount, number
from ..words.phrases import shown


def not_negative(value: Any, field: str) -> Amount:
    amount = number(value, field, LARGEST_NUMBER)
    if amount < 0:
        raise InputError(f"{field} is {amount}; it cannot be negative")
    return amount


def flag(value: Any, field: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{field} is {shown(value)}, not true or false")
    return bool(value)


def members(value: Any, field: str, keys: Sequence[str], required: int) -> list[Any]:
    """An object's values for `keys`. A key that is not among them may be a misspelt constraint, so it is refused."""
    given = value._asdict() if _is_named_tuple(value) else value
    if not isinstance(given, Mapping):
        raise InputError(f"{field} is {shown(value)}, not an object with the keys {', '.join(keys)}")
    for key in given.keys() - set(keys):
        raise InputError(f"{field} has the key {shown(key)}; its keys are {', '.join(keys)}")
    for key in keys[:required]:
        if given.get(key) is None:
            raise InputError(f"{field}.{key} is missing")
    return [given.get(key) for key in keys]


def as_json(value: Any) -> Any:
    """A checked key or entry, as a record holds it."""
    if not isinstance(value, tuple):
        return value
    if hasattr(value, "_asdict"):
        return {key: as_json(item) for key, item in value._asdict().items() if item is not None}
    return [as_json(item) for item in value]


def _is_named_tuple(value: object) -> bool:
    return isinstance(value, tuple) and hasattr(value, "_asdict")
