"""The size of bpm-report's page for a large plant, and how long Chromium takes to open it."""

import shutil
import time
from collections.abc import Iterator
from pathlib import Path

from ..processes import produce
from ..runs import Bench
from ..tables import capped, figure, table

JOBS, POINTS = 300, 300
SOURCE = (
    f"bpm-gen --jobs {JOBS} --machines 20 --slots 672 --durations 2:24 --rates 10:90 --shape falling "
    "--prices 20.00:200.00 | bpm-sgs | bpm-front"
)
MOST_MEGABYTES, MOST_SECONDS = 5, 1


def measure(bench: Bench) -> Iterator[str]:
    source, page = produce(SOURCE, bench.scratch / "front.jsonl"), bench.scratch / "report.html"
    timing = bench.time("bpm-report", source, page)
    points = source.read_bytes().count(b'"type":"schedule"')
    yield f"`bpm-report` on a front of {JOBS} jobs. The targets are for {POINTS} points or more."
    yield table(
        [
            figure("points", points, 0)
            + figure("seconds to write", timing.seconds)
            + capped("MB", page.stat().st_size / 1e6, MOST_MEGABYTES)
            + capped("seconds to open", _seconds_to_open(page), MOST_SECONDS)
        ]
    )


def _seconds_to_open(path: Path) -> float | None:
    """Until the plan is drawn. None without Chromium."""
    from playwright.sync_api import sync_playwright

    if not (chromium := shutil.which("chromium")):
        return None
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        began = time.perf_counter()
        page.goto(path.as_uri())
        page.screenshot()
        return time.perf_counter() - began
