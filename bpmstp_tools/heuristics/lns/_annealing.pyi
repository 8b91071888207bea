from collections.abc import Sequence

from ...runtime._deadline import Deadline
from ._state import SearchState
from .operators._operator import Operator
from .parameters import AnnealingParams, Cooling

class Annealing:
    def __init__(
        self, state: SearchState, operators: Sequence[Operator], shares: Sequence[float], params: AnnealingParams
    ) -> None: ...
    def run(
        self, rounds: int, hot: float, cooling: Cooling, seed: int, deadline: Deadline, patience: int = 0
    ) -> None: ...
