"""Gap against time on the very large instances: the heuristics, and bpm-exact under a time limit."""

from collections.abc import Iterator

from ..published import PUBLISHED, Published
from ..quality import certified, invalid_bounds, mean, summarise
from ..runs import EXACT, Bench, Run
from ..tables import NOTHING, Cells, capped, figure, label, published, share, table
from .heuristics import COMMANDS, heuristic_runs

# Targets by time limit. In one second, the gap is to be no worse than that of the published EHS.
MOST_GAP = {1: PUBLISHED["EHS"]["VLS"].gap, 5: 0.1}
MOST_MISSED = {1: 0, 5: 0}
MOST_SECONDS = {5: 6}


def measure(bench: Bench) -> Iterator[str]:
    instances = bench.instances("VLS")
    rows = [_row(bench, name, heuristic_runs(bench, name, "VLS"), PUBLISHED[name]["VLS"]) for name in COMMANDS]
    for limit in 1, 5:
        runs = bench.solve(_limited(limit), instances)
        rows.append(_row(bench, f"`{_limited(limit)}`", runs, limit=limit))
    yield (
        "Means over the VLS instances. The certified gap is to the run's own lower bounds, which are valid if none is "
        "above the reference."
    )
    yield table(rows)


def _limited(seconds: int) -> str:
    return f"{EXACT} --time-limit {seconds}"


def _row(bench: Bench, method: str, runs: list[Run], theirs: Published | None = None, limit: int = 0) -> Cells:
    """A `limit` of 0 stands for a heuristic, which has neither targets here nor bounds."""
    ours = summarise(bench, runs)
    invalid = [invalid_bounds(run, bench.reference(run.instance)) for run in runs]
    for run, count in zip(runs, invalid, strict=True):
        if count:
            bench.fault(f"`{run.command}` on instance {run.instance.name}: {count} bounds are above the reference")
    valid = "runs with valid bounds"
    return [
        *label("method", method),
        *capped("gap, %", ours.gap, MOST_GAP.get(limit), 4),
        *published(theirs.gap if theirs else None, 2),
        *capped("points missed", ours.missed, MOST_MISSED.get(limit), 0),
        *figure("certified gap, %", mean(certified(run)[0] for run in runs), 4),
        *(share(valid, (not count for count in invalid)) if limit else label(valid, NOTHING)),
        *label("proven", f"{sum(bool(run.front.proven) for run in runs)} of {len(runs)}" if limit else NOTHING),
        *figure("mean seconds", ours.seconds),
        *published(theirs.seconds if theirs else None),
        *capped("longest", ours.longest, MOST_SECONDS.get(limit)),
    ]
