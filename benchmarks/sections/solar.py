"""The published benchmark of parallel machines with solar, selling prices and a cap."""

from collections.abc import Iterator

from ..last_horizon import Comparison, compare
from ..quality import mean
from ..runs import EXACT, Bench
from ..tables import Cells, capped, label, table

SECONDS = 10
# Over the better of the authors' two methods, in per cent: on any instance, and on average where draws vary.
MOST_EXCESS, MOST_VARYING_EXCESS = 0.1, -0.4


def measure(bench: Bench) -> Iterator[str]:
    if not (instances := bench.data.given("sites/solar.jsonl")):
        yield "Not run: it needs sites/solar.jsonl under DATA."
        return
    yield (
        f"`{EXACT} --time-limit {SECONDS}` at the last horizon. The instances are by Mucciarini et al. The published "
        "cost is that of the better schedule of their MILP and their iterated local search."
    )
    results = [
        compare(bench, instance, SECONDS, min(instance.extra["published"].values(), default=None))
        for instance in bench.rows(instances)
    ]
    yield table([_row(result) for result in results])
    if varying := [it for it in results if it.theirs is not None and it.run.instance.name.startswith("variable")]:
        excess = mean(result.excess for result in varying)
        yield table([[*label("varying draws", len(varying)), *capped("mean excess, %", excess, MOST_VARYING_EXCESS)]])
    for result in results:
        if result.ours is None:
            yield f"On {result.run.instance.name}: {result.run.timing.failure}"


def _row(result: Comparison) -> Cells:
    return [*result.cells(), *capped("excess, %", result.excess, None if result.theirs is None else MOST_EXCESS, 3)]
