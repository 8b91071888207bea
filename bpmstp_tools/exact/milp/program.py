"""A mixed-integer program, as arrays. builder.py makes one."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[Any]


@dataclass(frozen=True)
class Program:
    """Minimise cost @ x for x from `least` to `most`, with each row's sum from `row_least` to `row_most`.

    The matrix has `values` at (`rows`, `columns`). `is_whole` marks the integer variables.
    """

    cost: Vector
    least: Vector
    most: Vector
    is_whole: Vector
    rows: Vector
    columns: Vector
    values: Vector
    row_least: Vector
    row_most: Vector

    def rounded(self, values: Vector) -> Vector:
        return np.where(self.is_whole, np.rint(values), values)

    def cost_of(self, solution: Vector) -> float:
        used = np.flatnonzero(solution)
        return math.fsum(self.cost[used] * solution[used])

    def admits(self, solution: Vector) -> bool:
        """Whether `solution` meets every row. HiGHS only promises that it does before it is rounded."""
        sums = np.bincount(self.rows, self.values * solution[self.columns], len(self.row_least))
        return bool(np.all((sums > self.row_least - 0.01) & (sums < self.row_most + 0.01)))
