"""Solves the relaxation of any horizon, starting from that of the nearest shorter one solved."""

import math
import threading

from sortedcontainers import SortedDict

from ....runtime._deadline import Deadline
from ._pricing import Relaxation
from .network import Network, Reals

# The master keeps a dense inverse. With more rows than this, the prices of split jobs have to do.
_MOST_ROWS = 1200
_PRECISION = 1e-5
_MEMORY = 100 * 2**20


class Duals:
    """Safe to use from any thread."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.is_too_large = network.rows > _MOST_ROWS
        self._solved = SortedDict()
        self._room = _MEMORY // (8 * network.rows * (network.rows + 300) + 2000)
        self._lock = threading.Lock()

    def solve(self, horizon: int, ceiling: int, deadline: Deadline) -> tuple[Reals, int]:
        """The best price found for each kind, and the work done. Stops once the bound is above `ceiling`."""
        if self.is_too_large:
            return self.network.slot_prices(horizon), 0
        with self._lock:
            index = self._solved.bisect_right(horizon)
            known, (prices, shorter) = self._solved.peekitem(index - 1) if index else (0, (None, None))
        if prices is None or horizon - known > 0.1 * horizon:
            prices = self.network.slot_prices(horizon)
        relaxation = Relaxation(self.network, horizon, prices, shorter)
        prices = relaxation.solve(_PRECISION, ceiling + 1 + math.ulp(ceiling) * 1e4, deadline)
        with self._lock:
            if len(self._solved) < self._room and relaxation.bound <= ceiling + 1:
                self._solved[horizon] = prices, relaxation
        return prices, relaxation.work
