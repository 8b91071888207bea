"""How good a front is. docs/metrics.md gives the definitions.

Every function takes plain (makespan, cost) pairs, in any order, and drops the dominated ones. A
value that is not defined is None, never NaN.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .staircase import Floats, Points, as_pairs, cheapest_by, nearest_distances, staircase

# Costs that other programs summed in floating point differ from ours by less than this share.
NOISE = 1e-12


class Gap(NamedTuple):
    """The excess cost over a reference, as fractions, and the reference points out of reach."""

    mean: float | None
    largest: float | None
    missed: int


@np.errstate(all="ignore")
def measure_front(
    points: Points,
    reference: Points | None = None,
    *,
    corner: Sequence[float] | None = None,
    scale: Points | None = None,
) -> dict[str, float | None]:
    """Every indicator of the front of `points`, under the keys of a metrics record.

    `reference` is the front to compare with. Without one, the indicators that compare are None. With a `corner`
    (makespan, cost), the hypervolume is the raw area up to it. Objectives are normalised by the range of the points in
    `scale`, dominated ones included; by default, by that of the reference, or else of the front itself.
    """
    front = staircase(points)
    best = staircase(() if reference is None else reference)
    compared = len(best) > 0
    scale = None if scale is None else as_pairs(scale)
    excess = gap(front, best)
    values = {
        "points": len(front),
        "hypervolume": hypervolume(front, best, corner=corner, scale=scale),
        "d_r": d_r(front, best, scale),
        "purity": purity(front, best),
        "spacing": spacing(front, best, scale),
        "spread": spread(front, best, scale),
        "gap": excess.mean,
        "max_gap": excess.largest,
        "missed": excess.missed if compared else None,
    }
    return {key: _finite(value) for key, value in values.items()}


def hypervolume(
    points: Points,
    reference: Points | None = None,
    *,
    corner: Sequence[float] | None = None,
    scale: Points | None = None,
) -> float:
    """The area that `points` dominate: normalised and up to (1, 1), or raw and up to a `corner` (makespan, cost).

    Objectives are normalised by the range of the points in `scale`, dominated ones included; by default, by that of
    the front of `reference`, or else of the front itself.
    """
    if corner is None:
        front, corner = _normalised(points, reference, scale)[0], (1.0, 1.0)
    else:
        front = staircase(points)
    inside = front[(front[:, 0] < corner[0]) & (front[:, 1] < corner[1])]
    widths = np.diff(inside[:, 0], append=corner[0])
    return float(np.sum(widths * (corner[1] - inside[:, 1])))


def d_r(points: Points, reference: Points, scale: Points | None = None) -> float | None:
    """The mean normalised distance from a reference point to the front's nearest point."""
    front, best = staircase(points), staircase(reference)
    if not len(front) or not len(best):
        return None
    front, best = _normalised(front, best, scale)
    return float(nearest_distances(best, front).mean())


def purity(points: Points, reference: Points) -> float | None:
    """The share of the front's points that no reference point dominates."""
    front, best = staircase(points), staircase(reference)
    if not len(front) or not len(best):
        return None
    makespans, costs = front.T
    noise = NOISE * np.abs(costs)
    cheaper = cheapest_by(best, makespans) < costs - noise
    faster = cheapest_by(best, np.nextafter(makespans, -np.inf)) <= costs + noise
    return float(np.mean(~(cheaper | faster)))


def spacing(points: Points, reference: Points | None = None, scale: Points | None = None) -> float | None:
    """The standard deviation of the normalised Manhattan distances to each point's nearest neighbour."""
    front = _normalised(points, reference, scale)[0]
    if len(front) < 2:
        return None
    # Along a staircase Manhattan distances add up, so the nearest point is an adjacent one.
    steps = np.abs(np.diff(front, axis=0)).sum(axis=1)
    return float(np.minimum(np.append(steps, np.inf), np.append(np.inf, steps)).std())


def spread(points: Points, reference: Points | None = None, scale: Points | None = None) -> float | None:
    """Deb's delta: 0 for evenly spaced points that reach both ends of the reference."""
    front, best = _normalised(points, reference, scale)
    if not len(front):
        return None
    ends = np.hypot(*(front[[0, -1]] - best[[0, -1]]).T).sum()
    steps = np.hypot(*np.diff(front, axis=0).T)
    unevenness = np.abs(steps - steps.mean()).sum() if len(steps) else 0.0
    length = ends + steps.sum()
    return float((ends + unevenness) / length) if length else 0.0


def gap(points: Points, reference: Points) -> Gap:
    """How much more the front pays than each reference point, to finish no later than it."""
    best = staircase(reference)
    paid = cheapest_by(staircase(points), best[:, 0])
    reached = np.isfinite(paid)
    missed = int(np.count_nonzero(~reached))
    least = best[reached, 1]
    excess = paid[reached] - least
    excess[np.abs(excess) <= NOISE * np.abs(least)] = 0.0
    # A relative gap to a cost of 0 is undefined. If all costs are 0 and all are matched, the gap is 0.
    shares = excess[least != 0] / np.abs(least[least != 0])
    if len(shares):
        return Gap(float(shares.mean()), float(shares.max()), missed)
    return Gap(0.0, 0.0, missed) if len(excess) and not excess.any() else Gap(None, None, missed)


@np.errstate(all="ignore")
def certified_gap(points: Points, bounds: Points) -> float | None:
    """The mean gap of the front of `points` to lower `bounds`, which are (horizon, least possible cost) pairs."""
    front = staircase(points)
    return _finite(gap(front, bound_front(bounds, front[0, 0])).mean) if len(front) else None


def bound_steps(bounds: Points) -> Floats:
    """The bounds that no other one implies, by rising horizon. Each holds for all shorter horizons."""
    return -staircase(-as_pairs(bounds))[::-1]


def bound_front(bounds: Points, first_makespan: float) -> Floats:
    """The best front that the bounds allow from `first_makespan` on: a point wherever the bound drops."""
    steps = bound_steps(bounds)
    steps = steps[steps[:, 0] >= first_makespan]
    starts = np.append(first_makespan, steps[:, 0] + 1)[:-1]
    return np.column_stack((starts, steps[:, 1]))


def feasibility(points: int, partial_schedules: int, unplaced_share: float) -> tuple[float, float]:
    """FM1 and FM2. `unplaced_share` is the sum, over the partial schedules, of the share of jobs left out."""
    if not partial_schedules:
        return 0.0, 0.0
    return partial_schedules / (points + partial_schedules), unplaced_share / partial_schedules


def _finite(value: float | None) -> float | None:
    """Costs that are hundreds of orders of magnitude apart overflow a ratio."""
    return value if value is not None and math.isfinite(value) else None


def _normalised(points: Points, reference: Points | None, scale: Points | None) -> tuple[Floats, Floats]:
    """The front and its reference (itself, if there is none), where `scale` or the reference spans the unit square."""
    front = staircase(points)
    best = staircase(() if reference is None else reference)
    if not len(best):
        best = front
    if not len(best):
        return front, best
    spanning = as_pairs(() if scale is None else scale)
    if not len(spanning):
        spanning = best
    low = spanning.min(axis=0)
    span = spanning.max(axis=0) - low
    # An objective with one value has no range. It is divided by that value, so that its unit does not matter.
    span = np.where(span != 0, span, np.where(low != 0, np.abs(low), 1.0))
    return (front - low) / span, (best - low) / span
