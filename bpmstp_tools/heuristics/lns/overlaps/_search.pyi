from ....model.fields.lists import Slots
from ....runtime._deadline import Deadline
from ..parameters import OverlapParams
from ..scales import Scales
from ._chains import Chain

class OverlapSearch:
    @property
    def work(self) -> int: ...
    def __init__(self, chain: Chain, scales: Scales, params: OverlapParams) -> None: ...
    def run(
        self, machine: Slots, start: Slots, horizon: int, work: int, patience: int, seed: int, deadline: Deadline
    ) -> tuple[Slots, Slots]: ...
