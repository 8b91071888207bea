"""What each method of bpm-exact is worth: the same instances, with one method left out at a time."""

import math
import signal
import statistics
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from bpmstp_tools.cli.progress import Progress
from bpmstp_tools.dispatch.statistics import Method

from ..processes import PATIENCE_SECONDS, ROOT, quoted
from ..quality import least_makespan, mean
from ..runs import Bench, Run, names
from ..sets import SETS, Measure, Trial, cross_check, sample, score, trials
from ..tables import Cells, figure, label, table

# The flow method cannot go without the first four, and the last is that of bpm-lns.
_NEEDED = Method.OPENING, Method.DISPATCH, Method.COLUMN_GENERATION, Method.FIXING, Method.SWEEPS
METHODS = [method.name.lower() for method in Method if method not in _NEEDED]
NOTHING = "nothing"
# A run with no time limit is cut at this factor on the time with every method, and so many seconds more.
CUT_FACTOR, CUT_SECONDS = 3, 1
# What it takes to start a run and to check it.
OVERHEAD_SECONDS = 0.4


class Share(NamedTuple):
    """A set's `weight` in the time, and the `seconds` of a run: its least time limit, or else a usual time."""

    weight: float
    seconds: float


SHARES = {
    "small": Share(1, 0.1),
    "mls": Share(1.5, 0.2),
    "vls": Share(9, 3),
    "anytime": Share(4, 1),
    "weeks": Share(5, 2),
    "plants": Share(11, 3),
    "sites": Share(11, 3),
    "standby": Share(3.5, 0.8),
}
USUAL_SETS = [name for name in SETS if name != "anytime"]


def measure(bench: Bench) -> Iterator[str]:
    left_out = [NOTHING, *(bench.choices.methods or METHODS)]
    sets = [name for name in bench.choices.sets or USUAL_SETS if _wanted(bench, name)]
    seconds_a_run = 60 * bench.choices.minutes / len(left_out) / bench.choices.seeds
    seconds_a_weight = seconds_a_run / (sum(SHARES[name].weight for name in sets) or 1)
    samples = {name: _sample(bench, name, seconds_a_weight * SHARES[name].weight) for name in sets}
    columns = {name: _run_all(bench, name, samples[name], left_out) for name in sets}
    yield (
        f"Means over a sample of each set and {bench.choices.seeds} seeds, with the standard error over the seeds. "
        "A run with no time limit is cut once it has taken "
        f"{CUT_FACTOR} times as long as with every method, and {CUT_SECONDS} s more. It counts with that time, and as "
        "unproven."
    )
    yield table(
        [
            label("without", method) + [cell for name in sets for cell in _cell(bench, name, columns[name][row])]
            for row, method in enumerate(left_out)
        ]
    )
    for name, chosen in samples.items():
        limit = f", with a time limit of {chosen[0].time_limit:.3g} s" if chosen[0].time_limit else ""
        yield f"The sample of {name}{limit}: {names(trial.instance for trial in chosen)}."


def _wanted(bench: Bench, name: str) -> list[Trial]:
    return [trial for trial in trials(bench.data, name) if bench.wants(trial.instance.name)]


def _sample(bench: Bench, name: str, seconds: float) -> list[Trial]:
    """What fits into so many seconds. Once that is the whole set, its time limits grow towards the usual ones."""
    least = SHARES[name].seconds
    count = 1 if bench.quick else max(round(seconds / (least + OVERHEAD_SECONDS)), 1)
    chosen = sample(_wanted(bench, name), count)
    if not chosen[0].time_limit:
        return chosen
    limit = 1 if bench.quick else max(seconds / len(chosen) - OVERHEAD_SECONDS, least)
    limit = min(limit, *(trial.time_limit or limit for trial in chosen))
    return [replace(trial, time_limit=limit) for trial in chosen]


def _run_all(bench: Bench, name: str, chosen: Sequence[Trial], left_out: Sequence[str]) -> list[tuple[Run, ...]]:
    """The runs of each row. They are made instance by instance, so that all rows meet the same load."""
    by_trial = []
    chosen = [replace(trial, seed=seed) for trial in chosen for seed in range(1, bench.choices.seeds + 1)]
    with Progress(name, "runs") as progress:
        for done, trial in enumerate(chosen):
            progress.show(done, len(chosen))
            first = _run(bench, left_out[0], trial, PATIENCE_SECONDS)
            patience = PATIENCE_SECONDS if trial.time_limit else CUT_FACTOR * first.timing.seconds + CUT_SECONDS
            by_trial.append([first, *(_run(bench, method, trial, patience) for method in left_out[1:])])
            cross_check(bench, by_trial[-1])
    return list(zip(*by_trial, strict=True))


def _run(bench: Bench, method: str, trial: Trial, patience: float) -> Run:
    """A signal cuts it, as a time limit would change how the solver spends its time."""
    program = f"{quoted(Path(sys.executable))} -P {quoted(ROOT / 'benchmarks' / 'without.py')}"
    return bench.attempt(f"{program} {method}{trial.flags}", trial.instance, patience, excused=128 + signal.SIGTERM)


def _cell(bench: Bench, name: str, runs: Sequence[Run]) -> Cells:
    if SETS[name] is Measure.PROOF:
        unproven = sum(not run.front.proven for run in runs)
        note = f" **{unproven} unproven**" if unproven else ""
        return label(f"{name}: seconds", _mean_score(bench, name, runs, decimals=2) + note)
    # A gap is taken from a run's first point on, so it does not show a front that begins later.
    shortest = mean(map(least_makespan, runs))
    gap = _mean_score(bench, name, runs, decimals=4)
    return label(f"{name}: gap, %", gap) + figure(f"{name}: least makespan", shortest, 1)


def _mean_score(bench: Bench, name: str, runs: Sequence[Run], decimals: int) -> str:
    """With its standard error. `runs` are instance by instance, and within each by seed."""
    seeds, scores = bench.choices.seeds, [score(bench, SETS[name], run) for run in runs]
    by_seed = [value for seed in range(seeds) if (value := mean(scores[seed::seeds])) is not None]
    if len(by_seed) < seeds:
        return "no front or no bound"
    return f"{statistics.fmean(by_seed):.{decimals}f} ± {statistics.stdev(by_seed) / math.sqrt(seeds):.{decimals}f}"
