import numpy as np
from numpy.typing import NDArray

from ...model.fields.lists import Integers, Slots

class Pool:
    genomes: Slots
    makespan: Slots
    cost: Integers
    def __init__(
        self, durations: Slots, rates: Integers, prefix: Integers, size: int, first: int, last: int, seed: int
    ) -> None: ...
    def sample(self, rows: NDArray[np.intp]) -> NDArray[np.bool_]: ...
    def breed(
        self,
        rows: NDArray[np.intp],
        mothers: NDArray[np.intp],
        fathers: NDArray[np.intp],
        crossover: float,
        move: float,
        swap: float,
        shift: float,
    ) -> NDArray[np.bool_]: ...
