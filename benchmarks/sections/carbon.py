"""The published benchmark of one machine with load profiles and solar, whose price is the grid's carbon intensity."""

from collections.abc import Iterator

from ..last_horizon import compare
from ..runs import EXACT, Bench
from ..tables import capped, table

SECONDS = 5
# Over the better of the authors' two methods, in per cent.
MOST_EXCESS = 0.1


def measure(bench: Bench) -> Iterator[str]:
    if not (instances := bench.data.given("sites/carbon.jsonl")):
        yield "Not run: it needs sites/carbon.jsonl under DATA."
        return
    yield (
        f"`{EXACT} --time-limit {SECONDS}` at the last horizon. The instances are by Mencaroni et al. The published "
        "cost is the lower of CPLEX's after 1,800 s and the mean of their memetic algorithm."
    )
    results = [compare(bench, it, SECONDS, min(it.extra["published"].values())) for it in bench.rows(instances)]
    yield table([[*result.cells(), *capped("excess, %", result.excess, MOST_EXCESS, 3)] for result in results])
