"""bpm-exact under a time limit, at ten times the size of the largest public instance."""

from collections.abc import Iterator

from bpmstp_tools.model.feasibility.horizons import least_makespan

from ..quality import certified
from ..runs import EXACT, Bench
from ..tables import Cells, capped, figure, label, table

# Jobs, machines and slots.
SIZES = (5000, 400, 500), (500, 40, 5000)
QUICK_SIZES = (500, 40, 90), (20, 4, 100)
SECONDS, QUICK_SECONDS = 60, 2
MOST_GAP = 0.5
MOST_MEGABYTES = 2000


def measure(bench: Bench) -> Iterator[str]:
    command = f"{EXACT} --time-limit {QUICK_SECONDS if bench.quick else SECONDS}"
    yield (
        f"`{command}` on `bpm-gen` instances with the VLS ranges; nothing is published for these. The front is whole "
        "if it starts at the least makespan that the total work allows and its bounds reach the last slot."
    )
    yield table([_row(bench, command, *size) for size in (QUICK_SIZES if bench.quick else SIZES)])


def _row(bench: Bench, command: str, jobs: int, machines: int, slots: int) -> Cells:
    instance = bench.generated(f"{jobs}x{machines}x{slots}", f"--jobs {jobs} --machines {machines} --slots {slots}")
    (run,) = bench.solve(command, [instance])
    points, (mean_gap, largest_gap) = run.front.points, certified(run)
    return [
        *label("jobs, machines, slots", f"{jobs:,} / {machines:,} / {slots:,}"),
        *figure("points", len(points), 0),
        *capped("least makespan", points[0][0] if points else None, least_makespan(instance), 0),
        *capped("certified gap, %", mean_gap, MOST_GAP, 4),
        *figure("largest, %", largest_gap, 4),
        *label("proven", "yes" if run.front.proven else "no"),
        *figure("seconds", run.timing.seconds, 1),
        *capped("MB", run.timing.megabytes, MOST_MEGABYTES, 0),
    ]
