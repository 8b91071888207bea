"""A front as an array of (makespan, cost) rows, by rising makespan and falling cost."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from ..model.pareto import Staircase

Floats = NDArray[np.float64]
Points = Iterable[Sequence[float]] | Floats


def as_pairs(points: Points) -> Floats:
    """The points as an array of two columns, in the order given."""
    pairs = np.asarray(points if isinstance(points, np.ndarray) else list(points), dtype=np.float64)
    if len(pairs) == 0:
        return np.empty((0, 2))
    if pairs.ndim != 2 or pairs.shape[1] != 2 or not np.isfinite(pairs).all():
        raise ValueError("points must be (makespan, cost) pairs of finite numbers")
    return pairs


def staircase(points: Points) -> Floats:
    """The distinct non-dominated points."""
    pairs = as_pairs(points)
    if (pairs[1:, 0] > pairs[:-1, 0]).all() and (pairs[1:, 1] < pairs[:-1, 1]).all():
        return pairs
    return np.array(list(Staircase(map(tuple, pairs.tolist()))))


def cheapest_by(front: Floats, horizons: Floats) -> Floats:
    """The front's least cost within each horizon; infinite where it cannot finish by then."""
    costs = np.concatenate(([np.inf], front[:, 1]))
    return costs[np.searchsorted(front[:, 0], horizons, side="right")]


def nearest_distances(sources: Floats, targets: Floats) -> Floats:
    """Each source's Euclidean distance to the nearest target, in O((n + m) log n).

    Both are staircases, so their squared distances form a Monge matrix: a later source never has
    an earlier nearest target. Each round settles the sources midway between the settled ones, and
    looks only between those neighbours' answers.
    """
    count = len(sources)
    stride = 1 << (count.bit_length() - 1) if count else 0
    # Entry i + 1 is the answer for source i. The entries around them bound the first searches.
    nearest = np.full(2 * stride + 1, len(targets) - 1)
    nearest[0] = 0
    distances = np.empty(count)
    while stride:
        rows = np.arange(stride, count + 1, 2 * stride)
        first = nearest[rows - stride]
        lengths = nearest[rows + stride] - first + 1
        offsets = np.cumsum(lengths) - lengths
        columns = np.arange(lengths.sum()) + np.repeat(first - offsets, lengths)
        steps = np.repeat(sources[rows - 1], lengths, axis=0) - targets[columns]
        tried = np.hypot(steps[:, 0], steps[:, 1])
        least = np.minimum.reduceat(tried, offsets)
        winners = np.where(tried == np.repeat(least, lengths), columns, len(targets))
        nearest[rows] = np.minimum.reduceat(winners, offsets)
        distances[rows - 1] = least
        stride //= 2
    return distances
