import numpy as np
from numpy.typing import NDArray

from ....model.fields.lists import Integers, Slots
from .network import Network, Reals

class Graph:
    network: Network
    job_classes: int
    machine_classes: int
    arc_count: int
    node_count: int
    limit: float
    longest_path: int
    most_reduced_cost: float
    def restricted(self, is_kept: NDArray[np.uint8]) -> Graph | None: ...
    def tables(self) -> tuple[Slots, Reals, Slots, Slots]: ...
    def placement(self, flow: Slots | Integers) -> tuple[Slots, Slots, bool]: ...
