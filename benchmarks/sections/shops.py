"""Format 4: the last horizon beside a two-stage plan, how far seeds agree, and the gaps of whole fronts."""

from collections.abc import Iterator

from bpmstp_tools import Instance, Schedule, generate

from ..data import SITE_SECONDS
from ..quality import cost_by, horizon_gaps, invalid_bounds
from ..runs import EXACT, Bench
from ..tables import Cells, capped, figure, label, table

SECONDS, EARLY_SECONDS, SEEDS, DRAW = 10, 3, (1, 2, 3), 2
# In per cent: the dearest seed's excess over the two-stage plan, and over the cheapest seed; and the mean gap.
MOST_EXCESS = {
    "wages": 0,
    "call-in": 0,
    "campaigns": -8,
    "overbooked": -5,
    "overbooked-routes": -2,
    "kilns": -3,
    "heat-treater": -2,
    "whole-shop": -10,
}
MOST_SPREAD, MOST_GAP = 2, {"wages": 1.5, "kilns": 5}
TEN_KILNS, TEN_KILNS_SECONDS, MOST_MEGABYTES = "--suite kilns --jobs 1200 --machines 40", 60, 2000


def measure(bench: Bench) -> Iterator[str]:
    yield (
        f"`{EXACT} --time-limit {SECONDS}` at the last horizon, with {len(SEEDS)} seeds. The excess is the dearest's "
        f"over a two-stage plan. The points are those of the whole front after {EARLY_SECONDS} s, and the gaps after "
        f"{SITE_SECONDS} s."
    )
    references = {schedule.instance: schedule for schedule in bench.data.shop_references()}
    shops = [*references, *generate("shops", seed=DRAW)]
    yield table([_row(bench, shop, references.get(shop)) for shop in bench.rows(shops)])
    if bench.wants("ten-kilns") and not bench.quick:
        yield f"`bpm-gen {TEN_KILNS}`, with `--time-limit {TEN_KILNS_SECONDS}`."
        yield table([_large_row(bench, bench.generated("ten-kilns", TEN_KILNS))])


def _large_row(bench: Bench, shop: Instance) -> Cells:
    run = bench.solve_one(bench.limited(EXACT, TEN_KILNS_SECONDS), shop)
    return [
        *figure("points", len(run.front.points), 0),
        *figure("mean gap, %", horizon_gaps(run)[0]),
        *figure("seconds", run.timing.seconds, 1),
        *capped("MB", run.timing.megabytes, MOST_MEGABYTES, 0),
    ]


def _row(bench: Bench, shop: Instance, reference: Schedule | None) -> Cells:
    commands = (bench.limited(f"{EXACT} --horizon {shop.slot_count} --seed {seed}", SECONDS) for seed in SEEDS)
    runs = [bench.solve_one(command, shop) for command in commands]
    early, whole = (bench.solve_one(bench.limited(EXACT, seconds), shop) for seconds in (EARLY_SECONDS, SITE_SECONDS))
    known = (*(point for run in runs for point in run.front.points), *([reference.point] if reference else []))
    if any(invalid_bounds(run, known) for run in (*runs, whole)):
        bench.fault(f"instance {shop.name}: a bound is above a known schedule")
    costs = [cost_by(run.front.points, shop.slot_count) or float("inf") for run in runs]
    excess = 100 * (max(costs) / reference.cost - 1) if reference else None
    mean_gap, largest_gap = horizon_gaps(whole)
    return [
        *label("shop", shop.name),
        *figure("dearest", max(costs)),
        *capped("excess, %", excess, MOST_EXCESS.get(shop.name)),
        *capped("spread, %", 100 * (max(costs) / min(costs) - 1), MOST_SPREAD),
        *figure("early points", len(early.front.points), 0),
        *capped("mean gap, %", mean_gap, next((gap for name, gap in MOST_GAP.items() if name in shop.name), None)),
        *figure("largest, %", largest_gap),
        *figure("MB", whole.timing.megabytes, 0),
    ]
