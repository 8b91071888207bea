"""The best multipliers known for each horizon, and the two ways to better them."""

import math
import threading
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from sortedcontainers import SortedDict

from ....dispatch.statistics import Method
from ....model.fields.lists import Integers, Slots
from ....runtime._deadline import Deadline
from ...parameters import FlowParams, PrimalParams
from ._relaxation import Relaxation
from ._volume import LANES, Ascent
from .network import Network, Reals

# The volume algorithm takes 64 bytes a node, and 800 a side row.
_MOST_NODES, MOST_SIDE_ROWS = 4_000_000, 300_000
# Sorting a sample is this much work.
_MOST_SAMPLES, _SAMPLE_WORK = 1_000_000, 150


class Found(NamedTuple):
    """`is_final` if more work on this horizon would find nothing better. `is_lasting` if they are fit to start from."""

    multipliers: Reals
    is_final: bool
    is_lasting: bool
    work: int


class Multipliers:
    """Safe to use from any thread. `has_master` and `has_volume` say which of the two ways suit the network."""

    def __init__(self, network: Network, params: FlowParams) -> None:
        self.network, self._params, self._volume = network, params.relaxation, params.volume
        if network.is_tied:
            self._volume = self._volume._replace(most_work=self._volume.most_tied_work)
        self.has_master = network.rows <= self._params.most_rows and not network.is_tied
        self.has_volume = Method.VOLUME not in params.without and self._is_master_slow() and self._fits_in_lanes()
        count = network.last + 1
        self.is_converged = np.zeros(count, bool)
        # For each horizon: the multipliers that give it the highest bound, that bound, and its last step's length.
        self._best = np.full(count, None)
        self._bounds = np.full(count, np.iinfo(np.int64).min)
        self._steps = np.full(count, self._volume.bold_step)
        self._masters = SortedDict()
        self._room = self._params.memory // (8 * network.rows * (network.rows + 300) + 2000)
        self._lock = threading.Lock()

    def best(self, horizon: int, deadline: Deadline) -> Reals:
        known: Reals | None = self._best[horizon]
        return self.network.first_multipliers(horizon, deadline) if known is None else known

    def keep(self, multipliers: Reals, bounds: Integers) -> None:
        """Pass them on to every horizon at which their bound, one of `bounds`, is the highest so far."""
        boxed = np.empty(1, object)
        boxed[0] = multipliers
        with self._lock:
            better = np.flatnonzero(bounds >= self._bounds[: len(bounds)])
            self._bounds[better], self._best[better] = bounds[better], boxed

    def ascend(self, horizons: Sequence[int], targets: Integers, deadline: Deadline) -> tuple[list[Reals], int]:
        """Better multipliers for each horizon by the volume algorithm, and the work done."""
        params, at = self._volume, list(horizons)
        starts = np.array([self.best(horizon, deadline) for horizon in horizons])
        ascent = Ascent(self.network, np.array(at, np.int32), starts, targets, self._steps[at], params)
        ascent.run(deadline)
        with self._lock:
            self._steps[at] = params.renewal * ascent.steps
            np.minimum(self._steps, params.cautious_step, out=self._steps)
            self.is_converged[at] = ascent.steps < params.least_step
        return list(ascent.multipliers), ascent.work

    def sample(self, horizon: int, target: int, params: PrimalParams, deadline: Deadline) -> tuple[Slots, int]:
        """The jobs on the shortest paths near the best multipliers, as `Ascent.sample` lists them; and the work."""
        volume = self._volume._replace(passes=params.sampling_passes)
        start, steps = self.best(horizon, deadline)[None], np.array([params.sampling_step])
        ascent = Ascent(self.network, np.array([horizon], np.int32), start, np.array([target]), steps, volume)
        samples = ascent.sample(min(2 * LANES * volume.passes * len(self.network.jobs), _MOST_SAMPLES), deadline)
        return samples, ascent.work + _SAMPLE_WORK * len(samples)

    def generate(self, horizon: int, ceiling: int, work: int, deadline: Deadline) -> Found:
        """The best multipliers that column generation finds in about `work`, or until their bound passes `ceiling`."""
        with self._lock:
            index = self._masters.bisect_right(horizon)
            earlier = self._masters.peekitem(index - 1)[1] if index else None
        relaxation = Relaxation(self.network, horizon, self.best(horizon, deadline), self._params)
        relaxation.generate(earlier, ceiling + 1 + math.ulp(ceiling) * 1e4, work, deadline)
        # Those that passed the ceiling may be on their way to infinity.
        is_lasting = not relaxation.is_cut_off
        with self._lock:
            if is_lasting and (len(self._masters) < self._room or horizon in self._masters):
                self._masters[horizon] = relaxation
        return Found(relaxation.multipliers, relaxation.is_solved, is_lasting, relaxation.work)

    def _is_master_slow(self) -> bool:
        network, params = self.network, self._params
        many_rows = min(params.many_rows, params.many_rows_a_path * len(network.machine_counts), params.most_rows)
        return not network.is_plain or network.rows > many_rows

    def _fits_in_lanes(self) -> bool:
        arcs = self.network.arcs
        return arcs.most_states * arcs.last <= _MOST_NODES and len(self.network.side) <= MOST_SIDE_ROWS
