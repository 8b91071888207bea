"""How good runs are, against the reference fronts or against their own bounds. Gaps are in per cent."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean

from bpmstp_tools import hypervolume, non_dominated
from bpmstp_tools.analysis.indicators import bound_front, gap
from bpmstp_tools.analysis.scoring import lower_bounds

from .data import Points
from .runs import Bench, Run


def mean(values: Iterable[float | None]) -> float | None:
    """None if any value is, so that a run with no answer never improves a mean."""
    listed = list(values)
    known = [value for value in listed if value is not None]
    return fmean(known) if known and len(known) == len(listed) else None


def worst(values: Sequence[float | None]) -> float | None:
    """The largest. None if any value is."""
    known = [value for value in values if value is not None]
    return max(known) if known and len(known) == len(values) else None


def per_cent(share: float | None) -> float | None:
    return None if share is None else 100 * share


def gap_to(points: Points, reference: Points) -> float | None:
    return per_cent(gap(points, reference).mean)


@dataclass(frozen=True)
class Summary:
    """Means over runs, but for the sum `missed` and the peaks `longest` and `megabytes`."""

    gap: float | None
    hypervolume: float | None
    missed: int
    seconds: float
    longest: float
    megabytes: float


def summarise(bench: Bench, runs: Sequence[Run]) -> Summary:
    pairs = [(run.front.points, bench.reference(run.instance)) for run in runs]
    for run, (points, reference) in zip(runs, pairs, strict=True):
        if non_dominated(points + reference) != reference:
            bench.fault(f"`{run.command}` beats the reference of instance {run.instance.name}, which is not optimal")
    return Summary(
        gap=mean(gap_to(*pair) for pair in pairs),
        hypervolume=mean(hypervolume(*pair) for pair in pairs),
        missed=sum(gap(*pair).missed for pair in pairs),
        seconds=fmean(run.timing.seconds for run in runs),
        longest=max(run.timing.seconds for run in runs),
        megabytes=max(run.timing.megabytes for run in runs),
    )


def certified(run: Run) -> tuple[float | None, float | None]:
    """The mean and the largest gap to the run's own bounds. None unless they cover every horizon up to the last."""
    front, bounds = run.front, list(lower_bounds(run.front))
    covered = front.proven or any(horizon >= run.instance.slot_count for horizon, _ in bounds)
    if not front.points or not covered:
        return None, None
    excess = gap(front.points, bound_front(bounds, front.points[0][0]))
    return per_cent(excess.mean), per_cent(excess.largest)


def invalid_bounds(run: Run, reference: Points) -> int:
    """How many of its lower bounds lie above the cost of a known schedule."""
    return sum(
        any(makespan <= horizon and cost < bound for makespan, cost in reference)
        for horizon, bound in lower_bounds(run.front)
    )


def least_makespan(run: Run) -> int | None:
    return run.front.points[0][0] if run.front.points else None


def cost_by(points: Points, horizon: int) -> float | None:
    return min((cost for makespan, cost in points if makespan <= horizon), default=None)


def horizon_gaps(run: Run, bounded: Run | None = None, first: int = 0) -> tuple[float | None, float | None]:
    """The mean and the largest gap over the horizons that have a schedule, to the run's bounds or to another's.

    Those before `first` are left out.
    Each is a share of its cost, or of the mean cost if that is larger: with negative prices a cost can be near 0.
    None unless every one of those horizons has a bound.
    """
    bounds, points = dict((bounded or run).front.bounds or ()), run.front.points
    horizons = range(max(points[0][0], first), run.instance.slot_count + 1) if points else ()
    if not horizons or any(horizon not in bounds for horizon in horizons):
        return None, None
    costs = [cost_by(points, horizon) or 0 for horizon in horizons]
    usual = fmean(map(abs, costs)) or 1
    gaps = [100 * (cost - bounds[at]) / max(abs(cost), usual) for at, cost in zip(horizons, costs, strict=True)]
    return fmean(gaps), max(gaps)
