"""The published benchmark of one machine with power-saving states."""

import re
from collections.abc import Iterator
from itertools import groupby
from statistics import fmean

from ..quality import mean
from ..runs import EXACT, Bench, Run
from ..tables import Cells, capped, label, published, share, table

MOST_MEAN_SECONDS, MOST_SECONDS = 1.5, 15


def measure(bench: Bench) -> Iterator[str]:
    instances = bench.data.standby()[: 1 if bench.quick else None]
    if not instances:
        yield "Not run: it needs plants/standby.jsonl under DATA."
        return
    runs = [bench.solve_one(f"{EXACT} --horizon {instance.slot_count}", instance) for instance in instances]
    for run in runs:
        if run.front.proven and not _is_optimum(run):
            bench.fault(f"the proven cost of instance {run.instance.name} is not the published one")
    yield (
        f"`{EXACT} --horizon` at the last slot. The instances, their optima and the published times (branch and bound, "
        "on a Xeon Silver 4110; 600 means left open) are by Benedikt, Módos, Novák and Hanzálek."
    )
    sets = groupby(runs, lambda run: re.sub(r"(-(no|two)sby)?-\d+$", "", run.instance.name))
    yield table([*(_row(name, list(members)) for name, members in sets), _row("all", runs)])


def _is_optimum(run: Run) -> bool:
    return bool(run.front.points) and run.front.points[-1][1] == run.instance.extra["published_optimum"]


def _row(name: str, runs: list[Run]) -> Cells:
    seconds = [run.timing.seconds for run in runs]
    return [
        *label("set", name),
        *share("the published optimum", map(_is_optimum, runs)),
        *share("proven", (run.front.proven for run in runs)),
        *capped("mean seconds", fmean(seconds), MOST_MEAN_SECONDS),
        *published(mean(run.instance.extra.get("published_seconds") for run in runs), 1),
        *capped("longest", max(seconds), MOST_SECONDS),
    ]
