"""What is known of each horizon: the cheapest schedule found, and a lower bound. Costs here are scaled integers.

The optimum never rises with the horizon, so a schedule serves all longer horizons and a bound all shorter ones.
"""

import copy
import threading

import numpy as np
from numpy.typing import NDArray

from ..model.feasibility import least_makespan
from ..model.instance import Instance
from ..model.schedule import Schedule
from ..model.values import Integers
from .flow.bound.network import Reals

# As an upper bound: no schedule is known. As a lower bound: none exists.
NONE = 2**61


class Ledger:
    """Safe to update from any thread. `changed` is notified of each update, and is the lock."""

    def __init__(self, instance: Instance, horizons: range, gap: float) -> None:
        self.instance, self.first, self.last = instance, horizons[0], horizons[-1]
        self.changed = threading.Condition()
        self._gap = gap / (1 + gap)
        self._schedules: dict[int, Schedule] = {}
        floor, self.ceiling = _cost_range(instance)
        self.lower: Integers = np.full(self.last + 1, floor, np.int64)
        self.upper: Integers = np.full(self.last + 1, NONE, np.int64)
        self.lower[: least_makespan(instance)] = NONE

    def snapshot(self) -> "Ledger":
        """A copy that no later update changes."""
        with self.changed:
            twin = copy.copy(self)
            twin.lower, twin.upper, twin._schedules = self.lower.copy(), self.upper.copy(), dict(self._schedules)
        return twin

    def offer(self, schedule: Schedule | None) -> None:
        if schedule is None or schedule.unplaced or schedule.makespan > self.last:
            return
        with self.changed:
            upper = self.upper[schedule.makespan :]
            if schedule.scaled_cost < upper[0]:
                beaten = schedule.makespan + np.flatnonzero(upper >= schedule.scaled_cost)
                for makespan in self._schedules.keys() & beaten.tolist():
                    del self._schedules[makespan]
                self._schedules[schedule.makespan] = schedule
                self.upper[beaten] = schedule.scaled_cost
                self.changed.notify_all()

    def raise_bound(self, horizon: int, bound: int) -> None:
        """A MILP's bound can pass its own solution's cost by rounding. Any more is a fault, and proves nothing."""
        best = int(self.upper[horizon])
        if best != NONE and bound > best + 1 + abs(best) // 10**11:
            return
        bound = min(bound, best)
        if bound > self.lower[horizon]:
            self.raise_bounds(np.full(horizon + 1, bound, np.int64))

    def raise_bounds(self, bounds: Integers) -> None:
        """Take a bound for each horizon from 0 on."""
        bounds = np.maximum.accumulate(np.where(bounds > self.ceiling, NONE, bounds)[::-1])[::-1]
        with self.changed:
            np.maximum(self.lower[: len(bounds)], bounds, out=self.lower[: len(bounds)])
            self.changed.notify_all()

    def best(self, horizon: int) -> Schedule | None:
        """The cheapest schedule that ends by `horizon`."""
        with self.changed:
            return self._schedules.get(int(np.argmax(self.upper == self.upper[horizon])))

    def next_longer(self, horizon: int) -> Schedule | None:
        """The schedule that comes nearest to ending by `horizon`, and does not."""
        with self.changed:
            return self._schedules.get(int(np.argmax(self.upper < self.upper[horizon])))

    def cutoffs(self) -> Integers:
        """For each horizon, the highest cost that is still worth finding. It is closed once its bound is higher."""
        with self.changed:
            upper = self.upper
            cutoffs = np.where(upper == NONE, self.ceiling, upper - 1 - (self._gap * np.abs(upper)).astype(np.int64))
            # Below a shard, all that matters is whether its first schedule could end sooner at the same cost.
            is_settled = upper[self.first] == self.lower[self.first] != NONE and not self._gap
            cutoffs[: self.first] = np.minimum(cutoffs[: self.first], upper[self.first] if is_settled else -NONE)
        return cutoffs

    def cutoff(self, horizon: int) -> int:
        return int(self.cutoffs()[horizon])

    def is_open(self) -> NDArray[np.bool_]:
        with self.changed:
            return self.lower <= self.cutoffs()

    def slack(self, horizon: int) -> int:
        """A schedule that costs no more than this above the bound closes the horizon."""
        return int(self._gap / (1 + self._gap) * abs(int(self.lower[horizon]))) if horizon >= self.first else 0

    def gaps(self) -> Reals:
        """How much dearer than the optimum each horizon's schedule can be, as a fraction; infinite with no schedule."""
        with self.changed:
            size = np.where(self.upper * 1.0 * self.lower > 0, np.minimum(abs(self.upper), abs(self.lower)), 0)
            size = np.where(size > 0, size, np.maximum(abs(self.upper), abs(self.lower)))
            gaps = (self.upper - self.lower) / np.maximum(size, 1)
            return np.where((self.upper == NONE) & (self.lower != NONE), np.inf, gaps)


def _cost_range(instance: Instance) -> tuple[int, int]:
    """No schedule costs less than the first or more than the second."""
    rates, prices = instance.scaled.rates.tolist() or [0], instance.scaled.prices.tolist() or [0]
    slot_costs = [rate * price for rate in (min(rates), max(rates)) for price in (min(prices), max(prices))]
    return instance.work * min(slot_costs), instance.work * max(slot_costs)
