"""Format 2: bpm-exact's gaps on each kind of plant, its first front, and ten times the jobs and machines."""

from collections.abc import Iterator
from dataclasses import replace

from bpmstp_tools import Instance
from bpmstp_tools.model.generators.draw import PlantRecipe, draw_plant
from bpmstp_tools.model.generators.plants import PLANTS

from ..data import PLANT_LIMITS
from ..quality import cost_by, horizon_gaps, invalid_bounds
from ..runs import EXACT, Bench, Run
from ..tables import Cells, capped, figure, label, table, target

FIRST_SECONDS = 2
# The mean gap in per cent: of any plant, of one with standby, and of those whose names begin so.
MOST_GAP, MOST_STANDBY_GAP = 0.75, 0.5
MOST_GAP_OF = {"moulding": 2, "big-plant": 1, "changeovers": 0.4, "unrelated": 0.4}
# The gap at any horizon of those.
MOST_LARGEST_GAP = 5
# The excess over the reference schedules, in per cent.
MOST_EXCESS, MOST_BIG_EXCESS = 0.3, 1
MOST_MEGABYTES, MOST_TENFOLD_MEGABYTES = 1000, 2000


def measure(bench: Bench) -> Iterator[str]:
    yield (
        f"`{EXACT}` with {PLANT_LIMITS}. Gaps are to its own bounds, "
        "as for the weeks. The excess is that of its summed costs over another program's schedules, at their horizons."
    )
    yield table([_row(bench, instance) for instance in bench.plants("plants")])
    yield from tenfold(bench, [recipe for recipe in PLANTS if recipe.name == "orders"])


def tenfold(bench: Bench, recipes: list[PlantRecipe]) -> Iterator[str]:
    chosen = {name: recipe for recipe in recipes if bench.wants(name := f"{recipe.name}-x10")}
    if chosen and not bench.quick:
        yield f"Ten times the jobs and machines, with `--time-limit {PLANT_LIMITS.long_seconds}`."
        yield table([_tenfold_row(bench, name, recipe) for name, recipe in chosen.items()])


def _row(bench: Bench, instance: Instance) -> Cells:
    is_big = instance.job_count > PLANT_LIMITS.many_jobs
    first = bench.solve_one(bench.limited(EXACT, FIRST_SECONDS), instance)
    run = bench.solve_one(bench.limited(EXACT, PLANT_LIMITS.of(instance)), instance)
    own_gap = next((gap for name, gap in MOST_GAP_OF.items() if instance.name.startswith(name)), None)
    most_gap = own_gap or (MOST_STANDBY_GAP if instance.standby else MOST_GAP)
    mean_gap, largest_gap = horizon_gaps(run)
    known = tuple(schedule.point for schedule in bench.data.reference_schedules(instance))
    if invalid_bounds(run, known + first.front.points):
        bench.fault(f"instance {instance.name}: a bound is above a known schedule")
    most_excess = (MOST_BIG_EXCESS if is_big else MOST_EXCESS) if known else None
    return [
        *label("instance", instance.name),
        *figure(f"points in {FIRST_SECONDS} s", len(first.front.points), 0),
        *target("some", bool(first.front.points)),
        *figure("points", len(run.front.points), 0),
        *capped("mean gap, %", mean_gap, most_gap, 3),
        *capped("largest, %", largest_gap, own_gap and MOST_LARGEST_GAP),
        *capped("excess, %", reference_excess(bench, run), most_excess),
        *figure("seconds", run.timing.seconds, 1),
        *capped("MB", run.timing.megabytes, MOST_MEGABYTES, 0),
    ]


def reference_excess(bench: Bench, run: Run) -> float | None:
    theirs = bench.data.reference_schedules(run.instance)
    ours = [cost_by(run.front.points, schedule.horizon or schedule.makespan) for schedule in theirs]
    if not theirs or None in ours:
        return None
    total = sum(schedule.cost for schedule in theirs)
    return 100 * (sum(filter(None, ours)) - total) / abs(total)


def _tenfold_row(bench: Bench, name: str, recipe: PlantRecipe) -> Cells:
    instance = draw_plant(replace(recipe, jobs=10 * recipe.jobs, machines=10 * recipe.machines), "tenfold", name)
    run = bench.solve_one(bench.limited(EXACT, PLANT_LIMITS.long_seconds), instance)
    return [
        *label("instance", name),
        *label("jobs, machines", f"{instance.job_count} / {instance.machine_count}"),
        *figure("points", len(run.front.points), 0),
        *target("some", bool(run.front.points)),
        *figure("mean gap, %", horizon_gaps(run)[0]),
        *figure("seconds", run.timing.seconds, 1),
        *capped("MB", run.timing.megabytes, MOST_TENFOLD_MEGABYTES, 0),
    ]
