"""How good each method's fronts are as time goes on."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..model.front import Front
from ..records.runs import RunKey, run_key
from .indicators import hypervolume
from .staircase import Floats

# The hypervolume's corner lies this share of each range beyond the worst point, so that every point adds to it.
_MARGIN = 0.1


class History(NamedTuple):
    """From each of its rising `seconds` on, a run lacked that share of the hypervolume of all the runs together."""

    seconds: Floats
    shortfalls: Floats

    def at(self, times: Floats) -> Floats:
        """Before its first front, it lacks all."""
        return np.append(1.0, self.shortfalls)[np.searchsorted(self.seconds, times, "right")]


def histories(fronts: Sequence[Front]) -> dict[RunKey, History]:
    """`fronts` are those that the runs on one instance had after their `seconds`. At least one has a point."""
    points = np.array([point for front in fronts for point in front.points], np.float64)
    worst, ranges = points.max(axis=0), np.ptp(points, axis=0)
    corner = (worst + np.where(ranges > 0, _MARGIN * ranges, np.maximum(np.abs(worst), 1))).tolist()
    whole = hypervolume(points, corner=corner)
    runs: dict[RunKey, list[tuple[float, float]]] = {}
    for front in fronts:
        shortfall = 1 - hypervolume(front.points, corner=corner) / whole
        runs.setdefault(run_key(front), []).append((front.seconds or 0, shortfall))
    return {key: History(*np.array(sorted(own, key=lambda step: step[0])).T) for key, own in runs.items()}


def shortfalls_by_time(runs: Iterable[History], begin: float = 0) -> tuple[Floats, Floats]:
    """Every time at which one of the runs changes, and a row of shortfalls for each run.

    The changes before `begin` count as made then.
    """
    runs = list(runs)
    times = np.unique(np.maximum(np.concatenate([run.seconds for run in runs]), begin))
    return times, np.array([run.at(times) for run in runs])
