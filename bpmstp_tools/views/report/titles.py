"""What the page calls each run. A method or a seed is named only where it tells two runs of one instance apart."""

from collections.abc import Sequence

from ...records.runs import BASELINE, PLAN, Run

_REFERENCE_TITLES = {PLAN: "your plan", BASELINE: "baseline, which ignores the tariff"}


def run_words(run: Run, runs: Sequence[Run]) -> str:
    """What tells it from the other `runs` of its instance. Empty for the only one that a solver optimised."""
    seeds = {other.seed for other in runs if other.algorithm == run.algorithm}
    methods = {other.algorithm for other in runs} - _REFERENCE_TITLES.keys()
    method = _REFERENCE_TITLES.get(run.algorithm, f"method {run.algorithm}" if len(methods) > 1 else "")
    seed = f"seed {run.seed}" if len(seeds) > 1 and run.seed is not None else ""
    return ", ".join(filter(None, [method, seed]))


def run_title(words: str, instance_title: str) -> str:
    """The `instance_title` is empty on a page of one instance."""
    return ", ".join(filter(None, [instance_title, words])) or "optimised plan"
