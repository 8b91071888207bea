"""What all the parts of one flow search share."""

from dataclasses import dataclass

from ...heuristics.lns.improver import Improver
from ...runtime._deadline import Deadline
from ..bounds import FrontBounds
from ..parameters import FlowParams
from ..statistics import Method, Statistics


@dataclass(frozen=True)
class Context:
    """`deadline` is that of the whole run."""

    bounds: FrontBounds
    improver: Improver
    params: FlowParams
    statistics: Statistics
    seed: int
    deadline: Deadline

    def uses(self, method: Method) -> bool:
        return method not in self.params.without
