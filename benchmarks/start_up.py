"""The time that a small pipeline takes beside another commit's, nearly all of which is spent on imports."""

from collections.abc import Iterator
from pathlib import Path
from statistics import median

from .processes import ROOT, quoted
from .runs import Bench
from .tables import figure, label, table

NAME = "start-up"
TOOLS = "bpm-gen", "bpm-sgs", "bpm-es", "bpm-metrics"
REPEATS, QUICK_REPEATS = 40, 3


def measure(bench: Bench, checkout: Path) -> Iterator[str]:
    pipelines = [" | ".join(quoted(root / "bin" / tool) for tool in TOOLS) for root in (checkout, ROOT)]
    repeats = QUICK_REPEATS if bench.quick else REPEATS
    seconds = [[bench.time(pipeline).seconds for pipeline in pipelines] for _ in range(repeats)]
    old, new = map(median, zip(*seconds, strict=True))
    yield f"The median seconds of {repeats} runs in turn. Old is {checkout.name}, and new is the working tree."
    pipeline = label("pipeline", " \\| ".join(TOOLS))
    yield table([[*pipeline, *figure("old", old, 3), *figure("new", new, 3), *figure("old / new", old / new)]])
