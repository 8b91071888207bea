"""Format 1 on market prices: bpm-exact's gaps, and bpm-exact and bpm-lns in twice the time of bpm-ehs."""

from collections.abc import Iterator
from statistics import fmean

from bpmstp_tools import Instance

from ..data import WEEK_LIMITS
from ..quality import horizon_gaps, invalid_bounds, summarise
from ..runs import EXACT, Bench, Run
from ..tables import Cells, capped, figure, label, table

MOST_MEAN_GAP, MOST_GAP, MOST_MEGABYTES = 0.05, 0.4, 500
# The least time of each rival to bpm-ehs.
RIVALS = {EXACT: 1, "bpm-lns": 5}


def measure(bench: Bench) -> Iterator[str]:
    instances = bench.plants("weeks")
    runs = [bench.solve_one(bench.limited(EXACT, WEEK_LIMITS.of(instance)), instance) for instance in instances]
    yield (
        f"`{EXACT}` with {WEEK_LIMITS}. Gaps are to its own bounds, "
        "over the horizons, each as a share of its cost or of the mean cost if that is larger."
    )
    yield table([_gap_row(run) for run in runs])
    yield (
        f"With twice the time that bpm-ehs took, but at least {RIVALS[EXACT]} s for bpm-exact and {RIVALS['bpm-lns']} "
        "s for bpm-lns. Mean gaps in per cent, to the bounds above, and for VLS to the reference."
    )
    yield table([*(_race_row(bench, run) for run in runs), _vls_row(bench)])


def _gap_row(run: Run) -> Cells:
    mean_gap, largest_gap = horizon_gaps(run)
    return [
        *label("instance", run.instance.name),
        *figure("points", len(run.front.points), 0),
        *capped("mean gap, %", mean_gap, MOST_MEAN_GAP, 3),
        *capped("largest, %", largest_gap, MOST_GAP, 3),
        *figure("seconds", run.timing.seconds, 1),
        *capped("MB", run.timing.megabytes, MOST_MEGABYTES, 0),
    ]


def _race(bench: Bench, instance: Instance) -> list[Run]:
    """bpm-ehs, then its rivals."""
    ehs = bench.solve_one("bpm-ehs", instance)
    commands = (bench.limited(tool, max(2 * ehs.timing.seconds, least)) for tool, least in RIVALS.items())
    return [ehs, *(bench.solve_one(command, instance) for command in commands)]


def _race_row(bench: Bench, bounded: Run) -> Cells:
    runs = _race(bench, bounded.instance)
    if any(invalid_bounds(bounded, run.front.points) for run in runs):
        bench.fault(f"instance {bounded.instance.name}: a bound is above a schedule of another run")
    gaps = [horizon_gaps(run, bounded)[0] for run in runs]
    return _row(bounded.instance.name, runs[0].timing.seconds, gaps, lns_share=1)


def _vls_row(bench: Bench) -> Cells:
    by_tool = list(zip(*(_race(bench, instance) for instance in bench.instances("VLS")), strict=True))
    seconds = fmean(run.timing.seconds for run in by_tool[0])
    return _row("VLS", seconds, [summarise(bench, runs).gap for runs in by_tool], lns_share=0.5)


def _row(name: str, seconds: float, gaps: list[float | None], lns_share: float) -> Cells:
    ehs, exact, lns = gaps
    return [
        *label("instance", name),
        *figure("bpm-ehs", ehs, 3),
        *figure("its seconds", seconds, 1),
        *capped("bpm-exact", exact, ehs, 3),
        *capped("bpm-lns", lns, ehs and lns_share * ehs, 3),
    ]
