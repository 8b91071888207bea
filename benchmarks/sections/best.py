"""How good a site's whole front is after some seconds: its excess over the best schedules known for three horizons."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from importlib.util import find_spec

from bpmstp_tools import Instance
from bpmstp_tools.records.codec import encode

from ..data import Points
from ..last_horizon import NO_SCHEDULE
from ..processes import BenchmarkError
from ..quality import cost_by, invalid_bounds, least_makespan, mean, worst
from ..runs import EXACT, Bench
from ..tables import Cells, capped, figure, label, table
from .peers import MODELS, NOT_MODELLED, PEER

LNS = "bpm-lns"
COLUMNS = (EXACT, 1), (EXACT, 3), (EXACT, 10), (EXACT, 30), (LNS, 10)
PEER_SECONDS = 30
# A site that has no best known schedules gets them from so long a run on each of three horizons.
REFERENCE_SECONDS = 10
# The first two are these multiples of the least makespan that a short run finds. The third is halfway on to the last.
TIGHT_HORIZONS, SHORT_SECONDS = (1.04, 1.15), 3
# In per cent, by the time limit: the mean and the largest excess. A dear peak charge makes one site a case of its own.
MOST_MEAN, MOST_LARGEST = {10: 0.5}, {10: 2.0}
DEAR_PEAK, MOST_WITH_DEAR_PEAK = "heat-up", {10: 10.0, 30: 3.0}

# For each seed and horizon, in per cent. None where a run has no schedule.
Excesses = list[float | None]


def measure(bench: Bench) -> Iterator[str]:
    columns = [(tool, seconds) for tool, seconds in COLUMNS if seconds <= bench.choices.limit][
        : 1 if bench.quick else None
    ]
    yield (
        "The excess of a whole front over the best schedule known, in per cent: the mean, and in brackets the largest, "
        f"over three horizons and {bench.choices.seeds} seeds. CP-SAT has the middle horizon alone for {PEER_SECONDS} "
        "s, and its figure is that of the better of its two models."
    )
    given = {site: bench.data.best_known(site) for site in bench.plants("sites")}
    if known := {site: points for site, points in given.items() if points}:
        yield "Against sites/best.jsonl under DATA:"
        yield from _tables(bench, known, columns)
    if drawn := {site: _reference(bench, site) for site, points in given.items() if not points}:
        yield f"Against `{bench.limited(LNS, REFERENCE_SECONDS)}` on each horizon alone:"
        yield from _tables(bench, drawn, columns)


def _tables(bench: Bench, best: dict[Instance, Points], columns: Sequence[tuple[str, int]]) -> Iterator[str]:
    found = {site: [_excesses(bench, site, points, *column) for column in columns] for site, points in best.items()}
    yield table([[*_row(site, columns, found[site]), *_peer(bench, site, best[site])] for site in best])
    yield table(
        [
            _summary(tool, seconds, {site.name: own[index] for site, own in found.items()})
            for index, (tool, seconds) in enumerate(columns)
        ]
    )


def _reference(bench: Bench, site: Instance) -> Points:
    """It is kept for later runs, so that they are judged by the same costs."""
    command = bench.limited(LNS, REFERENCE_SECONDS)
    kept = bench.output / "reference" / f"{hashlib.sha256(encode(site) + command.encode()).hexdigest()[:16]}.json"
    if not kept.exists():
        if not (shortest := least_makespan(bench.attempt(bench.limited(LNS, SHORT_SECONDS), site))):
            raise BenchmarkError(f"instance {site.name} has no schedule to compare with")
        horizons = [min(round(factor * shortest), site.slot_count) for factor in TIGHT_HORIZONS]
        horizons.append((horizons[-1] + site.slot_count) // 2)
        runs = [bench.attempt(f"{command} --horizon {horizon}", site) for horizon in horizons]
        kept.parent.mkdir(exist_ok=True)
        kept.write_text(json.dumps([(at, run.front.points[-1][1]) for at, run in zip(horizons, runs, strict=True)]))
    return tuple(map(tuple, json.loads(kept.read_text())))


def _excesses(bench: Bench, site: Instance, best: Points, tool: str, seconds: float) -> Excesses:
    excesses = []
    for seed in range(1, bench.choices.seeds + 1):
        run = bench.attempt(bench.limited(f"{tool} --seed {seed}", seconds), site, excused=NO_SCHEDULE)
        if invalid_bounds(run, best):
            bench.fault(f"instance {site.name}: a bound is above a known schedule")
        excesses += [_excess(run.front.points, *point) for point in best]
    return excesses


def _excess(points: Points, horizon: int, best: float) -> float | None:
    cost = cost_by(points, horizon)
    return None if cost is None else 100 * (cost - best) / abs(best)


def _row(site: Instance, columns: Sequence[tuple[str, int]], found: Sequence[Excesses]) -> Cells:
    cells = label("site", site.name)
    for (tool, seconds), excesses in zip(columns, found, strict=True):
        usual, largest = mean(excesses), worst(excesses)
        text = f"{excesses.count(None)} with none" if usual is None else f"{usual:.2f} ({largest:.2f})"
        cells += label(f"{tool}, {seconds} s", text)
    return cells


def _peer(bench: Bench, site: Instance, best: Points) -> Cells:
    if not find_spec("ortools"):
        return figure("CP-SAT", None)
    horizon, cost = best[len(best) // 2]
    commands = [bench.limited(f"{PEER} --model {model} --horizon {horizon}", PEER_SECONDS) for model in MODELS]
    runs = [bench.attempt(command, site, excused=NOT_MODELLED) for command in commands]
    if any(run.timing.exit_code == NOT_MODELLED for run in runs):
        return label("CP-SAT", "no model")
    excess = _excess(tuple(point for run in runs for point in run.front.points), horizon, cost)
    return label("CP-SAT", "found none") if excess is None else figure("CP-SAT", excess)


def _summary(tool: str, seconds: int, found: dict[str, Excesses]) -> Cells:
    usual = [excess for name, excesses in found.items() if not name.startswith(DEAR_PEAK) for excess in excesses]
    dear = [excess for name, excesses in found.items() if name.startswith(DEAR_PEAK) for excess in excesses]
    return [
        *label("tool", tool),
        *figure("seconds", seconds, 0),
        *capped(f"mean without {DEAR_PEAK}", mean(usual), MOST_MEAN.get(seconds) if usual else None),
        *capped("largest", worst(usual), MOST_LARGEST.get(seconds) if usual else None),
        *capped(f"largest on {DEAR_PEAK}", worst(dear), MOST_WITH_DEAR_PEAK.get(seconds) if dear else None),
    ]
