from ....runtime._deadline import Deadline
from ...parameters import RelaxationParams
from .network import Network, Reals

class Relaxation:
    work: int
    is_cut_off: bool
    is_solved: bool
    multipliers: Reals
    def __init__(self, network: Network, horizon: int, multipliers: Reals, params: RelaxationParams) -> None: ...
    def generate(self, earlier: Relaxation | None, ceiling: float, work: int, deadline: Deadline) -> None: ...
