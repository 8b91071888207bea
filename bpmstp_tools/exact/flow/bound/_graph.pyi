from ....model.values import Integers, Slots
from .network import Network, Reals

class Graph:
    network: Network
    kinds: int
    groups: int
    arc_count: int
    node_count: int
    reach: float
    def tables(self) -> tuple[Slots, Reals, Slots, Slots]: ...
    def placement(self, flow: Slots | Integers) -> tuple[Slots, Slots]: ...
