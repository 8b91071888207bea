"""Spans of slots."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

# The slots from the first up to, but not including, the second.
Span = tuple[int, int]


def covered(spans: Iterable[Span] | None, slots: int) -> NDArray[np.bool_]:
    """For each slot, whether one of the spans has it."""
    edges = np.minimum(np.array(spans or (), np.int64).reshape(-1, 2), slots)
    depth = np.bincount(edges[:, 0], minlength=slots + 1) - np.bincount(edges[:, 1], minlength=slots + 1)
    return np.cumsum(depth)[:slots] > 0


def spans_of(is_covered: NDArray[np.bool_], offset: int = 0) -> list[Span]:
    """The fewest spans that cover just those slots, of which the first is slot `offset`."""
    edges = (np.flatnonzero(np.diff(is_covered, prepend=False, append=False)) + offset).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))
