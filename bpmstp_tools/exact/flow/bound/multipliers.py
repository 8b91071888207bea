"""Finds the multipliers of any horizon, starting from those of the nearest one that has some."""

import math
import threading
from typing import NamedTuple

from sortedcontainers import SortedDict

from ....runtime._deadline import Deadline
from ._relaxation import Relaxation
from .network import Network, Reals

# The master keeps a dense inverse. With more rows than this, the volume algorithm has to do.
_MOST_ROWS = 1200
# Column generation is slow with so many rows, or with so many for each path that a pass gives. The volume algorithm
# then goes first, with this work for each arc: some four hundred passes.
_MANY_ROWS, _MANY_ROWS_A_PATH, _VOLUME_WORK = 150, 50, 300
# Column generation ends within this of the linear optimum. Costs are whole numbers.
_PRECISION = 1e-5
# For the masters that are kept to start from.
_MEMORY = 100 * 2**20
# Another horizon's multipliers are a better start than the first guess if it is within this share of the horizon.
_NEAR = 0.1
# The volume algorithm's first step, as a share of the way to the target: from a guess, and from a neighbour's.
_BOLD, _CAUTIOUS = 1.0, 0.1


class Found(NamedTuple):
    """`is_final` if more work on this horizon would find nothing better."""

    multipliers: Reals
    is_final: bool
    work: int


class Multipliers:
    """Safe to use from any thread."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.is_too_large = network.rows > _MOST_ROWS
        self._is_slow = network.rows > min(_MANY_ROWS, _MANY_ROWS_A_PATH * len(network.machine_counts))
        self._known, self._masters = SortedDict(), SortedDict()
        self._room = _MEMORY // (8 * network.rows * (network.rows + 300) + 2000)
        self._lock = threading.Lock()

    def solve(self, horizon: int, ceiling: int, work: int, deadline: Deadline) -> Found:
        """The best multipliers found in about `work`. It stops once their bound is above `ceiling`."""
        network = self.network
        with self._lock:
            index = self._known.bisect_left(horizon)
            nearest = min(self._known.islice(max(index - 1, 0), index + 1), key=lambda at: abs(at - horizon), default=0)
            multipliers = self._known.get(nearest)
            index = self._masters.bisect_right(horizon)
            earlier = self._masters.peekitem(index - 1)[1] if index else None
        is_near = multipliers is not None and abs(nearest - horizon) <= _NEAR * horizon
        if multipliers is None or (network.is_plain and not is_near):
            multipliers = network.first_multipliers(horizon)
        relaxation = Relaxation(network, horizon, multipliers)
        if self.is_too_large or (self._is_slow and nearest != horizon):
            work = min(work, _VOLUME_WORK * network.arcs.size) if not self.is_too_large else work
            relaxation.ascend(ceiling + 1, work, _CAUTIOUS if is_near else _BOLD, deadline)
            is_final = self.is_too_large and relaxation.work < work
        else:
            relaxation.generate(earlier, _PRECISION, ceiling + 1 + math.ulp(ceiling) * 1e4, work, deadline)
            is_final = relaxation.is_solved
        with self._lock:
            # Those that passed the ceiling may be on their way to infinity.
            if relaxation.bound <= ceiling + 1 or not is_final:
                self._known[horizon] = relaxation.multipliers
                if (len(self._masters) < self._room or horizon in self._masters) and relaxation.has_master:
                    self._masters[horizon] = relaxation
        return Found(relaxation.multipliers, is_final, relaxation.work)
