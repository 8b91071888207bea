from ....model.fields.lists import Slots
from ....runtime._deadline import Deadline
from ...parameters import AnnealingParams
from ..bound._graph import Graph

class Annealer:
    work: int
    least_miscount: int
    def __init__(
        self,
        graph: Graph,
        cutoff: float,
        step: float,
        floor: float,
        seed: int,
        deadline: Deadline,
        params: AnnealingParams,
    ) -> None: ...
    def run(self, work: int) -> None: ...
    def best(self) -> Slots | None: ...
