"""The published benchmark of flexible job shops under time-of-use prices."""

from collections.abc import Iterator

from bpmstp_tools import Instance

from ..data import TimeLimits
from ..last_horizon import NO_SCHEDULE, compare
from ..runs import EXACT, Bench
from ..tables import NOTHING, Cells, capped, figure, label, table, target

# Where the authors proved their cost, and where they did not.
PROVEN_SECONDS, OPEN_LIMITS = 10, TimeLimits(30, 60, 60)
# In per cent, likewise. The first allows for the rounding of a sum.
MOST_PROVEN_EXCESS, MOST_OPEN_EXCESS = 1e-9, -1
SHORTER_SECONDS = 5
# The shops whose names begin so are to be proven.
SMALL = "sfjs"


def measure(bench: Bench) -> Iterator[str]:
    if not (instances := bench.data.given("sites/steps.jsonl")):
        yield "Not run: it needs sites/steps.jsonl under DATA."
        return
    yield (
        f"`{EXACT}` at the last horizon, which is the makespan that Park and Ham reached in up to 300 s of CP "
        f"Optimizer. It has {PROVEN_SECONDS} s where they proved their cost, and else {OPEN_LIMITS}. Another run of "
        f"{SHORTER_SECONDS} s takes the horizons below."
    )
    yield table([_row(bench, instance) for instance in bench.rows(instances)])


def _row(bench: Bench, instance: Instance) -> Cells:
    theirs = instance.extra["published"]
    result = compare(bench, instance, PROVEN_SECONDS if theirs["proven"] else OPEN_LIMITS.of(instance), theirs["cost"])
    is_proven = result.ours is not None and bool(result.run.front.proven)
    command = bench.limited(f"{EXACT} --horizon 0:{instance.slot_count - 1}", SHORTER_SECONDS)
    shorter = bench.attempt(command, instance, excused=NO_SCHEDULE).front.points
    return [
        *result.cells(),
        *figure("their seconds", theirs["seconds"], 1),
        *capped("excess, %", result.excess, MOST_PROVEN_EXCESS if theirs["proven"] else MOST_OPEN_EXCESS, 3),
        *label("proven", "yes" if is_proven else "no"),
        *(target("yes", is_proven) if instance.name.startswith(SMALL) else label("target", NOTHING)),
        *figure("shorter makespan", shorter[0][0] if shorter else None, 0),
    ]
