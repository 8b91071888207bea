from ....runtime._deadline import Deadline
from .network import Network, Reals

class Relaxation:
    work: int
    bound: float
    is_solved: bool
    has_master: bool
    multipliers: Reals
    def __init__(self, network: Network, horizon: int, multipliers: Reals) -> None: ...
    def ascend(self, target: float, work: int, boldness: float, deadline: Deadline) -> None: ...
    def generate(
        self, earlier: Relaxation | None, enough: float, ceiling: float, work: int, deadline: Deadline
    ) -> None: ...
