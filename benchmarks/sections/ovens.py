"""The published Oven Scheduling Problem. Its price is flat, so it measures the making of loads alone."""

from collections.abc import Iterator

from bpmstp_tools import Instance

from ..data import TimeLimits
from ..last_horizon import Comparison, compare
from ..quality import mean
from ..runs import EXACT, Bench
from ..tables import Cells, capped, figure, label, table

LIMITS = TimeLimits(5, 20, 100)
# Over the published cost, in per cent: on any small instance, on their average, and on that of the large ones.
MOST_SMALL_EXCESS, MOST_MEAN_SMALL_EXCESS, MOST_MEAN_LARGE_EXCESS = 1, 0.1, 2


def measure(bench: Bench) -> Iterator[str]:
    if not (instances := bench.data.given("shops/ovens.jsonl")):
        yield "Not run: it needs shops/ovens.jsonl under DATA."
        return
    yield (
        f"`{EXACT}` at the last horizon, with {LIMITS}. The instances are by Lackner et al. The published cost and "
        "bound are the best in their tables."
    )
    results = [compare(bench, it, LIMITS.of(it), it.extra["published"]["cost"]) for it in bench.rows(instances)]
    yield table([_row(result) for result in results])
    small = [result for result in results if _is_small(result.run.instance)]
    large = [result for result in results if not _is_small(result.run.instance)]
    groups = ("small", small, MOST_MEAN_SMALL_EXCESS), ("large", large, MOST_MEAN_LARGE_EXCESS)
    yield table([_summary(*group) for group in groups if group[1]])


def _is_small(instance: Instance) -> bool:
    return instance.job_count <= LIMITS.many_jobs


def _row(result: Comparison) -> Cells:
    instance = result.run.instance
    return [
        *result.cells(),
        *figure("their bound", instance.extra["published"]["bound"], 1),
        *capped("excess, %", result.excess, MOST_SMALL_EXCESS if _is_small(instance) else None, 3),
    ]


def _summary(name: str, results: list[Comparison], most_excess: float) -> Cells:
    return [
        *label("instances", f"{len(results)} {name}"),
        *capped("mean excess, %", mean(result.excess for result in results), most_excess, 3),
        *figure("proven", sum(bool(result.run.front.proven) for result in results), 0),
        *figure("by the authors", sum(result.run.instance.extra["published"]["proven"] for result in results), 0),
    ]
