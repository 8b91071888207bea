"""CH on every instance, and NSGA-III and MOEA/D on half of each class."""

from collections.abc import Iterator

from bpmstp_tools import Instance

from ..data import CLASSES
from ..published import PUBLISHED
from ..quality import gap_to, mean, summarise
from ..runs import Bench, names
from ..tables import Cells, capped, figure, label, published, table

# The command, and the folder of the authors' fronts.
METHODS = {
    "CH": ("bpm-ch", "CH"),
    "NSGA-III": ("bpm-evolve --algorithm nsga3", "NSGA3"),
    "MOEA/D": ("bpm-evolve --algorithm moead", "MOEAD"),
}
GAP_ALLOWANCE = 0.4
MOST_VLS_SECONDS = {"CH": 2, "NSGA-III": 145, "MOEA/D": 145}


def measure(bench: Bench) -> Iterator[str]:
    sample = names(instance for size in CLASSES for instance in _sample(bench, size))
    yield (
        f"NSGA-III and MOEA/D run with seed 1 and {'5 generations' if bench.quick else 'their full settings'} on the "
        f"instances {sample}. Our times include their CH start, and the published ones do not. Each published figure "
        "is for the whole class; the column after the published gap gives it for the instances that were run here."
    )
    yield table([_row(bench, method, size) for method in METHODS for size in CLASSES])


def _sample(bench: Bench, size: str) -> list[Instance]:
    """Half of the class. Every second instance would not do, as the number of slots alternates."""
    return [instance for index, instance in enumerate(bench.instances(size)) if index % 4 in (0, 3)]


def _row(bench: Bench, method: str, size: str) -> Cells:
    command, folder = METHODS[method]
    instances = bench.instances(size) if method == "CH" else _sample(bench, size)
    shortened = " --generations 5" if bench.quick and method != "CH" else ""
    ours, theirs = summarise(bench, bench.solve(command + shortened, instances)), PUBLISHED[method][size]
    their_gaps = (
        mean(gap_to(points, bench.reference(instance)) for points in bench.data.published(folder, instance))
        for instance in instances
    )
    return [
        *label("method", method),
        *label("class", size),
        *figure("instances", len(instances), 0),
        *capped("gap, %", ours.gap, (theirs.gap or 0) + GAP_ALLOWANCE),
        *published(theirs.gap, 2),
        *figure("on these", mean(their_gaps)),
        *figure("points missed", ours.missed, 0),
        *capped("seconds", ours.seconds, MOST_VLS_SECONDS[method] if size == "VLS" else None),
        *published(theirs.seconds),
        *figure("MB", ours.megabytes, 0),
    ]
