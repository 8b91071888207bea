"""Checks of single fields. Each returns the value in its plain form, or raises an InputError that names the field."""

import json
import math
import re
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from numbers import Integral, Number, Real
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._placement import copy_plain_integers
from .errors import InputError

Amount = int | float
Slots = NDArray[np.int32]
Integers = NDArray[np.int64]
Scalar = TypeVar("Scalar", np.int32, np.int64)
Kind = TypeVar("Kind")

LARGEST_INDEX = 2**31 - 1
MAX_THREADS = 1024
# Products and sums of such numbers stay finite as floats.
LARGEST_NUMBER = 1e75


def shown(value: object) -> str:
    """A value as a short piece of JSON, for a message."""
    try:
        text = json.dumps(value, ensure_ascii=False, default=str)
    except (TypeError, ValueError, RecursionError):
        text = f"<{type(value).__name__}>"
    return text if len(text) <= 60 else text[:57] + "..."


def number(value: Any, field: str, largest: float = sys.float_info.max) -> Amount:
    """A finite number. A whole one is an int, as far as JSON's readers take those."""
    plain = value if type(value) is int or type(value) is float else _plain_number(value, field)
    if not abs(plain) < largest:
        problem = "too large" if isinstance(plain, int) or math.isfinite(plain) else "not a finite number"
        raise InputError(f"{field} is {shown(plain)}, {problem}")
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
    raise InputError(f"{field} is {shown(value)}, not a number{hint}")


def whole(value: Any, field: str, least: int = 0, most: int = LARGEST_INDEX) -> int:
    value = number(value, field)
    if value != int(value):
        raise InputError(f"{field} is {shown(value)}, not a whole number")
    if not least <= value <= most:
        raise InputError(
            f"{field} is {shown(value)}; it must be " + (f"at least {least}" if value < least else f"at most {most}")
        )
    return int(value)


def seed_value(value: Any) -> int:
    return whole(value, "seed", -(2**63), 2**64 - 1)


def thread_count(threads: int | None) -> int:
    """`threads`, or by default the cores that this process may use."""
    from ..runtime.threads import usable_cores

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
    raise InputError(f"{field} is {shown(value)}, not text")


def listed(values: Any, field: str) -> Sequence[Any]:
    if type(values) is list:
        return values
    if hasattr(values, "__array__") and np.ndim(values):
        return np.asarray(values)  # type: ignore[return-value]
    if not isinstance(values, Sequence) or isinstance(values, str | bytes):
        # MATLAB and R write a list of one as a bare value.
        hint = "; even a single value needs [ ] around it" if isinstance(values, Number) else ""
        raise InputError(f"{field} is {shown(values)}, not a list{hint}")
    return values


def of_type(value: Any, kind: type[Kind], field: str) -> Kind:
    """Kernels rely on the checks that an Instance or a Schedule made of itself, so nothing else may stand in."""
    if not isinstance(value, kind):
        raise TypeError(f"{field} must be of type {kind.__name__}, not {type(value).__name__}")
    return value


def numbers(values: Sequence[Any], field: str) -> tuple[Amount, ...]:
    if set(map(type, values)) <= {int} and max(map(abs, values), default=0) < 2**63:
        return tuple(values)
    return tuple(number(value, f"{field}[{index}]", LARGEST_NUMBER) for index, value in enumerate(values))


def whole_array(values: Any, field: str, least: int = 0, null: int | None = None) -> Slots:
    """A read-only copy as int32. Where `null` is given, it stands for None."""
    if isinstance(values, np.ndarray) and values.dtype == np.int32 and values.ndim == 1:
        array = np.array(values)
        plain = array.min(initial=least) >= (least if null is None else null)
    else:
        values = listed(values, field)
        array = np.empty(len(values), np.int32)
        plain = copy_plain_integers(list(values), array, least)
    if not plain:
        array[:] = [
            null if value is None and null is not None else whole(value, f"{field}[{index}]", least)
            for index, value in enumerate(values)
        ]
    return sealed(array)


def sealed(array: NDArray[Scalar]) -> NDArray[Scalar]:
    """A copy that cannot be made writeable again. Kernels rely on checked arrays staying as they were checked."""
    return np.frombuffer(array.tobytes(), array.dtype)


def restore_sealed(frozen: object, state: dict[str, Any]) -> None:
    """A __setstate__: pickling and deep copies give writeable arrays back."""
    for key, value in state.items():
        is_open = isinstance(value, np.ndarray) and not isinstance(value.base, bytes)
        vars(frozen)[key] = sealed(value) if is_open else value


def settle(frozen: object, **fields: object) -> None:
    """Store checked values on a frozen dataclass, from its __post_init__."""
    vars(frozen).update(fields)


def settle_extra(frozen: Any) -> None:
    if type(frozen.extra) is not dict:
        if not isinstance(frozen.extra, Mapping):
            raise InputError(f"extra is {shown(frozen.extra)}, not a mapping of keys to values")
        settle(frozen, extra=dict(frozen.extra))


def settle_labels(frozen: Any) -> None:
    """Check the `algorithm` and `seed` that name a run, and its `extra` keys."""
    settle_extra(frozen)
    if frozen.algorithm is not None:
        settle(frozen, algorithm=text(frozen.algorithm, "algorithm"))
    if frozen.seed is not None:
        settle(frozen, seed=seed_value(frozen.seed))
