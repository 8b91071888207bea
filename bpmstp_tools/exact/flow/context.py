"""What all the parts of one flow search share."""

from dataclasses import dataclass

from ...dispatch.bounds import FrontBounds
from ...dispatch.statistics import Method, Statistics
from ...heuristics.lns.improver import Improver
from ...runtime._deadline import Deadline
from ..parameters import FlowParams


@dataclass(frozen=True)
class Context:
    """`deadline` is that of the whole run."""

    bounds: FrontBounds
    improver: Improver
    params: FlowParams
    statistics: Statistics
    seed: int
    deadline: Deadline
    threads: int = 1

    def uses(self, method: Method) -> bool:
        return method not in self.params.without
