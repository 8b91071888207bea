from ....runtime._deadline import Deadline
from .network import Network, Reals

class Relaxation:
    work: int
    bound: float
    def __init__(self, network: Network, horizon: int, prices: Reals, shorter: Relaxation | None = None) -> None: ...
    def solve(self, enough: float, ceiling: float, deadline: Deadline) -> Reals: ...
