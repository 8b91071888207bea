"""The empirical attainment function: how many runs reach each (makespan, cost), or better it."""

from collections.abc import Sequence

import numpy as np

from .staircase import Floats, Points, cheapest_by, staircase


def attainment_surfaces(runs: Sequence[Points]) -> list[Floats]:
    """For k = 1 to the number of runs, the front of the points that at least k runs attain.

    Each of `runs` is a list of (makespan, cost) pairs.
    """
    makespans, costs = _costs_by_makespan(runs)
    return [staircase(np.column_stack((makespans, level))[np.isfinite(level)]) for level in np.sort(costs, axis=0)]


def attainment_difference(left: Sequence[Points], right: Sequence[Points]) -> Floats:
    """Where one method attains more often than the other.

    `left` and `right` are their runs, each a list of (makespan, cost) pairs.
    Each row is a rectangle (first makespan, least cost, end makespan, end cost, difference), closed
    below and open above, where it may be infinite. The difference is the share of the left runs
    that attain it, less the share of the right runs. It is zero outside the rectangles.
    """
    if not len(left) or not len(right):
        raise ValueError("each side needs at least one run")
    makespans, costs = _costs_by_makespan([*left, *right])
    order = np.argsort(costs, axis=0, kind="stable")
    lows = np.take_along_axis(costs, order, axis=0)
    highs = np.vstack((lows[1:], np.full(len(makespans), np.inf)))
    # Whole weights over a common denominator, so that equal shares cancel exactly.
    lead = np.cumsum(np.where(order < len(left), len(right), -len(left)), axis=0)
    level, column = np.nonzero((lead != 0) & (lows < highs))
    ends = np.append(makespans[1:], np.inf)
    shares = lead[level, column] / (len(left) * len(right))
    return np.column_stack((makespans[column], lows[level, column], ends[column], highs[level, column], shares))


def _costs_by_makespan(runs: Sequence[Points]) -> tuple[Floats, Floats]:
    """Every makespan at which some run improves, and a row for each run with its least costs there."""
    fronts = [staircase(run) for run in runs]
    makespans = np.unique(np.concatenate([np.empty(0), *(front[:, 0] for front in fronts)]))
    costs = np.array([cheapest_by(front, makespans) for front in fronts])
    return makespans, costs.reshape(len(fronts), len(makespans))
