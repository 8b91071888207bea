from ....model.fields.lists import Slots
from ....runtime._deadline import Deadline
from ..bound._graph import Graph

class Enumeration:
    cutoff: float
    work: int
    def __init__(self, graph: Graph, cutoff: float, deadline: Deadline) -> None: ...
    def run(self, work: int) -> bool: ...
    def best(self) -> Slots | None: ...
