"""A mixed-integer program, as arrays."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[Any]


@dataclass(frozen=True)
class Constraints:
    """A family of rows, numbered from 0, with `values` at (`rows`, `columns`) and sums from `least` to `most`."""

    rows: Vector
    columns: Vector
    values: Vector
    least: Vector
    most: Vector


@dataclass(frozen=True)
class Program:
    """Minimise cost @ x + offset for x from 0 to `most`, with each row's sum from `row_least` to `row_most`.

    The matrix has `values` at (`rows`, `columns`). The variables are whole, but for those that `is_whole` leaves out.
    """

    cost: Vector
    most: Vector
    rows: Vector
    columns: Vector
    values: Vector
    row_least: Vector
    row_most: Vector
    is_whole: Vector | None = None
    offset: float = 0

    @classmethod
    def of(cls, cost: Vector, most: Vector, *families: Constraints) -> "Program":
        """The rows of each family follow those of the one before."""
        first_rows = np.cumsum([0, *(len(family.least) for family in families)])
        return cls(
            cost,
            most,
            rows=np.concatenate([first + family.rows for first, family in zip(first_rows, families, strict=False)]),
            columns=np.concatenate([family.columns for family in families]),
            values=np.concatenate([family.values for family in families]),
            row_least=np.concatenate([family.least for family in families]),
            row_most=np.concatenate([family.most for family in families]),
        )

    def rounded(self, values: Vector) -> Vector:
        return np.rint(values) if self.is_whole is None else np.where(self.is_whole, np.rint(values), values)

    def cost_of(self, solution: Vector) -> float:
        used = np.flatnonzero(solution)
        return self.offset + math.fsum(self.cost[used] * solution[used])

    def admits(self, solution: Vector) -> bool:
        """Whether `solution` meets every row. HiGHS only promises that it does before it is rounded."""
        sums = np.bincount(self.rows, self.values * solution[self.columns], len(self.row_least))
        return bool(np.all((sums > self.row_least - 0.01) & (sums < self.row_most + 0.01)))
