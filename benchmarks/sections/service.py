"""A solver as a service: how soon a program in Node.js has a first plan, and an answer from an open tool."""

import json
import shutil
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from statistics import fmean
from threading import Event, Timer
from time import perf_counter
from typing import Any

import numpy as np

from bpmstp_tools import Instance, NothingFoundError, exact_front, lns, measure_front, write_records

from ..processes import ROOT, produce, quoted
from ..runs import EXACT, Bench
from ..tables import Cells, capped, figure, label, share, table
from .streams import TINY

SECONDS, SEEDS = 10, (1, 2, 3)
MOST_FIRST_SECONDS, MOST_MILLISECONDS, MOST_STOP_SECONDS = 1, 20, 0.5
# How long a run has gone on when it is told to stop.
STOP_AFTER = 0.05, 0.5, 2


def measure(bench: Bench) -> Iterator[str]:
    sites = bench.data.plants("sites")
    yield "The longest that a run in Python takes to return once its `stop` is set, at three times on each site."
    yield table([_stop_row(bench, solve, bench.rows(sites)) for solve in (exact_front, lns)])
    if not shutil.which("node"):
        yield "The rest of this section needs Node.js."
        return
    yield (
        "From Node.js, on `routes`. The time to the first plan includes the start of the process. "
        "The gap is that of the final front to the best of all these runs, as a mean over the seeds."
    )
    yield table(_streaming_rows(bench, next(site for site in sites if site.name.startswith("routes"))))
    count = 10 if bench.quick else 1000
    tiny = produce(f"bpm-gen {TINY} --count {count}", bench.scratch / "tiny.jsonl")
    yield f"From Node.js, {count:,} instances (`bpm-gen {TINY}`) through one open tool, one answer at a time."
    yield table([_request_row(bench, tiny)])


def _stop_row(bench: Bench, solve: Any, sites: list[Instance]) -> Cells:
    delays = []
    for site in sites:
        for after in STOP_AFTER[1:2] if bench.quick else STOP_AFTER:
            stop, began = Event(), perf_counter()
            Timer(after, stop.set).start()
            with suppress(NothingFoundError):
                solve(site, time_limit=3600, stop=stop)
            delays.append(perf_counter() - began - after)
    return label("function", f"`{solve.__name__}`") + capped("seconds", max(delays, default=None), MOST_STOP_SECONDS)


def _answers(bench: Bench, command: str, source: Path) -> list[dict[str, Any]]:
    output = bench.scratch / "answers.jsonl"
    bench.time(f"node {quoted(ROOT / 'benchmarks/service.mjs')} {command}", source, output)
    return list(map(json.loads, output.read_text().splitlines()))


def _streaming_rows(bench: Bench, site: Instance) -> list[Cells]:
    source = bench.scratch / "site.jsonl"
    with source.open("wb") as file:
        write_records([site], file)
    answers: dict[str, list[dict[str, Any]]] = {}
    for seed in SEEDS[:1] if bench.quick else SEEDS:
        for command in (f"{tool}{flag}" for tool in (EXACT, "bpm-lns") for flag in ("", " --stream")):
            limited = bench.limited(f"{command} --seed {seed}", SECONDS)
            answers.setdefault(command, []).extend(_answers(bench, limited, source))
    best = [point for own in answers.values() for answer in own for point in answer["front"]["points"]]
    rows = []
    for command, own in answers.items():
        gaps = [100 * (measure_front(answer["front"]["points"], best)["gap"] or 0) for answer in own]
        first = max(answer["first"] or answer["seconds"] for answer in own)
        rows.append(
            label("command", f"`{command}`")
            + capped("first plan, longest seconds", first, MOST_FIRST_SECONDS if "--stream" in command else None)
            + figure("gap, %", fmean(gaps))
            + label("by seed", ", ".join(f"{gap:.2f}" for gap in gaps))
        )
    return rows


def _request_row(bench: Bench, source: Path) -> Cells:
    answers = _answers(bench, EXACT, source)
    milliseconds = [1000 * answer["seconds"] for answer in answers]
    return [
        *label("command", f"`{EXACT} --starts none`"),
        *share("proven", (answer["front"]["status"] == "optimal" for answer in answers)),
        *capped("mean ms, with the start", fmean(milliseconds), MOST_MILLISECONDS, 1),
        *figure("median", float(np.median(milliseconds)), 1),
        *figure("99th percentile", float(np.percentile(milliseconds, 99)), 1),
    ]
