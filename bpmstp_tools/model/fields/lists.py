"""Checks of lists, and the read-only arrays that they become."""

from collections.abc import Sequence
from numbers import Number
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..words.phrases import shown
from ._lists import copy_plain_integers
from .scalars import LARGEST_NUMBER, Amount, number, whole

Slots = NDArray[np.int32]
Integers = NDArray[np.int64]
Scalar = TypeVar("Scalar", np.int32, np.int64)


def listed(values: Any, field: str) -> Sequence[Any]:
    if type(values) is list:
        return values
    if hasattr(values, "__array__") and np.ndim(values):
        return np.asarray(values)  # type: ignore[return-value]
    if not isinstance(values, Sequence) or isinstance(values, str | bytes):
        # MATLAB and R write a list of one as a bare value.
        hint = "; even a single value needs [ ] around it" if isinstance(values, Number) else ""
        raise InputError.at(field, f"is {shown(values)}, not a list{hint}")
    return values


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
