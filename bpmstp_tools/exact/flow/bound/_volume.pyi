from ....model.fields.lists import Integers, Slots
from ....runtime._deadline import Deadline
from ...parameters import VolumeParams
from .network import Network, Reals

LANES: int

class Ascent:
    work: int
    multipliers: Reals
    bounds: Reals
    steps: Reals
    def __init__(
        self, network: Network, horizons: Slots, starts: Reals, targets: Integers, steps: Reals, params: VolumeParams
    ) -> None: ...
    def run(self, deadline: Deadline) -> None: ...
    def sample(self, count: int, deadline: Deadline) -> Slots: ...
