import numpy as np
from numpy.typing import NDArray

from ....model.costs.switches import Switches
from ....model.fields.lists import Slots
from ....runtime._deadline import Deadline
from ..parameters import SiteParams
from ._orders import Orders

class Annealing:
    def __init__(
        self, orders: Orders, sizes: NDArray[np.float64], job_cost: float, duration: float, params: SiteParams
    ) -> None: ...
    def run(
        self, rounds: int, hot: float, cold: float, seed: int, deadline: Deadline, patience: int = 0
    ) -> tuple[Slots, Slots, Switches | None, int] | None: ...
