"""One horizon under fixed multipliers: its Lagrangian bound, and the graphs that reduced-cost fixing leaves."""

import math

from ....model.fields.lists import Integers
from ....runtime._deadline import Deadline
from ._certificate import Certificate
from ._graph import Graph
from ._listing import ArcList, list_arcs
from .network import Network, Reals


class Reduction:
    """A schedule's reduced cost is its cost less the Lagrangian bound, which is `bound` less a fraction.

    Once `deadline` has passed, it has no bounds and no graphs to give.
    """

    def __init__(self, network: Network, horizon: int, multipliers: Reals, deadline: Deadline) -> None:
        self._deadline = deadline
        self.network, self.horizon, self.multipliers = network, horizon, multipliers
        self.bound, self._fraction = 0, 0.0

    def certify(self, beyond: int = 0) -> Integers:
        """Set `bound`. Return a bound for every horizon up to this one, and for up to `beyond` more."""
        last = min(self.horizon + beyond, self.network.last)
        duals, self._fraction = self._certificate().bounds(self.horizon, last)
        self.bound = int(duals[self.horizon])
        return duals

    def reduced_cost(self, cost: int) -> float:
        """A little above that of a schedule of this cost, so that rounding does not hide one."""
        return (cost - self.bound + self._fraction) * (1 + 1e-12) + 1e-3

    def least_cost(self, reduced_cost: float, rounding: float = 1e-13) -> int:
        """No schedule with this reduced cost or more is cheaper. The share `rounding` of it may be an error."""
        return self.bound + math.ceil(reduced_cost * (1 - rounding) - self._fraction - 1e-7)

    def graph(self, cost: int, most_arcs: int) -> Graph | None:
        """All the arcs of all schedules up to that cost, unless they are too many."""
        return self._certificate().graph(self.horizon, self.reduced_cost(cost), most_arcs)

    def arcs(self, cost: int, most_arcs: int) -> ArcList | None:
        """The same as a list, with their own costs and uses. None too if the bound is above that cost."""
        if cost < self.bound:
            return None
        return list_arcs(self._certificate(), self.horizon, self.reduced_cost(cost), most_arcs)

    def _certificate(self) -> Certificate:
        return Certificate(self.network, self.multipliers, self._deadline)
