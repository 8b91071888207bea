from ....model.fields.lists import Slots
from ....runtime._deadline import Deadline
from ..bound._graph import Graph

class NodeSolver:
    cutoff: float
    work: int
    def __init__(
        self, graph: Graph, cutoff: float, step: float, floor: float, seed: int, deadline: Deadline
    ) -> None: ...
    def best(self) -> Slots | None: ...
