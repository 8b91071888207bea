"""What orjson loses without a word: the first value of a repeated key, and the digits of an integer past 64 bits.

These searches parse the text again, slowly. The text must be valid JSON.
"""

import json
from collections import Counter
from typing import Any

from ..model.errors import InputError
from ..model.words.phrases import shown

# An integer of fewer digits always fits.
FEWEST_WIDE_DIGITS = 19
_KEPT_INTEGERS = range(-(2**63), 2**64)


def refuse_repeated_keys(text: str | bytes) -> None:
    """Raises InputError if an object, at any depth, has a key twice."""
    json.loads(text, object_pairs_hook=_refuse_repeats)


def _refuse_repeats(pairs: list[tuple[str, Any]]) -> None:
    if len(dict(pairs)) < len(pairs):
        key, _ = Counter(key for key, _ in pairs).most_common(1)[0]
        raise InputError(f"the key {shown(key)} is given more than once in one object; keep one")


def keys_with_wide_integers(text: str | bytes) -> list[str]:
    """The keys of an object that hold an integer past 64 bits, at any depth."""
    return [key for key, value in json.loads(text).items() if _holds_wide_integer(value)]


def _holds_wide_integer(value: Any) -> bool:
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list):
        return any(map(_holds_wide_integer, value))
    return isinstance(value, int) and value not in _KEPT_INTEGERS
