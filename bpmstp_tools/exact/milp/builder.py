"""A mixed-integer program, put together from families of variables and of rows."""

import numpy as np
from numpy.typing import ArrayLike

from ...model.fields.lists import Integers
from .program import Program, Vector


class Builder:
    """Each argument is an array, or one number for the whole family. The program keeps the order of the calls.

    `names` has the names of the variables whose families were given one.
    """

    def __init__(self) -> None:
        self.names: list[str] = []
        self._variables: list[list[Vector]] = []
        self._rows: list[list[Vector]] = []
        self._terms: list[list[Vector]] = []
        self.variable_count = self._row_count = 0

    def variables(
        self, count: int, cost: ArrayLike, most: ArrayLike, *, is_whole: bool, least: ArrayLike = 0, name: str = ""
    ) -> Integers:
        """Add so many variables, and return their indices."""
        self._variables.append([np.broadcast_to(part, count) for part in (cost, least, most, is_whole)])
        self.variable_count += count
        self.names += [f"{name}_{index}" for index in range(count if name else 0)]
        return np.arange(self.variable_count - count, self.variable_count)

    def rows(self, count: int, least: ArrayLike = -np.inf, most: ArrayLike = np.inf) -> Integers:
        """Add so many empty rows, and return their indices."""
        self._rows.append([np.broadcast_to(part, count) for part in (least, most)])
        self._row_count += count
        return np.arange(self._row_count - count, self._row_count)

    def add(self, rows: ArrayLike, variables: ArrayLike, factors: ArrayLike = 1) -> None:
        """Add terms to the rows' sums. A variable may have only one term in a row."""
        self._terms.append([part.ravel() for part in np.broadcast_arrays(rows, variables, factors)])

    def costs(self) -> Vector:
        return _joined(self._variables, 0, float)

    def program(self) -> Program:
        return Program(
            cost=self.costs(),
            least=_joined(self._variables, 1, float),
            most=_joined(self._variables, 2, float),
            is_whole=_joined(self._variables, 3, bool),
            rows=_joined(self._terms, 0, np.int64),
            columns=_joined(self._terms, 1, np.int64),
            values=_joined(self._terms, 2, float),
            row_least=_joined(self._rows, 0, float),
            row_most=_joined(self._rows, 1, float),
        )


def ranges(first: Integers, end: Integers) -> tuple[Integers, Integers]:
    """Every number from each `first` up to its `end`: the index of its range, and the number."""
    lengths = end - first
    index = np.repeat(np.arange(len(lengths)), lengths)
    return index, np.arange(len(index)) + (end - np.cumsum(lengths))[index]


def _joined(families: list[list[Vector]], part: int, kind: type) -> Vector:
    return np.concatenate([family[part] for family in families], dtype=kind)
