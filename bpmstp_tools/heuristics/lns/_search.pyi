import numpy as np
from numpy.typing import NDArray

from ...model.fields.lists import Slots
from ...runtime._deadline import Deadline
from ._sequences import Sequences
from .parameters import RoundParams

class RuinAndRecreate:
    def __init__(self, sequences: Sequences, sizes: NDArray[np.float64], params: RoundParams) -> None: ...
    def run(
        self, rounds: int, hot: float, cold: float, seed: int, deadline: Deadline, patience: int = 0
    ) -> tuple[Slots, Slots, float] | None: ...
