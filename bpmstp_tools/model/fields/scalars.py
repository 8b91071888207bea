"""Checks of single values. Each returns the value in its plain form, or raises an InputError that names the field."""

import math
import re
import sys
from contextlib import suppress
from numbers import Integral, Number, Real
from typing import Any, TypeVar

import numpy as np

from ..errors import InputError
from ..words.phrases import shown

Amount = int | float
Expected = TypeVar("Expected")

LARGEST_INDEX = 2**31 - 1
MAX_THREADS = 1024
# Products and sums of such numbers stay finite as floats.
LARGEST_NUMBER = 1e75


def number(value: Any, field: str, largest: float = sys.float_info.max) -> Amount:
    """A finite number. A whole one is an int, as far as JSON's readers take those."""
    plain = value if type(value) is int or type(value) is float else _plain_number(value, field)
    if not abs(plain) < largest:
        problem = "too large" if isinstance(plain, int) or math.isfinite(plain) else "not a finite number"
        raise InputError.at(field, f"is {shown(plain)}, {problem}")
    if isinstance(plain, int):
        return plain if -(2**63) <= plain < 2**64 else float(plain)
    return int(plain) if plain.is_integer() and abs(plain) <= 2**53 else plain


def _plain_number(value: Any, field: str) -> Amount:
    if isinstance(value, Number) and not isinstance(value, bool | complex | np.timedelta64):
        with suppress(ValueError, OverflowError):
            if isinstance(value, Integral):
                return int(value)
            # Through its text, a float32 0.1 stays 0.1.
            return float(value) if isinstance(value, Real) and not isinstance(value, np.floating) else float(str(value))
    hint = "; write it without quotes" if isinstance(value, str) and re.fullmatch(r"-?\d+(\.\d+)?", value) else ""
    raise InputError.at(field, f"is {shown(value)}, not a number{hint}")


def whole(value: Any, field: str, least: int = 0, most: int = LARGEST_INDEX) -> int:
    if type(value) is int and least <= value <= most:
        return value
    value = number(value, field)
    if value != int(value):
        raise InputError.at(field, f"is {shown(value)}, not a whole number")
    if not least <= value <= most:
        raise InputError.at(
            field, f"is {shown(value)}; it must be " + (f"at least {least}" if value < least else f"at most {most}")
        )
    return int(value)


def seed_value(value: Any) -> int:
    return whole(value, "seed", -(2**63), 2**64 - 1)


def thread_count(threads: int | None) -> int:
    """`threads`, or by default the cores that this process may use."""
    from ...runtime.threads import usable_cores

    return usable_cores() if threads is None else whole(threads, "threads", 1, MAX_THREADS)


def text(value: Any, field: str) -> str:
    """A name. A script may well write the name 61 as a number."""
    if isinstance(value, str):
        # In an ASCII locale, the UTF-8 bytes of a command's arguments arrive as surrogates.
        with suppress(UnicodeError):
            return value if value.isascii() else value.encode(errors="surrogateescape").decode()
        return value.encode(errors="replace").decode()
    if isinstance(value, Real) and not isinstance(value, bool):
        return str(number(value, field))
    raise InputError.at(field, f"is {shown(value)}, not text")


def of_type(value: Any, kind: type[Expected], field: str) -> Expected:
    """Kernels rely on the checks that an Instance or a Schedule made of itself, so nothing else may stand in."""
    if not isinstance(value, kind):
        raise TypeError(f"{field} must be of type {kind.__name__}, not {type(value).__name__}")
    return value
