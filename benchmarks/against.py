"""bpm-exact of the working tree beside that of another commit. They run in turn, so both meet the same load."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from bpmstp_tools.cli.progress import Progress
from bpmstp_tools.cli.runner import BAD_INPUT

from .processes import quoted
from .quality import horizon_gaps, least_makespan, mean, worst
from .runs import EXACT, Bench, Run
from .sets import SETS, Measure, Trial, cross_check, sample, score, trials
from .tables import Cells, figure, label, table

# A quick run takes so many instances of each set, and this share of a time limit that is over a second.
QUICK_COUNTS = {"small": 6, "mls": 6, "vls": 6, "anytime": 6, "weeks": 4, "plants": 6, "sites": 6, "standby": 6}
QUICK_SHARE = 1 / 6


class Pair(NamedTuple):
    """The two runs on one instance."""

    old: Run
    new: Run


def measure(bench: Bench, checkout: Path, name: str) -> Iterator[str]:
    """On the set of that name."""
    chosen, pairs, refused = _trials(bench, name), [], []
    with Progress(name, "instances") as progress:
        for done, trial in enumerate(chosen):
            progress.show(done, len(chosen))
            pair = _run_both(bench, checkout, trial, is_old_first=done % 2 == 0)
            if pair.old.timing.exit_code == BAD_INPUT:
                refused.append(pair.old)
            else:
                pairs.append(pair)
    if not chosen:
        yield "Not run: the set has no such rows, or it needs plants/standby.jsonl under DATA."
    if refused:
        left_out = ", ".join(run.instance.name for run in refused)
        yield f"Left out, as {checkout.name} refuses them: {left_out}. The first gave {refused[0].timing.failure}"
    if pairs:
        yield f"{SETS[name].capitalize()}. Old is {checkout.name}, and new is the working tree."
        yield table(_rows(bench, SETS[name], pairs))


def _trials(bench: Bench, name: str) -> list[Trial]:
    whole = [
        replace(trial, time_limit=trial.time_limit and min(trial.time_limit, bench.choices.limit))
        for trial in trials(bench.data, name)
        if bench.wants(trial.instance.name)
    ]
    if not bench.quick:
        return whole
    return [
        replace(trial, time_limit=trial.time_limit and max(QUICK_SHARE * trial.time_limit, 1))
        for trial in sample(whole, QUICK_COUNTS[name])
    ]


def _run_both(bench: Bench, checkout: Path, trial: Trial, is_old_first: bool) -> Pair:
    def old() -> Run:
        return bench.attempt(quoted(checkout / "bin" / EXACT) + trial.flags, trial.instance, excused=BAD_INPUT)

    def new() -> Run:
        return bench.attempt(EXACT + trial.flags, trial.instance)

    pair = Pair(old=old(), new=new()) if is_old_first else Pair(new=new(), old=old())
    cross_check(bench, pair)
    return pair


def _rows(bench: Bench, measure: Measure, pairs: Sequence[Pair]) -> list[Cells]:
    """A row for each instance, then the mean and the worst of each side."""
    sides = [pair.old for pair in pairs], [pair.new for pair in pairs]
    old, new = zip(*(_scores(bench, measure, pair) for pair in pairs), strict=True)
    rows = [
        _row(pair.new.instance.name, measure, before, after, [pair.old], [pair.new])
        for pair, before, after in zip(pairs, old, new, strict=True)
    ]
    rows.append(_row("**mean**", measure, mean(old), mean(new), *sides))
    rows.append(_row("**worst**", measure, worst(old), worst(new), *sides))
    return rows


def _scores(bench: Bench, measure: Measure, pair: Pair) -> list[float | None]:
    """Certified gaps are taken over the horizons at which both have a schedule.

    The shortest horizons have the widest gaps, so otherwise a run would lose by finding a shorter schedule.
    """
    if measure is not Measure.CERTIFIED:
        return [score(bench, measure, run) for run in pair]
    first = max(least_makespan(run) or 0 for run in pair)
    return [horizon_gaps(run, first=first)[0] for run in pair]


def _row(
    name: str, measure: Measure, old: float | None, new: float | None, old_runs: list[Run], new_runs: list[Run]
) -> Cells:
    decimals = 2 if measure is Measure.PROOF else 4
    return [
        *label("instance", name),
        *figure("old", old, decimals),
        *figure("new", new, decimals),
        *figure("old / new", old / new if old is not None and new else None),
        *_details("old", measure, old_runs),
        *_details("new", measure, new_runs),
    ]


def _details(side: str, measure: Measure, runs: list[Run]) -> Cells:
    if measure is Measure.CERTIFIED:
        return [
            *figure(f"{side}, all its horizons", mean(horizon_gaps(run)[0] for run in runs), 4),
            *figure(f"{side}, worst horizon", worst([horizon_gaps(run)[1] for run in runs]), 3),
            *figure(f"{side}, least makespan", mean(map(least_makespan, runs)), 1),
        ]
    return label(f"{side}, proven", f"{sum(bool(run.front.proven) for run in runs)} of {len(runs)}")
