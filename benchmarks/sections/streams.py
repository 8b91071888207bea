"""Long inputs: a year of prices, many instances through each solver, and ten times the input for each filter."""

import json
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from functools import cache, partial
from pathlib import Path
from random import Random
from zoneinfo import ZoneInfo

from ..processes import ROOT, produce, quoted
from ..runs import Bench
from ..tables import Cells, capped, figure, label, share, table

YEAR = 365 * 96
MOST_IMPORT_SECONDS = 2
SOLVERS = (
    "bpm-sgh",
    "bpm-sgs | bpm-es",
    "bpm-ehs",
    "bpm-ch",
    "bpm-evolve --population 4 --generations 1",
    "bpm-exact",
)
TINY = "--jobs 4 --machines 2 --slots 8 --durations 1:3"
# What "flat" and "about ten times" are taken to mean.
MOST_MEMORY_RATIO = 1.2
MOST_TIME_RATIO, MOST_VIEW_RATIO = 15, 12
VIEWS = "bpm-show --csv", "bpm-plot"
_PLANT = ROOT / "examples/plant"
IMPORT = f"bpm-import --jobs {quoted(_PLANT / 'jobs.csv')} --machines {quoted(_PLANT / 'machines.csv')} --prices -"


def measure(bench: Bench) -> Iterator[str]:
    yield from _year_of_prices(bench)
    yield from _many_instances(bench)
    yield from _ten_times_the_input(bench)


def _price_file(bench: Bench, rows: int) -> Path:
    """Quarter hours in a zone whose clocks change."""
    first, zone, random = datetime(2025, 1, 1, tzinfo=UTC), ZoneInfo("Europe/Berlin"), Random(1)
    times = ((first + timedelta(minutes=15 * row)).astimezone(zone) for row in range(rows))
    path = bench.scratch / f"{rows}-prices.csv"
    lines = (f"{time.isoformat(timespec='minutes')},{random.uniform(-20, 250):.2f}\n" for time in times)
    path.write_text("start,price (EUR/MWh)\n" + "".join(lines))
    return path


def _year_of_prices(bench: Bench) -> Iterator[str]:
    source, output = _price_file(bench, YEAR), bench.scratch / "year.jsonl"
    timing = bench.time(IMPORT, source, output)
    written = [float(line.partition(",")[2]) for line in source.read_text().splitlines()[1:]]
    read = json.loads(output.read_bytes())["prices"]
    if read != written:
        bench.fault("bpm-import misread the year of prices")
    yield "`bpm-import` on a year of 15-minute prices, in a CSV file with both clock changes."
    yield table(
        [
            figure("rows", YEAR, 0)
            + share("read as written", [read == written])
            + capped("seconds", timing.seconds, MOST_IMPORT_SECONDS)
            + figure("MB", timing.megabytes, 0)
        ]
    )


def _many_instances(bench: Bench) -> Iterator[str]:
    counts = (3, 30) if bench.quick else (1000, 10_000)
    few, many = (produce(f"bpm-gen {TINY} --count {n}", bench.scratch / f"{n}-instances.jsonl") for n in counts)
    output, rows = bench.scratch / "solved.jsonl", []
    for command in SOLVERS:
        short, long = bench.time(command, few), bench.time(command, many, output)
        bench.time("bpm-check", output)
        with output.open() as lines:
            solved = sum(record["type"] == "front" and bool(record["points"]) for record in map(json.loads, lines))
        growth = max(b.megabytes / a.megabytes for a, b in zip(short.processes, long.processes, strict=True))
        rows.append(
            label("command", _code(command))
            + share("solved", (index < solved for index in range(counts[1])))
            + figure("seconds", long.seconds, 1)
            + figure(f"MB for {counts[0]:,}", short.megabytes, 1)
            + figure(f"MB for {counts[1]:,}", long.megabytes, 1)
            + capped("ratio", growth, MOST_MEMORY_RATIO)
        )
    yield f"One stream of {counts[1]:,} instances (`bpm-gen {TINY}`) through each solver."
    yield table(rows)


def _ten_times_the_input(bench: Bench) -> Iterator[str]:
    @cache
    def made(command: str, count: int) -> Path:
        return produce(command.format(count), bench.scratch / f"made-{made.cache_info().misses}.jsonl")

    runs = partial(made, "bpm-gen --jobs 20 --machines 4 --slots 60 --count {} | bpm-sgs")
    metrics = partial(made, f"bpm-gen {TINY} --count {{}} | bpm-sgs | bpm-ch --keep | bpm-metrics")
    jobs = partial(made, "bpm-gen --jobs {} --machines 100 | bpm-sgh")
    slots = partial(made, "bpm-gen --jobs 20 --machines 4 --shape falling --prices 1:100000 --slots {} | bpm-sgs")
    schedules = partial(made, "bpm-gen --jobs 1000 --machines 100 --count {} | bpm-sgh")
    filters = "bpm-check", "bpm-front", "bpm-metrics", "bpm-show", "bpm-show --csv"
    # The command, what grows, its input for a given count, the least count, and the usual one.
    cases: list[tuple[str, str, Callable[[int], Path], int, int]] = [
        (IMPORT, "prices", partial(_price_file, bench), 200, 15_000),
        *((command, "runs", runs, 2, 100) for command in filters),
        ("bpm-compare --no-test", "instances", metrics, 2, 500),
        ("bpm-check", "schedules of 1,000 jobs", schedules, 2, 1000),
        ("bpm-show --csv", "jobs", jobs, 2, 10_000),
        ("bpm-plot gantt --format png", "jobs", jobs, 2, 10_000),
        ("bpm-plot front --format png", "slots", slots, 60, 20_000),
    ]
    yield (
        "Ten times the input for each reader and filter. Times are the best of two runs. The ratio leaves out the time "
        "for the least input, which is start-up. A row whose larger input does not double that has no ratio."
    )
    yield table([_growth_row(bench, *case) for case in cases])


def _growth_row(bench: Bench, command: str, unit: str, source: Callable[[int], Path], least: int, usual: int) -> Cells:
    usual, repeats = (max(least, usual // 100), 1) if bench.quick else (usual, 2)
    inputs = [source(count) for count in (least, usual, 10 * usual)]
    start, once, tenfold = (min(bench.time(command, path).seconds for _ in range(repeats)) for path in inputs)
    # Work of under a quarter of the start-up is lost in its noise.
    ratio = (tenfold - start) / max(once - start, start / 4) if tenfold > 2 * start else None
    return [
        *label("command", _code("bpm-import" if command == IMPORT else command)),
        *label("input", f"{usual:,} {unit}"),
        *figure("start-up", start),
        *figure("seconds", once),
        *figure("for ten times as many", tenfold),
        *capped("ratio", ratio, MOST_VIEW_RATIO if command.startswith(VIEWS) else MOST_TIME_RATIO, 1),
    ]


def _code(command: str) -> str:
    return "`" + command.replace("|", "\\|") + "`"
