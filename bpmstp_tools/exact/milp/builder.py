"""A mixed-integer program, put together from families of variables and of rows."""

import numpy as np
from numpy.typing import ArrayLike

from ...model.fields.lists import Integers
from .program import Program, Vector


class Builder:
    """Arguments are arrays, or one number for all."""

    def __init__(self) -> None:
        self.offset = 0.0
        self.names: list[str] = []
        self._columns: list[list[Vector]] = []
        self._rows: list[list[Vector]] = []
        self._entries: list[list[Vector]] = []
        self._column_count = self._row_count = 0

    def variables(self, count: int, cost: ArrayLike, most: ArrayLike, is_whole: bool, name: str = "") -> Integers:
        """Return their indices. Each is from 0 to `most`."""
        self._columns.append([np.broadcast_to(part, count) for part in (cost, most, is_whole)])
        indices = self._column_count + np.arange(count)
        self._column_count += count
        self.names += [f"{name}_{index}" for index in range(count if name else 0)]
        return indices

    def rows(self, count: int, least: ArrayLike = -np.inf, most: ArrayLike = np.inf) -> Integers:
        """Return their indices."""
        self._rows.append([np.broadcast_to(part, count) for part in (least, most)])
        self._row_count += count
        return self._row_count - count + np.arange(count)

    def add(self, rows: ArrayLike, variables: ArrayLike, factors: ArrayLike = 1) -> None:
        """Terms of the rows' sums. Those of one row and variable add up."""
        self._entries.append([part.ravel() for part in np.broadcast_arrays(rows, variables, factors)])

    def costs(self) -> Vector:
        return np.concatenate([family[0] for family in self._columns], dtype=float)

    def program(self) -> Program:
        _, most, is_whole = (np.concatenate(part) for part in zip(*self._columns, strict=True))
        row_least, row_most = (np.concatenate(part, dtype=float) for part in zip(*self._rows, strict=True))
        rows, variables, factors = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        keys, place = np.unique(rows.astype(np.int64) * self._column_count + variables, return_inverse=True)
        values = np.bincount(place, factors.astype(float))
        rows, variables = np.divmod(keys[values != 0], self._column_count)
        values = values[values != 0]
        return Program(
            self.costs(), most.astype(float), rows, variables, values, row_least, row_most, is_whole, self.offset
        )
