"""Format 3: bpm-exact's gaps on each kind of site, its first front, and ten times the jobs and machines."""

from collections.abc import Iterator

from bpmstp_tools import Instance
from bpmstp_tools.model.generators.sites import SITES

from ..data import SITE_SECONDS
from ..quality import horizon_gaps, invalid_bounds, mean
from ..runs import EXACT, Bench, Run
from ..tables import Cells, capped, figure, label, table, target
from .plants import reference_excess, tenfold

FIRST_SECONDS = 3
# The mean gap in per cent, of the sites whose names begin so.
MOST_GAPS = {
    ("capped", "solar", "crew"): 1.5,
    ("routes", "harden-temper"): 3,
    ("peak", "heat-up", "setter", "cold-start"): 3.5,
    ("moulds",): 5,
    ("whole-site",): 6,
}
# The mean excess over the reference schedules, in per cent.
MOST_EXCESS = 0.5
TENFOLD = "capped", "routes"


def measure(bench: Bench) -> Iterator[str]:
    yield (
        f"`{EXACT} --time-limit {SITE_SECONDS}`. Gaps are to its own bounds, as for the weeks. The excess is that "
        "of its summed costs over another program's schedules, at their horizons."
    )
    runs = [_run(bench, instance) for instance in bench.plants("sites")]
    yield table([_row(bench, run) for run in runs])
    if referenced := [run for run in runs if bench.data.reference_schedules(run.instance)]:
        excess = mean(reference_excess(bench, run) for run in referenced)
        yield table([[*label("sites", len(referenced)), *capped("mean excess, %", excess, MOST_EXCESS)]])
    yield from tenfold(bench, [recipe for recipe in SITES if recipe.name in TENFOLD])


def _run(bench: Bench, instance: Instance) -> Run:
    return bench.solve_one(bench.limited(EXACT, SITE_SECONDS), instance)


def _row(bench: Bench, run: Run) -> Cells:
    instance = run.instance
    first = bench.solve_one(bench.limited(EXACT, FIRST_SECONDS), instance).front.points
    known = tuple(schedule.point for schedule in bench.data.reference_schedules(instance))
    if invalid_bounds(run, known + first):
        bench.fault(f"instance {instance.name}: a bound is above a known schedule")
    most_gap = next((gap for names, gap in MOST_GAPS.items() if instance.name.startswith(names)), None)
    mean_gap, largest_gap = horizon_gaps(run)
    return [
        *label("site", instance.name),
        *figure(f"points in {FIRST_SECONDS} s", len(first), 0),
        *target("some", bool(first)),
        *figure("points", len(run.front.points), 0),
        *figure("least makespan", run.front.points[0][0] if run.front.points else None, 0),
        *capped("mean gap, %", mean_gap, most_gap),
        *figure("largest, %", largest_gap),
        *figure("excess, %", reference_excess(bench, run)),
        *figure("seconds", run.timing.seconds, 1),
        *figure("MB", run.timing.megabytes, 0),
    ]
