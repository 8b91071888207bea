"""One horizon under fixed prices on the kinds: the graphs that they leave, and between costs and excesses."""

import math
from functools import cached_property

import numpy as np

from ....model.schedule import Schedule
from ....model.values import Integers
from ....runtime._deadline import Deadline
from ._certificate import Certificate
from ._graph import Graph
from .network import Network, Reals


class Reduction:
    """A schedule's excess is its cost less the Lagrangian bound, which is `bound` less a fraction.

    Once `deadline` has passed, it has no bounds and no graphs to give.
    """

    def __init__(self, network: Network, horizon: int, prices: Reals, deadline: Deadline) -> None:
        self._deadline = deadline
        self.network, self.horizon, self.prices = network, horizon, prices
        self.bound, self._fraction = 0, 0.0

    def certify(self) -> Integers:
        """Set `bound`. Return a bound for every horizon up to this one."""
        bounds, self._fraction = Certificate(self.network, self.prices, self._deadline).bounds(self.horizon)
        self.bound = int(bounds[-1])
        return np.asarray(bounds)

    def excess(self, cost: int) -> float:
        """A little above the excess of a schedule of that cost, so that rounding does not hide one."""
        return (cost - self.bound + self._fraction) * (1 + 1e-12) + 1e-3

    def least_cost(self, excess: float) -> int:
        """No schedule with this excess or more is cheaper, allowing for the rounding of each arc's."""
        return self.bound + math.ceil(excess * (1 - 1e-13) - self._fraction - 1e-7)

    def waste(self, schedule: Schedule) -> Reals:
        """Each machine's share of a schedule's excess."""
        network, durations, rates = self.network, schedule.instance.durations, schedule.instance.scaled.rates
        costs = rates[schedule.machine] * (network.prefix[schedule.start + durations] - network.prefix[schedule.start])
        priced = costs - self.prices[np.searchsorted(network.durations, durations)]
        lengths = np.bincount(schedule.machine, priced, len(rates))
        waste: Reals = np.maximum(lengths - self._shortest_paths[np.searchsorted(network.rates, rates)], 0)
        return waste

    @cached_property
    def _shortest_paths(self) -> Reals:
        return Certificate(self.network, self.prices, self._deadline).shortest_paths(self.horizon)

    def graph(self, cost: int, most_arcs: int) -> Graph | None:
        """All the arcs of all schedules up to that cost, unless they are too many."""
        return Certificate(self.network, self.prices, self._deadline).graph(self.horizon, self.excess(cost), most_arcs)
