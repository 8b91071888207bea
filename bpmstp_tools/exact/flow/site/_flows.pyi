from collections.abc import Callable

from ....model.fields.lists import Integers
from ....runtime._deadline import Deadline
from ..bound._listing import ArcList
from ..bound.network import Network
from ..search.flow_arcs import FlowArcs

class FlowEnumeration:
    cutoff: int
    work: int
    def __init__(
        self, network: Network, listed: ArcList, arcs: FlowArcs, members: Integers, cutoff: int, deadline: Deadline
    ) -> None: ...
    def run(self, work: int, on_flow: Callable[[Integers, int], int]) -> bool: ...
