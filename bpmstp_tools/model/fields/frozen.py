"""Putting checked values on frozen dataclasses."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..errors import InputError
from ..words.phrases import shown
from .lists import sealed
from .scalars import seed_value, text


def store(frozen: object, **fields: object) -> None:
    """Store checked values on a frozen dataclass, from its __post_init__."""
    vars(frozen).update(fields)


def store_extra(frozen: Any) -> None:
    if type(frozen.extra) is not dict:
        if not isinstance(frozen.extra, Mapping):
            raise InputError.at("extra", f"is {shown(frozen.extra)}, not a mapping of keys to values")
        store(frozen, extra=dict(frozen.extra))


def store_labels(frozen: Any) -> None:
    """Check the `algorithm` and `seed` that name a run, and its `extra` keys."""
    store_extra(frozen)
    if frozen.algorithm is not None:
        store(frozen, algorithm=text(frozen.algorithm, "algorithm"))
    if frozen.seed is not None:
        store(frozen, seed=seed_value(frozen.seed))


def restore_sealed(frozen: object, state: dict[str, Any]) -> None:
    """A __setstate__: pickling and deep copies give writeable arrays back."""
    for key, value in state.items():
        is_open = isinstance(value, np.ndarray) and not isinstance(value.base, bytes)
        vars(frozen)[key] = sealed(value) if is_open else value
