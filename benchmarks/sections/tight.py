"""Tight shops: whether bpm-exact finds any plan, where one is known to exist."""

from collections.abc import Iterator

from bpmstp_tools import Instance

from ..last_horizon import NO_SCHEDULE
from ..runs import EXACT, Bench
from ..tables import Cells, figure, label, table, target
from ..tight_shops import Shape, drawn_shape, tight_shop

SHOPS, LEAST_PLANNED, SECONDS = 20, 19, 5
LARGE, LARGE_SECONDS = Shape(1000, 20, 0.6, has_shifts=False, has_crew=True, has_changeovers=True), 15


def measure(bench: Bench) -> Iterator[str]:
    yield (
        f"`{EXACT} --time-limit {SECONDS}` at the last horizon, or {LARGE_SECONDS} s for the large shop. Each shop is "
        "built round a plan that ends with the prices, and has orders with longest waits and due times."
    )
    shapes = {f"tight-{seed}": (drawn_shape(seed), seed) for seed in range(1, SHOPS + 1)} | {"tight-large": (LARGE, 1)}
    shops = bench.rows(tight_shop(name, *drawn).instance for name, drawn in shapes.items())
    planned = {shop.name: _is_planned(bench, shop, shapes[shop.name][0]) for shop in shops}
    yield table([_row(name, shapes[name][0], is_planned) for name, is_planned in planned.items()])
    small = [is_planned for name, is_planned in planned.items() if shapes[name][0] is not LARGE]
    most_missed = SHOPS - LEAST_PLANNED
    wanted = target(f"all but {most_missed}", small.count(False) <= most_missed)
    yield table([[*label("shops of 60 jobs with a plan", f"{sum(small)} of {len(small)}"), *wanted]])


def _is_planned(bench: Bench, shop: Instance, shape: Shape) -> bool:
    command = bench.limited(f"{EXACT} --horizon {shop.slot_count}", LARGE_SECONDS if shape is LARGE else SECONDS)
    run = bench.attempt(command, shop, excused=NO_SCHEDULE)
    if "no schedule exists" in run.timing.stderr:
        bench.fault(f"instance {shop.name}: it has a plan, but is said to have none")
    return bool(run.front.points)


def _row(name: str, shape: Shape, is_planned: bool) -> Cells:
    features = {"shifts": shape.has_shifts, "a crew": shape.has_crew, "changeovers": shape.has_changeovers}
    return [
        *label("shop", name),
        *figure("jobs", shape.jobs, 0),
        *figure("load, %", 100 * shape.load, 0),
        *label("also has", ", ".join(feature for feature, is_there in features.items() if is_there)),
        *label("a plan", "yes" if is_planned else "no"),
        *(target("yes", is_planned) if shape is LARGE else label("target", "-")),
    ]
