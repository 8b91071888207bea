"""bpm-exact with no limit, on every instance."""

from collections.abc import Iterator

from bpmstp_tools import hypervolume, non_dominated

from ..data import CLASSES
from ..published import OPTIMAL_HYPERVOLUME, PUBLISHED
from ..quality import summarise
from ..runs import EXACT, Bench, Run, names
from ..tables import NOTHING, Cells, capped, figure, label, published, share, table, target

MOST_MEAN_SECONDS = {"MLS": 0.6, "VLS": 1.5}
MOST_SECONDS = {"VLS": 8}
MOST_MEGABYTES = 1000
THESIS_GAP = "0.01%"


def measure(bench: Bench) -> Iterator[str]:
    by_class = {size: bench.solve(EXACT, bench.instances(size)) for size in CLASSES}
    yield (
        "`bpm-exact` with no limit. The published times are for Formulation 2 with a warm start, which left instances "
        "79 and 88 unfinished after four hours."
    )
    yield table([_class_row(bench, size, runs) for size, runs in by_class.items()])
    runs = [run for runs in by_class.values() for run in runs]
    slowest = sorted(runs, key=lambda run: -run.timing.seconds)[:3]
    yield f"The slowest instances: {', '.join(f'{run.instance.name} ({run.timing.seconds:.1f} s)' for run in slowest)}."
    within = summarise(bench, bench.solve(f"{EXACT} --gap {THESIS_GAP}", bench.instances("VLS")))
    yield f"With `--gap {THESIS_GAP}`, the thesis's own tolerance:"
    yield table(
        [
            label("class", "VLS")
            + figure("mean seconds", within.seconds)
            + figure("longest", within.longest)
            + figure("mean gap to the optimum, %", within.gap, 4)
        ]
    )
    if bench.data.folder:
        yield from _against_the_authors(bench, runs)
        yield table([_hypervolume_row(run) for run in runs if int(run.instance.name) in OPTIMAL_HYPERVOLUME])


def _class_row(bench: Bench, size: str, runs: list[Run]) -> Cells:
    ours = summarise(bench, runs)
    # Without a given reference these runs are the reference, and equalling it would say nothing.
    judged = [run for run in runs if run.instance.name in bench.data.reference]
    wrong = [run for run in judged if run.front.points != bench.reference(run.instance)]
    if claimed := [run.instance for run in wrong if run.front.proven]:
        bench.fault(f"the proven front differs from the reference on instance {names(claimed)}")
    equal = "equal to the reference"
    return [
        *label("class", size),
        *share("proven", (run.front.proven for run in runs)),
        *(share(equal, (run not in wrong for run in judged)) if judged else label(equal, NOTHING)),
        *figure("hypervolume", ours.hypervolume, 4),
        *capped("mean seconds", ours.seconds, MOST_MEAN_SECONDS.get(size)),
        *published(PUBLISHED["exact"][size].seconds),
        *capped("longest", ours.longest, MOST_SECONDS.get(size)),
        *capped("MB", ours.megabytes, MOST_MEGABYTES, 0),
    ]


def _against_the_authors(bench: Bench, runs: list[Run]) -> Iterator[str]:
    equal, better = [], []
    for run in runs:
        ours = run.front.points
        for theirs in bench.data.published("reference_near_optimal_fronts", run.instance):
            if ours == theirs:
                equal.append(run.instance)
            elif non_dominated(ours + theirs) == ours:
                better.append(f"{len(set(ours) - set(theirs))} points of instance {run.instance.name}")
            else:
                bench.fault(f"the authors' reference front beats ours on instance {run.instance.name}")
    if equal or better:
        rest = f" Ours are better on {', '.join(better)}." if better else ""
        yield f"Our fronts equal the authors' reference fronts on {len(equal)} of {len(runs)} instances.{rest}"


def _hypervolume_row(run: Run) -> Cells:
    ours, theirs = hypervolume(run.front.points), OPTIMAL_HYPERVOLUME[int(run.instance.name)]
    return [
        *label("instance", run.instance.name),
        *figure("points", len(run.front.points), 0),
        *figure("hypervolume", ours, 4),
        *target("equal", round(ours, 4) == theirs),
        *published(theirs, 4),
    ]
