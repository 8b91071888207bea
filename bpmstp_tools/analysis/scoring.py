"""The metrics record of each run on an instance."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model.front import Front, Point, non_dominated
from ..records.claims import proven_bounds
from ..records.runs import Group, Run
from .indicators import bound_steps, certified_gap, feasibility, measure_front
from .staircase import as_pairs, staircase


@dataclass(frozen=True)
class Known:
    """What some runs tell of an instance: the best `points` found, and lower `bounds` by horizon."""

    points: tuple[Point, ...] = ()
    bounds: tuple[Point, ...] = ()

    @classmethod
    def of(cls, runs: Iterable[Run]) -> "Known":
        points: list[Point] = []
        bounds: set[Point] = set()
        for run in runs:
            points += run.points
            bounds.update(pair for front in run.fronts for pair in lower_bounds(front))
        return cls(non_dominated(points), tuple(bounds))


def lower_bounds(front: Front) -> Iterator[Point]:
    """The front's stated bounds, and each proven point as a bound up to the horizon before the next point."""
    yield from front.bounds or ()
    yield from (pair for pair in proven_bounds(front) if math.isfinite(pair[1]))


def score(
    group: Group,
    reference: Sequence[Point] | None,
    *,
    corner: Sequence[float] | None = None,
    bounds: Sequence[Point] | None = None,
    spans_all: bool = False,
) -> Iterator[dict[str, Any]]:
    """One metrics record a run. With `bounds`, even empty ones, it has a `certified_gap`.

    With `spans_all`, objectives are normalised by the range of every run's points and the reference's.
    """
    best = staircase(reference or ())
    scale = np.vstack([best, *(as_pairs(run.points) for run in group.runs.values())]) if spans_all else None
    steps = bound_steps(bounds or ())
    for run in group.runs.values():
        points = staircase(run.points)
        labels = {"instance": group.name, "algorithm": run.algorithm, "seed": run.seed}
        record: dict[str, Any] = {"type": "metrics"} | {key: it for key, it in labels.items() if it is not None}
        record |= measure_front(points, best, corner=corner, scale=scale)
        # A file that was given twice repeats its partial schedules.
        partials = {(one.machine.tobytes(), one.start.tobytes()): one for one in run.partials if one.unplaced}
        unplaced = sum(one.unplaced / one.instance.job_count for one in partials.values())
        record["fm1"], record["fm2"] = feasibility(len(points), len(partials), unplaced)
        if bounds is not None:
            record["certified_gap"] = certified_gap(points, steps)
        record["seconds"] = run.seconds
        yield record | {key: it for front in run.fronts for key, it in front.extra.items() if key not in record}
